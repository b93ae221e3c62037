"""Finds the table of orders or times among a sheet's rows."""

from goulot.files.reading.advice import choice
from goulot.files.reading.cells.headings import understand
from goulot.files.reading.cells.numbers import is_amount
from goulot.files.reading.context import Reading, Row, as_text
from goulot.files.reading.detection import orientation
from goulot.files.reading.plant.own_layout import is_own_orders
from goulot.files.reading.tables.rows import doubt_titles, is_blank
from goulot.files.reading.tables.shape import (
    TOP,
    doubt_which_way,
    rows_up_to,
    table_below,
    transposed,
)
from goulot.files.reading.tables.table import Table
from goulot.files.reading.vocabulary import key_of

_OF_A_PLAN = (
    {"position", "job", "kind", "start", "end"},
    {"position", "job", "start", "end", "tardiness"},
)
IS_A_PLAN = (
    "the file is a plan that Goulot exported, and not the orders; read the file that the plan was "
    "made from, or a plant workbook"
)


def find_table(reading: Reading, *, is_main: bool = True) -> Table:
    if own := _own_orders(reading):
        return own
    last = reading.options.last_column if is_main else None
    last = last or _last_column(rows_up_to(None, reading), reading, is_main=is_main)
    rows = rows_up_to(last, reading)
    first = orientation.first_row(rows[:TOP])
    titles, rows = rows[:first], rows[first:]
    doubt_titles(titles, rows, reading)
    by_machine = reading.options.machines_as_rows
    if by_machine or (by_machine is None and _seems_transposed(rows, reading)):
        rows = transposed(rows, reading)
    # Once the table is turned round, the word for its machines stands above the jobs.
    names_jobs = reading.transposed and understand(as_text(rows[0].cells[0])).role in (
        "machine",
        "step",
    )
    has_headings = names_jobs or orientation.are_headings(rows[0], rows[1:10])
    table = table_below(titles, rows, reading, has_headings=has_headings)
    table.last_column = last
    if names_jobs:
        table.columns[0].role, table.columns[0].rank = "job", 0
    if reading.options.machines_as_rows is None and not reading.transposed:
        _doubt_orientation(table, reading)
    return table


def _own_orders(reading: Reading) -> Table | None:
    """In Goulot's workbook the headings are the first row with Order, whatever the others hold."""
    if not is_own_orders(reading.sheet, reading) or reading.options.machines_as_rows:
        return None
    rows = rows_up_to(None, reading)
    if (
        first := next((at for at, row in enumerate(rows[:TOP]) if "Order" in row.cells), None)
    ) is None:
        return None
    doubt_titles(rows[:first], rows[first:], reading)
    return table_below(rows[:first], rows[first:], reading, has_headings=True)


def _last_column(rows: list[Row], reading: Reading, *, is_main: bool) -> int | None:
    """Of a table that has another one to its right, beyond an empty column."""
    top = rows[: 10 * TOP]
    used = sorted({at for row in top for at, cell in enumerate(row.cells) if cell != ""})
    gaps = [count for count in range(2, len(used) - 1) if used[count] > used[count - 1] + 1]
    for count in gaps[:5] if not reading.is_exact else ():
        last = used[count - 1] + 1
        if _stands_apart(top, last, used[count:]):
            cause = f"what stands to the right of column {last} was left out, as another table"
            if is_main:
                choices = choice("it is", str(last)), choice("it is all one", str(used[-1] + 1))
                reading.doubt(cause, "last_column", *choices)
            else:
                reading.note(f"On sheet {reading.sheet.name!r}, {cause}.")
            return last
    return None


def _stands_apart(rows: list[Row], last: int, beside: list[int]) -> bool:
    """It does if its headings are in another row, or if it has labels and a length of its own."""
    left = [each for row in rows if not is_blank(each := Row(row.number, row.cells[:last]))]
    right = [row for row in rows if any(cell != "" for cell in row.cells[last:])]
    if len(left) < 2 or len(right) < 2:
        return False
    headings = next(r for r in rows if r.number == left[orientation.first_row(left[:TOP])].number)
    if not orientation.are_headings(Row(0, headings.cells[:last]), left[1:10]):
        return False
    if 2 * sum(headings.at(at) != "" for at in beside) < len(beside):
        return True
    labels = [row.at(beside[0]) for row in right[1:]]
    is_one_block = right == rows[rows.index(right[0]) :][: len(right)]
    has_labels = is_one_block and all(cell != "" and not is_amount(cell) for cell in labels)
    roles = {understand(as_text(headings.at(at))).role for at in beside}
    is_of_the_orders = not roles.isdisjoint(("due", "release", "family", "status", "priority"))
    has_own_length = right[-1].number != left[-1].number and right[-1].number != left[-2].number
    is_far = beside[0] > last + 1 or right[-1].number < left[-1].number - 1 or has_own_length
    return has_labels and not is_of_the_orders and is_far and len(set(labels)) == len(labels)


def is_a_plan(rows: list[Row]) -> bool:
    return any(
        headings <= set(map(as_text, row.cells)) for row in rows[:1] for headings in _OF_A_PLAN
    )


def _doubt_orientation(table: Table, reading: Reading) -> None:
    """A line seldom has as many machines as jobs."""
    numeric = sum(map(table.is_numeric, table.columns))
    is_bare = not table.has_headings and 1 < len(table.rows) <= numeric
    if is_bare or (numeric > 1 and orientation.are_machines_names(table.sample(table.columns[0]))):
        doubt_which_way(len(table.rows), numeric, reading)


def _seems_transposed(rows: list[Row], reading: Reading) -> bool:
    """Not if the option `column` names a column of the table as it stands."""
    named = {
        key_of(entry.partition("=")[2])
        for entry in reading.options.column or ()
        if "#" not in entry
    }
    as_it_stands = {key_of(as_text(cell)) for cell in rows[0].cells}
    is_mapped = any(name in as_it_stands or name.isdigit() for name in named)
    return not is_mapped and orientation.has_machines_as_rows(rows)
