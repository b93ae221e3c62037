"""Why a job ends when it does: each moment in which it is not processed has one cause."""

from typing import NamedTuple

import numpy as np

from goulot.compiling.jit import lean_kernel
from goulot.explain.causes import Cause
from goulot.shop.arrays import FOREVER, Ints, sums_by
from goulot.shop.hours import worked_between
from goulot.shop.model import Jobs, Operations, Plant, Shop, first_planned
from goulot.shop.timing.operation import attempt, first_front, process, start_of
from goulot.shop.timing.timetable import Timetable


class Delays(NamedTuple):
    """The time that each job loses to each cause at each machine. A job's longest comes first."""

    rows: Ints
    """The job's position among those that were asked about."""
    machines: Ints
    causes: Ints
    times: Ints


def delays_of(shop: Shop, table: Timetable, jobs: Ints) -> Delays:
    operations = shop.operations_of(jobs)
    rows = np.arange(len(jobs)).repeat(shop.route_lengths[jobs])
    shape = len(jobs), shop.machine_count, len(Cause)
    cells, amounts = [], []
    for cause, lost in _time_lost(shop, table, operations).items():
        machines, some = table.origins if cause == Cause.TRANSFER else table.machines, lost != 0
        cells.append(np.ravel_multi_index((rows[some], machines[operations[some]], cause), shape))
        amounts.append(lost[some])
    distinct, groups = np.unique(np.concatenate(cells), return_inverse=True)
    times = sums_by(groups, np.concatenate(amounts), len(distinct))
    rows, machines, causes = np.unravel_index(distinct, shape)
    order = np.lexsort((-times, rows))
    return Delays(rows[order], machines[order], causes[order], times[order])


def _time_lost(shop: Shop, table: Timetable, operations: Ints) -> dict[Cause, Ints]:
    """For each of these operations: from when its job left the unit before, until it leaves this
    one. Waiting for the unit counts only while the unit is open, and the rest is working hours."""
    jobs, hours, units = shop.operations.jobs[operations], shop.plant.hours, table.units[operations]
    is_first, is_running = shop.is_first[operations], shop.operations.is_running[operations]
    sets_out = np.where(is_first, shop.jobs.entered[jobs], table.leaves[operations - 1])
    transfers = shop.plant.transfers[table.origins[operations]]
    arrives = np.where(is_first, shop.jobs.releases[jobs] * ~is_running, sets_out + transfers)
    freed = np.maximum(table.freed[operations], arrives)
    changed = np.maximum(table.changed[operations], arrives)

    put_off = np.zeros_like(operations)
    if (
        limited := (shop.plant.max_waits[table.machines[operations]] < FOREVER) & ~is_running
    ).any():
        starts = changed[limited]
        _move_to_first_starts(shop.plant, table, operations[limited], starts)
        put_off[limited] = table.starts[operations[limited]] - starts
    load = worked_between(hours, units, arrives, freed)
    changeovers = worked_between(hours, units, freed, changed)
    idle = (table.ends - table.durations)[operations] - arrives
    return {
        Cause.TRANSFER: arrives - sets_out,
        Cause.LOAD: load,
        Cause.CHANGEOVERS: changeovers,
        Cause.MAX_WAIT: put_off,
        Cause.WORKING_HOURS: idle - load - changeovers - put_off,
        Cause.BLOCKING: (table.leaves - table.ends)[operations],
    }


@lean_kernel
def _move_to_first_starts(plant: Plant, table: Timetable, operations: Ints, times: Ints) -> None:
    """From when each operation is ready, to when its unit's hours would first let it start."""
    for i, operation in enumerate(operations):
        machine, unit = table.machines[operation], table.units[operation]
        cursor, time = plant.hours.first[unit], table.durations[operation]
        end, _ = process(plant, machine, unit, cursor, times[i], time)
        times[i] = start_of(plant, machine, unit, cursor, times[i], time, end)


def earliest_ends(shop: Shop, jobs: Ints) -> Ints:
    """When each of these jobs would end if only it were left to plan, and nothing held it."""
    ends, front, machines = (
        shop.jobs.releases[jobs],
        first_front(shop.plant),
        shop.machines_of_units,
    )
    _time_alone(shop.operations, shop.jobs, shop.plant, machines, front, jobs, ends)
    return ends


@lean_kernel
def _time_alone(
    operations: Operations,
    jobs: Jobs,
    plant: Plant,
    machines_of_units: Ints,
    front: Ints,
    chosen: Ints,
    ends: Ints,
) -> None:
    """Each operation takes the unit on which it ends first."""
    for row, job in enumerate(chosen):
        arrival, transfer = jobs.releases[job], 0
        for operation in range(
            first_planned(operations, jobs, job), jobs.first_operations[job + 1]
        ):
            ends[row], family, firsts = (
                FOREVER,
                operations.families[operation],
                operations.first_choices,
            )
            for choice in range(firsts[operation], firsts[operation + 1]):
                unit, time = operations.units[choice], operations.times[choice]
                machine = machines_of_units[unit]
                _, _, end, _ = attempt(plant, front, machine, unit, family, arrival, time)
                if end < ends[row]:
                    ends[row], transfer = end, plant.transfers[machine]
            arrival = ends[row] + transfer
