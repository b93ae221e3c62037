"""Finds the sheets that hold the orders and their times, in the order in which they join."""

from collections.abc import Iterator
from contextlib import suppress
from itertools import permutations

from goulot.errors import InvalidInputError
from goulot.files.reading.cells.names import squeezed
from goulot.files.reading.cells.numbers import is_amount
from goulot.files.reading.context import Reading, Sheet, as_text
from goulot.files.reading.detection.finding import find_table
from goulot.files.reading.detection.hints import hinted
from goulot.files.reading.detection.joins import (
    BARE_NUMBERS,
    NO_TIMES,
    TIMES,
    keys_between,
    name_keys,
    names_under,
    times_in,
)
from goulot.files.reading.detection.key_columns import is_unique, machine_column
from goulot.files.reading.detection.relations import name_relations
from goulot.files.reading.detection.twin_matrices import are_twins
from goulot.files.reading.plant.own_layout import is_own_orders
from goulot.files.reading.tables.join import stacked
from goulot.files.reading.tables.naming import give_named_roles
from goulot.files.reading.tables.table import Table
from goulot.files.reading.vocabulary import NAMES_ANYTHING

Sheets = tuple[Sheet, ...]
"""Of one table. It has several if there is a sheet for each product."""

_MOST_TRIED = 12
"""Tables, for those that join."""


def work_among(
    sheets: list[Sheet], orders: Sheet | None, routings: Sheet | None, reading: Reading
) -> list[Sheets]:
    """Those that the caller named stay."""
    others = [sheet for sheet in sheets if sheet not in (orders, routings)]
    if orders and routings:
        return [(orders,), (routings,)]
    own_orders = [sheet for sheet in others if is_own_orders(sheet, reading)]
    first = orders or routings or _likeliest(own_orders or others)
    if len(sheets) == 1:
        return [(first,)]
    tables = dict(_tables([first, *(s for s in others if s is not first)], reading))
    tables = tables if orders else _with_products_stacked(tables)
    tables = dict(list(tables.items())[:_MOST_TRIED])
    start = next((own for own in tables if first in own), None)
    if not orders:
        tables = {own: table for own, table in tables.items() if not _lists_machines(own, tables)}
    gives_way = (
        start is not None and not orders and not (start in tables and _is_work(tables[start]))
    )
    for chain in sorted(_chains(tables), key=lambda chain: (start not in chain, -len(chain))):
        has_the_orders = not orders or chain[0] == (orders,)
        has_the_routings = not routings or (routings,) in chain[1:]
        if has_the_orders and has_the_routings and (start in chain or gives_way):
            return chain
    if routings and others:
        return [(next((s for s in others if len(s.rows) > 1), others[0]),), (routings,)]
    better = (own for own, table in tables.items() if gives_way and _is_work(table))
    return [next(better, start or (first,))]


def _is_work(table: Table) -> bool:
    return times_in(table) > NO_TIMES or any(map(table.is_numeric, table.all(None)))


def _lists_machines(own: Sheets, tables: dict[Sheets, Table]) -> bool:
    """Such a sheet has numbers too, and a row for each machine of another table's times."""
    firsts = [squeezed(as_text(row.filled[0])) for row in own[0].rows[:1000]]
    if len(own) > 1 or len(set(firsts)) < len(firsts) or any(map(is_amount, firsts)):
        return False
    for other, table in tables.items():
        if other != own and (machine := machine_column(table)) and not is_unique(table, machine):
            machines = names_under(table, machine)
            if times_in(table) and 2 * len(machines.intersection(firsts)) > len(machines):
                return True
    return False


def _chains(tables: dict[Sheets, Table]) -> Iterator[list[Sheets]]:
    """Each ends with a table of times, and has before it the tables that lead to it."""
    surety = {own: times_in(table) for own, table in tables.items()}
    pairs = list(permutations(tables, 2))
    twins = [[one, other] for one, other in pairs if are_twins(tables[one], tables[other])]
    joins = [
        [one, other]
        for one, other in pairs
        if surety[one] < surety[other]
        and _leads_to(tables[one], tables[other], surety[one], surety[other])
    ]
    could_be_orders = [
        own for own in tables if surety[own] < TIMES and not machine_column(tables[own])
    ]
    for chain in twins + joins:
        head = tables[chain[0]]
        # The table that brings the machines may be by item, and so need the orders before it.
        if (chain in twins or machine_column(head)) and not head.all("quantity", "due"):
            for own in could_be_orders:
                if own not in chain and _leads_to(tables[own], head, NO_TIMES, TIMES):
                    yield [own, *chain]
        yield chain


def _leads_to(orders: Table, other: Table, own_surety: int, its_surety: int) -> bool:
    """Not if it only describes the other's orders, as a list of their customers does."""
    try:
        keys = keys_between(orders, other)
    except InvalidInputError:
        return False
    if not keys:
        return keys is not None and its_surety == TIMES and own_surety == NO_TIMES
    if own_surety == BARE_NUMBERS and keys[0][1].role == "job":
        return False
    brings_machines = machine_column(orders) and not machine_column(other) and len(keys) > 1
    return bool(
        keys[0][1].role != "job"
        or brings_machines
        or orders.all("quantity", "due", "release", "item")
        or hinted(orders, "quantity")
    )


def _likeliest(sheets: list[Sheet]) -> Sheet:
    """The first with several rows of numbers. A faulty table must not lose to a later one, but one
    whose rows are all alike has machines' numbers rather than times."""
    tables = [sheet for sheet in sheets if _has_table(sheet)] or sheets
    return next((sheet for sheet in tables if not _repeats_one_row(sheet)), tables[0])


def _has_table(sheet: Sheet) -> bool:
    rows = [row for row in sheet.rows[:100] if len(row.filled) > 2]
    return len(rows) > 1 and any(is_amount(cell) for row in rows for cell in row.cells)


def _repeats_one_row(sheet: Sheet) -> bool:
    rows = [tuple(filter(is_amount, row.filled[1:])) for row in sheet.rows[1:100]]
    return len(rows) > 2 and len(set(rows)) == 1 and len(rows[0]) > 1


def _tables(sheets: list[Sheet], reading: Reading) -> Iterator[tuple[Sheets, Table]]:
    for sheet in sheets:
        if table := tried(sheet, reading):
            yield (sheet,), table


def tried(sheet: Sheet, reading: Reading) -> Table | None:
    """Its table, if it has one that is of any use. The search leaves no note and no doubt."""
    with suppress(InvalidInputError), (aside := reading.aside()).within(sheet):
        table = find_table(aside, is_main=False)
        give_named_roles([table], aside, own_entries_only=True)
        if not reading.is_exact:
            name_relations(table)
            name_keys(table)
        # These raise if two columns compete for a role, and such a table is not tried.
        table.job_column(), machine_column(table)
        return table
    return None


def _with_products_stacked(tables: dict[Sheets, Table]) -> dict[Sheets, Table]:
    """Several routings with the same headings that name no job are each that of their sheet."""
    alike: dict[frozenset[str], list[Sheets]] = {}
    for own, table in tables.items():
        names_jobs = any(
            c.role == "item" or c.rank < NAMES_ANYTHING for c in table.all("job", "item")
        )
        if not names_jobs and machine_column(table) and times_in(table):
            alike.setdefault(frozenset(column.key for column in table.columns), []).append(own)
    if len(products := max(alike.values(), key=len, default=[])) < 2:
        return tables
    one = {tuple(sheet for (sheet,) in products): stacked([tables[own] for own in products])}
    return one | {own: table for own, table in tables.items() if own not in products}
