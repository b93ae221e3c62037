"""A caller sees a file's cells, finds the bad one, and mends it without changing the file."""

from datetime import datetime, timedelta

import pytest
from typer.testing import CliRunner

import goulot
from goulot.cli import app
from goulot.errors import InvalidInputError
from tests.files.books import xlsx
from tests.files.test_mappings import text, times

TYPO = text("Order,Saw,Mill // a,5,9 // b,2,8 // c,7,1o // d,3,3")
ORDERS = [["Order", "Item", "Qty"], ["a", "X", 2], ["b", "Y", 3]]


def refusal_of(file, **options):
    with pytest.raises(InvalidInputError) as refused:
        goulot.import_file(file, **options)
    return refused.value


def bad_cells(outcome):
    return [(each.sheet, c.row, c.column) for each in outcome.excerpts for c in each.bad_cells]


def test_excerpts_come_only_when_they_are_asked_for():
    file = text("Order,Saw // a,5 //  // b, 2 // c,7")
    assert goulot.import_file(file).excerpts is None
    assert refusal_of(TYPO).excerpts == []
    (excerpt,) = goulot.import_file(file, excerpt_rows=3).excerpts
    assert (excerpt.sheet, excerpt.row_count, excerpt.bad_cells) == (None, 4, [])
    assert [(row.number, row.cells) for row in excerpt.rows] == [
        (1, ["Order", "Saw"]),
        (2, ["a", "5"]),
        (4, ["b", "2"]),
    ]


def test_a_problem_in_json_has_no_cells():
    file = b'{"processing_times": [[1, 2]]}'
    imported = goulot.import_file(file, excerpt_rows=5, replace_cell=["R1C1=3"])
    assert imported.excerpts is None
    assert "Options that do not apply to this file: replace_cell." in imported.notes


def test_a_bad_cell_far_down_comes_with_its_neighbours_and_can_be_mended():
    rows = [f"o{n},{'1o' if n == 50 else n % 7 + 1},{n % 5 + 1}" for n in range(2, 100)]
    file = text(" // ".join(["Order,Saw,Mill", *rows]))
    refused = refusal_of(file, excerpt_rows=2)
    assert bad_cells(refused) == [(None, 50, 2)]
    assert refused.excerpts[0].bad_cells[0].message == str(refused)
    mended = goulot.import_file(file, excerpt_rows=2, replace_cell=["R50C2=10"])
    assert times(mended)["o50"] == [10, 1]
    for outcome in refused, mended:
        assert [row.number for row in outcome.excerpts[0].rows] == [1, 2, 48, 49, 50, 51, 52]
    assert mended.excerpts[0].rows[4].cells == ["o50", "10", "1"]


def test_a_row_that_a_refusal_names_is_shown_and_its_extra_cell_can_be_emptied():
    file = text(" // ".join(["Order,Saw", *(f"o{n},{n}" for n in range(2, 9)), "z,5,5"]))
    assert refusal_of(file, excerpt_rows=1).excerpts[0].rows[-1].cells == ["z", "5", "5"]
    assert times(goulot.import_file(file, replace_cell=["R9C3="]))["z"] == [5]


def test_a_bad_cell_of_a_table_that_is_turned_round():
    file = text("Machine,J1,J2,J3 //  // Saw,5,2,7 // Mill,9,8,1 // Paint,4,4,-6")
    refused = refusal_of(file, excerpt_rows=5)
    assert (bad_cells(refused), refused.excerpts[0].machines_as_rows) == ([(None, 5, 4)], True)
    assert times(goulot.import_file(file, replace_cell=["R5C4=6"]))["J3"] == [7, 1, 6]


def test_a_bad_cell_on_a_joined_sheet():
    routings = [["Item", "Machine", "Time per piece"], ["Y", "Saw", 4], ["X", "Saw", -5]]
    file = xlsx(Orders=ORDERS, Routings=routings)
    assert bad_cells(refusal_of(file, excerpt_rows=5)) == [("Routings", 3, 3)]
    assert times(goulot.import_file(file, replace_cell=["Routings!R3C3=5"]))["a"] == [10]
    assert "Orders!R3C3=90" in str(refusal_of(file, replace_cell=["R3C3=5"]))


def test_a_bad_cell_that_is_only_a_doubt():
    shifts = [["Machine", "Days", "From", "To"], ["Saw", "Mon-Fri", "06:00", "2z:00"]]
    file = xlsx(Orders=[["Order", "Saw"], ["a", 5]], Shifts=shifts)
    assert bad_cells(goulot.import_file(file, excerpt_rows=5)) == [("Shifts", 2, 4)]
    mended = goulot.import_file(file, excerpt_rows=5, replace_cell=["Shifts!R2C4=22:00"])
    assert bad_cells(mended) == []
    assert "22:00" in mended.problem.model_dump_json()


def test_a_workbooks_cells_mean_the_same_when_they_are_typed_as_shown():
    row = ["a", datetime(2027, 3, 5), timedelta(hours=26, minutes=30), 1.5]
    file = xlsx(Orders=[["Order", "Due", "Saw", "Mill"], row])
    first = goulot.import_file(file, excerpt_rows=2)
    cells = enumerate(first.excerpts[0].rows[1].cells, 1)
    again = goulot.import_file(file, replace_cell=[f"R2C{at}={cell}" for at, cell in cells])
    assert again.problem == first.problem


def test_the_last_text_for_a_cell_counts_and_may_hold_any_sign():
    entries = ["R4C3=1", "R4C3=10", "R2C1=x!R1C1=y"]
    assert times(goulot.import_file(TYPO, replace_cell=entries)) == {
        "x!R1C1=y": [5, 9],
        "b": [2, 8],
        "c": [7, 10],
        "d": [3, 3],
    }


@pytest.mark.parametrize(
    ("entry", "message"),
    [
        ("C4=10", "write it like R5C3=90"),
        ("R0C1=10", "write it like R5C3=90"),
        ("R9C1=10", "the file has nothing in row 9"),
        ("R4C999999999=10", "the file has no column 999999999"),
        ("Orders!R4C3=10", "the file has no sheet 'Orders'"),
    ],
)
def test_a_cell_that_is_not_there_is_refused(entry, message):
    refused = refusal_of(TYPO, replace_cell=[entry])
    assert message in str(refused)
    assert refused.errors[0].pointer.startswith("/replace_cell")


def test_a_mapping_keeps_neither_option():
    mapping = goulot.import_file(TYPO, excerpt_rows=5, replace_cell=["R4C3=10"]).mapping
    assert mapping == goulot.import_file(TYPO.replace(b"1o", b"10")).mapping
    assert bad_cells(refusal_of(TYPO, mapping=mapping, excerpt_rows=5)) == [(None, 4, 3)]
    written = '[options]\nreplace_cell = ["R4C3=10"]'
    assert "give it beside the mapping" in str(refusal_of(TYPO, mapping=written))


def test_through_the_service(server):
    with goulot.Client(server.url) as client:
        with pytest.raises(InvalidInputError) as refused:
            client.import_file(TYPO, excerpt_rows=2)
        assert refused.value.excerpts == refusal_of(TYPO, excerpt_rows=2).excerpts
        options = {"excerpt_rows": 2, "replace_cell": ["R4C3=10", "R2C2="]}
        assert client.import_file(TYPO, **options) == goulot.import_file(TYPO, **options)


def test_with_the_command(tmp_path):
    (path := tmp_path / "week.csv").write_bytes(TYPO)
    refused = CliRunner().invoke(app, ["solve", str(path), "--excerpt-rows", "1"])
    assert refused.exit_code == 2
    assert "R4: c | 7 | 1o\nR5: d | 3 | 3\nBad cell: R4C3" in refused.stderr
    assert CliRunner().invoke(app, ["solve", str(path), "--replace-cell", "R4C3=10"]).exit_code == 0
