"""Makes a table of a sheet's rows, once it is known where its headings are."""

import re
from collections import Counter
from collections.abc import Callable, Sequence
from itertools import zip_longest

from goulot.files.reading.advice import choice, unreadable
from goulot.files.reading.cells.headings import Heading, understand
from goulot.files.reading.cells.numbers import is_amount
from goulot.files.reading.context import Cell, Reading, Row, as_text, some
from goulot.files.reading.tables.rows import is_blank, rows_to_read
from goulot.files.reading.tables.table import Table, table_of
from goulot.files.reading.vocabulary import UNITS, key_of, words_of

TOP = 100
"""The rows among which the headings are sought."""
_MAX_COLUMNS = 10_001
_TITLE_UNIT = re.compile(
    r"(?:\b(?:in|en|em|w) |[(:\uff08\uff1a] ?|\bunits?\W+)([^\W\d_]{3,}|[^\0-\x7f\W]+)"
)


def rows_up_to(last_column: int | None, reading: Reading) -> list[Row]:
    """The rows of the sheet in hand, without whatever stands to the right of its table."""
    rows = rows_to_read(reading)
    if last_column:
        rows = [Row(number, cells[:last_column]) for number, cells in rows]
        rows = [row for row in rows if not is_blank(row)]
    if not rows:
        raise unreadable("the file has no cells")
    if (width := max(len(cells) for _, cells in rows)) > _MAX_COLUMNS:
        raise unreadable(f"the table has {width:,} columns; the limit is {_MAX_COLUMNS:,}")
    return rows


def table_below(
    titles: Sequence[Row],
    rows: list[Row],
    reading: Reading,
    *,
    has_headings: bool,
    understand: Callable[[str], Heading] = understand,
) -> Table:
    """Its columns have the units that their headings, the row below those, or a title state."""
    headings = rows[0].cells if has_headings else []
    body = [row for row in rows[1:] if row.cells != headings] if has_headings else rows
    if titles and not reading.transposed:
        headings = under_their_groups(headings, titles[-1])
    table = table_of(headings, body, reading, understand)
    table.titles, table.is_transposed = titles, reading.transposed
    reading.tables.append(table)
    if has_headings and body and is_units_row(body[0]):
        table.rows = body[1:]
        for column in table.columns:
            column.unit = UNITS.get(key_of(as_text(body[0].at(column.index))), column.unit)
    if unit := unit_in(titles):
        reading.note(f"The title says that times are in {unit}.")
        for column in table.columns:
            column.unit = column.unit or unit
    if not table.rows:
        raise unreadable(f"the table has headings but no rows: {some(headings)}")
    _refuse_overlong_rows(table, rows[0], reading)
    return table


def under_their_groups(headings: list[Cell], above: Row) -> list[Cell]:
    """Repeated headings, such as Setup and Run, take the name of the machine that stands above."""
    if len(set(above.filled)) < 2:
        return headings
    counts, group, named = Counter(filter(None, headings)), "", []
    for index, own in enumerate(headings):
        group = as_text(above.at(index)) or group
        named.append(f"{group} {as_text(own)}" if counts[own] > 1 and group else own)
    return named


def transposed(rows: list[Row], reading: Reading) -> list[Row]:
    reading.note("Read with a row per machine and a column per job.")
    reading.check_size(max(len(row.cells) for row in rows) - 1, max(len(rows) - 1, 1))
    for row in rows if reading.sheet.separator else ():
        if 1 < len(row.cells) < len(rows[0].cells):
            counts = f"{len(row.cells)} cells but the first has {len(rows[0].cells)}"
            raise unreadable(f"row {row.number} has {counts}")
    reading.transposed = True
    flipped = zip_longest(*(row.cells for row in rows), fillvalue="")
    rows = [Row(number, list(cells)) for number, cells in enumerate(flipped, 1)]
    return [row for row in rows if not is_blank(row)]


def doubt_which_way(
    jobs: int, machines: int, reading: Reading, *, by_machine: bool = False
) -> None:
    choices = [choice("the rows are jobs", "false"), choice("the rows are machines", "true")]
    cause = (
        f"the table was read as {jobs} jobs on {machines} machines, but could be the other "
        "way round"
    )
    reading.doubt(cause, "machines_as_rows", *choices[:: -1 if by_machine else 1])


def is_units_row(row: Row) -> bool:
    words = [words_of(as_text(cell)) for cell in row.filled]
    units = sum(word in UNITS for word in words)
    is_below_headings = row.cells[0] == "" or words[0] in ("unit", "units", "einheit", *UNITS)
    return is_below_headings and 2 * units >= len(words) and not any(map(is_amount, row.cells))


def unit_in(titles: Sequence[Row]) -> str | None:
    """As in "Processing times in hours"."""
    text = " ".join(as_text(cell) for row in titles for cell in row.cells[:20]).lower()
    units = {UNITS[key] for key in map(key_of, _TITLE_UNIT.findall(text)) if key in UNITS}
    units |= {"hours"} if "(h)" in text else set()
    return units.pop() if len(units) == 1 else None


def _refuse_overlong_rows(table: Table, first: Row, reading: Reading) -> None:
    separator, width = reading.sheet.separator, len(first.cells)
    for row in table.rows if separator and table.columns[-1].index >= width else ():
        if any(cell != "" for cell in row.cells[width:]):
            hint = "; a decimal comma needs quotes" if separator == "comma" else ""
            counts = f"{len(row.cells)} cells but row {first.number} has {width}"
            raise unreadable(f"row {row.number} has {counts}{hint}")
