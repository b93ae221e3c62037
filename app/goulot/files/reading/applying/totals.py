"""Rows and columns of a wide table that only sum the others."""

import math
from typing import NamedTuple

from goulot.files.reading.advice import unreadable
from goulot.files.reading.cells.headings import mentions_total
from goulot.files.reading.context import Reading, Row
from goulot.schemas.wording import shown


class Entry(NamedTuple):
    row: Row
    name: str | None
    times: list[float | None]


def without_totals(entries: list[Entry], plain_totals: list[Row], reading: Reading) -> list[Entry]:
    """A total that is not plainly named as one shows by its sums: of its group, or of all."""
    jobs: list[Entry] = []
    dropped = [row.number for row in plain_totals]
    group, overall = [[0.0] * len(entries[0].times) for _ in range(2)]
    for entry in entries:
        is_named = mentions_total(entry.name or "")
        beyond_chance = entry is entries[-1] and len(jobs) > 1 and len(jobs) * len(group) > 7
        if (is_named or entry.name == "" or (beyond_chance and not reading.is_exact)) and any(
            any(sums) and all(map(is_close, sums, entry.times)) for sums in (group, overall)
        ):
            dropped.append(entry.row.number)
            group = [0.0] * len(group)
        elif is_named and jobs:
            where, name = reading.place(entry.row.number), shown(entry.name)
            raise unreadable(f"{where} is called {name}, but is not the sum of those before it")
        else:
            jobs.append(entry)
            for sums in (group, overall):
                sums[:] = (
                    total + (time or 0) for total, time in zip(sums, entry.times, strict=True)
                )
    reading.note_all("Left out as totals", [reading.place(number) for number in sorted(dropped)])
    below = [job.name for job in jobs if dropped and job.row.number > max(dropped)]
    reading.note_all("Read as jobs, although they stand below the last total", below)
    return jobs


def last_column_is_total(entries: list[Entry]) -> bool:
    matrix = [entry.times for entry in entries]
    beyond_chance = len(matrix) > 2 and len(matrix[0]) > 2 and any(times[-1] for times in matrix)
    return beyond_chance and all(is_close(sum(filter(None, row[:-1])), row[-1]) for row in matrix)


def is_close(total: float, cell: float | None) -> bool:
    return math.isclose(total, cell or 0, rel_tol=1e-4)
