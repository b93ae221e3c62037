"""When each operation of a plan runs. Every reported figure comes from `timetable`."""

from weakref import WeakKeyDictionary

import numpy as np

from goulot.compiling.jit import kernel, lean_kernel
from goulot.shop.arrays import Ints, Permutation, ascending
from goulot.shop.in_force import HOLDS, QUEUES
from goulot.shop.model import Line
from goulot.shop.plan import Plan, common_order, frozen_first, orders_in, queues_of, units_in
from goulot.shop.rules import DURATION, END, ON_UNIT, START, Rules
from goulot.shop.timing.holding.timing import held
from goulot.shop.timing.operation import (
    CURSOR,
    FREE,
    attempt,
    first_front,
    occupy,
    run_job,
    start_of,
)
from goulot.shop.timing.timetable import NOBODY, Timetable, UntimeableError

_KNOWN = WeakKeyDictionary[Plan, tuple[Line, Timetable]]()
"""Timing with holds is costly, and a plan is timed to be judged, reported and written up."""


def timetable(line: Line, plan: Plan) -> Timetable:
    """Raises `UntimeableError` if buffers or waits allow no timing of the plan."""
    if not line.has(HOLDS):
        return as_if_free(line, plan)
    known_line, table = _KNOWN.get(plan, (None, None))
    if not (known_line and table and _have_one_timing(known_line, line)):
        table = held(line, as_if_free(line, plan))
        _KNOWN[plan] = line, table
    return table


def timetable_if_quickly_found(line: Line, plan: Plan) -> Timetable | None:
    """For trying many plans of which most may have no timing. To be sure of that takes long."""
    try:
        return held(line, as_if_free(line, plan), in_a_hurry=True)
    except UntimeableError:
        return None


def _have_one_timing(line: Line, other: Line) -> bool:
    """Whether one is a copy of the other with, at most, other goals or another kind of plan."""
    fields = set(Rules._fields) - {"objective", "later_goals", "overtaking", "changeover_penalties"}
    return line.times is other.times and all(
        getattr(line.rules, name) is getattr(other.rules, name) for name in fields
    )


def as_if_free(line: Line, plan: Plan) -> Timetable:
    """The timing if no buffer and no waiting limit held a job."""
    rules, shape = line.rules, (line.jobs, line.machines)
    links, times = np.full((2, *shape), NOBODY), np.zeros((7, *shape), np.int64)
    table = Timetable(orders_in(line, plan), units_in(line, plan).copy(), *links, *times, times[-1])  # type: ignore[call-arg]
    last_jobs, (jobs, _) = np.full(line.units, NOBODY), line.running
    if len(jobs):
        facts = rules.begun[jobs]
        table.units[line.running], last_jobs[facts[:, ON_UNIT]] = facts[:, ON_UNIT], jobs
        table.starts[line.running], table.ends[line.running] = facts[:, [START, END]].T.clip(0)
        table.durations[line.running] = facts[:, DURATION]
    _fill(line.times, rules, first_front(rules), last_jobs, table)
    return table


def listed_order(line: Line, table: Timetable) -> Permutation:
    """The order in which a schedule lists the jobs. With queues it depends on those alone: frozen
    jobs, then the others by their first start, as far as that keeps a common order."""
    if not line.has(QUEUES):
        return np.asarray(table.orders[0])
    first = np.arange(line.jobs), line.operations.argmax(axis=1)
    by_start = np.lexsort((table.ends[first] > table.starts[first], table.starts[first]))
    if line.rules.overtaking:
        return frozen_first(line, by_start)
    queues = queues_of(line, Plan(table.orders, table.units))
    return common_order(queues, frozen_first(line, by_start))


def in_order_of_starts(line: Line, plan: Plan) -> Plan:
    """The same queues, merged so that neighbours in a machine's order are near in time."""
    table = timetable(line, plan)
    moments = np.maximum.accumulate(np.maximum(table.starts, line.rules.releases[:, None]), axis=1)
    merged = (order[ascending(moments[order, k])] for k, order in enumerate(table.orders))
    return Plan(np.array([frozen_first(line, order) for order in merged]), table.units)


def run_jobs(line: Line, sequence: Permutation) -> tuple[Ints, Ints]:
    """On single machines: the end of each job of the sequence, and the front that they leave."""
    ends, front = np.empty(len(sequence), np.int64), first_front(line.rules)
    _run_jobs(line.times, line.rules, sequence, front, ends)
    return ends, front


@lean_kernel
def _run_jobs(times: Ints, rules: Rules, sequence: Permutation, front: Ints, ends: Ints) -> None:
    for i, job in enumerate(sequence):
        ends[i] = run_job(times, rules, job, front)[0]


@kernel
def _fill(times: Ints, rules: Rules, front: Ints, last_jobs: Ints, table: Timetable) -> None:
    """As if nothing held a job. `table.leaves` is `table.ends`."""
    arrivals = rules.releases.copy()
    for k in range(len(table.orders)):
        for job in table.orders[k]:
            if not rules.visits[job, k]:
                continue
            unit, family, arrival = table.units[job, k], rules.families[job, k], arrivals[job]
            time = times[job, unit]
            changeover, changed, end, cursor = attempt(rules, front, k, unit, family, arrival, time)
            start = start_of(rules, k, unit, front[CURSOR, unit], max(changed, arrival), time, end)
            table.previous[job, k], table.durations[job, k] = last_jobs[unit], time
            table.freed[job, k], table.arrivals[job, k] = front[FREE, unit], arrival
            table.changeovers[job, k], table.changed[job, k] = changeover, changed
            table.starts[job, k], table.ends[job, k] = start, end
            occupy(front, unit, end, family, cursor)
            last_jobs[unit], arrivals[job] = job, end + rules.transfers[k]
