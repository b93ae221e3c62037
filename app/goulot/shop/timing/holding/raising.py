"""Raises the times of a timetable until every rule holds, for given places in the buffers.

It times one whole job after the other. When a job leaves a unit or a place later than before, the
job behind it there is marked as changed, and is timed again.
"""

from typing import NamedTuple

import numpy as np

from goulot.compiling.jit import inner_kernel, lean_kernel, outlined_kernel
from goulot.compiling.references import by_reference
from goulot.shop.arrays import FOREVER, Flags, Ints, Permutation, ranks_in
from goulot.shop.hours import finish, interval_at
from goulot.shop.model import Jobs, Operations, Plant, Shop, first_planned
from goulot.shop.progress import NOWHERE
from goulot.shop.timing.operation import process, start_for_end, start_of
from goulot.shop.timing.timetable import NOBODY, Timetable


@by_reference
class Raising(NamedTuple):
    order: Permutation
    """The order in which to time the jobs. The first one that has changed always goes next."""
    ranks: Ints
    """[job]: its position in that order."""
    changed: Flags
    """[rank]"""
    timed: Ints
    """[job]: how often it has been timed."""
    streaks: Ints
    """[rank]: how often it has been timed since it and all jobs before it were last at rest."""
    next_on_unit: Ints
    """[operation], like the rest: the job that has the unit after it, or `NOBODY`."""
    next_in_place: Ints
    """The job that has its place in the buffer after it, or `NOBODY`."""
    cleared: Ints
    """When that place is free again."""
    cursors: Ints
    """An interval of its unit's hours that is not after its start."""


def raising_for(shop: Shop, table: Timetable, order: Permutation) -> Raising:
    def jobs_behind(links: Ints) -> Ints:
        behind, is_linked = np.full_like(links, NOBODY), links != NOBODY
        behind[links[is_linked]] = shop.operations.jobs[is_linked]
        return behind

    return Raising(
        order=order,
        ranks=ranks_in(order),
        changed=np.ones(shop.job_count, np.bool_),
        timed=np.zeros(shop.job_count, np.int64),
        streaks=np.zeros(shop.job_count, np.int64),
        next_on_unit=jobs_behind(table.previous),
        next_in_place=jobs_behind(table.ahead),
        cleared=np.zeros(shop.operation_count, np.int64),
        cursors=np.zeros(shop.operation_count, np.int64),
    )


@lean_kernel
def raise_times(
    operations: Operations,
    jobs: Jobs,
    plant: Plant,
    table: Timetable,
    raising: Raising,
    ceiling: int,
    patience: int,
) -> int:
    """It gives up when a job ends above the ceiling, or when it has timed more operations again
    than it has patience for. Some job is then still marked as changed. Return the patience left."""
    rank = 0
    while rank < len(raising.order):
        if not raising.changed[rank]:
            raising.streaks[rank], rank = 0, rank + 1
            continue
        job = raising.order[rank]
        first, last = first_planned(operations, jobs, job), jobs.first_operations[job + 1]
        size = last - jobs.first_operations[job]
        raising.timed[job] += 1
        raising.streaks[rank] += 1
        patience += size * (raising.timed[job] == 1)  # A job's very first round is free.

        _wait_for_units(plant, table, raising, first, last)
        _go_forward(plant, table, raising, first, last, jobs.releases[job])
        patience -= size
        while not _keep_the_waits(plant, table, raising, first, last) and patience >= 0:
            _go_forward(plant, table, raising, first, last, jobs.releases[job])
            patience -= size
        table.job_ends[job] = table.ends[last - 1]
        if patience < 0 or table.job_ends[job] > ceiling:
            break
        raising.changed[rank] = False
        rank = _pass_the_buffers(plant, table, raising, jobs.first_operations[job], last, rank)
    return patience


@inner_kernel
def _wait_for_units(
    plant: Plant, table: Timetable, raising: Raising, first: int, last: int
) -> None:
    """Each operation from `first` up to `last` starts no sooner than its unit is changed over."""
    for operation in range(first, last):
        unit, previous = table.units[operation], table.previous[operation]
        if previous != NOBODY:
            table.freed[operation] = max(table.freed[operation], table.leaves[previous])
        freed, changeover = table.freed[operation], table.changeovers[operation]
        changed, cursor = finish(plant.hours, unit, plant.hours.first[unit], freed, changeover)
        table.changed[operation], raising.cursors[operation] = changed, cursor
        table.starts[operation] = max(table.starts[operation], changed)


@outlined_kernel
def _go_forward(
    plant: Plant, table: Timetable, raising: Raising, first: int, last: int, arrival: int
) -> None:
    """Each operation starts no sooner than its job arrives."""
    for operation in range(first, last):
        table.arrivals[operation] = arrival
        _begin(plant, table, raising, operation, max(table.starts[operation], arrival))
        arrival = table.ends[operation] + plant.transfers[table.machines[operation]]


@inner_kernel
def _keep_the_waits(
    plant: Plant, table: Timetable, raising: Raising, first: int, last: int
) -> bool:
    """Going backward, put off each operation after which the job would wait too long.

    Return whether the times have settled. They have not if a break made an operation end too late
    for the next one. So every further round passes a break, and the calendars do end.
    """
    is_settled = True
    for operation in range(last - 2, first - 1, -1):
        machine, next_start = table.machines[operation], table.starts[operation + 1]
        least_end = next_start - plant.transfers[machine] - plant.max_waits[machine]
        if table.ends[operation] < least_end:
            unit, time = table.units[operation], table.durations[operation]
            ready = start_for_end(plant, machine, unit, raising.cursors[operation], time, least_end)
            _begin(plant, table, raising, operation, ready)
            table.arrivals[operation + 1] = table.ends[operation] + plant.transfers[machine]
            is_settled &= table.arrivals[operation + 1] <= next_start
    return is_settled


@outlined_kernel
def _begin(plant: Plant, table: Timetable, raising: Raising, operation: int, ready: int) -> None:
    machine, unit = table.machines[operation], table.units[operation]
    cursor = interval_at(plant.hours, unit, raising.cursors[operation], ready)
    time = table.durations[operation]
    end, _ = process(plant, machine, unit, cursor, ready, time)
    table.starts[operation] = start_of(plant, machine, unit, cursor, ready, time, end)
    table.ends[operation], raising.cursors[operation] = end, cursor


@inner_kernel
def _pass_the_buffers(
    plant: Plant, table: Timetable, raising: Raising, first: int, last: int, rank: int
) -> int:
    """Set when a job leaves each unit and each place. Return the least rank that has changed.

    A job stays on its unit until it has somewhere to go: a place in the buffer, or its next unit.
    """
    for operation in range(first, last):
        origin, may_leave = table.origins[operation], 0
        if origin != NOWHERE and plant.buffers[origin] < FOREVER:
            start, ahead = table.starts[operation], table.ahead[operation]
            has_place = 0 if ahead == NOBODY else raising.cleared[ahead]
            if max(start, has_place) > raising.cleared[operation]:
                raising.cleared[operation] = max(start, has_place)
                rank = _mark_changed(raising, raising.next_in_place[operation], rank)
            may_arrive = min(start, has_place) if plant.buffers[origin] else start
            may_leave = may_arrive - plant.transfers[origin]
        if operation > first:
            rank = _leave_unit(table, raising, operation - 1, may_leave, rank)
    return _leave_unit(table, raising, last - 1, 0, rank)


@inner_kernel
def _leave_unit(
    table: Timetable, raising: Raising, operation: int, earliest: int, rank: int
) -> int:
    leaves = max(table.ends[operation], earliest)
    if leaves <= table.leaves[operation]:
        return rank
    table.leaves[operation] = leaves
    return _mark_changed(raising, raising.next_on_unit[operation], rank)


@inner_kernel
def _mark_changed(raising: Raising, job: int, rank: int) -> int:
    """Return the rank from which to go on."""
    if job == NOBODY:
        return rank
    raising.changed[raising.ranks[job]] = True
    return int(min(rank, raising.ranks[job]))
