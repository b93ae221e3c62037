"""Whether a table has a row per operation, and which columns hold its jobs and machines."""

from itertools import permutations

from goulot.files.reading.advice import choice, unreadable
from goulot.files.reading.cells.numbers import is_amount
from goulot.files.reading.context import Reading
from goulot.files.reading.tables.table import Column, Table
from goulot.files.reading.vocabulary import TIMINGS

_MOST_COLUMNS_TRIED = 12
_REPEATING = 0.6
"""A column with at most this share of different values is no list of orders."""
_LEAST_GRID = 6
"""Rows: fewer could have each pair of two numbers by chance."""


def is_long(table: Table, reading: Reading) -> bool:
    """By its headings, or else by values that repeat as jobs and machines do."""
    if table.all("time") or (reading.is_exact and not table.all("machine")):
        return False
    machine = machine_column(table)
    # In a wide table, "Machine" could be the name of one, with times below it.
    if machine and (machine.mapped or table.all(*TIMINGS) or not table.is_numeric(machine)):
        return True
    if not (keys := _repeating_keys(table)):
        return False
    job, machine = keys
    as_read = [f"job={job.reference}", f"machine={machine.reference}"]
    choices = [choice("as read", *as_read)]
    if job.role is None and machine.role is None:
        choices.append(
            choice("the other way round", f"job={machine.reference}", f"machine={job.reference}")
        )
    if all(map(table.is_numeric, table.columns)):
        choices.append(choice("each is a machine", *(f"time={c.reference}" for c in table.columns)))
    cause = (
        f"the table was read with a row per operation: jobs in column {job}, machines in "
        f"column {machine}"
    )
    reading.doubt(cause, "column", *choices)
    job.role, job.rank, machine.role, machine.rank = "job", -1, "machine", -1
    return True


def machine_column(table: Table) -> Column | None:
    """Without a work centre, an operation's name stands for its machine."""
    named = (
        c for c in table.all("step") if not c.mapped and not any(map(is_amount, table.filled(c)))
    )
    return table.column("machine") or (next(named, None) if table.all(*TIMINGS) else None)


def step_column(table: Table) -> Column | None:
    def has_numbers(column: Column) -> bool:
        return (column.mapped and column.role == "step") or all(
            map(is_amount, table.filled(column) or [""])
        )

    steps = [c for c in table.all("step") if c.mapped or any(map(is_amount, table.filled(c)))]
    steps = sorted(steps, key=lambda c: c.rank) or [
        c for c in table.all("operation_id") if has_numbers(c)
    ]
    return next(iter(steps), None)


def required(table: Table, role: str, reading: Reading) -> Column:
    """No heading is known for the role. If only one column could have it, that is a guess."""
    spare = [
        c
        for c in table.all(None)
        if table.sample(c, 1) and (role != "duration" or table.is_numeric(c))
    ]
    cause = f"the table has a row per operation, but no known heading for the {role}"
    if len(spare) != 1:
        others = spare or [
            c for c in table.columns if not c.mapped and c.role not in ("job", "machine")
        ]
        raise unreadable(cause, "column", *(c.as_(role, f"column {c.number}") for c in others))
    (column,) = spare
    reading.doubt(f"{cause}, and column {column} was taken", "column", column.as_(role, "it is"))
    column.role, column.rank = role, -1
    return column


def _repeating_keys(table: Table) -> tuple[Column, Column] | None:
    """Two columns whose values each repeat, but hardly ever together."""
    rows, columns = table.rows, table.columns[:_MOST_COLUMNS_TRIED]
    cells = {column: [row.at(column.index) for row in rows] for column in columns}
    distinct = {column: len(set(own)) for column, own in cells.items()}
    named = table.job_column()
    if len(rows) < 4 or not any(map(table.is_numeric, columns)):
        return None
    if any(
        distinct[c] > _REPEATING * len(rows)
        for c in columns
        if c is named or (not named and not table.is_numeric(c))
    ):
        return None

    def fits(job: Column, machine: Column) -> bool:
        pairs, grid = (
            len(set(zip(cells[job], cells[machine], strict=True))),
            distinct[job] * distinct[machine],
        )
        if not (table.is_numeric(job) and table.is_numeric(machine)) or job is named:
            return pairs > 0.8 * len(rows) and grid <= 3 * len(rows)
        return pairs == grid == len(rows) >= _LEAST_GRID and len(table.columns) <= 4

    def likelihood(pair: tuple[Column, Column]) -> tuple[bool, ...]:
        job, machine = pair
        return (
            machine.role == "machine",
            not table.is_numeric(machine),
            distinct[job] >= distinct[machine],
        )

    keys = [c for c in columns if 1 < distinct[c] <= _REPEATING * len(rows) and "" not in cells[c]]
    pairs = [
        (job, machine)
        for job, machine in permutations(keys, 2)
        if (job is named if named else job.role is None)
        and machine.role in (None, "machine", "step")
        and fits(job, machine)
    ]
    return max(pairs, key=likelihood, default=None)
