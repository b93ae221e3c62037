"""Between the columns that a mapping states and those that a sheet has."""

import re
from collections.abc import Sequence

from goulot.files.reading.advice import ambiguous, choice, unreadable
from goulot.files.reading.cells.dates import is_date
from goulot.files.reading.cells.headings import pieces_in, understand
from goulot.files.reading.cells.names import squeezed
from goulot.files.reading.context import Reading, Row, as_text, some
from goulot.files.reading.mapping.model import (
    EVERY_SHEET,
    OF_THE_WORK,
    SHEET_NAME,
    ColumnMapping,
    TableMapping,
)
from goulot.files.reading.tables.shape import TOP, under_their_groups
from goulot.files.reading.tables.table import Column, Table
from goulot.files.reading.vocabulary import SCALED
from goulot.schemas.files import Choice
from goulot.schemas.wording import shown

_POSITION = re.compile(r"#[0-9]{1,6}")
_OPTIONAL = (
    "ignore", "attribute", "release", "due", "deadline", "family", "weight", "priority", "locked",
    "status", "setup", "cleanup", "tool", "crew", "workers", "parent", "after_jobs", "component",
)  # fmt: skip
"""The roles that a file can do without."""


def heading_row(stated: TableMapping, rows: Sequence[Row]) -> tuple[int, int]:
    """The place of the first row that has most of the stated headings, and how many it has."""
    keys = [key for key in stated.columns or () if not _POSITION.fullmatch(key)]
    spellings = [{squeezed(key), squeezed(re.sub(r" #\d+$", "", key))} for key in keys]
    best = 0, 0
    for at, row in enumerate(rows[:TOP]):
        cells = row.cells + (under_their_groups(row.cells, rows[at - 1]) if at else [])
        found = {squeezed(as_text(cell)) for cell in cells}
        count = sum(not own.isdisjoint(found) for own in spellings) if keys else len(row.filled)
        best = max(best, (at, count), key=lambda each: each[1])
        if keys and count == len(keys):
            break
    return best


def matched(stated: TableMapping, table: Table) -> dict[str, Column]:
    """The table's column for each stated one that it has. Letter case and spaces do not count."""
    found: dict[str, Column] = {}
    left = dict.fromkeys(table.columns)
    for spelled in (str, squeezed):
        by_key = {spelled(column.key): column for column in left}
        for key in (key for key in stated.columns or () if key not in found):
            if column := by_key.pop(spelled(key), None):
                found[key] = column
                del left[column]
    by_number = {f"#{column.number}": column for column in left}
    return {
        key: column
        for key in stated.columns or ()
        if (column := found.get(key) or by_number.get(key))
    }


def missing(stated: TableMapping, found: dict[str, Column]) -> list[str]:
    """A column without a heading shows only by its cells, and may have none this time."""
    return [
        key
        for key, own in (stated.columns or {}).items()
        if key not in found
        and key != SHEET_NAME
        and not (_POSITION.fullmatch(key) and own.role in ("ignore", "attribute"))
    ]


def give_roles(stated: TableMapping, table: Table, reading: Reading) -> None:
    """Also puts the columns in the mapping's order, which is that of the line."""
    found, columns = matched(stated, table), stated.columns or {}
    known = set(found.values())
    others = [column for column in table.columns if column not in known]
    lacking = missing(stated, found)
    if lacking or (others and not stated.other_columns):
        raise _changed(stated, lacking, others, table, reading)
    for key, column in found.items():
        if columns[key].empty and table.sample(column, 1):
            cause = f"the file differs from its mapping: column {column} is no longer empty"
            as_it_is = column.as_("attribute", "for information")
            raise ambiguous(cause, "column", as_it_is, *_offers(column, table, stated))
        column.key = key
        _as_stated(column, columns[key])
    for column in others:
        _as_stated(column, ColumnMapping(role=str(stated.other_columns)))
    table.columns = [*found.values(), *others]
    table.machine = stated.machine


def _as_stated(column: Column, own: ColumnMapping) -> None:
    if own.unit and column.unit not in (None, own.unit, understand(column.text).unit):
        raise unreadable(
            f"the file differs from its mapping: it says that column {column} is in "
            f"{column.unit}, and the mapping has {own.unit}; correct the mapping, or read the "
            "file without it"
        )
    per = (own.per or column.per) if own.role == "time" else SCALED.get(own.role)
    column.take(own.role)
    column.mapped, column.unit = True, own.unit or column.unit
    column.per = None if per == "order" else per
    column.machine, column.pieces, column.step = own.machine, own.pieces, own.step
    column.separator = own.separator


def stated_columns(table: Table) -> dict[str, ColumnMapping]:
    """What a mapping must say for its columns to get their roles again."""

    def stated(column: Column) -> ColumnMapping:
        pieces = column.pieces or (pieces_in(column.text) if column.per == "piece" else 1)
        own = ColumnMapping.model_construct(
            role="",
            machine=column.machine,
            unit=column.unit,  # type: ignore[arg-type]
            per=column.per or ("order" if understand(column.text).per else None),  # type: ignore[arg-type]
            pieces=None if pieces == 1 else float(pieces),
            step=column.step,
            separator=column.separator,
        ).with_role(column.role or "ignore")
        own.empty = column.is_unsettled or None
        return own

    return {column.key: stated(column) for column in table.columns}


def _offers(column: Column, table: Table, stated: TableMapping) -> list[Choice]:
    """The roles that a column's cells could have, besides none."""
    if stated.holds not in OF_THE_WORK:
        return []
    is_wide = any(own.role == "time" for own in (stated.columns or {}).values())
    if any(map(is_date, table.sample(column, 5))):
        roles = {"release": "earliest starts", "due": "due dates"}
    elif not table.is_numeric(column):
        roles = {"tool": "tools", "crew": "crews", "parent": "the orders that wait for it"}
        roles |= {"after_jobs": "the orders that it waits for", "component": "its components"}
    else:
        roles = {"time": "a machine's times"} if is_wide else {"setup": "setup times"}
    taken = {own.role for own in (stated.columns or {}).values()} - {"time"}
    return [column.as_(role, label) for role, label in roles.items() if role not in taken]


def _changed(
    stated: TableMapping, lacking: list[str], new: list[Column], table: Table, reading: Reading
) -> Exception:
    columns = stated.columns or {}
    changes = [
        f"{verb} {'the column' if len(names) == 1 else 'the columns'} {some(names)}"
        for verb, names in (("lacks", [*map(shown, lacking)]), ("has also", [*map(str, new)]))
        if names
    ]
    choices: list[Choice] = []
    if lacking:
        role = columns[lacking[0]].role
        choices += (column.as_(role, f"it was called {shown(lacking[0])}") for column in new)
        if role in _OPTIONAL or sum(own.role == role for own in columns.values()) > 1:
            name = reading.on_sheet(lacking[0])
            choices.append(choice("read the file without it", f"ignore={name}"))
    else:
        choices.append(choice("leave out", *(f"ignore={column.reference}" for column in new)))
        choices += _offers(new[0], table, stated)
    cause = f"the file differs from its mapping: it {', and '.join(changes)}"
    # An edit holds for all sheets of a table, so it cannot mend a later one that differs.
    is_a_later_sheet = stated.sheet == EVERY_SHEET and reading.sheet is not next(
        (sheet for sheet, own in reading.stated.items() if own is stated), reading.sheet
    )
    return unreadable(cause, "column", *choices * (not is_a_later_sheet))
