"""A plan, goals and pins in a workbook or a request, also after a planner has edited them."""

import json
from copy import deepcopy
from datetime import datetime

import pytest

import goulot
from tests.files.advice import following
from tests.files.books import xlsx
from tests.files.test_round_trip import kept_of
from tests.files.test_routed_workbook import sheets_of
from tests.support import EXAMPLE

LINE = {
    "machines": [{"id": "Saw"}, {"id": "Paint"}],
    "jobs": [{"id": "a", "processing_times": [10, 20]}, {"id": "b", "processing_times": [20, 10]}],
}
PLAN = [
    {"job": job, "step": step, "unit": unit, "start": start}
    for job, step, unit, start in [
        ("a", 1, "Saw", 0), ("a", 2, "Paint", 10), ("b", 1, "Saw", 10), ("b", 2, "Paint", 30),
    ]
]  # fmt: skip
GOALS, PINS = ["total_tardiness", "makespan"], [{"job": "a"}, {"job": "b", "step": 2}]
SAVED = {"plan": PLAN, "goals": GOALS, "pinned": PINS}


@pytest.fixture
def sheets():
    return sheets_of(LINE, **SAVED)


def put(sheets, sheet, row, heading, value):
    sheets[sheet][row - 1][sheets[sheet][0].index(heading)] = value


def read(sheets):
    """What comes back is fit to be solved and saved, and the advice settles all doubts."""
    imported = goulot.import_file(book := xlsx(**sheets))
    fields = {"goals": imported.goals, "pinned": imported.pinned}
    goulot.solve(imported.problem, baseline=imported.plan, **fields)
    goulot.export_problem(imported.problem, plan=imported.plan, **fields)
    options = {}
    for doubt in imported.doubts:
        options = following(options, doubt, doubt.choices[0])
    if options:
        settled = goulot.import_file(book, strict=True, **options)
        assert (settled.plan, settled.goals) == (imported.plan, imported.goals)
    return imported


def told(imported):
    return " ".join([*(doubt.message for doubt in imported.doubts), *imported.notes])


def test_a_bare_matrix_over_http(server):
    schedule = goulot.solve(EXAMPLE, include_operations=True)
    with goulot.Client(server.url) as client:
        book = client.export_problem(
            EXAMPLE, plan=schedule.operations, goals=["moved_jobs"], pinned=[{"job": "J1"}]
        )
        imported = client.import_file(book, strict=True)
        again = client.evaluate(imported.problem, plan=imported.plan, include_operations=True)
    assert (again.operations, again.sequence) == (schedule.operations, schedule.sequence)
    assert (imported.goals, imported.pinned) == (["moved_jobs"], [goulot.Pin(job="J1")])


def test_an_objective_is_kept_as_the_only_goal(http):
    book = http.post("/v1/export/problem", json={"problem": LINE, "objective": "total_flow_time"})
    assert goulot.import_file(book.content).goals == ["total_flow_time"]


@pytest.mark.parametrize("fields", [{"goals": GOALS}, {"plan": PLAN}])
def test_the_format_is_one_that_earlier_releases_refuse(fields):
    stated = dict(sheets_of(LINE, **fields)["Settings"])["Format"]
    assert stated == "Goulot plant workbook 1 with planning"


def test_dates_are_on_the_plants_clock_unless_it_repeats_them():
    problem = LINE | {"start": "2027-10-31T01:40", "time_zone": "Europe/Paris"}
    plan = goulot.evaluate(problem, ["a", "b"], include_operations=True).operations
    sheets = sheets_of(problem, plan=plan)
    assert sheets["Plan"][1][4] == datetime(2027, 10, 31, 1, 40)
    assert sheets["Plan"][-1][4] == "2027-10-31T02:10:00+02:00"
    assert kept_of(read(sheets).plan) == kept_of(plan)
    put(sheets, "Settings", 3, "Value", datetime(2027, 10, 31, 1, 30))
    assert [each.start - 10 for each in read(sheets).plan] == [each.start for each in plan]
    put(sheets, "Plan", 2, "End", "2027-10-31T01:50+25:00")
    put(sheets, "Plan", 3, "End", datetime(2027, 10, 31, 2, 30))
    imported = read(sheets)
    assert (len(imported.plan), len(imported.doubts)) == (2, 2)


@pytest.mark.parametrize(
    ("fields", "pointer", "words"),
    [
        ({"plan": [PLAN[0] | {"job": "c"}]}, "/plan/0", "unknown job 'c'"),
        ({"plan": [PLAN[0] | {"unit": "Sav"}]}, "/plan/0", "did you mean 'Saw'"),
        ({"plan": [PLAN[0] | {"id": "cut"}]}, "/plan/0", "unknown operation 'cut'"),
        ({"plan": [PLAN[0] | {"step": 2}]}, "/plan/0", "which does its step 1"),
        ({"plan": [PLAN[0] | {"resources": ["Ann"]}]}, "/plan/0", "meets none of its needs"),
        ({"plan": [PLAN[0] | {"start_at": "2027-03-01T06:00"}]}, "/plan/0", "the problem's start"),
        ({"plan": [PLAN[0], PLAN[0]]}, "/plan/1", "more than once"),
        ({"plan": [*PLAN[:3], PLAN[3] | {"start": 5}]}, "/plan/1", "may not overtake"),
        ({"pinned": PINS}, "/pinned", "needs the plan"),
        ({"plan": PLAN[:2], "pinned": PINS}, "/pinned/1", "which the plan does not have"),
        ({"plan": PLAN, "pinned": [{"job": "a", "step": 3}]}, "/pinned/0", "has 2 steps"),
        ({"goals": ["makespan", "makespan"]}, "/goals/1", "more than once"),
    ],
)
def test_what_does_not_fit_the_problem_is_not_written(fields, pointer, words):
    with pytest.raises(goulot.InvalidInputError, match=words) as refused:
        goulot.export_problem(LINE, **fields)
    assert refused.value.errors[0].pointer == pointer


def test_a_deleted_order_leaves_the_plan_and_a_new_one_is_missing_from_it(sheets):
    put(sheets, "Orders", 2, "Order", "c")
    imported = read(sheets)
    assert {each.job for each in [*imported.plan, *imported.pinned]} == {"b"}
    assert ["the orders have no 'a'" in each.message for each in imported.doubts] == [True, True]
    assert "lacks 2 operations: step 1 of job c" in told(imported)


def test_a_pin_on_a_step_is_not_guessed_once_the_steps_have_shifted(sheets):
    put(sheets, "Orders", 3, "Saw (min)", "")
    imported = read(sheets)
    assert [(each.job, each.step, each.unit) for each in imported.plan][2:] == [("b", 1, "Paint")]
    assert imported.pinned == [goulot.Pin(job="a")]
    assert "unclear which one is step 2" in told(imported)


@pytest.mark.parametrize(
    ("sheet", "row", "heading", "value", "words", "sizes"),
    [
        ("Plan", 2, "Start (min)", "soon", "row 2 was left out: column 'Start (min)': 'soon'", (3, 2, 2)),
        ("Plan", 2, "Start (min)", datetime(2027, 3, 1, 6), "Settings has no Start", (3, 2, 2)),
        ("Plan", 2, "Position", 0, "is not from 1", (3, 2, 2)),
        ("Plan", 2, "Unit", "", "column 'Unit' is empty", (3, 2, 2)),
        ("Plan", 5, "Unit", "#REF!", "which the plan does not have", (3, 2, 1)),
        ("Plan", 5, "Start (min)", 5, "may not overtake", (0, 2, 0)),
        ("Plan", 1, "Unit", "Where", "needs the heading 'Unit'", (0, 2, 0)),
        ("Plan", 1, "Start (min)", "Begin", "column 'Begin' was not used", (4, 2, 2)),
        ("Goals", 2, "Goal", "profit", "'profit' is none of makespan", (4, 1, 2)),
        ("Goals", 2, "Goal", "Makespan", "an earlier row has the goal", (4, 1, 2)),
        ("Pinned", 3, "Step", 7, "which has 2 steps", (4, 2, 1)),
    ],
)  # fmt: skip
def test_nonsense_is_left_out_with_a_doubt(sheets, sheet, row, heading, value, words, sizes):
    put(sheets, sheet, row, heading, value)
    imported = read(sheets)
    assert any(words in doubt.message for doubt in imported.doubts)
    assert tuple(len(getattr(imported, name) or ()) for name in SAVED) == sizes


def test_the_plan_follows_a_change_of_the_time_unit(sheets):
    put(sheets, "Settings", 5, "Value", "seconds")
    assert [each.start for each in read(sheets).plan] == [0, 600, 600, 1800]


def test_a_plan_under_another_name_is_not_taken_for_progress(sheets):
    sheets["Old plan"] = sheets.pop("Plan")
    imported = read(sheets)
    assert (imported.plan, imported.problem.jobs[0].operations) == (None, None)
    assert "only the sheet called Plan" in told(imported)
    assert "pins need the plan" in told(imported)


def test_without_planning_a_sheet_of_such_a_name_is_the_planners_own():
    own = [["Days", "From", "To"], ["Mon", "06:00", "14:00"]]
    imported = goulot.import_file(xlsx(**sheets_of(LINE), Plan=own))
    assert (imported.plan, len(imported.problem.calendar.shifts)) == (None, 1)


@pytest.mark.parametrize("field", ["plan", "baseline"])
def test_a_request_in_json_gives_them_back(field):
    request = {"problem": LINE, field: PLAN, "goals": GOALS, "pinned": PINS, "seed": 1}
    imported = goulot.import_file(json.dumps(request).encode(), strict=True)
    assert json.loads(imported.to_json()).items() >= SAVED.items()
    assert "were not read: seed" in told(imported)


def test_what_does_not_fit_in_a_request_is_left_out_with_a_note():
    request = deepcopy({"problem": LINE, **SAVED}) | {"goals": ["profit"]}
    del request["problem"]["jobs"][0]
    request["plan"][3]["unit"] = "Oven"
    imported = goulot.import_file(json.dumps(request).encode())
    assert (len(imported.plan), imported.goals, imported.pinned) == (1, None, None)
    for words in ("goals was left out", "no such job: 'a'", "/plan/3", "/pinned/1"):
        assert words in told(imported)
