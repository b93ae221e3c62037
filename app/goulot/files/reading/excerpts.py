"""Lets a caller see a file's cells, and replace some of them before they are read."""

import re
from bisect import bisect_left
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextvars import ContextVar
from dataclasses import dataclass, field
from datetime import datetime, time, timedelta
from functools import wraps
from itertools import islice
from typing import NamedTuple, ParamSpec

from goulot.errors import InvalidInputError, refusal
from goulot.files.reading.cells.measured import Measured
from goulot.files.reading.context import Cell, Reading, Row, Sheet, as_text, chosen
from goulot.files.reading.tables.rows import tidied
from goulot.files.reading.tables.table import Column
from goulot.schemas.files import (
    CELL_AND_TEXT,
    BadCell,
    Excerpt,
    ExcerptRow,
    Imported,
)
from goulot.schemas.wording import shown

P = ParamSpec("P")

_MOST_SHEETS, _MOST_COLUMNS, _MOST_LETTERS = 30, 100, 200
_MOST_PLACES = 20
"""Of each kind on one sheet: bad cells, rows that messages name, and rows with replaced cells."""
_AROUND = 2
"""So many rows come with such a place, both above and below it."""
_NAMED_ROWS = re.compile(r"\b[Rr]ows? (\d{1,9}(?:(?:, | and )\d{1,9})*)")


class _Refused(NamedTuple):
    sheet: str
    row: int
    column: int
    words: str
    """Those with which a message names the cell."""


@dataclass
class _Seen:
    """What an import that was asked for excerpts has come across."""

    reading: Reading | None = None
    rows: dict[str, list[Row]] = field(default_factory=dict)
    """By sheet."""
    replaced: list[tuple[str, int]] = field(default_factory=list)
    """The sheet and the row of each replaced cell."""
    refused: list[_Refused] = field(default_factory=list)
    """Detection also tries readings that it gives up, so not all of these are bad cells."""


_seen = ContextVar[_Seen]("seen")


def with_excerpts(read: Callable[P, Imported]) -> Callable[P, Imported]:
    """Gives an import's answer, or its refusal, the excerpts that its options ask for."""

    @wraps(read)
    def reading_with_excerpts(*args: P.args, **keywords: P.kwargs) -> Imported:
        token = _seen.set(seen := _Seen())
        try:
            imported = read(*args, **keywords)
        except InvalidInputError as error:
            messages = [each.message for each in error.errors] + [d.message for d in error.doubts]
            error.excerpts = list(_excerpts(seen, messages))
            raise
        finally:
            _seen.reset(token)
        imported.excerpts = list(_excerpts(seen, [d.message for d in imported.doubts])) or None
        return imported

    return reading_with_excerpts


def mended(sheets: list[Sheet], reading: Reading) -> list[Sheet]:
    """The tidied sheets, with the cells that the option `replace_cell` gives."""
    seen = _seen.get(_Seen())
    changed = set()
    try:
        for entry in reading.options.replace_cell or ():
            sheet, row = _replace(entry, sheets)
            changed.add(sheet)
            seen.replaced.append((sheet.name, row))
    finally:
        if reading.options.excerpt_rows:
            seen.reading, seen.rows = reading, {sheet.name: list(sheet.rows) for sheet in sheets}
    reading.note_all("Cells that were replaced", reading.options.replace_cell or ())
    return [tidied(sheet) if sheet in changed else sheet for sheet in sheets]


def note_bad_cell(reading: Reading, row: Row, column: Column, words: str) -> None:
    """`words` are those with which the refusal names the cell."""
    seen = _seen.get(_Seen())
    sheet = column.sheet if column.sheet_at is None else as_text(row.at(column.sheet_at))
    if not reading.transposed:
        seen.refused.append(_Refused(sheet, column.row_number(row), column.number, words))
        return
    # The table was turned round, so its column is the sheet's row with that heading and that cell.
    for own in seen.rows.get(sheet, ()):
        is_named = not column.text or as_text(own.at(0)) == column.text
        if is_named and own.at(row.number - 1) == row.at(column.index):
            seen.refused.append(_Refused(sheet, own.number, row.number, words))
            return


def _replace(entry: str, sheets: list[Sheet]) -> tuple[Sheet, int]:
    """Returns the cell's sheet and the number of its row."""
    parts = CELL_AND_TEXT.fullmatch(entry)
    assert parts, "The option's schema has checked it."
    number, column = int(parts["row"]), int(parts["column"])
    if parts["sheet"]:
        sheet = sheets[chosen("sheet", parts["sheet"], (s.name for s in sheets), "replace_cell")]
    elif len(sheets) == 1:
        (sheet,) = sheets
    else:
        example = f"{sheets[0].name if sheets else 'Orders'}!R{number}C{column}=90"
        raise refusal("/replace_cell", f"name the cell's sheet, as in {example}")
    owner = f"the sheet {shown(sheet.name)}" if sheet.name else "the file"
    at = bisect_left(sheet.rows, number, key=lambda row: row.number)
    if at == len(sheet.rows) or sheet.rows[at].number != number:
        raise refusal("/replace_cell", f"{owner} has nothing in row {number}")
    cells = sheet.rows[at].cells
    if column > len(cells) and all(column > len(row.cells) for row in sheet.rows):
        raise refusal("/replace_cell", f"{owner} has no column {column}")
    cells += [""] * (column - len(cells))
    cells[column - 1] = parts["text"]
    return sheet, number


def _excerpts(seen: _Seen, messages: Sequence[str]) -> Iterator[Excerpt]:
    if not (reading := seen.reading):
        return
    turned = {c.sheet for table in reading.tables if table.is_transposed for c in table.columns[:1]}
    for place, (name, rows) in enumerate(seen.rows.items()):
        own = [each for each in messages if _may_concern(each, name)]
        bad = _bad_cells((each for each in seen.refused if each.sheet == name), own)
        if place >= _MOST_SHEETS and not bad:
            continue
        named = re.findall(r"\d+", " ".join(_NAMED_ROWS.findall("\n".join(own))))
        replaced = [row for sheet, row in seen.replaced if sheet == name]
        places = [*(c.row for c in bad), *map(int, named[:_MOST_PLACES]), *replaced[-_MOST_PLACES:]]
        yield Excerpt(
            sheet=name or None,
            row_count=len(rows),
            rows=_rows_to_show(rows, reading.options.excerpt_rows or 0, places),
            bad_cells=bad,
            machines_as_rows=name in turned,
        )


def _may_concern(message: str, sheet: str) -> bool:
    return f"heet {shown(sheet)}" in message or not re.search("[Ss]heet ['\"]", message)


def _bad_cells(refused: Iterable[_Refused], messages: Sequence[str]) -> list[BadCell]:
    found = {}
    for cell in refused:
        if message := next((each for each in messages if f"{cell.words}:" in _lower(each)), None):
            found[cell.row, cell.column] = BadCell(
                row=cell.row, column=cell.column, message=message
            )
    return list(islice(found.values(), _MOST_PLACES))


def _lower(message: str) -> str:
    """A doubt begins with a capital."""
    return message[:1].lower() + message[1:]


def _rows_to_show(rows: list[Row], first: int, numbers: Iterable[int]) -> list[ExcerptRow]:
    places = set(range(first))
    for number in numbers:
        at = bisect_left(rows, number, key=lambda row: row.number)
        if at < len(rows) and rows[at].number == number:
            places.update(range(at - _AROUND, at + _AROUND + 1))
    return [
        ExcerptRow(number=rows[at].number, cells=list(map(_text, rows[at].cells[:_MOST_COLUMNS])))
        for at in sorted(places)
        if 0 <= at < len(rows)
    ]


def _text(cell: Cell) -> str:
    """As a person would type it, so that it means the same when it comes back with a correction."""
    if isinstance(cell, Measured):
        return f"{as_text(float(cell))} {cell.unit}"
    if isinstance(cell, timedelta) and cell >= timedelta():
        minutes, seconds = divmod(round(cell.total_seconds()), 60)
        return f"{minutes // 60}:{minutes % 60:02}:{seconds:02}"
    if isinstance(cell, datetime) and cell.time() == time():
        return str(cell.date())
    return as_text(cell)[:_MOST_LETTERS]
