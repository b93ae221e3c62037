"""Orders on one sheet, and their routings or standard times on another."""

from dataclasses import replace

from goulot.files.reading.advice import choice, too_large, unreadable
from goulot.files.reading.cells.headings import is_total
from goulot.files.reading.cells.names import Directory, name_in, squeezed
from goulot.files.reading.context import MAX_CELLS, Reading, Row, as_text, some
from goulot.files.reading.detection.long_columns import machine_column
from goulot.files.reading.detection.wide_columns import time_columns
from goulot.files.reading.tables.rows import span
from goulot.files.reading.tables.table import Column, Table
from goulot.schemas.wording import shown

_MOST_COLUMNS_TRIED, _MOST_LEFT_OUT = 30, 50


def keys_of(orders: Table, routings: Table) -> tuple[Column, Column] | None:
    """A column of each that holds the same items or orders: over half of the orders' values."""
    named = routings.all("item", "job") or routings.columns[:1]

    def names(table: Table, column: Column) -> set[str]:
        return {squeezed(as_text(cell)) for cell in set(table.filled(column))}

    known = {column: names(routings, column) for column in named}
    shares: dict[tuple[Column, Column], float] = {}
    for own in orders.all("item", "job", "family", "attribute", None)[:_MOST_COLUMNS_TRIED]:
        if wanted := names(orders, own):
            shares |= {(own, key): len(wanted & each) / len(wanted) for key, each in known.items()}
    best = max(shares, key=lambda pair: (shares[pair], pair[1].role == "job"), default=None)
    return best if best and (shares[best] > 0.5 or best[0].role == best[1].role == "item") else None


def has_times(table: Table) -> bool:
    """A single column of unknown numbers may be anything about an order."""
    columns = time_columns(table, table.job_column() or table.columns[0])
    timed = [column for column in columns if table.sample(column, 1)]
    return (
        len(timed) > 1
        or any(c.unit or c.role for c in timed)
        or bool(machine_column(table) and timed)
    )


def joined(orders: Table, routings: Table, keys: tuple[Column, Column], reading: Reading) -> Table:
    """Each order's row, once beside each row of its routing."""
    own, key = keys
    width, more = orders.columns[-1].index + 1, routings.columns[-1].index + 1
    by_key = _by_key(routings, key, reading)
    rows, missing = [], dict[int, str]()
    for order in orders.rows:
        if found := by_key.get(name := name_in(order.at(own.index), reading)):
            cells = [order.at(index) for index in range(width)]
            for step in found:
                rows.append(
                    Row(order.number, [*cells, *map(step.at, range(more)), float(step.number)])
                )
        elif not is_total(as_text(order.filled[0])) and (
            len(order.filled) > 1 or (name and " " not in name)
        ):
            missing[order.number] = f"{shown(name)} in row {order.number}"
        else:
            reading.note(f"Row {order.number} of sheet {shown(own.sheet)} is no order.")
        if len(rows) * (width + more) > MAX_CELLS:
            raise too_large(f"the orders and their routings make over {MAX_CELLS:,} cells")
    if missing:
        cause = f"column {key} of sheet {shown(key.sheet)} lacks {some([*missing.values()])}"
        spans = (span(reading, number, number) for number in list(missing)[:_MOST_LEFT_OUT])
        raise unreadable(cause, "skip_rows", choice("leave these orders out", *spans))

    is_by_item = own.role != "job" or key.role != "job"
    if not orders.job_column():
        orders.columns[0].role = "job"
    columns = [replace(c, index=c.index + width, row_at=width + more) for c in routings.columns]
    for column in columns:
        is_the_orders = column.role in ("job", "item", "quantity") and orders.all(column.role)
        if column.number == key.number or (is_the_orders and column.role != "quantity"):
            column.role = "ignore"
        elif is_the_orders:
            column.role = "base_quantity" if is_by_item else "ignore"
    reading.note(
        f"Column {own} leads to each order's times, in column {key} of sheet {shown(key.sheet)}."
    )
    return Table([*orders.columns, *columns], rows, has_headings=True, is_by_item=is_by_item)


def _by_key(routings: Table, key: Column, reading: Reading) -> Directory[list[Row]]:
    """A row without a key continues the one above."""
    groups: dict[str, list[Row]] = {}
    spellings: dict[str, str] = {}
    name = ""
    for row in routings.rows:
        name = name_in(row.at(key.index), reading) or name
        groups.setdefault(spellings.setdefault(squeezed(name), name), []).append(row)
    groups.pop("", None)
    return Directory(groups.items())
