"""Columns that were not used, but look as if they should change the plan."""

from collections.abc import Iterator
from itertools import islice

from goulot.files.reading.cells.flags import is_a_flag
from goulot.files.reading.cells.names import listed_in, plain_key
from goulot.files.reading.cells.numbers import rough_number
from goulot.files.reading.context import Reading, as_text
from goulot.files.reading.detection.hints import hint_in, holds_dates, is_open
from goulot.files.reading.detection.relations import jobs_of_rows, varies_within_jobs
from goulot.files.reading.tables.table import Column, Table
from goulot.files.reading.vocabulary import ROLES, mentions, words_of
from goulot.schemas.files import Choice

_SAMPLE = 50
_HEAVIEST = 20

Suspicion = tuple[str, list[Choice]]
"""What a column could be, and the choices besides leaving it as it is."""


def doubt_unused(table: Table, reading: Reading, *, is_long: bool) -> None:
    if reading.is_exact:
        return
    _doubt_masses(table, reading)
    for column in table.all(None, "attribute", "quantity"):
        if (
            not column.mapped
            and table.sample(column, 1)
            and (column.role != "quantity" or column.rank >= 0)
        ):
            for cause, choices in islice(_suspicions(table, column, is_long=is_long), 1):
                reading.doubt(cause, "column", column.as_("attribute", "for information"), *choices)


def _suspicions(table: Table, column: Column, *, is_long: bool) -> Iterator[Suspicion]:
    cells, hint, has_due = table.sample(column, _SAMPLE), hint_in(column.text), table.all("due")
    as_release = column.as_("release", "earliest starts, such as when material arrives")
    if holds_dates(table, column):
        if is_long and varies_within_jobs(table, column):
            choices = [column.as_("operation_release", "each operation's earliest start")]
        else:
            choices = [column.as_("due", "due dates")] * (not has_due) + [as_release]
        if not has_due:
            yield (
                f"the orders have no due dates, and the dates in column {column} were not used",
                choices,
            )
        elif hint.has("release") or not (table.all("release") or hint.has("past", "due")):
            yield (
                f"the dates in column {column} were not used, but could hold the orders back",
                choices,
            )
        return
    if not has_due and any(
        ROLES.get(word, ("",))[0] == "due" for word in words_of(column.text).split()
    ):
        yield f"column {column} was not used, since it holds no dates or times", []
    if mentions("progress", column.text) and any(map(rough_number, cells)):
        rest = [column.as_("quantity", "it is what is left to make")] * bool(table.all("quantity"))
        yield f"column {column} was not used, so all orders were planned in full", rest
    if column.role == "quantity":
        return
    if links := _as_links(table, column, is_long=is_long):
        yield f"column {column} names other orders or operations, but was not used as a link", links
    is_scaled = any(each.per in ("piece", "batch") for each in table.columns if each.role)
    if is_scaled and _could_be_a_flag(table, column):
        fixed = column.as_("fixed_time", "yes means that the time is fixed")
        flags = [fixed, column.as_("per_piece", "yes means that it is per piece")]
        yield f"column {column} was not used, but could say which times are fixed", flags
    if hint.has("tool", "crew", "workers") and not hint.has("attribute", "secondary"):
        role = "tool" if hint.has("tool") else "workers" if table.is_numeric(column) else "crew"
        needed = column.as_(role, "the work needs them, and has to wait for them")
        yield f"column {column} was not used, so no work waits for what it names", [needed]
    if hint.has("release") and table.is_numeric(column) and not table.all("release"):
        yield f"column {column} was not used, but could hold the orders back", [as_release]


def _as_links(table: Table, column: Column, *, is_long: bool) -> list[Choice]:
    """In any language, a link shows by its cells: they name the file's other orders or items."""
    job, rows = table.job_column(), table.rows[:2000]
    # Small numbers are as likely to be counts or classes as they are to be orders.
    if (
        not job
        or not is_open(column)
        or max(map(len, map(as_text, table.sample(column)))) < 3
        and table.is_numeric(column)
    ):
        return []
    jobs = list(map(plain_key, jobs_of_rows(table)))
    for target in (job, *table.all("item")):
        known = {plain_key(as_text(cell)) for cell in table.distinct(target)}
        own = [plain_key(as_text(row.at(target.index))) for row in rows]
        named = [
            (key, key == mine or key == name)
            for row, mine, name in zip(rows, own, jobs, strict=True)
            for key in map(plain_key, listed_in(row.at(column.index), known, None))
        ]
        others = sum(key in known and not is_own for key, is_own in named)
        if others and (
            target is not job or 2 * others >= len(named) - sum(is_own for _, is_own in named)
        ):
            choices = [
                column.as_(
                    "after_jobs" if target is job else "component", "the order waits for them"
                ),
                column.as_("parent", "they wait for the order"),
            ]
            return choices
    return _as_links_between_steps(table, column) if is_long else []


def _as_links_between_steps(table: Table, column: Column) -> list[Choice]:
    jobs = jobs_of_rows(table)
    rows = list(zip(jobs, table.rows, strict=False))
    for target in table.all("step", "operation", "operation_id", "machine"):
        known = {(job, plain_key(as_text(row.at(target.index)))) for job, row in rows}
        named = [
            (job, key) in known and key != plain_key(as_text(row.at(target.index)))
            for job, row in rows
            for key in map(plain_key, listed_in(row.at(column.index), ["0"], None))
        ]
        if len(named) > 1 and all(named):
            return [
                column.as_("after", "the operation waits for them"),
                column.as_("before", "they wait for the operation"),
            ]
    return []


def _could_be_a_flag(table: Table, column: Column) -> bool:
    return all(map(is_a_flag, table.sample(column))) and len(set(table.cells(column))) <= 3


def _doubt_masses(table: Table, reading: Reading) -> None:
    column = table.column("weight")
    if column and not column.mapped:
        if any((rough_number(cell) or 0) > _HEAVIEST for cell in table.sample(column)):
            reading.doubt(
                f"column {column} was read as how much each order matters, but could be its mass",
                "column",
                column.as_("weight", "how much it matters"),
                column.as_("attribute", "its mass"),
            )
