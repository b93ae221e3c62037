"""Whether a table has a row per operation, and which columns hold its jobs and machines."""

import re
from itertools import permutations

from goulot.files.reading.advice import choice, unreadable
from goulot.files.reading.cells.numbers import is_amount
from goulot.files.reading.context import Reading
from goulot.files.reading.detection.hints import (
    TIME_TAGS,
    hint_in,
    hinted,
    holds_dates,
    is_open,
    take_timing,
    timing_role,
)
from goulot.files.reading.detection.relations import name_relations
from goulot.files.reading.detection.timeless import MEASURES, no_times
from goulot.files.reading.tables.table import Column, Table
from goulot.files.reading.vocabulary import GUESSED, NAMES_ANYTHING, SCALED, TIMINGS, mentions

_MOST_COLUMNS_TRIED = 12
_REPEATING = 0.6
"""A column with at most this share of different values is no list of orders."""
_LEAST_GRID = 6
"""Rows: fewer could have each pair of two numbers by chance."""


def is_long(table: Table, reading: Reading) -> bool:
    """By its headings, or else by values that repeat as jobs and machines do."""
    if table.all("time") or (reading.is_exact and not table.all("machine")):
        return False
    if not reading.is_exact and (_has_groups_of_columns(table) or _name_machine(table, reading)):
        return True
    machine = machine_column(table)
    # In a wide table, "Machine" could be the name of one, with times below it.
    if machine and (machine.mapped or table.all(*TIMINGS) or not table.is_numeric(machine)):
        return True
    if not (keys := _repeating_keys(table)):
        return not reading.is_exact and _is_for_one_machine(table, reading)
    job, machine = keys
    as_read = [f"job={job.reference}", f"machine={machine.reference}"]
    choices = [choice("as read", *as_read)]
    if job.role is None and machine.role is None:
        choices.append(
            choice("the other way round", f"job={machine.reference}", f"machine={job.reference}")
        )
    for other in (c for c in _could_name_machines(table) if c not in keys):
        choices.append(choice("these are the machines", as_read[0], f"machine={other.reference}"))
    if all(map(table.is_numeric, table.columns)):
        choices.append(choice("each is a machine", *(f"time={c.reference}" for c in table.columns)))
    cause = (
        f"the table was read with a row per operation: jobs in column {job}, machines in "
        f"column {machine}"
    )
    reading.doubt(cause, "column", *choices)
    job.role, job.rank, machine.role, machine.rank = "job", -1, "machine", -1
    return True


def _timings(table: Table) -> list[Column]:
    """Those of the work itself, whose headings name no machine."""
    return [
        column
        for column in table.columns
        if (column.role or timing_role(table, column)) in TIMINGS[:-1]
        or (column.role == "attribute" and timing_role(table, column) in TIMINGS)
        if column.role in TIMINGS or hint_in(column.text).tags or not hint_in(column.text).rest
    ]


def _has_groups_of_columns(table: Table) -> bool:
    """As in `Op 1 machine, Op 1 time, Op 2 machine, Op 2 time`. It gives them their steps."""
    timings = _timings(table)
    machines = [
        column
        for column in table.columns
        if column not in timings
        and not timing_role(table, column)
        and (column.role == "machine" or (is_open(column) and hint_in(column.text).has("machine")))
    ]
    if len(machines) < 2:
        machines = [
            c
            for c in table.columns
            if c not in timings
            and (c.role == "step" or is_open(c) and hint_in(c.text).has("step"))
            and not table.is_numeric(c)
        ]
    if not 1 < len(machines) == len(timings):
        return False
    setups = [c for c in table.columns if (c.role or timing_role(table, c)) == "setup"]
    for number, (machine, timing) in enumerate(zip(machines, timings, strict=True), 1):
        machine.take("machine")
        take_timing(
            timing, timing.role if timing.role in TIMINGS else str(timing_role(table, timing))
        )
        machine.step = timing.step = number
        if len(setups) == len(machines):
            take_timing(setups[number - 1], "setup")
            setups[number - 1].step = number
    return True


def _name_machine(table: Table, reading: Reading) -> bool:
    """By a word in its heading. A table with a time for each of several machines has none."""
    if table.all("machines"):
        return True
    timings = _timings(table)
    found = hinted(
        table, "machine", unless=(*TIME_TAGS, "setup", "rate", "quantity", "alternative")
    )
    found = [
        c
        for c in found
        if c not in timings
        and not holds_dates(table, c)
        and not (table.is_numeric(c) and re.search(r"\d", c.text))
    ]
    ids = table.job_column()
    repeats = bool(ids and len(table.distinct(ids)) <= _REPEATING * len(table.rows))
    is_a_list = len(timings) == 1 or (
        repeats and len([c for c in table.all(None) if table.is_numeric(c)]) <= 3 + len(timings)
    )
    if table.all("machine") or not found or not is_a_list:
        return bool(timings and table.all("machine") and not table.all("time"))
    _take_likeliest(table, "machine", found, reading)
    return True


def _take_likeliest(table: Table, role: str, found: list[Column], reading: Reading | None) -> None:
    """A code and its description are the same to the plan, so that choice is no doubt."""

    def unlikeness(column: Column) -> tuple[int, ...]:
        hint = hint_in(column.text)
        return len(hint.tags - {role, "code", "eligible"}), len(hint.rest)

    best, *others = sorted(found, key=unlikeness)
    best.take(role)
    count = len(set(table.cells(best)))
    differing = [
        other
        for other in others
        if not count
        == len(set(table.cells(other)))
        == len(set(zip(table.cells(best), table.cells(other), strict=True)))
    ]
    if differing and reading:
        choices = (column.as_(role, "this is it") for column in (best, *differing))
        reading.doubt(f"column {best} was read as the {role}", "column", *choices)


def _is_for_one_machine(table: Table, reading: Reading) -> bool:
    """A time and its setup are no two machines. It gives the table a machine then."""
    timings, extras = (
        _timings(table),
        [c for c in table.columns if (c.role or timing_role(table, c)) in ("setup", "cleanup")],
    )
    others = [c for c in table.all(None) if c not in (*timings, *extras) and table.is_numeric(c)]
    others = [
        c
        for c in others
        if not hint_in(c.text).has(*MEASURES) and (c.row_at is not None or not table.is_by_item)
    ]
    is_stated = any(c.mapped and c.role not in SCALED for c in timings)
    if (
        len(timings) != 1
        or not (extras or is_stated or table.all("workers", "after", "tool"))
        or others
    ):
        return False
    if any(
        mentions("processes", word) and word != "prep"
        for c in (*timings, *extras)
        for word in hint_in(c.text).rest
    ):
        return False
    name_job(table)
    job, names = table.job_column() or table.columns[0], table.all(None, "step")
    if len(table.distinct(job)) < len(table.rows):
        return bool(names)
    job.take("job")
    table.machine = "M1"
    cause = "no column names a machine, so all orders run on one, which is called M1"
    if names := [c for c in _could_name_machines(table) if c.role in (None, "step")]:
        as_read = choice("there is only one", *(f"attribute={c.reference}" for c in names))
        reading.doubt(
            cause, "column", as_read, *(c.as_("machine", "it holds the machines") for c in names)
        )
        for column in names:
            column.role = "attribute"
    else:
        reading.note(f"{cause[0].upper()}{cause[1:]}.")
    return True


def _could_name_machines(table: Table) -> list[Column]:
    return [
        column
        for column in table.all(None, "attribute", "step", "family", "item", "tool")
        if not column.mapped
        and table.sample(column, 1)
        and not holds_dates(table, column)
        and (
            not table.is_numeric(column)
            or (
                column.role is None
                and not column.unit
                and len(table.distinct(column)) <= _REPEATING * len(table.rows)
            )
        )
    ]


def name_keys(table: Table) -> None:
    """Gives their roles to the columns by which tables join, before it is known whether they do."""
    name_relations(table)
    if timings := _timings(table) or not any(map(table.is_numeric, table.all(None))):
        name_steps(table)
    name_job(table)
    found = hinted(
        table, "machine", unless=(*TIME_TAGS, "setup", "rate", "quantity", "alternative")
    )
    found = [
        column
        for column in found
        if not table.is_numeric(column) and not re.search(r"\d", column.text)
    ]
    if len(found) == 1 and not table.all("machine") and (timings or table.all("step")):
        found[0].take("machine")


def name_job(table: Table, reading: Reading | None = None) -> None:
    """By a word in its heading, if no heading is known or only one such as ID."""
    others = (
        "quantity",
        "step",
        "machine",
        "rate",
        "setup",
        "status",
        "priority",
        "due",
        "release",
        "past",
        *TIME_TAGS,
    )
    for role in ("job", "item"):
        known = [
            c for c in table.all(role) if c.mapped or c.rank < NAMES_ANYTHING or role == "item"
        ]
        found = hinted(
            table,
            role,
            unless=(
                *others,
                "attribute",
                *["job"] * (role == "item"),
                *["secondary"] * (role == "job"),
            ),
        )
        found = [
            c for c in found if not holds_dates(table, c) and (c.role != "job" or role == "job")
        ]
        if found and not known:
            _take_likeliest(table, role, found, reading if role == "job" else None)


def name_steps(table: Table) -> None:
    """Such as `Step_Order`, which a pattern takes for an order."""
    found = hinted(
        table, "step", "operation_id", unless=(*TIME_TAGS, "quantity", "setup", "attribute", "rate")
    )
    found = [
        column
        for column in found
        if not hint_in(column.text).unit and not holds_dates(table, column) and column.step is None
    ]
    numeric = [column for column in found if all(map(is_amount, table.distinct(column)))]
    if numeric and not step_column(table):
        numeric[0].role, numeric[0].rank = "step", GUESSED
    if (named := [c for c in found if c not in numeric]) and all(
        map(table.is_numeric, table.all("step"))
    ):
        named[0].role, named[0].rank = "step", GUESSED


def machine_column(table: Table) -> Column | None:
    """Without a work centre, an operation's name stands for its machine."""
    named = (
        c for c in table.all("step") if not c.mapped and not any(map(is_amount, table.distinct(c)))
    )
    stated = next(iter(table.all("machines")), None) or table.column("machine")
    return stated or (next(named, None) if table.all(*TIMINGS) or _timings(table) else None)


def step_column(table: Table) -> Column | None:
    def has_numbers(column: Column) -> bool:
        return (column.mapped and column.role == "step") or all(
            map(is_amount, table.distinct(column) or [""])
        )

    steps = [c for c in table.all("step") if c.mapped or any(map(is_amount, table.distinct(c)))]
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
    if role == "duration":
        spare = [column for column in spare if not hint_in(column.text).has(*MEASURES)]
        others = [
            c
            for c in table.all("attribute", "total", "setup", "cleanup")
            if table.is_numeric(c) and not c.mapped
        ]
        others = [
            c
            for c in others
            if c.role != "attribute"
            or not hint_in(c.text).has("code", "quantity", "length", "mass")
        ]
        if not spare:
            raise no_times(
                table,
                reading,
                *(
                    c.as_(role, "it holds the times")
                    for c in others
                    if not hint_in(c.text).has("attribute") or hint_in(c.text).unit
                ),
            )
    else:
        spare = [column for column in spare if not column.unit and not holds_dates(table, column)]
        others = [
            c
            for c in table.all("attribute", "step", "operation_id", "family", "tool")
            if not c.mapped and not holds_dates(table, c)
        ]
        if role == "job":
            others = [c for c in others if not table.is_numeric(c) or c.role != "step"]
    cause = f"the table has a row per operation, but no known heading for the {role}"
    if len(spare) != 1:
        cure = (
            "" if spare or others else f"; add a column {'Order' if role == 'job' else 'Machine'}"
        )
        raise unreadable(
            cause + cure, "column", *(c.as_(role, f"column {c.number}") for c in spare + others)
        )
    (column,) = spare
    reading.doubt(
        f"{cause}, and column {column} was taken",
        "column",
        column.as_(role, "it is"),
        *(c.as_(role, "this is it") for c in others),
    )
    column.role, column.rank = role, -1
    return column


def _repeating_keys(table: Table) -> tuple[Column, Column] | None:
    """Two columns whose values each repeat, but hardly ever together."""
    rows, columns = table.rows[:5000], table.columns[:_MOST_COLUMNS_TRIED]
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
