"""How two tables join: by which columns, and what the second one's columns then mean."""

import re
from itertools import product

from goulot.files.reading.advice import choice
from goulot.files.reading.cells.names import squeezed
from goulot.files.reading.cells.numbers import rough_number
from goulot.files.reading.context import Reading, as_text
from goulot.files.reading.detection.hints import TIME_TAGS, hint_in, timing_role, timings_in
from goulot.files.reading.detection.key_columns import (
    machine_column,
    name_job,
    name_machine,
    name_steps,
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
_MOST_COLUMNS_TRIED, _MOST_MACHINES = 30, 40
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
    named = (
        other.all("item", "job")
        or [
            column
            for column in other.all(*_NAMING)
            if column is other.columns[0] or key_of(column.text) in headings
        ]
        or other.columns[:1]
    )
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
    if job and len(orders.distinct(job)) < len(orders.rows):
        for own, theirs in product(*(t.all("step", "operation_id") for t in (orders, other))):
            if names_under(orders, own) <= names_under(other, theirs):
                return [(own, theirs)]
    own, theirs = (table.all("machine")[:1] for table in (orders, other))
    return [(own[0], theirs[0])] if own and theirs and not step_column(other) else []


def _is_one_routing(table: Table) -> bool:
    """It names no item, and a column such as "No." only counts its steps."""
    ids = table.all("job", "item")
    if any(
        c.mapped or c.role == "item" or c.rank < NAMES_ANYTHING or not table.is_numeric(c)
        for c in ids
    ):
        return False
    machine = machine_column(table)
    names = [
        c
        for c in table.all(None)
        if not table.is_numeric(c) and len(table.distinct(c)) < len(table.rows)
    ]
    is_keyed = names or any(
        len(table.distinct(c)) < len(table.rows) for c in (*ids, *table.all("step")[:1])
    )
    return (
        bool(machine) and not is_keyed and len(table.distinct(machine)) > len(table.rows) / 2
        if machine
        else False
    )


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
    for own in (
        own
        for own, _ in keys
        if own.role == "machine"
        and not own.mapped
        and len(orders.distinct(orders.job_column() or own)) == len(orders.rows)
    ):
        choices = (
            own.as_("machine", "only there"),
            own.as_("attribute", "on all that its item lists"),
        )
        reading.doubt(
            f"each order was planned only on the machine in column {own}", "column", *choices
        )
    return is_by_item


def are_twins(machines: Table, times: Table) -> bool:
    """Whether they are two matrices with a row for each job and a column for each step, of which
    the first names the machines, and the second has the times."""
    if len(machines.columns) != len(times.columns) or len(machines.columns) < 3:
        return False
    if names_under(machines, machines.columns[0]) != names_under(times, times.columns[0]):
        return False
    own, theirs = machines.columns[1:], times.columns[1:]
    if any(c.role == "machine" and c.mapped for c in own) and any(c.mapped for c in theirs):
        return True
    if not all(times.is_numeric(c) or not times.sample(c, 1) for c in theirs) or any(
        c.mapped for c in own + theirs
    ):
        return False
    if (
        len(machines.distinct(machines.columns[0])) < len(machines.rows)
        or len({tuple(row.cells[1:]) for row in machines.rows}) == 1
    ):
        return False
    if [len(row.filled) for row in machines.rows[:100]] != [
        len(row.filled) for row in times.rows[:100]
    ] and sorted(len(row.filled) for row in machines.rows) != sorted(
        len(row.filled) for row in times.rows
    ):
        return False
    if not any(map(machines.is_numeric, own)):
        return not any(c.role in ("attribute", "due", "release", "family", "status") for c in own)
    numbers, others = (
        {rough_number(cell) for c in t.columns[1:] for cell in t.distinct(c)} - {None}
        for t in (machines, times)
    )
    are_whole = all(number is not None and number.is_integer() for number in numbers)
    return (
        are_whole
        and len(numbers) <= _MOST_MACHINES
        and (
            _is_named_so(machines, times)
            or (max(numbers, default=0) <= len(numbers) + 1 and len(numbers) < len(others))
        )
    )


def _is_named_so(machines: Table, times: Table) -> bool:
    one, other = (hint_in(table.columns[0].sheet) for table in (machines, times))
    return one.has("machine", "step") and not one.has(*TIME_TAGS) and other.has(*TIME_TAGS)


def prepare_twins(machines: Table, times: Table, reading: Reading) -> None:
    own, theirs = machines.columns[1:], times.columns[1:]
    is_sure = (
        any(c.mapped for c in own)
        or _is_named_so(machines, times)
        or not any(map(machines.is_numeric, own))
    )
    for number, (machine, time) in enumerate(zip(own, theirs, strict=True), 1):
        machine.take("machine")
        time.take(time.role if time.role in TIME_TAGS else "duration")
        machine.step = time.step = number
    if not is_sure:
        as_read = [f"{column.role}={column.reference}" for column in own + theirs]
        sheets = [column.sheet for column in (own[0], theirs[0])]
        cause = f"the numbers on sheet {shown(sheets[0])} were read as the machine of each step"
        only_times = choice("they are not", *(f"time={column.reference}" for column in theirs))
        reading.doubt(cause, "column", choice("they are", *as_read), only_times)
