"""Whether a table names its machines in cells (long), or in its headings (wide)."""

import re
from itertools import permutations

from goulot.files.reading.advice import choice
from goulot.files.reading.context import Reading
from goulot.files.reading.detection.hints import (
    hint_in,
    hinted,
    holds_dates,
    is_open,
    take_timing,
    timing_role,
    timings_in,
)
from goulot.files.reading.detection.key_columns import (
    REPEATING,
    could_name_machines,
    is_unique,
    machine_column,
    name_job,
    name_machine,
    repeats,
)
from goulot.files.reading.detection.timeless import MEASURES
from goulot.files.reading.tables.table import Column, Table
from goulot.files.reading.vocabulary import SCALED

_MOST_COLUMNS_TRIED = 12
_LEAST_GRID = 6
"""Rows: fewer could have each pair of two numbers by chance."""


def is_long(table: Table, reading: Reading) -> bool:
    """By its headings, or else by values that repeat as jobs and machines do."""
    if table.all("time") or (reading.is_exact and not table.all("machine")):
        return False
    if hinted(table, "machine") and any(repeats(table, c) for c in hinted(table, "job")[:1]):
        name_job(table, reading)
    timings, ids = timings_in(table), table.job_column()
    if any(column.step for column in table.columns) or _has_groups_of_columns(table, timings):
        return True
    if (0 < len(timings) <= 2 and _has_no_other_machines(table, timings)) or (
        ids and repeats(table, ids)
    ):
        name_machine(table, reading)
    # In a wide table, "Machine" could be the name of one, with times below it.
    machine = machine_column(table)
    if machine and (
        machine.rank < 0 or timings or table.all("actual") or not table.is_numeric(machine)
    ):
        return True
    if keys := _repeating_keys(table):
        _take_keys(table, *keys, reading)
        return True
    return _is_for_one_machine(table, timings, reading)


def _has_no_other_machines(table: Table, timings: list[Column]) -> bool:
    """`Alpha time` beside `Beta time` are two machines. `Labour hours` and `Run hours` are not."""
    return len(timings) == 1 or not all(hint_in(column.text).rest for column in timings)


def _has_groups_of_columns(table: Table, timings: list[Column]) -> bool:
    """As in `Op 1 machine, Op 1 time, Op 2 machine, Op 2 time`. It gives them their steps."""
    others = [c for c in table.columns if c not in timings and not timing_role(table, c)]
    machines = [c for c in others if _is_headed(c, "machine")]
    if len(machines) < 2:
        machines = [c for c in others if _is_headed(c, "step") and not table.is_numeric(c)]
    is_numbered = all(c.mapped or re.search(r"\d", c.key) for c in machines[1:] + timings[1:])
    if not (1 < len(machines) == len(timings) and is_numbered):
        return False
    setups = [c for c in table.columns if (timing_role(table, c) or c.role) == "setup"]
    for number, (machine, timing) in enumerate(zip(machines, timings, strict=True), 1):
        machine.take("machine")
        take_timing(timing, timing_role(table, timing) or str(timing.role))
        machine.step = timing.step = number
    for number, setup in enumerate(setups if len(setups) == len(machines) else (), 1):
        take_timing(setup, "setup")
        setup.step = number
    return True


def _is_headed(column: Column, role: str) -> bool:
    return column.role == role or (is_open(column) and hint_in(column.text).has(role))


def _take_keys(table: Table, job: Column, machine: Column, reading: Reading) -> None:
    def keys(job: Column, machine: Column) -> list[str]:
        return [f"job={job.reference}", f"machine={machine.reference}"]

    choices = [choice("as read", *keys(job, machine))]
    if job.role is None and machine.role is None:
        choices.append(choice("the other way round", *keys(machine, job)))
    for other in (c for c in could_name_machines(table) if c not in (job, machine)):
        choices.append(choice("these are the machines", *keys(job, other)))
    if all(map(table.is_numeric, table.columns)):
        choices.append(choice("each is a machine", *(f"time={c.reference}" for c in table.columns)))
    cause = f"jobs in column {job}, machines in column {machine}"
    reading.doubt(f"the table was read with a row per operation: {cause}", "column", *choices)
    job.take("job")
    machine.take("machine")


def _is_for_one_machine(table: Table, timings: list[Column], reading: Reading) -> bool:
    """A time and its setup are no two machines. If no column names one, the table gets one."""
    extras = [c for c in table.columns if (timing_role(table, c) or c.role) in ("setup", "cleanup")]
    extras = [column for column in extras if column.role or not hint_in(column.text).rest]
    has_other_times = any(
        column not in (*timings, *extras)
        and table.is_numeric(column)
        and not hint_in(column.text).has(*MEASURES)
        and (column.row_at is not None or not table.is_by_item)
        for column in table.all(None)
    )
    is_stated = any(column.mapped and column.role not in SCALED for column in timings)
    is_one_operation = extras or is_stated or table.all("workers", "after", "tool")
    if len(timings) != 1 or has_other_times or not is_one_operation or reading.is_exact:
        return False
    name_job(table)
    job = table.job_column() or table.columns[0]
    names = [c for c in could_name_machines(table) if c.role in (None, "step") and c is not job]
    if not is_unique(table, job):
        return bool(names)
    job.take("job")
    table.machine, cause = "M1", "column names a machine, so all orders run on one, called M1"
    if names:
        as_read = choice("there is only one", *(f"attribute={c.reference}" for c in names))
        others = (c.as_("machine", "it holds the machines") for c in could_name_machines(table))
        reading.doubt(f"no {cause}", "column", as_read, *others)
    else:
        reading.note(f"No {cause}.")
    for column in names:
        column.role = "attribute"
    return True


def _repeating_keys(table: Table) -> tuple[Column, Column] | None:
    """Two columns whose values each repeat, but hardly ever together."""
    rows, columns = table.rows[:5000], table.columns[:_MOST_COLUMNS_TRIED]
    cells = {column: [row.at(column.index) for row in rows] for column in columns}
    distinct = {column: len(set(own)) for column, own in cells.items()}
    named = table.job_column()
    if len(rows) < 4 or not any(map(table.is_numeric, columns)):
        return None
    if any(
        distinct[c] > REPEATING * len(rows)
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

    keys = [
        c
        for c in columns
        if 1 < distinct[c] <= REPEATING * len(rows)
        and "" not in cells[c]
        and not holds_dates(table, c)
    ]
    pairs = [
        (job, machine)
        for job, machine in permutations(keys, 2)
        if (job is named if named else job.role is None)
        and machine.role in (None, "machine", "step")
        and fits(job, machine)
    ]
    return max(pairs, key=likelihood, default=None)
