"""Finds the table among a sheet's rows, and what each of its columns holds."""

import re
from dataclasses import dataclass
from itertools import zip_longest

from goulot.errors import refusal
from goulot.files.reading.context import Cell, Reading, Row, as_text, some, unreadable
from goulot.files.reading.headings import UNITS, understand, words_of
from goulot.files.reading.numbers import is_amount
from goulot.schemas.wording import nearest, shown

_RULE = re.compile(r"[-=_:+| ]*")
_MAX_COLUMNS = 10_001
_TOP = 100
"""The rows among which the headings are sought."""


@dataclass
class Column:
    index: int
    text: str
    name: str
    role: str | None
    rank: int
    unit: str | None
    mapped: bool = False
    """Whether the caller gave its role."""

    def __str__(self) -> str:
        return shown(self.text) if self.text else str(self.index + 1)


@dataclass
class Table:
    columns: list[Column]
    rows: list[Row]
    has_headings: bool

    def column(self, role: str) -> Column | None:
        """The likeliest for the role."""
        found = sorted((c for c in self.columns if c.role == role), key=lambda c: c.rank)
        if len(found) > 1 and found[0].rank == found[1].rank:
            raise unreadable(
                f"columns {found[0]} and {found[1]} could both hold the {role}; set the option "
                f"column to {role}={found[0].index + 1} or {role}={found[1].index + 1}"
            )
        return found[0] if found else None

    def filled(self, column: Column) -> list[Cell]:
        return [cell for row in self.rows if (cell := row.at(column.index)) != ""]


def find_table(rows: list[Row], reading: Reading) -> Table:
    rows = [row for row in map(_trimmed, rows) if not _is_blank(row)]
    if not rows:
        raise unreadable("the file has no cells")
    if (width := max(len(row.cells) for row in rows)) > _MAX_COLUMNS:
        raise unreadable(f"the table has {width:,} columns; the limit is {_MAX_COLUMNS:,}")
    first = _first_row(rows[:_TOP])
    reading.note_all("Skipped above the table", [f"row {row.number}" for row in rows[:first]])
    rows = rows[first:]
    if _wants_transposing(rows, reading):
        reading.note("Read with a row per machine and a column per job.")
        reading.check_size(width - 1, len(rows) - 1)
        reading.transposed = True
        _refuse_short_rows(rows, reading)
        flipped = zip_longest(*(row.cells for row in rows), fillvalue="")
        rows = [Row(number, list(cells)) for number, cells in enumerate(flipped, 1)]
        rows = [row for row in rows if not _is_blank(row)]
        if _role(rows[0].cells[0]) == "machine":
            rows[0].cells[0] = ""

    has_headings = _are_headings(rows[0], rows[1:])
    headings = rows[0].cells if has_headings else []
    body = [row for row in rows[has_headings:] if not (headings and row.cells == headings)]
    used = {index for row in body for index, cell in enumerate(row.cells) if cell != ""}
    used |= {index for index, cell in enumerate(headings) if cell != ""}
    texts = {index: as_text(Row(0, headings).at(index)) for index in sorted(used)}
    columns = [Column(index, text, *understand(text)) for index, text in texts.items()]
    table = Table(columns, body, has_headings)
    _take_units_row(table)
    if not table.rows:
        raise unreadable(f"the table has headings but no rows: {some([*texts.values()])}")
    _refuse_overlong_rows(table, rows[0], reading)
    _apply_mapping(table, reading)
    return table


def _trimmed(row: Row) -> Row:
    """Spreadsheets keep leading zeros by writing ="007" or '007."""
    for index, cell in enumerate(row.cells):
        if isinstance(cell, str) and cell:
            cell = cell.strip()
            if cell.startswith('="') and cell.endswith('"'):
                cell = cell[2:-1]
            elif cell.startswith("'") and cell[1:2] in tuple("0123456789=+-@"):
                cell = cell[1:]
            row.cells[index] = cell
    return row


def _is_blank(row: Row) -> bool:
    return all(isinstance(cell, str) and _RULE.fullmatch(cell) for cell in row.cells)


def _role(cell: Cell) -> str | None:
    return understand(cell).role if isinstance(cell, str) else None


def _names_operations(row: Row) -> bool:
    roles = set(map(_role, row.cells[:200]))
    return "machine" in roles and bool(roles & {"duration", "run_time", "unit_time", "actual"})


def _first_row(rows: list[Row]) -> int:
    """Titles are narrower than the table. Of several rows of text, the last holds the headings."""
    if (
        long := next((i for i, row in enumerate(rows) if _names_operations(row)), None)
    ) is not None:
        return long
    counts = [sum(cell != "" for cell in row.cells) for row in rows]
    widest = max(counts)
    # The first row that is clearly data: nearly as full as any, and with numbers.
    data = next(
        (
            i
            for i, row in enumerate(rows)
            if counts[i] >= widest - 1 and _has_amounts(row) and counts[i] > widest / 2
        ),
        len(rows),
    )
    named = [i for i in range(data) if counts[i] > 1 and not _is_units_row(rows[i])]
    headings = [i for i in named if not _has_amounts(rows[i])]
    if headings:
        return max(headings, key=lambda i: (counts[i], i))
    below = next((i for i in range(data + 1, len(rows)) if counts[i] == widest), None)
    if (
        below
        and counts[data] < widest
        and not _has_amounts(rows[below])
        and _role(rows[below].cells[0])
    ):
        return below
    return min([*named, data]) if data < len(rows) else 0


def _has_amounts(row: Row) -> bool:
    return any(map(is_amount, row.cells))


def _is_units_row(row: Row) -> bool:
    words = [words_of(as_text(cell)) for cell in row.cells if cell != ""]
    return any(word in UNITS for word in words) and all(word in UNITS for word in words[1:])


def _are_headings(row: Row, below: list[Row]) -> bool:
    """Machines may have numbers for names, so a known or empty corner counts too."""
    filled = [cell for cell in row.cells if cell != ""]
    if not any(map(is_amount, filled[1:] or filled)) or _role(filled[0]) == "job":
        return True
    corner = (
        below and below[0].at(0) != "" and (row.cells[0] == "" or isinstance(row.cells[0], str))
    )
    if corner and row.cells[0] == "":
        return not is_amount(below[0].at(0)) or not all(map(is_amount, filled))
    mostly_text = 2 * sum(map(is_amount, filled)) < len(filled)
    numbered_below = (
        corner and not is_amount(row.cells[0]) and all(is_amount(r.at(0)) for r in below[:5])
    )
    return bool(numbered_below or (mostly_text and below and not _same_kinds(row, below[0])))


def _same_kinds(row: Row, other: Row) -> bool:
    return list(map(is_amount, row.cells)) == list(map(is_amount, other.cells))


def _wants_transposing(rows: list[Row], reading: Reading) -> bool:
    if reading.options.machines_as_rows is not None:
        return reading.options.machines_as_rows
    roles = list(map(_role, rows[0].cells[:200]))
    return (
        roles[0] == "machine"
        and not reading.options.column
        and set(roles[1:]) <= {None, "total"}
        and all(is_amount(cell) for row in rows[1:3] for cell in row.cells[1:] if cell != "")
    )


def _refuse_short_rows(rows: list[Row], reading: Reading) -> None:
    for row in rows:
        if reading.separator and 1 < len(row.cells) < len(rows[0].cells):
            counts = f"{len(row.cells)} cells but the first has {len(rows[0].cells)}"
            raise unreadable(f"row {row.number} has {counts}")


def _take_units_row(table: Table) -> None:
    if table.has_headings and table.rows and _is_units_row(table.rows[0]):
        units = table.rows.pop(0)
        for column in table.columns:
            column.unit = UNITS.get(words_of(as_text(units.at(column.index))), column.unit)


def _refuse_overlong_rows(table: Table, first: Row, reading: Reading) -> None:
    for row in table.rows if reading.separator else ():
        if any(cell != "" for cell in row.cells[len(first.cells) :]):
            hint = "; a decimal comma needs quotes" if reading.separator == "comma" else ""
            counts = f"{len(row.cells)} cells but row {first.number} has {len(first.cells)}"
            raise unreadable(f"row {row.number} has {counts}{hint}")


def _apply_mapping(table: Table, reading: Reading) -> None:
    by_number = {str(column.index + 1): column for column in table.columns}
    by_words = {words_of(column.text): column for column in reversed(table.columns) if column.text}
    for entry in reading.options.column or ():
        role, _, wanted = (part.strip() for part in entry.partition("="))
        exact = next((column for column in table.columns if column.text == wanted), None)
        column = exact or by_words.get(words_of(wanted)) or by_number.get(wanted)
        if not column:
            texts = [column.text for column in table.columns if column.text]
            hint = nearest(wanted, texts) or f"; it has {some(texts or [*by_number])}"
            raise refusal("/column", f"the table has no column {shown(wanted)}{hint}")
        column.role, column.rank, column.mapped = role, -1, True
