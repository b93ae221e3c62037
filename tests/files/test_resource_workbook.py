"""The plant workbook of a problem with resources, batches, tanks and transfer batches."""

from datetime import date

import pytest

import goulot
from tests.files.advice import assert_that_all_advice_works, attempt
from tests.files.books import xlsx
from tests.files.coupled_problems import coupled_problem
from tests.files.test_plant_workbook import START, WEEKDAYS, exported_and_saved_again
from tests.files.test_routed_workbook import SHOP, as_data, sheets_of
from tests.support import batches

EARLY = {"days": WEEKDAYS, "start": "06:00", "end": "14:00", "count": 2}
MILL_NEEDS = [
    {"resource": "fitters", "amount": 0.5},
    {"resource": "Ann", "substitutes": ["fitters"], "during": "changeover"},
]
CREWS = START | {
    "resources": [
        {"id": "fitters", "count": 3, "calendar": {"shifts": [EARLY]}},
        {"id": "Ann", "calendar": {"closed_dates": ["2027-03-05"]}},
        {"id": "jig", "downtimes": [{"start": 60, "end": 90, "count": 1}]},
    ],
    "machines": [
        {"id": "Mill", "needs": MILL_NEEDS},
        {"id": "Oven", "capacity": 8, "tank": True, "units": [{"id": "old"}, {"id": "new"}]},
    ],
    "jobs": [
        {
            "id": "shaft",
            "operations": [
                {
                    "machine": "Mill",
                    "time": 9,
                    "needs": [{"resource": "jig", "during": "both"}],
                    "transfer_batches": 3,
                },
                {"machine": "Oven", "time": 60, "size": 2.5},
            ],
        }
    ],
}
LINE = {"machines": [{"id": "Saw"}], "jobs": [{"id": "a", "processing_times": [5]}]}


def edited(sheet, row, heading, value):
    sheets = sheets_of(CREWS)
    sheets[sheet][row - 1][sheets[sheet][0].index(heading)] = value
    return xlsx(**sheets)


@batches(10)
def test_every_field_survives_the_round_trip(seeds):
    for problem in map(coupled_problem, seeds):
        imported = goulot.import_file(goulot.export_problem(problem))
        assert as_data(imported.problem) == as_data(problem)
        assert {doubt.option for doubt in imported.doubts} <= {"similar_names"}


@pytest.mark.slow
@pytest.mark.parametrize("format", ["xlsx", "ods", "xls"])
def test_and_also_when_libreoffice_has_saved_it_again(tmp_path, format):
    problems = list(map(coupled_problem, range(100, 108)))
    saved = exported_and_saved_again(problems, tmp_path, format)
    assert [as_data(goulot.import_file(p).problem) for p in saved] == list(map(as_data, problems))


@pytest.mark.parametrize(
    "fields",
    [
        {"resources": [{"id": "idle"}]},
        {"machines": [{"id": "Saw", "capacity": 1}]},
        {"machines": [{"id": "Saw", "tank": False}]},
        {"jobs": [LINE["jobs"][0] | {"operations": [{"machine": "Saw", "size": 2}]}]},
        {"jobs": [LINE["jobs"][0] | {"operations": [{"machine": "Saw", "transfer_batches": 1}]}]},
    ],
)
def test_a_single_field_is_kept_even_if_it_has_no_effect(fields):
    imported = goulot.import_file(goulot.export_problem(LINE | fields), strict=True)
    assert as_data(imported.problem) == as_data(LINE | fields)


def test_the_sheets_and_columns_are_there_only_where_they_are_used():
    crews, routed = sheets_of(CREWS), sheets_of(SHOP)
    needs = "fitters: 0.5, Ann or fitters (changeover)"
    assert [row[-3:] for row in crews["Machines"][1:3]] == [[needs, "", ""], ["", 8, "yes"]]
    assert crews["Resource shifts"][1:] == [
        ["fitters", "Mon-Fri", "06:00", "14:00", 2],
        ["Ann", "round the clock", "", "", ""],
    ]
    assert "Resources" not in routed
    assert "Needs" not in routed["Routes"][0] + routed["Machines"][0]
    assert ["Format", "Goulot plant workbook 1"] in sheets_of(LINE | {"resources": []})["Settings"]


@pytest.mark.parametrize(
    "typed",
    ["Fitters:.5;ann OR fitters(Changeover)", ' "fitters" : 0.50 ,\nAnn  or fitters (changeover),'],
)
def test_needs_may_be_typed_loosely(typed):
    imported = goulot.import_file(edited("Machines", 2, "Needs", typed), strict=True)
    assert as_data(imported.problem) == as_data(CREWS)


def test_a_planner_may_add_resources_to_a_workbook_with_routes():
    sheets = sheets_of(SHOP) | {
        "resources": [["Count", "Resource"], [2, "crew"]],
        "Resource shifts": [
            ["Resource", "Days", "From", "To", "Count"],
            ["crew", "24/7"],
            ["crew", "weekdays", "6am", "2pm", 3],
        ],
        "Resource holidays": [
            ["Resource", "Date", "To"],
            ["crew", date(2027, 3, 4), date(2027, 3, 5)],
        ],
    }
    sheets["Machines"][0].append("needs")
    sheets["Machines"][1].append("crew")
    problem = goulot.import_file(xlsx(**sheets), strict=True, **START).problem
    calendar = problem.resources[0].calendar
    assert [(each.end, each.count) for each in calendar.shifts] == [("24:00", None), ("14:00", 3)]
    assert len(calendar.closed_dates) == 2
    assert problem.machines[0].needs[0].resource == "crew"


@pytest.mark.parametrize(
    ("edit", "message"),
    [
        (("Machines", 2, "Needs", "fiters"), "has no resource 'fiters'; did you mean 'fitters'?"),
        (("Machines", 2, "Needs", "fitters: 1,5"), "is not a list of needs"),
        (("Machines", 2, "Needs", "fitters: two"), "is not a list of needs"),
        (("Machines", 2, "Needs", "Ann,, jig"), "is not a list of needs"),
        (("Machines", 2, "Needs", "fitters: 0"), "needs an amount from 0.000001"),
        (("Machines", 2, "Needs", "Ann (setup)"), "is not processing, changeover or both"),
        (("Machines", 2, "Needs", "Ann or ann"), "names a resource twice"),
        (("Machines", 2, "Needs", "jig, " * 11), "more than 10 needs"),
        (("Machines", 3, "Capacity", 0), "needs an amount"),
        (("Machines", 3, "Capacity", "8 kg"), "is not a number"),
        (("Machines", 4, "Capacity", 4), "holds for all units of 'Oven'"),
        (("Machines", 3, "Tank", "maybe"), "is not yes or no"),
        (("Routes", 2, "Needs", "jog"), "has no resource 'jog'"),
        (("Routes", 3, "Size", -1), "is negative"),
        (("Routes", 2, "Transfer batches", 2.5), "is not a whole number"),
        (("Routes", 2, "Transfer batches", 0), "is not from 1 to 1,000"),
        (("Routes", 2, "Resources in use", "jig"), "only a running operation has any"),
        (("Resources", 2, "Count", 1.5), "is not a whole number"),
        (("Resource shifts", 2, "Resource", "All"), "has no resource 'All'"),
        (("Resource shifts", 2, "Resource", ""), "is empty, but needs the resource"),
        (("Resource shifts", 2, "Days", "often"), "is not a list of weekdays"),
        (("Resource shifts", 2, "To", ""), "the cell is empty"),
        (("Resource holidays", 2, "Date", 5), "a holiday is a whole day's date"),
        (("Resource downtimes", 2, "Count", "all"), "is not a number"),
    ],
)
def test_a_bad_cell_is_named(edit, message):
    sheet, row, heading, _ = edit
    refusal = str(attempt(edited(*edit)))
    assert f"sheet '{sheet}': row {row}, column '{heading}': " in refusal
    assert message in refusal


@pytest.mark.parametrize(
    ("edit", "message"),
    [
        (("Resources", 3, "Resource", "fitters"), "resource 'fitters' is in rows 2 and 3"),
        (("Resources", 2, "Resource", ""), "row 2 has no id"),
        (("Resources", 1, "Resource", "Name"), "needs the heading 'Resource'"),
        (("Machines", 1, "Tank", "Needs"), "columns 13 and 15 are both 'Needs'"),
        (("Resource holidays", 2, "Resource", "jig"), "row 2: 'jig' has no row on the sheet"),
        (("Resource downtimes", 2, "To", "30 min"), "row 2 ends before it starts"),
        (("Resource downtimes", 2, "To", "2027-03-02"), "row 2 has a date and a number"),
        (("Downtimes", 1, "Unit", "Resource"), "on a sheet called Resource downtimes"),
    ],
)
def test_a_bad_row_or_heading_is_refused(edit, message):
    assert message in str(attempt(edited(*edit)))


@pytest.mark.slow
def test_a_renamed_sheet_or_column_is_never_dropped_in_silence():
    def assert_told(sheets):
        outcome = attempt(file := xlsx(**sheets))
        if not isinstance(outcome, Exception) and as_data(outcome.problem) != as_data(CREWS):
            assert outcome.doubts
            assert_that_all_advice_works(file)

    whole = sheets_of(CREWS)
    for name, (headings, *rows) in whole.items():
        assert_told({"Other" if each == name else each: own for each, own in whole.items()})
        for at, heading in enumerate(headings):
            if name != "Settings" and any(row[at] != "" for row in rows):
                renamed = [*headings[:at], f"{heading}x", *headings[at + 1 :]]
                assert_told(whole | {name: [renamed, *rows]})


def test_a_capacity_under_another_spelling_of_its_machine_is_a_doubt():
    file = edited("Machines", 3, "Machine", "OVEN")
    assert "'OVEN' and 'Oven' were read as two machines" in attempt(file).doubts[0].message
    assert_that_all_advice_works(file)


def test_without_its_format_such_a_workbook_is_refused():
    sheets = sheets_of(LINE | {"machines": [{"id": "Saw", "capacity": 2}]})
    for name in ("Settings", "Routes", "Operations"):
        del sheets[name]
        assert "the Format 'Goulot plant workbook 2'" in str(attempt(xlsx(**sheets)))


def test_the_first_format_doubts_what_it_cannot_hold():
    sheets = sheets_of(LINE) | {"Resources": [["Resource", "Count"], ["crew", 2]]}
    sheets["Machines"][0].append("Capacity")
    sheets["Machines"][1].append(4)
    imported = goulot.import_file(xlsx(**sheets))
    assert [doubt.option for doubt in imported.doubts] == ["column", "unknown_names"]
