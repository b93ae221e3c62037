"""Gives out the places in each buffer."""

import heapq

import numpy as np

from goulot.line.arrays import FOREVER, Ints, ascending
from goulot.line.model import Line
from goulot.line.rules import AT_MACHINE, END, NOWHERE, ON_UNIT
from goulot.line.timetable import NOBODY, Timetable


def give_places(line: Line, table: Timetable, keys: Ints) -> Ints:
    """[job, machine]: the job before each one in its place.

    Jobs choose in the order of their `keys`, after those that have left the machine already. Each
    takes the place that is free first, if jobs go on as in the timetable.
    """
    rules, ahead = line.rules, np.full_like(table.ahead, NOBODY)
    begun = rules.begun
    for k in np.flatnonzero((rules.buffers > 0) & (rules.buffers < FOREVER)).tolist():
        is_there = begun[:, AT_MACHINE] == k
        has_left = is_there & (begun[:, ON_UNIT] == NOWHERE)
        own = np.where(has_left | (is_there & (begun[:, END] <= 0)), begun[:, END], keys[:, k])
        positions = np.where(is_there, -1, ascending(table.orders[k]))
        jobs = np.lexsort((positions, table.units[:, k], own, ~has_left))
        jobs = jobs[
            (is_there | rules.visits[:, k])[jobs] & (line.next_machines[jobs, k] != NOWHERE)
        ]
        next_starts = table.starts[jobs, line.next_machines[jobs, k]]
        ahead[jobs, k] = _queued(jobs.tolist(), next_starts.tolist(), int(rules.buffers[k]))
    return ahead


def _queued(jobs: list[int], next_starts: list[int], size: int) -> list[int]:
    places, ahead = [(-1, -1, NOBODY)] * size, []
    for turn, (job, start) in enumerate(zip(jobs, next_starts, strict=True)):
        free, _, last_job = places[0]
        heapq.heapreplace(places, (max(free, start), turn, job))
        ahead.append(last_job)
    return ahead
