"""How two tables join: by which columns, and what the second one's columns then mean."""

import re
from itertools import product

from goulot.files.reading.advice import choice, unreadable
from goulot.files.reading.cells.names import squeezed
from goulot.files.reading.context import Reading, as_text
from goulot.files.reading.detection.hints import timing_role, timings_in
from goulot.files.reading.detection.key_columns import (
    is_unique,
    machine_column,
    name_job,
    name_machine,
    name_steps,
    repeats,
    step_column,
)
from goulot.files.reading.detection.timeless import says_times
from goulot.files.reading.detection.wide_columns import time_columns
from goulot.files.reading.tables.join import Keys
from goulot.files.reading.tables.table import Column, Table
from goulot.files.reading.vocabulary import NAMES_ANYTHING, key_of
from goulot.schemas.wording import shown

NO_TIMES, BARE_NUMBERS, TIMES = range(3)
"""How surely a table has times."""
_MOST_COLUMNS_TRIED = 30
_NAMING = ("item", "job", "family", "attribute", None)


def name_keys(table: Table) -> None:
    """Gives their roles to the columns by which tables join, before it is known whether they do.
    In a matrix, headings such as `Step 1` or `Machine 1` name no such column."""
    name_job(table)
    if sum(bool(re.search(r"\d", c.text)) for c in table.columns) < 2:
        name_steps(table)
        if timings_in(table) or table.all("step", "operation_id"):
            name_machine(table)


def times_in(table: Table) -> int:
    """A single column of unknown numbers may be anything about an order."""
    columns = time_columns(table, table.job_column() or table.columns[0])
    timed = [c for c in columns if table.sample(c, 1) and (c.role != "machine" or len(columns) > 1)]
    if says_times(table, timed) or any(timing_role(table, c) for c in table.all("attribute")):
        stated = any(c.unit or c.role or timing_role(table, c) for c in timed)
        return TIMES if len(timed) != 1 or stated or machine_column(table) else NO_TIMES
    return BARE_NUMBERS if len(timed) > 1 or (machine_column(table) and timed) else NO_TIMES


def keys_between(orders: Table, other: Table) -> Keys | None:
    """No keys at all are for one routing that holds for every order."""
    if _is_one_routing(other):
        steps = _same_steps(orders, other)
        return steps or ([] if orders.job_column() and not machine_column(orders) else None)
    if not (first := _by_values(orders, other)):
        return None
    return [first, *_same_steps(orders, other)]


def _by_values(orders: Table, other: Table) -> tuple[Column, Column] | None:
    """A column of each that holds the same items or orders: over half of the orders' values."""
    headings = {key_of(column.text) for column in orders.all(*_NAMING)}
    alike = [c for c in other.all(*_NAMING) if key_of(c.text) in headings]
    named = other.all("item", "job") or [other.columns[0], *alike]
    known = {column: names_under(other, column) for column in named}
    shares: dict[tuple[Column, Column], float] = {}
    for own in orders.all(*_NAMING)[:_MOST_COLUMNS_TRIED]:
        if wanted := names_under(orders, own):
            shares |= {(own, key): len(wanted & each) / len(wanted) for key, each in known.items()}

    def likelihood(pair: tuple[Column, Column]) -> tuple[float, ...]:
        own, key = pair
        return (
            shares[pair],
            key.role == "job",
            key_of(own.text) == key_of(key.text),
            own.role == key.role,
        )

    best = max(shares, key=likelihood, default=None)
    return best if best and (shares[best] > 0.5 or best[0].role == best[1].role == "item") else None


def names_under(table: Table, column: Column) -> set[str]:
    return {squeezed(as_text(cell)) for cell in table.distinct(column)}


def _same_steps(orders: Table, other: Table) -> list[tuple[Column, Column]]:
    """Where both tables have a row per operation, they must agree in that too."""
    job = orders.job_column()
    if job and not is_unique(orders, job):
        for own, theirs in product(*(t.all("step", "operation_id") for t in (orders, other))):
            if names_under(orders, own) <= names_under(other, theirs):
                return [(own, theirs)]
    machines = zip(orders.all("machine")[:1], other.all("machine"), strict=False)
    return [] if step_column(other) else list(machines)


def _is_one_routing(table: Table) -> bool:
    """It names no item, and a column such as "No." only counts its steps."""
    ids, machine = table.all("job", "item"), machine_column(table)
    if not machine or repeats(table, machine) or any(not _only_counts(table, c) for c in ids):
        return False
    names = [column for column in table.all(None) if not table.is_numeric(column)]
    return all(is_unique(table, column) for column in (*names, *ids, *table.all("step")[:1]))


def _only_counts(table: Table, column: Column) -> bool:
    is_any_id = column.role == "job" and column.rank >= NAMES_ANYTHING
    return is_any_id and table.is_numeric(column)


def prepare_join(orders: Table, other: Table, keys: Keys, reading: Reading) -> bool:
    """Takes their roles from the other table's columns that only repeat the orders'. Returns
    whether its times are an item's standard ones."""
    is_by_item = not keys or keys[0][0].role != "job" or keys[0][1].role != "job"
    if not orders.job_column():
        orders.columns[0].role = "job"
    for column in other.columns:
        is_the_orders = column.role in ("job", "item", "quantity") and orders.all(column.role)
        if not keys and column.role == "job":
            column.role = "ignore" if step_column(other) else "step"
        elif any(column is key for _, key in keys) or (is_the_orders and column.role != "quantity"):
            column.role = "ignore"
        elif is_the_orders:
            column.role = "base_quantity" if is_by_item else "ignore"
    _doubt_join(orders, other, keys, reading)
    return is_by_item


def _doubt_join(orders: Table, other: Table, keys: Keys, reading: Reading) -> None:
    sheet, job = other.columns[0].sheet, orders.job_column()
    for column in orders.all("item") if not keys else ():
        if squeezed(sheet) in (items := names_under(orders, column)) and len(items) > 1:
            raise unreadable(
                f"the sheet {shown(sheet)} has the routing of one item of column {column}; the "
                "others need a sheet each, with the same headings"
            )
    is_guessed = any(each.name == sheet for each in reading.guessed_sheets)
    if not keys and is_guessed and not other.all("step", "operation_id"):
        choices = choice("it is", f"routings={sheet}"), choice("leave it out", f"ignore={sheet}")
        cause = f"the sheet {shown(sheet)} was read as the routing of every order"
        reading.doubt(cause, "sheet_role", *choices)
    for own, _ in keys if job and is_unique(orders, job) else ():
        if own.role == "machine" and not own.mapped:
            only_there = own.as_("machine", "only there")
            everywhere = own.as_("attribute", "on all that its item lists")
            cause = f"each order was planned only on the machine in column {own}"
            reading.doubt(cause, "column", only_there, everywhere)
