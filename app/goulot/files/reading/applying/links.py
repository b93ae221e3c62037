"""Orders that wait for other orders: parts for their assembly, and plain predecessors."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from goulot.files.reading.advice import unreadable
from goulot.files.reading.applying.steps import Order
from goulot.files.reading.cells.names import listed_in, plain_key
from goulot.files.reading.context import Cell, Reading, Row, Sheet, as_text
from goulot.files.reading.tables.rows import doubt_unknown_links
from goulot.files.reading.tables.table import Column, Table
from goulot.schemas.wording import counted, shown

LINKS = ("after_jobs", "parent", "component")


class SideTables(NamedTuple):
    """What other sheets say of the orders, and must be known before their problem is made."""

    links: dict[Sheet, Table]
    counts: dict[str, int]
    """Of the resources."""


def link_orders(orders: Sequence[Order], table: Table, sides: SideTables, reading: Reading) -> None:
    if not (table.all(*LINKS) or sides.links):
        return
    links = _Links(orders, table, reading)
    links.read_own_columns()
    for sheet, listed in sides.links.items():
        with reading.within(sheet):
            links.read_table(listed)
    links.give()


class _Links:
    """A link names an order, or an item and so every order that makes it."""

    def __init__(self, orders: Sequence[Order], table: Table, reading: Reading) -> None:
        self._orders, self._table, self._reading = orders, table, reading
        self._by_name: dict[str, list[Order]] = {}
        self._by_item: dict[str, list[Order]] = {}
        items = table.all("item")
        for order in orders:
            self._by_name.setdefault(plain_key(order.name), []).append(order)
            made = {plain_key(as_text(row.at(c.index))) for c in items for row in order.rows}
            for item in made - {""}:
                self._by_item.setdefault(item, []).append(order)
        self._known = self._by_name.keys() | self._by_item.keys()
        self._awaited: dict[tuple[Order, int], dict[str, None]] = {}
        """By the order that waits, and the place of the step that does."""
        self._unknown: dict[Column, list[str]] = {}
        self._components: dict[str, list[Cell]] = {}
        """Of each item in a bill of materials."""

    def read_own_columns(self) -> None:
        """A link in the row of a later step holds up only that step."""
        for column in self._table.all(*LINKS):
            for order in self._orders:
                places = {id(row): at for at, step in enumerate(order.steps) for row in step.rows}
                for row in (*order.rows, *order.finished):
                    self._link([order], places.get(id(row), 0), row, column)

    def read_table(self, table: Table) -> None:
        """Of a sheet with a row for each link."""
        subject, columns = table.job_column(), table.all(*LINKS)
        if not (subject and columns):
            raise unreadable(
                "a table of links needs a column with the role job or item, and one with the role "
                "after_jobs, parent or component"
            )
        names: list[str] = []
        for cell in table.cells(subject):  # A row without a name continues the one above.
            names.append(as_text(cell) or "".join(names[-1:]))
        for column in table.all("component"):
            for name, cell in zip(names, table.cells(column), strict=True):
                self._components.setdefault(plain_key(name), []).append(cell)
        for name, row in zip(names, table.rows, strict=True):
            orders = self._named(name, items_first=subject.role == "item")
            for column in columns if orders else ():
                self._link(orders, 0, row, column)

    def give(self) -> None:
        for (order, place), names in self._awaited.items():
            if not place:
                order.job["after_jobs"] = list(names)
            elif own := [name for name in names if name not in self._awaited.get((order, 0), ())]:
                step = order.steps[place]
                step.details = (step.details or {}) | {"after_jobs": own}
        if waiting := {order for order, _ in self._awaited}:
            self._reading.note(f"{counted(len(waiting), 'job')} must wait for other jobs.")
        for column, links in self._unknown.items():
            if column.role == "parent":
                self._reading.note_all("Parents that are not in the file", links)
            else:
                is_of_steps = column in self._table.columns and not self._table.all("time")
                other_role = column.as_("after", "they are operations") if is_of_steps else None
                doubt_unknown_links(self._reading, links, "no order of the file", other_role)

    def _link(self, orders: list[Order], place: int, row: Row, column: Column) -> None:
        for other in self._others(row.at(column.index), row, column):
            for order in (order for order in orders if order.name != other.name):
                key, part = (
                    ((other, 0), order) if column.role == "parent" else ((order, place), other)
                )
                self._awaited.setdefault(key, {})[part.job["id"]] = None

    def _others(self, cell: Cell, row: Row, column: Column) -> Iterator[Order]:
        """A component that no order makes is bought, and a parent may come in a later file. Only a
        predecessor that is missing could be a mistake."""
        waiting, seen = listed_in(cell, self._known, column.separator)[::-1], set[str]()
        while waiting:
            found = self._named(name := waiting.pop(), items_first=column.role == "component")
            yield from found
            if not found and column.role != "component":
                where = f"{shown(name)} in row {column.row_number(row)}"
                self._unknown.setdefault(column, []).append(where)
            elif not found and name not in seen:  # A level without an order leads to its own parts.
                seen.add(name)
                waiting += map(as_text, self._components.get(plain_key(name), ()))

    def _named(self, name: str, *, items_first: bool) -> list[Order]:
        by_name, by_item = (
            each.get(plain_key(name), []) for each in (self._by_name, self._by_item)
        )
        return (by_item or by_name) if items_first else (by_name or by_item)
