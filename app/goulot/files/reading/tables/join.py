"""Makes one table of several: side by side by their keys, or one below the other."""

from collections.abc import Sequence

from goulot.files.reading.advice import choice, too_large, unreadable
from goulot.files.reading.cells.headings import is_total
from goulot.files.reading.cells.names import name_in, squeezed
from goulot.files.reading.context import MAX_CELLS, Cell, Reading, Row, as_text, some
from goulot.files.reading.mapping.model import SHEET_NAME
from goulot.files.reading.tables.rows import span
from goulot.files.reading.tables.table import Column, Table
from goulot.schemas.wording import shown

Keys = Sequence[tuple[Column, Column]]
"""Columns of the orders, each with the column of the other table that must be equal to it."""

_MOST_LEFT_OUT = 50


def joined(orders: Table, other: Table, keys: Keys, reading: Reading) -> Table:
    """Each row of the orders, once beside each row of the other table that has its keys. The other
    table's columns move into the result, so that table is of no use afterwards."""
    width, more = orders.width, other.width
    groups: dict[tuple[str, ...], list[list[Cell]]] = {}
    for key, row in zip(_keys_continued(other, keys, reading), other.rows, strict=True):
        groups.setdefault(key, []).append([*_padded(row, more), float(row.number)])
    wanted = _keys_of(orders, [own for own, _ in keys], reading)
    if sum(len(groups.get(key, ())) for key in wanted) * (width + more) > MAX_CELLS:
        raise too_large(f"the orders and their routings make over {MAX_CELLS:,} cells")
    rows, missing = [], []
    for key, order in zip(wanted, orders.rows, strict=True):
        if all(key) and key in groups:
            cells = _padded(order, width)
            rows += [Row(order.number, cells + own) for own in groups[key]]
        else:
            missing.append(order)
    if keys:
        _refuse_orders_without_rows(missing, keys, reading)
        _refuse_rows_without_orders(groups, wanted, keys)
        own, theirs = (" and ".join(map(str, side)) for side in zip(*keys, strict=True))
        sheet = shown(keys[0][1].sheet)
        reading.note(
            f"Column {own} leads to each order's rows, in column {theirs} of sheet {sheet}."
        )
    else:
        reading.note(f"All rows of sheet {shown(other.columns[0].sheet)} hold for every order.")
    if not rows:
        raise unreadable(f"no order has a row on sheet {shown(other.columns[0].sheet)}")
    for column in other.columns:
        column.index, column.row_at = column.index + width, width + more
        column.sheet_at = None if column.sheet_at is None else column.sheet_at + width
    machine = orders.machine or other.machine
    titles = [*orders.titles, *other.titles]
    return Table([*orders.columns, *other.columns], rows, True, titles, machine=machine)


def stacked(tables: Sequence[Table]) -> Table:
    """Of sheets whose columns have the same keys. A first column holds each row's sheet."""
    first, rows = tables[0], []
    for table in tables:
        own = {column.key: column.index for column in table.columns}
        places, name = [own.get(column.key) for column in first.columns], table.columns[0].sheet
        rows += [
            Row(row.number, [name, *("" if at is None else row.at(at) for at in places)])
            for row in table.rows
        ]
    names = Column(0, SHEET_NAME, SHEET_NAME, "item", -1, None, None, key=SHEET_NAME)
    names.sheet = first.columns[0].sheet
    columns = [names, *first.columns]
    for index, column in enumerate(columns):
        column.index, column.sheet_at = index, 0
    return Table(columns, rows, True, first.titles, machine=first.machine)


def _padded(row: Row, width: int) -> list[Cell]:
    return (row.cells + [""] * (width - len(row.cells)))[:width]


def _keys_of(table: Table, columns: list[Column], reading: Reading) -> list[tuple[str, ...]]:
    """Letter case and spaces do not count."""
    return table.each(
        columns, lambda row: tuple(squeezed(name_in(row.at(c.index), reading)) for c in columns)
    )


def _keys_continued(table: Table, keys: Keys, reading: Reading) -> list[tuple[str, ...]]:
    """A row without its first key continues the one above."""
    found = _keys_of(table, [theirs for _, theirs in keys], reading)
    for at, key in enumerate(found):
        if at and key and not key[0]:
            found[at] = (found[at - 1][0], *key[1:])
    return found


def _refuse_orders_without_rows(rows: list[Row], keys: Keys, reading: Reading) -> None:
    own, theirs = keys[0]
    missing = {}
    for row in rows:
        name = " ".join(name_in(row.at(column.index), reading) for column, _ in keys)
        is_an_order = len(row.filled) > 1 or (name and " " not in name)
        if is_an_order and not is_total(as_text(row.filled[0])):
            missing[row.number] = f"{shown(name)} in row {own.row_number(row)}{own.elsewhere(row)}"
        else:
            reading.note(f"Row {row.number} of sheet {shown(own.sheet)} is no order.")
    if missing:
        cause = f"column {theirs} of sheet {shown(theirs.sheet)} lacks {some([*missing.values()])}"
        spans = (span(reading, number, number) for number in list(missing)[:_MOST_LEFT_OUT])
        choices = [choice("leave these orders out", *spans)] * (own.sheet_at is None)
        raise unreadable(cause, "skip_rows", *choices)


def _refuse_rows_without_orders(
    groups: dict[tuple[str, ...], list[list[Cell]]], wanted: list[tuple[str, ...]], keys: Keys
) -> None:
    """Routings may list more items than were ordered. But with the step as a second key, a
    row that only has its first key in the orders is an operation that would be lost."""
    if keys[-1][0].role not in ("step", "operation_id"):
        return
    known, firsts = set(wanted), {key[0] for key in wanted}
    for key, rows in groups.items():
        if key not in known and key[0] in firsts:
            own, theirs = keys[-1]
            raise unreadable(
                f"row {as_text(rows[0][-1])} of sheet {shown(theirs.sheet)} has a {theirs} that "
                f"column {own} of sheet {shown(own.sheet)} lacks"
            )
