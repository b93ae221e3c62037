"""Which columns of a wide table hold ids, and which hold a machine's times."""

import re
from itertools import pairwise

from goulot.files.reading.advice import ambiguous, choice, unreadable
from goulot.files.reading.applying.job_fields import JOB_ROLES
from goulot.files.reading.cells.headings import is_total
from goulot.files.reading.cells.names import fault_in
from goulot.files.reading.cells.numbers import is_amount, is_no_time
from goulot.files.reading.context import Reading, as_text
from goulot.files.reading.detection.hints import hint_in, holds_dates
from goulot.files.reading.detection.timeless import MEASURES, no_times
from goulot.files.reading.tables.table import Column, Table
from goulot.files.reading.vocabulary import NAMES_ANYTHING, SCALED, TIMINGS, words_of

_MAY_BE_TIMES = (
    None, "machine", "setup", "cleanup", "duration", "run_time", "unit_time", "batch_time", "rate",
)  # fmt: skip
_MEANT_AS_TIME = re.compile(
    r"#[A-Z/0]+[!?]?|###+|[~<>≈]?[\d.,]{1,6} ?([-–] ?\d{1,3}|[?*+]|d|days?)?"
)
_SURE_COUNTER = 4
"""So many rows that count from 0 or 1 are hardly a machine's times."""


def id_column(table: Table, reading: Reading) -> Column | None:
    first, named = table.columns[0], table.job_column()
    if named and not table.filled(named):
        cause = f"column {named} should hold the jobs' ids, but is empty"
        number = named.as_("ignore", "name the jobs J1, J2, …")
        others = [c.as_("job", "this holds them") for c in table.columns if _are_names(table, c)]
        raise unreadable(cause, "column", *([] if named.mapped else [number, *others]))
    is_order = named and named.role == "job" and named.rank < NAMES_ANYTHING
    if first.mapped or (named and (is_order or first.role)) or first.role in JOB_ROLES:
        return named
    if _are_names(table, first) or (table.has_headings and not first.text):
        return first
    if first.role or not _looks_like_numbering(table, first):
        return named
    choices = first.as_("job", "the jobs' ids"), first.as_("time", "a machine's times")
    numbers = [as_text(cell) for cell in table.sample(first, _SURE_COUNTER)]
    if table.has_headings and "".join(numbers) in ("0123", "1234"):
        reading.doubt(f"column {first} counts the rows, and was read as ids", "column", *choices)
        return first
    cause = f"column {first} could hold the jobs' ids or a machine's times"
    raise ambiguous(cause, "column", *choices)


def time_columns(table: Table, ids: Column | None) -> list[Column]:
    return [column for column in table.columns if column is not ids and _has_times(table, column)]


def machine_columns(table: Table, ids: Column | None, reading: Reading) -> list[Column]:
    machines = time_columns(table, ids)
    if reading.is_exact or table.is_by_item:
        machines = _without_orders_facts(table, machines, reading)
    if not machines:
        others = [
            c
            for c in table.all(None, "attribute", "total", "actual")
            if c is not ids and table.is_numeric(c)
        ]
        others = [c for c in others if not (c.mapped or hint_in(c.text).has(*MEASURES))]
        raise no_times(table, reading, *(c.as_("time", "a machine's times") for c in others))
    if names := _names_of_operations(table, ids, machines):
        cause = "the table seems to have a row per operation, but no known heading for the machine"
        choices = (column.as_("machine", "it holds the machines") for column in names)
        as_wide = choice("a row per job", *(f"time={column.reference}" for column in machines))
        is_unique = not ids or len(set(table.filled(ids))) == len(table.rows)
        if all(column.role in (*TIMINGS, "setup", "cleanup") for column in machines):
            as_wide = choice("there is only one", *(f"attribute={c.reference}" for c in names))
        raise unreadable(cause, "column", *choices, *[as_wide] * is_unique)
    for column in machines:
        if column.mapped and (column.role != "time" or not table.all("quantity")):
            column.per = SCALED.get(str(column.role))
    return machines


def _without_orders_facts(table: Table, machines: list[Column], reading: Reading) -> list[Column]:
    """Where Goulot wrote the table, each machine has a unit. In a join, it is in the routing."""
    if table.is_by_item:
        return [column for column in machines if column.row_at is not None or column.mapped]
    facts = [column for column in machines if not (column.unit or column.mapped)]
    for column in (c for c in facts if any(isinstance(cell, float) for cell in table.sample(c))):
        choices = column.as_("attribute", "an attribute"), column.as_("time", "a machine's times")
        reading.doubt(
            f"column {column} has no unit, and was read as an attribute", "column", *choices
        )
    return [column for column in machines if column not in facts]


def _are_names(table: Table, column: Column) -> bool:
    cells = [c for c in table.sample(column) if not is_no_time(c) and not is_total(as_text(c))]
    names = sum(not is_amount(cell) or bool(re.fullmatch(r"0\d+", as_text(cell))) for cell in cells)
    return 2 * names > len(cells)


def _looks_like_numbering(table: Table, column: Column) -> bool:
    texts = [text for text in map(as_text, table.sample(column)) if not is_total(text)]
    if len(table.columns) < 2 or not all(re.fullmatch(r"\d{1,18}", text) for text in texts):
        return False
    numbers = list(map(int, texts))
    steps = {b - a for a, b in pairwise(numbers)}
    rising = min(steps, default=0) > 0 and (len(numbers) > 6 or (steps == {1} and len(numbers) > 2))
    others = (
        as_text(c) for row in table.rows[:50] for c in row.cells[column.index + 1 :] if is_amount(c)
    )
    digits = max((len(re.split("[.,]", text)[0]) for text in others), default=0)
    far_larger = min(map(len, texts), default=0) > max(digits, 2) + 1
    return len(set(numbers)) == len(numbers) and (rising or far_larger)


def _has_times(table: Table, column: Column) -> bool:
    if column.mapped or column.role not in _MAY_BE_TIMES:
        return column.role == "time" or column.role in SCALED
    if words_of(column.text) == "finish" and any(
        words_of(c.text) == "start" for c in table.columns
    ):
        return False
    # A few numbers are enough: a column of mostly mistyped times must be refused, not dropped.
    cells = table.sample(column, 10_000)
    times = sum(
        is_amount(cell) or bool(fault_in(cell) or _MEANT_AS_TIME.fullmatch(str(cell)))
        for cell in cells
    )
    return 4 * times >= len(cells) and bool(times or column.text)


def _names_of_operations(table: Table, ids: Column | None, machines: list[Column]) -> list[Column]:
    """Under unknown headings, a list of operations must not pass for a matrix."""
    others = [c for c in table.all(None, "step") if c is not ids and c not in machines]
    names = [as_text(row.at(ids.index)) for row in table.rows] if ids else []
    repeats = 0 < len(set(names)) <= 0.6 * len(names)
    is_list = repeats or any(column.role in TIMINGS for column in machines)
    if not is_list or any(column.mapped for column in machines):
        return []
    others += [c for c in table.all("attribute") if others and not c.mapped and c is not ids]
    return [
        column for column in others if _are_names(table, column) and not holds_dates(table, column)
    ]
