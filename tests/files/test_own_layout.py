"""A workbook that Goulot wrote is read by its layout, and a planner may still add to it."""

import json
from datetime import date
from pathlib import Path

import pytest

import goulot
from tests.files.advice import attempt
from tests.files.books import xlsx
from tests.files.test_plant_workbook import START, plain
from tests.files.test_routed_workbook import sheets_of

RELEASED = Path(__file__).parent / "released"
LINE = START | {
    "machines": [{"id": "Saw"}, {"id": "Paint"}],
    "jobs": [
        {"id": "a", "family": "1.2.24", "processing_times": [5, 9]},
        {"id": "b", "family": "3.4.25", "processing_times": [2, 8]},
    ],
}


def with_sheets(**own):
    return xlsx(**sheets_of(LINE) | own)


def test_a_workbook_that_a_release_wrote_opens_whole():
    """That release wrote it from the JSON, and itself takes its changeovers for downtimes."""
    problem = json.loads((RELEASED / "708c130.json").read_text("utf-8"))
    assert plain(goulot.import_file(RELEASED / "708c130.xlsx", strict=True).problem) == plain(
        problem
    )


def test_a_planner_may_add_columns_titles_and_sheets():
    book = with_sheets(
        Machines=[["Our line"], ["Machine", "Efficiency", "Count"], ["Saw", "80%"], ["Paint", "", 2]],
        Changeovers=[["Paint", "1.2.24", "3.4.25"], ["1.2.24", "-", 10], ["3.4.25", 20, "-"]],
        Shifts=[["Shift", "Days", "From", "To"], ["Early", "Mon", "06:00", "14:00"]],
        Downtimes=[["Machine", "Unit", "Days", "From", "To"], ["All", "", "Mon", "13:00", "14:00"]],
        Feiertage=[["Datum"], [date(2027, 3, 29)]],
    )  # fmt: skip
    problem = goulot.import_file(book, strict=True).problem
    saw, paint = problem.machines
    assert (saw.units[0].time_factor, paint.count, len(paint.changeovers)) == (1.25, 2, 2)
    assert (problem.calendar.shifts[0].end, problem.holidays) == ("13:00", [date(2027, 3, 29)])


def test_the_orders_are_known_by_their_name():
    costs = [["What", "Jan", "Feb"], ["Paint", 12, 14], ["Steel", 40, 45]]
    imported = goulot.import_file(xlsx(Costs=costs, **sheets_of(LINE)))
    assert plain(imported.problem) == plain(LINE)
    assert ["'Costs' was not read" in each.message for each in imported.doubts] == [True]


def test_a_planners_column_does_not_replace_a_fixed_one():
    rows = [["Customer order", "Order", "Machine", "Family"], ["b", "a", "Saw", "oak"]]
    imported = goulot.import_file(with_sheets(Operations=rows))
    assert [bool(job.operations) for job in imported.problem.jobs] == [True, False]
    assert "'Customer order' was not used" in imported.doubts[0].message


def test_a_name_does_not_settle_the_order_of_day_and_month():
    refused = attempt(
        with_sheets(
            Changeovers=[["Machine", "From", "To", "Time (min)"], ["Saw", "1.2.24", "3.4.25", 5]],
            Machines=[["Machine", "Initial family", "Available from"], ["Saw", "1.2.24", "03/04/2027"]],
        )
    )  # fmt: skip
    assert "could have its day or its month first" in str(refused)


@pytest.mark.parametrize(("typed", "doubts"), [("RED", 1), ("Red", 1), ('"RED"', 0)])
def test_names_that_are_spelt_alike_are_a_doubt_unless_both_stand_in_quotes(typed, doubts):
    sheets = sheets_of(LINE)
    sheets["Orders"][1][1], sheets["Orders"][2][1] = '"red"', typed
    assert len(goulot.import_file(xlsx(**sheets)).doubts) == doubts


def test_remarks_come_back_as_they_were():
    remarks = [{"name": "Total", "value": " 007"}, {"name": "=1+1", "value": ""}]
    imported = goulot.import_file(goulot.export_problem(LINE, remarks=remarks), strict=True)
    assert [each.model_dump() for each in imported.remarks] == remarks
