"""Columns that were not used, but look as if they should change the plan."""

from collections.abc import Iterator
from itertools import islice

from goulot.files.reading.applying.formula import FLAGS
from goulot.files.reading.cells.flags import is_a_flag
from goulot.files.reading.cells.names import listed_in, plain_key
from goulot.files.reading.cells.numbers import rough_number
from goulot.files.reading.context import Reading, as_text
from goulot.files.reading.detection.hints import hint_in, holds_dates
from goulot.files.reading.detection.key_columns import are_tied
from goulot.files.reading.detection.relations import jobs_of_rows, varies_within_jobs
from goulot.files.reading.tables.table import Column, Table
from goulot.files.reading.vocabulary import ANSWERS, ROLES, key_of, mentions, words_of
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
        is_the_quantity = column.role == "quantity" and column is table.column("quantity")
        if column.mapped or not table.sample(column, 1) or (is_the_quantity and is_long):
            continue
        kind = _as_dates if holds_dates(table, column) else _as_anything_else
        for cause, choices in islice(kind(table, column, is_long=is_long), 1):
            reading.doubt(cause, "column", column.as_("attribute", "for information"), *choices)


def _as_dates(table: Table, column: Column, *, is_long: bool) -> Iterator[Suspicion]:
    """The day on which an order came in says nothing about its plan."""
    hint, has_due = hint_in(column.text), bool(table.all("due"))
    if is_long and varies_within_jobs(table, column):
        choices = [column.as_("operation_release", "each operation's earliest start")]
    else:
        choices = [column.as_("due", "due dates")] * (not has_due)
        choices.append(column.as_("release", "earliest starts, such as when material arrives"))
    unused = f"the dates in column {column} were not used"
    if hint.has("past"):
        return
    if not has_due:
        yield f"the orders have no due dates, and {unused}", choices
    elif hint.has("release") or not (table.all("release") or hint.has("ending", "due")):
        if table.all("release") and not is_long:
            choices = [column.as_("release", "these are the earliest starts")]
        yield f"{unused}, but could hold the orders back", choices


def _as_anything_else(table: Table, column: Column, *, is_long: bool) -> Iterator[Suspicion]:
    hint, unused = hint_in(column.text), f"column {column} was not used"
    roles = {ROLES[word][0] for word in words_of(column.text).split() if word in ROLES}
    if "due" in roles and not table.all("due"):
        yield f"{unused}, since it holds no dates or times", []
    if mentions("progress", column.text) and any(map(rough_number, table.sample(column, _SAMPLE))):
        rest = [column.as_("quantity", "it is what is left to make")] * bool(table.all("quantity"))
        yield f"{unused}, so all orders were planned in full", rest
    if column.role == "quantity":
        return
    if links := _as_links(table, column) or (_as_links_between_steps(table, column) * is_long):
        yield f"{unused}, but names other orders or operations, and so could be a link", links
    if _could_be_a_flag(table, column, is_long=is_long):
        flags = [column.as_("fixed_time", "it marks the fixed times")]
        if all(key_of(as_text(cell)) in ANSWERS for cell in table.distinct(column)):
            flags.append(column.as_("per_piece", "it marks the times per piece"))
        yield f"{unused}, but could say which times are for one piece", flags
    is_a_need = hint.has("tool", "crew", "workers") and not hint.has(
        "attribute", "secondary", "money"
    )
    if is_a_need and (table.is_numeric(column) or not all(map(is_a_flag, table.distinct(column)))):
        is_a_count = table.is_numeric(column) and not hint.has("code")
        role = "tool" if hint.has("tool") else "workers" if is_a_count else "crew"
        needed = column.as_(role, "the work needs them, and has to wait for them")
        yield f"{unused}, so no work waits for what it names", [needed]
    if hint.has("release") and table.is_numeric(column) and not table.all("release"):
        as_release = column.as_("release", "earliest starts")
        yield f"{unused}, but could hold the orders back", [as_release]


def _as_links(table: Table, column: Column) -> list[Choice]:
    """In any language, a link shows by its cells: they name the file's other orders or items."""
    # Small numbers are as likely to be counts or classes as they are to be orders.
    is_small = table.is_numeric(column) and all(len(as_text(c)) < 3 for c in table.sample(column))
    is_sparse = "" in table.cells(column) and column.role is None
    if not (job := table.job_column()) or (is_small and not is_sparse):
        return []
    rows = list(zip(map(plain_key, jobs_of_rows(table)), table.rows, strict=False))
    for target in (job, *table.all("item")):
        known = {plain_key(as_text(cell)) for cell in table.distinct(target)}
        named = [
            key in known
            for own, row in rows
            for key in map(plain_key, listed_in(row.at(column.index), known, None))
            if key not in (own, plain_key(as_text(row.at(target.index))))
        ]
        # Most components are bought, so a single one that an order makes is enough.
        if any(named) and (2 * sum(named) >= len(named) or not table.is_numeric(column)):
            role = "after_jobs" if target is job and all(named) else "component"
            waiting = column.as_(role, "the order waits for them")
            return [waiting, column.as_("parent", "they wait for the order")]
    return []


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


def _could_be_a_flag(table: Table, column: Column, *, is_long: bool) -> bool:
    """Its words may be in any language, if it has two and they differ between a job's steps."""
    if not table.all("quantity") or table.all(*FLAGS) or len(set(table.cells(column))) > 3:
        return False
    varies = is_long and varies_within_jobs(table, column, counts_blanks=True)
    if all(map(is_a_flag, table.distinct(column))):
        return varies or any(each.per in ("piece", "batch") for each in table.columns)
    is_unknown = column.role is None and len(set(table.cells(column))) == 2
    is_its_own = not any(
        are_tied(table, column, c) for c in table.all("machine", "step", "operation")
    )
    return hint_in(column.text).has("fixed", "basis") or (
        is_unknown and varies and is_its_own and not table.is_numeric(column)
    )


def _doubt_masses(table: Table, reading: Reading) -> None:
    column = table.column("weight")
    masses = table.sample(column) if column and not column.mapped else []
    if column and any((rough_number(cell) or 0) > _HEAVIEST for cell in masses):
        reading.doubt(
            f"column {column} was read as how much each order matters, but could be its mass",
            "column",
            column.as_("weight", "how much it matters"),
            column.as_("attribute", "its mass"),
        )
