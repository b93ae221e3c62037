"""Rows of a wide table that only sum the others."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from goulot.files.reading.advice import unreadable
from goulot.files.reading.cells.headings import mentions_total
from goulot.files.reading.context import Reading, Row
from goulot.schemas.wording import shown


class Entry(NamedTuple):
    row: Row
    name: str | None
    times: Sequence[float | None]


def without_totals(
    entries: list[Entry], plain_totals: list[Row], reading: Reading, *, columns: int
) -> list[Entry]:
    """A total that is not plainly named as one shows by its sums: of its group, or of all. The
    more `columns` have numbers, the less likely it is that they add up by chance."""
    jobs: list[Entry] = []
    dropped, width = [row.number for row in plain_totals], len(entries[0].times)
    group, overall, summed = [0.0] * width, [0.0] * width, 0
    for entry in entries:
        is_named = mentions_total(entry.name or "")
        beyond_chance = entry is entries[-1] and len(jobs) > 1 and len(jobs) * columns > 7
        if is_named or entry.name == "" or (beyond_chance and not reading.is_exact):
            for at, own in enumerate(zip(*(job.times for job in jobs[summed:]), strict=True)):
                more = sum(filter(None, own))
                group[at], overall[at] = group[at] + more, overall[at] + more
            summed = len(jobs)
            if any(
                any(sums) and all(map(is_close, sums, entry.times)) for sums in (group, overall)
            ):
                dropped.append(entry.row.number)
                group = [0.0] * width
                continue
        if is_named and jobs:
            where, name = reading.place(entry.row.number), shown(entry.name)
            raise unreadable(f"{where} is called {name}, but is not the sum of those before it")
        jobs.append(entry)
    reading.note_all("Left out as totals", [reading.place(number) for number in sorted(dropped)])
    last = max(dropped, default=math.inf)
    below = [job.name for job in jobs if job.row.number > last]
    reading.note_all("Read as jobs, although they stand below the last total", below)
    return jobs


def is_close(total: float, cell: float | None) -> bool:
    return math.isclose(total, cell or 0, rel_tol=1e-4)
