"""Finds the table among a sheet's rows, and what each of its columns holds."""

import re
from dataclasses import dataclass
from itertools import zip_longest

from goulot.errors import refusal
from goulot.files.reading.cells.headings import understand, words_of
from goulot.files.reading.context import Cell, Reading, Row, as_text, some, unreadable
from goulot.files.reading.layouts import orientation
from goulot.files.reading.vocabulary import UNITS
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
    per_piece: bool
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

    def shared_units(self) -> Column | None:
        """The column with each row's unit of time. A bare "Unit" may be that of the quantity."""
        if not (column := self.column("duration_unit")):
            return None
        words = {words_of(as_text(cell)) for cell in set(self.filled(column))}
        is_time = "time" in words_of(column.text) or not words.isdisjoint(UNITS.keys() - {"m"})
        return column if column.mapped or is_time else None

    def filled(self, column: Column) -> list[Cell]:
        return [cell for row in self.rows if (cell := row.at(column.index)) != ""]


def find_table(rows: list[Row], reading: Reading) -> Table:
    rows = [row for row in map(_trimmed, rows) if not _is_blank(row)]
    if not rows:
        raise unreadable("the file has no cells")
    if (width := max(len(row.cells) for row in rows)) > _MAX_COLUMNS:
        raise unreadable(f"the table has {width:,} columns; the limit is {_MAX_COLUMNS:,}")
    first = orientation.first_row(rows[:_TOP])
    titles, rows = rows[:first], rows[first:]
    reading.note_all("Skipped above the table", [f"row {row.number}" for row in titles])
    by_machine = reading.options.machines_as_rows
    if by_machine or (
        by_machine is None and not reading.options.column and orientation.has_machines_as_rows(rows)
    ):
        rows = _transposed(rows, reading)

    has_headings = orientation.are_headings(rows[0], rows[1:])
    headings = rows[0].cells if has_headings else []
    body = [row for row in rows[has_headings:] if not (headings and row.cells == headings)]
    used = {index for row in body for index, cell in enumerate(row.cells) if cell != ""}
    used |= {index for index, cell in enumerate(headings) if cell != ""}
    texts = {index: as_text(Row(0, headings).at(index)) for index in sorted(used)}
    columns = [Column(index, text, *understand(text)) for index, text in texts.items()]
    table = Table(columns, body, has_headings)
    _take_units_row(table)
    if unit := orientation.unit_in(titles):
        reading.note(f"The title says that times are in {unit}.")
        for column in columns:
            column.unit = column.unit or unit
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


def _transposed(rows: list[Row], reading: Reading) -> list[Row]:
    reading.note("Read with a row per machine and a column per job.")
    reading.check_size(max(len(row.cells) for row in rows) - 1, len(rows) - 1)
    _refuse_short_rows(rows, reading)
    reading.transposed = True
    flipped = zip_longest(*(row.cells for row in rows), fillvalue="")
    rows = [Row(number, list(cells)) for number, cells in enumerate(flipped, 1)]
    rows = [row for row in rows if not _is_blank(row)]
    if understand(as_text(rows[0].cells[0])).role == "machine":
        rows[0].cells[0] = "Job"
    return rows


def _refuse_short_rows(rows: list[Row], reading: Reading) -> None:
    for row in rows:
        if reading.separator and 1 < len(row.cells) < len(rows[0].cells):
            counts = f"{len(row.cells)} cells but the first has {len(rows[0].cells)}"
            raise unreadable(f"row {row.number} has {counts}")


def _take_units_row(table: Table) -> None:
    if table.has_headings and table.rows and orientation.is_units_row(table.rows[0]):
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
