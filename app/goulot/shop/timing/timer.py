"""The one timer. Every figure in an answer comes from `timetable`, whatever found the plan."""

from weakref import WeakKeyDictionary

import numpy as np

from goulot.compiling.jit import inner_kernel, lean_kernel
from goulot.shop.arrays import Ints, Permutation
from goulot.shop.model import Jobs, Operations, Plant, Shop, first_planned
from goulot.shop.plan import Plan, common_order, frozen_first, job_queues_of, sequence_of
from goulot.shop.progress import NOWHERE
from goulot.shop.timing.holding.timing import held
from goulot.shop.timing.operation import CURSOR, FREE, attempt, first_front, occupy, start_of
from goulot.shop.timing.timetable import NOBODY, Timetable, UntimeableError

_KNOWN = WeakKeyDictionary[Plan, tuple[Shop, Timetable]]()
"""Timing under holds is costly, and one plan is timed to be judged, reported and written up."""


def timetable(shop: Shop, plan: Plan) -> Timetable:
    """Each operation runs as early as the plan and the rules allow.

    Raises `UntimeableError` if buffers or waiting limits allow no timing of the plan.
    """
    if not shop.holds_jobs:
        return as_if_free(shop, plan)
    known_shop, table = _KNOWN.get(plan, (None, None))
    if not (known_shop and table and _differ_only_in_aims(known_shop, shop)):
        table = held(shop, as_if_free(shop, plan))
        _KNOWN[plan] = shop, table
    return table


def timetable_if_quickly_found(shop: Shop, plan: Plan) -> Timetable | None:
    """For trying many plans, of which most may have no timing. To be sure of that takes long."""
    try:
        return held(shop, as_if_free(shop, plan), in_a_hurry=True)
    except UntimeableError:
        return None


def _differ_only_in_aims(shop: Shop, other: Shop) -> bool:
    return (
        shop.operations is other.operations
        and shop.jobs is other.jobs
        and shop.plant is other.plant
    )


def as_if_free(shop: Shop, plan: Plan) -> Timetable:
    """The timing if no buffer and no waiting limit held a job. One pass finds it."""
    size, units = shop.operation_count, shop.operations.units[plan.choices]
    origins, previous, ahead = np.full((3, size), NOBODY)
    changeovers, arrivals, freed, changed, starts, ends = np.zeros((6, size), np.int64)
    table = Timetable(
        order=plan.order,
        choices=plan.choices,
        units=units,
        machines=units if shop.unit_count == shop.machine_count else shop.machines_of_units[units],
        origins=origins,
        previous=previous,
        ahead=ahead,
        durations=shop.operations.times[plan.choices],
        changeovers=changeovers,
        arrivals=arrivals,
        freed=freed,
        changed=changed,
        starts=starts,
        ends=ends,
        leaves=ends,
        job_ends=np.zeros(shop.job_count, np.int64),
    )
    front, last_operations = first_front(shop.plant), np.full(shop.unit_count, NOBODY)
    _dispatch_all(shop.operations, shop.jobs, shop.plant, front, last_operations, table)
    return table


@lean_kernel
def _dispatch_all(
    operations: Operations,
    jobs: Jobs,
    plant: Plant,
    front: Ints,
    last_operations: Ints,
    table: Timetable,
) -> None:
    """`last_operations` is [unit], and goes on with the front."""
    _note_what_is_running(jobs, last_operations, table)
    for operation in table.order:
        if operations.is_running[operation]:
            continue
        job, family = operations.jobs[operation], operations.families[operation]
        machine, unit = table.machines[operation], table.units[operation]
        origin, arrival = jobs.begun[job]["machine"], jobs.releases[job]
        if operation > first_planned(operations, jobs, job):
            origin = table.machines[operation - 1]
            arrival = table.ends[operation - 1] + plant.transfers[origin]

        time = table.durations[operation]
        changeover, changed, end, cursor = attempt(
            plant, front, machine, unit, family, arrival, time
        )
        ready = max(changed, arrival)
        start = start_of(plant, machine, unit, front[CURSOR, unit], ready, time, end)

        table.origins[operation], table.arrivals[operation] = origin, arrival
        table.previous[operation], table.freed[operation] = last_operations[unit], front[FREE, unit]
        table.changeovers[operation], table.changed[operation] = changeover, changed
        table.starts[operation], table.ends[operation], table.job_ends[job] = start, end, end
        occupy(front, unit, end, family, cursor)
        last_operations[unit] = operation


@inner_kernel
def _note_what_is_running(jobs: Jobs, last_operations: Ints, table: Timetable) -> None:
    for job in range(len(jobs.begun)):
        fact, operation = jobs.begun[job], jobs.first_operations[job]
        if fact["unit"] != NOWHERE:
            table.starts[operation] = max(fact["start"], 0)
            table.ends[operation] = table.job_ends[job] = max(fact["end"], 0)
            last_operations[fact["unit"]] = operation


def listed_order(shop: Shop, table: Timetable) -> Permutation:
    """The order in which a schedule lists the jobs.

    With queues it depends on those alone. The frozen jobs come first, and then the others by their
    first start, as far as that agrees with every queue on a line without overtaking.
    """
    if not (shop.has_queues and shop.operation_count):
        return sequence_of(shop, table.plan)
    starts, ends = table.starts[shop.is_first], table.ends[shop.is_first]
    by_start = frozen_first(shop.frozen, np.lexsort((ends > starts, starts)))
    return by_start if shop.overtaking else common_order(job_queues_of(shop, table.plan), by_start)
