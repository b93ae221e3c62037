"""Finds the table of orders or times among a sheet's rows."""

from collections import Counter
from itertools import zip_longest

from goulot.files.reading.advice import choice, unreadable
from goulot.files.reading.cells.headings import understand
from goulot.files.reading.context import Cell, Reading, Row, as_text, some
from goulot.files.reading.detection import orientation
from goulot.files.reading.tables.rows import doubt_titles, is_blank, rows_to_read
from goulot.files.reading.tables.table import Table, table_of
from goulot.files.reading.vocabulary import UNITS, key_of

_MAX_COLUMNS = 10_001
_TOP = 100
"""The rows among which the headings are sought."""
_OF_A_PLAN = (
    {"position", "job", "kind", "start", "end"},
    {"position", "job", "start", "end", "tardiness"},
)
IS_A_PLAN = (
    "the file is a plan that Goulot exported, and not the orders; read the file that the plan was "
    "made from, or a plant workbook"
)


def find_table(reading: Reading, *, is_main: bool = True) -> Table:
    if not (rows := rows_to_read(reading, is_main=is_main)):
        raise unreadable("the file has no cells")
    if (width := max(len(row.cells) for row in rows)) > _MAX_COLUMNS:
        raise unreadable(f"the table has {width:,} columns; the limit is {_MAX_COLUMNS:,}")
    first = orientation.first_row(rows[:_TOP])
    titles, rows = rows[:first], rows[first:]
    doubt_titles(titles, rows, reading)
    by_machine = reading.options.machines_as_rows
    if by_machine or (by_machine is None and _seems_transposed(rows, reading)):
        rows = _transposed(rows, reading)

    headings = rows[0].cells if orientation.are_headings(rows[0], rows[1:]) else []
    body = [row for row in rows[bool(headings) :] if not (headings and row.cells == headings)]
    if titles and not reading.transposed:
        headings = _under_their_groups(headings, titles[-1])
    table = table_of(headings, body, reading, understand)
    reading.tables.append(table)
    _take_units_row(table)
    if unit := orientation.unit_in(titles):
        reading.note(f"The title says that times are in {unit}.")
        for column in table.columns:
            column.unit = column.unit or unit
    if not table.rows:
        raise unreadable(f"the table has headings but no rows: {some(headings)}")
    _refuse_overlong_rows(table, rows[0], reading)
    if reading.options.machines_as_rows is None and not reading.transposed:
        _doubt_orientation(table, reading)
    return table


def _under_their_groups(headings: list[Cell], above: Row) -> list[Cell]:
    """Repeated headings, such as Setup and Run, take the name of the machine that stands above."""
    if len(set(above.filled)) < 2:
        return headings
    counts, group, named = Counter(filter(None, headings)), "", []
    for index, own in enumerate(headings):
        group = as_text(above.at(index)) or group
        named.append(f"{group} {as_text(own)}" if counts[own] > 1 and group else own)
    return named


def is_a_plan(rows: list[Row]) -> bool:
    return any(
        headings <= set(map(as_text, row.cells)) for row in rows[:1] for headings in _OF_A_PLAN
    )


def doubt_which_way(
    jobs: int, machines: int, reading: Reading, *, by_machine: bool = False
) -> None:
    choices = [choice("the rows are jobs", "false"), choice("the rows are machines", "true")]
    cause = (
        f"the table was read as {jobs} jobs on {machines} machines, but could be the other "
        "way round"
    )
    reading.doubt(cause, "machines_as_rows", *choices[:: -1 if by_machine else 1])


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


def _transposed(rows: list[Row], reading: Reading) -> list[Row]:
    reading.note("Read with a row per machine and a column per job.")
    reading.check_size(max(len(row.cells) for row in rows) - 1, len(rows) - 1)
    for row in rows if reading.sheet.separator else ():
        if 1 < len(row.cells) < len(rows[0].cells):
            counts = f"{len(row.cells)} cells but the first has {len(rows[0].cells)}"
            raise unreadable(f"row {row.number} has {counts}")
    reading.transposed = True
    flipped = zip_longest(*(row.cells for row in rows), fillvalue="")
    rows = [Row(number, list(cells)) for number, cells in enumerate(flipped, 1)]
    rows = [row for row in rows if not is_blank(row)]
    if understand(as_text(rows[0].cells[0])).role in ("machine", "step"):
        rows[0].cells[0] = "Job"
    return rows


def _take_units_row(table: Table) -> None:
    if table.has_headings and table.rows and orientation.is_units_row(table.rows[0]):
        units = table.rows.pop(0)
        for column in table.columns:
            column.unit = UNITS.get(key_of(as_text(units.at(column.index))), column.unit)


def _refuse_overlong_rows(table: Table, first: Row, reading: Reading) -> None:
    separator = reading.sheet.separator
    for row in table.rows if separator else ():
        if any(cell != "" for cell in row.cells[len(first.cells) :]):
            hint = "; a decimal comma needs quotes" if separator == "comma" else ""
            counts = f"{len(row.cells)} cells but row {first.number} has {len(first.cells)}"
            raise unreadable(f"row {row.number} has {counts}{hint}")
