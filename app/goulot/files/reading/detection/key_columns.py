"""Which columns hold the jobs, the machines and the steps, where no heading plainly says so."""

import re

from goulot.files.reading.advice import unreadable
from goulot.files.reading.cells.names import listed_in, plain_key
from goulot.files.reading.cells.numbers import is_amount
from goulot.files.reading.context import Reading, as_text
from goulot.files.reading.detection.hints import TIME_TAGS, hint_in, hinted, holds_dates, timings_in
from goulot.files.reading.detection.timeless import MEASURES, no_times
from goulot.files.reading.tables.table import Column, Table
from goulot.files.reading.vocabulary import GUESSED, NAMES_ANYTHING, TIMINGS

REPEATING = 0.6
"""A column with at most this share of different values is no list of orders."""
_OF_AMOUNTS = (*TIME_TAGS, "setup", "rate", "quantity")
_OF_OTHER_FACTS = ("step", "machine", "status", "priority", "due", "release", "past", "attribute")


def repeats(table: Table, column: Column) -> bool:
    return len(table.distinct(column)) <= REPEATING * len(table.rows)


def is_unique(table: Table, column: Column) -> bool:
    return len(table.distinct(column)) == len(table.rows)


def machine_column(table: Table) -> Column | None:
    """Without a work centre, an operation's name stands for its machine."""
    if stated := next(iter(table.all("machines")), None) or table.column("machine"):
        return stated
    named = (
        c for c in table.all("step") if not (c.mapped or any(map(is_amount, table.distinct(c))))
    )
    return next(named, None) if table.all(*TIMINGS) or len(timings_in(table)) == 1 else None


def step_column(table: Table) -> Column | None:
    steps = [c for c in table.all("step") if c.mapped or any(map(is_amount, table.distinct(c)))]
    ids = [c for c in table.all("operation_id") if all(map(is_amount, table.distinct(c) or [""]))]
    return min(steps, key=lambda column: column.rank) if steps else next(iter(ids), None)


def name_machine(table: Table, reading: Reading | None = None) -> None:
    """By a word in its heading. Numbers under `Machine 1` are rather that machine's times."""
    if table.all("machine", "machines"):
        return
    found = [
        column
        for column in hinted(table, "machine", unless=(*_OF_AMOUNTS, "alternative"))
        if not (
            (hint_in(column.text).unit and table.is_numeric(column)) or holds_dates(table, column)
        )
        and not (table.is_numeric(column) and re.search(r"\d", column.text))
    ]
    lines = [c for c in hinted(table, "line", unless=("job",)) if not table.is_numeric(c)]
    if found:
        _take_likeliest(table, "machine", found, reading)
    elif lines and not machine_column(table):
        lines[0].take("machine")
        if reading:
            choices = [
                c.as_("machine", "this is it")
                for c in dict.fromkeys([*lines, *could_name_machines(table)])
            ]
            choices.append(lines[0].as_("attribute", "it is only for information"))
            reading.doubt(f"column {lines[0]} was read as the machine", "column", *choices)


def name_job(table: Table, reading: Reading | None = None) -> None:
    """And the item, by a word in their headings. That outranks a heading such as ID."""
    for role, other in ("job", "secondary"), ("item", "job"):
        found = hinted(
            table, role, unless=(*TIME_TAGS, "setup", "quantity", *_OF_OTHER_FACTS, other)
        )
        found = [c for c in found if not (holds_dates(table, c) or hint_in(c.text).unit)]
        is_known = any(
            c.mapped or c.rank < NAMES_ANYTHING or role == "item" for c in table.all(role)
        )
        if found and not is_known:
            _take_likeliest(table, role, found, reading if role == "job" else None)
    if not table.all("job", "item") and (tasks := _linked_tasks(table)):
        tasks.take("job")


def _linked_tasks(table: Table) -> Column | None:
    """A list of tasks that wait for each other names no order. Each task is a job then."""
    cells = (cell for column in table.all("after") for cell in table.distinct(column))
    named = {plain_key(name) for cell in cells for name in listed_in(cell, ["0"], None)} - {"0"}
    for column in table.all("step", "operation_id", "attribute", None) if named else ():
        own = {plain_key(as_text(cell)) for cell in table.distinct(column)}
        if len(own) == len(table.rows) and 2 * len(named & own) > len(named):
            return column
    return None


def name_steps(table: Table) -> None:
    """One column of numbers may give their order, and one of words their names."""
    found = hinted(table, "step", "operation_id", unless=(*_OF_AMOUNTS, "attribute"))
    found = [c for c in found if not (hint_in(c.text).unit or holds_dates(table, c) or c.step)]
    numeric = [column for column in found if all(map(is_amount, table.distinct(column)))]
    numeric.sort(key=lambda column: -len(table.distinct(column)))
    named = [column for column in found if column not in numeric]
    has_names = not all(map(table.is_numeric, table.all("step")))
    for column in numeric[: not step_column(table)] + named[: not has_names]:
        column.role, column.rank = "step", GUESSED


def _take_likeliest(table: Table, role: str, found: list[Column], reading: Reading | None) -> None:
    """A code and its description are the same to the plan, so that choice is no doubt."""

    def unlikeness(column: Column) -> tuple[int, int]:
        hint = hint_in(column.text)
        return len(hint.tags - {role, "code", "eligible"}), len(hint.rest)

    best, *others = sorted(found, key=unlikeness)
    best.take(role)
    if (differing := [other for other in others if not are_tied(table, best, other)]) and reading:
        choices = (column.as_(role, "this is it") for column in (best, *differing))
        reading.doubt(f"column {best} was read as the {role}", "column", *choices)


def are_tied(table: Table, one: Column, other: Column) -> bool:
    """Whether each value of the one goes with just one value of the other, both ways."""
    own, theirs = table.cells(one), table.cells(other)
    return len(set(own)) == len(set(theirs)) == len(set(zip(own, theirs, strict=True)))


def could_name_machines(table: Table) -> list[Column]:
    """Numbers could if they repeat, as those of machines do."""
    return [
        column
        for column in table.all(None, "attribute", "step", "family", "item", "tool")
        if not (column.mapped or column.unit or holds_dates(table, column))
        and table.sample(column, 1)
        and (
            not table.is_numeric(column)
            or (column.role != "step" and _could_be_a_code(table, column))
        )
    ]


def _could_be_a_code(table: Table, column: Column) -> bool:
    hint = hint_in(column.text)
    is_a_measure = hint.has(*MEASURES, *_OF_AMOUNTS) or hint.unit
    return repeats(table, column) and (hint.has("code") or not is_a_measure)


def required(table: Table, role: str, reading: Reading) -> Column:
    """No heading is known for the role. If only one unknown column could have it, that is a guess.
    Either way, each column whose values fit is offered."""
    fitting = _could_hold_times(table) if role == "duration" else _could_name(table, role)
    spare = [column for column in fitting if column.role is None]
    offered = spare + [column for column in fitting if column not in spare]
    if role == "duration" and not spare:
        raise no_times(table, reading, *(c.as_(role, "it holds the times") for c in offered))
    cause = f"the table has a row per operation, but no known heading for the {role}"
    if not offered:
        raise unreadable(f"{cause}; add a column {'Order' if role == 'job' else 'Machine'}")
    choices = [column.as_(role, f"column {column.number}") for column in offered]
    if len(spare) != 1:
        raise unreadable(cause, "column", *choices)
    reading.doubt(f"{cause}, and column {spare[0]} was taken", "column", *choices)
    spare[0].take(role)
    return spare[0]


def _could_hold_times(table: Table) -> list[Column]:
    return [
        column
        for column in table.all(None, "attribute", "total", "setup", "cleanup")
        if table.is_numeric(column) and not column.mapped
        if (hint := hint_in(column.text)).unit or hint.has(*TIME_TAGS) or not hint.has(*MEASURES)
    ]


def _could_name(table: Table, role: str) -> list[Column]:
    if role == "machine":
        return could_name_machines(table)
    return [
        column
        for column in table.all(None, "attribute", "step", "operation", "operation_id", "family")
        if table.sample(column, 1)
        and not (column.mapped or column.unit or holds_dates(table, column))
        and not (column.role == "step" and repeats(table, column))
    ]
