"""Columns that tie an order to something else: to another order, a date, a tool or a crew."""

import re
from collections import Counter

from goulot.files.reading.cells.flags import is_a_flag, time_basis
from goulot.files.reading.cells.names import listed_in, plain_key
from goulot.files.reading.cells.numbers import rough_number
from goulot.files.reading.context import as_text
from goulot.files.reading.detection.hints import (
    TIME_TAGS,
    hint_in,
    holds_dates,
    is_open,
    reopen_misleading_headings,
)
from goulot.files.reading.tables.table import Column, Table
from goulot.files.reading.vocabulary import mentions

_NO_NAMES = (*TIME_TAGS, "setup", "quantity", "attribute", "rate", "status")
_MOST_WORKERS, _MOST_IN_A_CREW = 50, 9
"""Under a heading that counts people, and under one such as Crew, which may head its times."""


def name_relations(table: Table) -> None:
    """By their headings. Whether a link is between orders or operations is settled later."""
    reopen_misleading_headings(table)
    for column in (column for column in table.columns if is_open(column)):
        if role := _role_of(table, column):
            column.role, column.rank = role, 0
    if not table.all("workers"):  # A name alone may only say who ran it last time.
        for column in (c for c in table.all("crew") if not c.mapped):
            column.role = "attribute"


def _role_of(table: Table, column: Column) -> str | None:
    hint, cells = hint_in(column.text), table.sample(column, 50)
    if holds_dates(table, column) or (not cells and hint.has("release", "due")):
        for role in ("release", "due"):
            if hint.has(role) and not hint.has("past", "ending") and not table.all(role):
                return role
        return None
    if all(map(is_a_flag, cells)) and not hint.unit:
        if (
            hint.has("fixed", "basis")
            or sum(len(as_text(c)) > 2 for c in cells if time_basis(c)) > 1
        ):
            return "fixed_time"
        if hint.per == "piece" and cells and not table.is_numeric(column):
            return "per_piece"
        if cells and not table.is_numeric(column):  # A yes or a no names nothing.
            return None
    if hint.unit or (hint.has(*_NO_NAMES) and not hint.has("workers", "crew", "capacity")):
        return None
    is_numeric = table.is_numeric(column)
    for role in ("after", "parent"):
        # "After cure" is a machine, and "After op" a link.
        if hint.has(role) and not (is_numeric and hint.rest and mentions("processes", column.text)):
            return role
    if hint.has("component") and not hint.has("secondary"):
        return "component" if not is_numeric or column.role == "attribute" else None
    if hint.has("tool") and not hint.has("secondary"):
        return "tool" if not is_numeric or hint.has("code") else None
    if not hint.has("workers", "crew") or hint.has(*TIME_TAGS, "attribute", "secondary"):
        return None
    if not is_numeric and (cells or not hint.has("workers")):
        return "crew"
    most = _MOST_WORKERS if hint.has("workers", "quantity") else 0 if hint.rest else _MOST_IN_A_CREW
    is_numbered = re.search(r"\d", column.text)  # "Operator 1" may head its times.
    is_a_count = all((rough_number(cell) or 0) <= most for cell in cells) and not is_numbered
    return "workers" if is_a_count else None


def settle_links(table: Table, *, is_long: bool) -> None:
    """A link is between operations if it names those of its own order rather than orders."""
    job = table.job_column()
    for column in table.all("after", "parent") if job else ():
        if not column.mapped:
            in_own, in_file = _what_it_names(table, column, job) if is_long else (0, 0)
            of_operations = in_own >= max(in_file, 1) or (
                not in_file and is_long and hint_in(column.text).has("step")
            )
            roles = ("after", "before") if of_operations else ("after_jobs", "parent")
            column.role = roles[column.role == "parent"]


def _what_it_names(table: Table, column: Column, job: Column | None) -> tuple[int, int]:
    """How many of its names are another operation of their order, and how many are an order."""
    assert job
    jobs = jobs_of_rows(table)
    orders = {
        plain_key(as_text(cell)) for c in (job, *table.all("item")) for cell in table.distinct(c)
    }
    naming = table.all("step", "operation", "operation_id", "machine")
    rows = table.rows[: len(jobs)]
    own = [{plain_key(as_text(row.at(c.index))) for c in naming} for row in rows]
    of_job = Counter((name, key) for name, keys in zip(jobs, own, strict=True) for key in keys)
    known, in_own, in_file = orders | {key for _, key in of_job}, 0, 0
    for name, keys, row in zip(jobs, own, rows, strict=True):
        for key in map(plain_key, listed_in(row.at(column.index), known, None)):
            in_own += of_job[name, key] > (key in keys)
            in_file += key in orders and key != plain_key(name)
    return in_own, in_file


def jobs_of_rows(table: Table) -> list[str]:
    """For the first rows, which are enough to judge by. A row without one continues the last."""
    job, names = table.job_column(), [""]
    for row in table.rows[:2000]:
        names.append(as_text(row.at(job.index)) or names[-1] if job else str(row.number))
    return names[1:]


def varies_within_jobs(table: Table, column: Column, *, counts_blanks: bool = False) -> bool:
    cells = (row.at(column.index) for row in table.rows)
    pairs = {
        pair
        for pair in zip(jobs_of_rows(table), cells, strict=False)
        if counts_blanks or pair[1] != ""
    }
    return len(pairs) > len({name for name, _ in pairs})
