"""Finds the sheet of each table that a mapping states, and the table on it."""

from collections.abc import Iterator
from typing import NamedTuple

from goulot.files.reading.advice import choice, unreadable
from goulot.files.reading.cells.names import squeezed
from goulot.files.reading.cells.numbers import is_amount
from goulot.files.reading.context import Reading, Row, Sheet, as_text, some
from goulot.files.reading.mapping.columns import heading_row
from goulot.files.reading.mapping.model import EVERY_SHEET, Mapping, TableMapping
from goulot.files.reading.mapping.text import faulty
from goulot.files.reading.tables.shape import TOP, rows_up_to, table_below, transposed
from goulot.files.reading.tables.table import Table
from goulot.files.reading.vocabulary import named_kind
from goulot.schemas.wording import shown


class Placed(NamedTuple):
    stated: TableMapping
    sheets: list[Sheet]
    """Several only for `EVERY_SHEET`, and none for a sheet to ignore that is not there."""


def placed_tables(mapping: Mapping, sheets: list[Sheet]) -> tuple[list[Placed], list[Sheet]]:
    """And the sheets that are left over. Exports often have the week in a sheet's or a file's
    name, so a table whose sheet is not there is sought by its headings."""
    left = {sheet.name.strip().casefold(): sheet for sheet in sheets}
    placed = [Placed(stated, []) for stated in mapping.table]
    names = [each.sheet.strip().casefold() for each in mapping.table if each.sheet is not None]
    if len(set(names)) < len(names):
        raise faulty("two of its tables are on one sheet")
    for stated, own in placed:
        if stated.sheet is not None and (sheet := left.pop(stated.sheet.strip().casefold(), None)):
            own.append(sheet)
    others = [sheet for sheet in left.values() if sheet.rows]
    for stated, own in placed:
        if not own and stated.holds != "ignore" and stated.sheet != EVERY_SHEET:
            own.append(_by_its_headings(stated, others, sheets))
            others.remove(own[0])
    for stated, own in placed:
        if stated.sheet == EVERY_SHEET:
            own += others
            others = []
            if not own and stated.holds != "ignore":
                raise unreadable(
                    f"the file differs from its mapping: no sheet has the {stated.holds}"
                )
    return placed, others


def _by_its_headings(stated: TableMapping, others: list[Sheet], sheets: list[Sheet]) -> Sheet:
    counts = {sheet: heading_row(stated, sheet.rows)[1] for sheet in others if stated.columns}
    best = [sheet for sheet, count in counts.items() if count == max(counts.values())]
    if len(best) == 1 and (len(sheets) == 1 or 2 * counts[best[0]] > len(stated.columns or ())):
        return best[0]
    if len(others) == 1 and stated.sheet is None:
        return others[0]
    name = f" {shown(stated.sheet)}" if stated.sheet else ""
    has = f", and has {some([shown(each.name) for each in sheets])}" * (len(sheets) > 1)
    raise unreadable(
        f"the file differs from its mapping: it lacks the sheet{name} with the "
        f"{stated.holds.replace('_', ' ')}{has}"
    )


def refuse_new_sheets(sheets: list[Sheet]) -> None:
    """One that has only its headings says nothing yet."""
    if first := next((sheet for sheet in sheets if len(sheet.rows) > 1), None):
        kind = named_kind(first.name)
        raise unreadable(
            f"the file differs from its mapping: it has also the sheet {shown(first.name)}, which "
            "would be looked at if the file were read without the mapping",
            "sheet_role",
            choice("leave it out", f"ignore={first.name}"),
            *[choice(f"it holds the {kind}", f"{kind}={first.name}")] * bool(kind),
        )


def table_as_stated(stated: TableMapping, reading: Reading) -> Table:
    """On the sheet in hand. Its columns have no roles yet."""
    _refuse_a_wider_table(stated, reading)
    rows, has_headings = rows_up_to(stated.last_column, reading), stated.headings is not False
    if not has_headings:
        first = next(_with_amounts(rows), 0)
    else:
        first = (
            _first_machine(stated, rows)
            if stated.machines_as_rows
            else heading_row(stated, rows)[0]
        )
    titles, rows = rows[:first], rows[first:]
    reading.note_all("Skipped above the table", [f"row {row.number}" for row in titles])
    rows = transposed(rows, reading) if stated.machines_as_rows else rows
    table = table_below(titles, rows, reading, has_headings=has_headings)
    table.last_column = stated.last_column
    return table


def _with_amounts(rows: list[Row]) -> Iterator[int]:
    return (at for at, row in enumerate(rows[:TOP]) if any(map(is_amount, row.cells)))


def _first_machine(stated: TableMapping, rows: list[Row]) -> int:
    """The row with the jobs' names. Its corner may be empty, and then it is the row before."""
    keys = [squeezed(key) for key in stated.columns or ()]
    labels = [
        squeezed(as_text(row.filled[0])) if len(row.filled) > 1 else None for row in rows[:TOP]
    ]
    first = next((at for at, label in enumerate(labels) if label in keys), 0)
    has_no_corner = any(key == f"#{number}" for key in keys for number in range(1, 10))
    return max(first - has_no_corner, 0)


def _refuse_a_wider_table(stated: TableMapping, reading: Reading) -> None:
    """A table that is cut off by its last column must still end there."""
    rows = reading.sheet.rows
    if not (last := stated.last_column) or not rows or not reading.has_mapping:
        return
    if (heading := rows[heading_row(stated, rows)[0]].at(last)) != "" and not stated.other_columns:
        raise unreadable(
            f"the file differs from its mapping: it has the column {shown(as_text(heading))} right "
            "after the last one",
            "last_column",
            choice("it belongs to the table", str(last + 1)),
        )
