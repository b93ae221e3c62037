"""The plant workbook of a problem with routes: as Goulot writes it, and as a planner edits it."""

import io

import pytest
from python_calamine import CalamineWorkbook

import goulot
from tests.files.advice import assert_that_all_advice_works, attempt
from tests.files.books import xlsx
from tests.files.routed_problems import routed_problem
from tests.files.test_plant_workbook import TEMPLATE, exported_and_saved_again, plain
from tests.support import batches

SHOP = {
    "machines": [{"id": "Saw"}, {"id": "Mill"}, {"id": "Plating", "unlimited": True}],
    "jobs": [
        {
            "id": "shaft",
            "family": "steel",
            "operations": [
                {"machine": "Saw", "time": 5, "id": "cut"},
                {"machine": "Mill", "time": 9, "alternatives": [{"machine": "Saw", "time": 12.5}]},
                {"machine": "Saw", "time": 2, "family": "brass"},
            ],
        },
        {"id": "pump", "after_jobs": ["shaft"], "operations": [{"machine": "Plating", "time": 60}]},
        {"id": "plate", "family": "tin", "processing_times": [3, 4, 0], "skips": ["Plating"]},
    ],
}


def as_data(problem):
    """An empty `after` means something, unlike any other empty list."""
    data = plain(problem)
    jobs = goulot.Problem.model_validate(problem).jobs
    return data, [[each.after for each in job.operations or ()] for job in jobs]


def sheets_of(problem, **planning):
    book = CalamineWorkbook.from_filelike(io.BytesIO(goulot.export_problem(problem, **planning)))
    return {name: book.get_sheet_by_name(name).to_python() for name in book.sheet_names}


def edited(sheet, row, heading, value):
    sheets = sheets_of(SHOP)
    sheets[sheet][row - 1][sheets[sheet][0].index(heading)] = value
    return xlsx(**sheets)


@batches(10)
def test_every_field_of_routes_survives_the_round_trip(seeds):
    for problem in map(routed_problem, seeds):
        imported = goulot.import_file(goulot.export_problem(problem))
        assert as_data(imported.problem) == as_data(problem)
        assert {doubt.option for doubt in imported.doubts} <= {"similar_names"}


@pytest.mark.slow
@pytest.mark.parametrize("format", ["xlsx", "ods"])
def test_and_also_when_libreoffice_has_saved_it_again(tmp_path, format):
    problems = list(map(routed_problem, range(100, 104)))
    saved = exported_and_saved_again(problems, tmp_path, format)
    assert [as_data(goulot.import_file(p).problem) for p in saved] == list(map(as_data, problems))


def test_the_plants_own_sheets_are_kept_beside_routes():
    route = [{"machine": TEMPLATE["machines"][0]["id"], "time": 5}] * 2
    problem = TEMPLATE | {"jobs": [*TEMPLATE["jobs"], {"id": "again", "operations": route}]}
    problem["machines"] = [each | {"buffer": None} for each in TEMPLATE["machines"]]
    imported = goulot.import_file(goulot.export_problem(problem), strict=True)
    assert as_data(imported.problem) == as_data(problem)


def test_only_routes_need_the_second_format():
    routed, line = sheets_of(SHOP), sheets_of(TEMPLATE)
    assert ["Format", "Goulot plant workbook 2"] in routed["Settings"]
    assert ["Format", "Goulot plant workbook 1"] in line["Settings"]
    assert "Routes" not in line
    assert routed["Routes"][2][:7] == ["shaft", 2, "Mill", 9, "", "", "Saw: 12.5"]
    assert routed["Times"][1:] == [["plate", 3, 4, ""]]


def test_a_planner_may_sort_rows_move_columns_and_change_a_unit():
    sheets = sheets_of(SHOP)
    headings, *rows = sheets["Routes"]
    headings[3], headings[6] = "Time (s)", "Alternatives (s)"
    for row in rows:
        row[3], row[6] = row[3] * 60, row[6] and "saw:750"
    sheets["Routes"] = [row[7::-1] for row in (headings, *reversed(rows))]
    assert as_data(goulot.import_file(xlsx(**sheets), strict=True).problem) == as_data(SHOP)


def test_any_family_means_those_that_can_come_to_the_machine():
    sheets = sheets_of(SHOP)
    sheets["Changeovers"].append(["Saw", "*", "tin", 4])
    changeovers = goulot.import_file(xlsx(**sheets)).problem.machines[0].changeovers
    assert [each.from_family for each in changeovers] == ["steel", "brass"]


@pytest.mark.parametrize(
    ("edit", "message"),
    [
        (("Routes", 2, "Order", "shaf"), "row 2, column 'Order': the sheet Orders has no order 'shaf'; did"),
        (("Routes", 3, "Machine", "Lathe"), "row 3, column 'Machine': the sheet Machines has no machine"),
        (("Routes", 3, "Machine", ""), "the cell is empty, but needs the machine"),
        (("Routes", 3, "Time (min)", ""), "row 3: step 2 of order 'shaft' needs a time"),
        (("Routes", 3, "Step", ""), "row 3, column 'Step': the cell is empty"),
        (("Routes", 3, "Step", 1), "rows 2 and 3 are both step 1 of 'shaft'"),
        (("Routes", 4, "Step", 5), "row 4: order 'shaft' has step 5 but no step 3"),
        (("Routes", 3, "Alternatives (min)", "Saw: 1,5"), "is not a list of machines with times"),
        (("Routes", 3, "Alternatives (min)", "Drill: 1"), "has no machine 'Drill'"),
        (("Routes", 4, "After", "cot"), "row 4, column 'After': order 'shaft' has no operation 'cot'"),
        (("Routes", 5, "Order", "plate"), "row 5: order 'plate' is on the sheet Times too"),
        (("Routes", 1, "Step", "No."), "sheet 'Routes': its first row needs the heading 'Step'"),
        (("Routes", 1, "Family", "Time"), "columns 4 and 6 are both 'Time'"),
        (("Orders", 3, "After orders", "axle"), "row 3, column 'After orders': the sheet Orders has no"),
        (("Orders", 3, "Order", "shaft"), "order 'shaft' is in rows 2 and 3"),
        (("Times", 1, "Mill (min)", "Lathe (min)"), "column 3: the sheet Machines has no machine 'Lathe'"),
        (("Machines", 4, "Unlimited", "maybe"), "'maybe' is not yes or no"),
        (("Settings", 2, "Value", "Goulot plant workbook 1"), "the Format 'Goulot plant workbook 2'"),
        (("Settings", 2, "Value", "Goulot plant workbook 4"), "upgrade Goulot"),
    ],
)  # fmt: skip
def test_a_bad_edit_is_refused_with_its_place(edit, message):
    with pytest.raises(goulot.InvalidInputError) as refused:
        goulot.import_file(edited(*edit))
    assert message in str(refused.value)


def test_an_order_needs_steps():
    sheets = sheets_of(SHOP)
    sheets["Orders"].append(["valve"])
    assert "no step for these orders: 'valve'" in str(attempt(xlsx(**sheets)))


def test_an_unknown_column_or_sheet_is_a_doubt():
    sheets = sheets_of(SHOP) | {"Costs": [["Order", "Euros"], ["shaft", 5]]}
    sheets["Routes"][0][6] = "Other machines"
    assert [doubt.option for doubt in attempt(xlsx(**sheets)).doubts] == ["sheet_role", "column"]
    assert_that_all_advice_works(xlsx(**sheets))


def test_a_list_that_no_cell_holds_is_refused_and_not_cut():
    step = [{"machine": "Saw", "time": 1}]
    parts = [{"id": f"{number:0200}", "operations": step} for number in range(200)]
    whole = {"id": "all", "after_jobs": [part["id"] for part in parts], "operations": step}
    with pytest.raises(goulot.InvalidInputError, match="too few for row 202 of the sheet Orders"):
        goulot.export_problem({"machines": [{"id": "Saw"}], "jobs": [*parts, whole]})
