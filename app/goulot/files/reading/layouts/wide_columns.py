"""Which columns of a wide table hold ids, and which hold a machine's times."""

import re
from itertools import pairwise

from goulot.files.reading.cells.headings import is_total, words_of
from goulot.files.reading.cells.numbers import is_amount, is_no_time
from goulot.files.reading.context import ambiguous, as_text, some, unreadable
from goulot.files.reading.layouts.table import Column, Table
from goulot.files.reading.layouts.values import JOB_ROLES

_NEVER_TIMES = (
    *JOB_ROLES, "ignore", "actual", "total", "quantity", "base_quantity", "step", "job",
    "duration_unit",
)  # fmt: skip
_MEANT_AS_TIME = re.compile(
    r"#[A-Z/0]+[!?]?|###+|[~<>≈]?[\d.,]{1,6} ?([-–] ?\d{1,3}|[?*+]|d|days?)?"
)
_ORDER_RANKS = 30
"""Headings of a lower rank name an order, and the others a product or just an id."""


def id_column(table: Table) -> Column | None:
    first, named = table.columns[0], table.column("job")
    if named and (named.mapped or named.rank < _ORDER_RANKS or first.role):
        return named
    if first.mapped or first.role in JOB_ROLES:
        return named
    if _are_names(table, first) or (table.has_headings and not first.text):
        return first
    if not first.role and _looks_like_numbering(table, first):
        cause, number = (
            f"column {first} could hold the jobs' ids or a machine's times",
            first.index + 1,
        )
        raise ambiguous(cause, "column", f"job={number}", f"time={number}")
    return named


def machine_columns(table: Table, ids: Column | None) -> list[Column]:
    machines = [
        column for column in table.columns if column is not ids and _has_times(table, column)
    ]
    if not machines:
        headings = some([column.text for column in table.columns if column.text])
        raise unreadable(f"found no column of processing times among: {headings}")
    if _is_list_of_operations(table, ids, machines):
        raise unreadable(
            "the table seems to have a row per operation, but its headings are not known; set the "
            "option column to job=HEADING, machine=HEADING and duration=HEADING, from: "
            + some([column.text or column.index + 1 for column in table.columns], 20)
        )
    return machines


def _are_names(table: Table, column: Column) -> bool:
    cells = [
        c for c in table.filled(column)[:1000] if not is_no_time(c) and not is_total(as_text(c))
    ]
    names = sum(not is_amount(cell) or bool(re.fullmatch(r"0\d+", as_text(cell))) for cell in cells)
    return 2 * names > len(cells)


def _looks_like_numbering(table: Table, column: Column) -> bool:
    texts = [text for text in map(as_text, table.filled(column)[:1000]) if not is_total(text)]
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
    if column.mapped or column.role in _NEVER_TIMES:
        return column.role == "time"
    if words_of(column.text) == "finish" and any(
        words_of(c.text) == "start" for c in table.columns
    ):
        return False
    # A few numbers are enough: a column of mostly mistyped times must be refused, not dropped.
    cells = [cell for cell in table.filled(column) if not is_no_time(cell)]
    times = sum(is_amount(cell) or bool(_MEANT_AS_TIME.fullmatch(str(cell))) for cell in cells)
    return 4 * times >= len(cells) and bool(times or column.text)


def _is_list_of_operations(table: Table, ids: Column | None, machines: list[Column]) -> bool:
    """Under unknown headings, it must not pass for a matrix."""
    others = [column for column in table.columns if column is not ids and column not in machines]
    if any(column.mapped for column in machines) or not any(_are_names(table, c) for c in others):
        return False
    names = [as_text(row.at(ids.index)) for row in table.rows] if ids else []
    repeats = len(names) > 3 and len(set(names)) <= 0.6 * len(names)
    return repeats or any(c.role in ("duration", "run_time", "unit_time") for c in machines)
