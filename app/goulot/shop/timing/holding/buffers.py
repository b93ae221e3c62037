"""Gives out the places in each buffer."""

from collections.abc import Iterator
from itertools import pairwise, product

import numpy as np

from goulot.compiling.jit import lean_kernel
from goulot.shop.arrays import FOREVER, Ints, ascending
from goulot.shop.model import Line
from goulot.shop.rules import AT_MACHINE, END, NOWHERE, ON_UNIT
from goulot.shop.timing.timetable import NOBODY, Timetable

_MOST_JOBS_TO_TRY = 5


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
        ahead[jobs, k] = _queued(jobs, next_starts, int(rules.buffers[k]))
    return ahead


def every_way_to_give_places(line: Line, table: Timetable) -> Iterator[Ints | None]:
    """Like `give_places`, in any order that the queues allow and with any choice of a place.
    It gives None if there are too many ways."""
    machines = np.flatnonzero((line.rules.buffers > 0) & (line.rules.buffers < FOREVER)).tolist()
    ways = [_every_way(line, table, k) for k in machines]
    if not all(ways):
        yield None
    for chosen in product(*ways):
        ahead = np.full_like(table.ahead, NOBODY)
        for k, way in zip(machines, chosen, strict=True):
            ahead[list(way), k] = list(way.values())
        yield ahead


def _every_way(line: Line, table: Timetable, k: int) -> list[dict[int, int]]:
    """Each way has the job ahead of each job in its place."""
    begun, goes_on = line.rules.begun, line.next_machines[:, k] != NOWHERE
    is_there, size = (begun[:, AT_MACHINE] == k) & goes_on, int(line.rules.buffers[k])
    have_left = np.flatnonzero(is_there & (begun[:, ON_UNIT] == NOWHERE)).tolist()
    queues = []
    for unit in range(line.units)[line.units_of(k)]:
        planned = line.rules.visits[:, k] & goes_on & (table.units[:, k] == unit)
        running = np.flatnonzero(is_there & (begun[:, ON_UNIT] == unit))
        queues.append((*running.tolist(), *table.orders[k][planned[table.orders[k]]].tolist()))
    jobs = [*have_left, *(job for queue in queues for job in queue)]

    # If the jobs come from one unit and go on to one, the place that is free first is known.
    next_units = table.units[jobs, line.next_machines[jobs, k]]
    if sum(map(bool, queues)) <= 1 and (size == 1 or len(set(next_units.tolist())) <= 1):
        turns = ascending(table.orders[line.next_machines[jobs[0], k] if jobs else k])[jobs]
        return [
            dict(zip(jobs, _queued(np.array(jobs, np.int64), turns, size).tolist(), strict=True))
        ]
    if len(jobs) > _MOST_JOBS_TO_TRY:
        return []
    ways, queues = {frozenset[tuple[int, ...]]()}, queues + [(job,) for job in have_left]
    for _ in jobs:
        ways = {longer for way in ways for longer in _with_one_more(way, queues, size)}
    return [
        {job: ahead for place in way for ahead, job in pairwise((NOBODY, *place))} for way in ways
    ]


def _with_one_more(
    way: frozenset[tuple[int, ...]], queues: list[tuple[int, ...]], size: int
) -> Iterator[frozenset[tuple[int, ...]]]:
    """Here a way has the jobs of each place that is in use."""
    placed = {job for jobs in way for job in jobs}
    for queue in queues:
        for job in [job for job in queue if job not in placed][:1]:
            for jobs in (*way, *[()] * (len(way) < size)):
                yield way - {jobs} | {(*jobs, job)}


def _queued(jobs: Ints, next_starts: Ints, size: int) -> Ints:
    """The job ahead of each of these, if they take the place that is free first in this order."""
    turns_ahead = np.empty(len(jobs), np.int64)
    _take_places(next_starts, np.full(size, -1), np.full(size, -1), turns_ahead)
    return np.where(turns_ahead < 0, NOBODY, jobs[turns_ahead])


@lean_kernel
def _take_places(next_starts: Ints, frees: Ints, last_turns: Ints, turns_ahead: Ints) -> None:
    """The places stay in the order in which they are free, and on a tie in that of their use."""
    for turn, start in enumerate(next_starts):
        turns_ahead[turn], free, place = last_turns[0], max(frees[0], start), 0
        while place + 1 < len(frees) and frees[place + 1] <= free:
            frees[place], last_turns[place] = frees[place + 1], last_turns[place + 1]
            place += 1
        frees[place], last_turns[place] = free, turn
