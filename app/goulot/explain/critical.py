"""The operations that hold up the makespan."""

from typing import NamedTuple

import numpy as np

from goulot.compiling.jit import inner_kernel, lean_kernel
from goulot.compiling.references import by_reference
from goulot.shop.arrays import FOREVER, Flags, Ints, ascending
from goulot.shop.hours import Hours, latest_start, latest_unbroken_start, worked_by
from goulot.shop.in_force import HOLDS
from goulot.shop.model import Line
from goulot.shop.rules import NOWHERE, PAUSE, Rules
from goulot.shop.timing.operation import process
from goulot.shop.timing.timetable import NOBODY, Timetable

CHANGEOVER, PROCESSING, BLOCKED = range(3)
_MOST_PASSES = 30
"""Where queues overtake and jobs are held, a delay can reach far back and forth."""


@by_reference
class _Latest(NamedTuple):
    """[job, machine]: the latest times that keep the makespan."""

    starts: Ints
    ends: Ints
    leaves: Ints
    cleared: Ints
    """When its place in the buffer must be free for the job behind."""
    next_machines: Ints


def critical_operations(line: Line, table: Timetable) -> Flags:
    """[kind of bar, job, machine]: whether any delay to it delays the makespan."""
    times = np.full((4, *table.ends.shape), table.makespan)
    latest = _Latest(times[0], times[1], times[2], times[3], line.next_machines)
    jobs, machines = _backward(line, table)
    # What is running has no place in the orders, and so needs a second pass.
    passes = _MOST_PASSES if line.has(HOLDS) or len(line.running[0]) else 1
    for passes_left in reversed(range(passes)):
        before = times.sum() if passes_left else None
        _lower(line.rules, line.operations, table, jobs, machines, latest)
        if passes_left and times.sum() == before:
            break
    critical = np.zeros((3, *table.ends.shape), np.bool_)
    _mark(line.rules, line.operations, table, latest, critical)
    return critical


def _backward(line: Line, table: Timetable) -> tuple[Ints, Ints]:
    """An order of the operations in which each comes after those that it could delay."""
    machines = np.arange(line.machines)
    if not line.has(HOLDS):
        return table.orders[::-1, ::-1].ravel().copy(), machines[::-1].repeat(line.jobs)
    back_and_forth = np.r_[machines[::-1], machines, machines[::-1]]
    jobs = ascending(-table.ends.max(axis=1)) if line.rules.overtaking else table.orders[0, ::-1]
    return jobs.repeat(len(back_and_forth)), np.tile(back_and_forth, line.jobs)


@lean_kernel
def _lower(
    rules: Rules, operations: Flags, table: Timetable, jobs: Ints, machines: Ints, latest: _Latest
) -> None:
    hours = rules.hours
    for i in range(len(jobs)):
        job, k = jobs[i], machines[i]
        next_machine = latest.next_machines[job, k]
        if next_machine != NOWHERE and latest.cleared[job, k] < latest.starts[job, next_machine]:
            latest.starts[job, next_machine] = latest.cleared[job, k]
        if table.ahead[job, k] != NOBODY:
            _at_most(latest.cleared, table.ahead[job, k], k, latest.cleared[job, k])
        if not operations[job, k]:
            continue
        _at_most(latest.ends, job, k, latest.leaves[job, k])
        if next_machine != NOWHERE:
            _at_most(latest.ends, job, k, latest.starts[job, next_machine] - rules.transfers[k])
        if rules.visits[job, k]:
            unit, end, time = table.units[job, k], latest.ends[job, k], table.durations[job, k]
            if rules.on_break[k] == PAUSE:
                _at_most(latest.starts, job, k, latest_start(hours, unit, end, time))
            else:
                _at_most(latest.starts, job, k, latest_unbroken_start(hours, unit, end, time))
            if table.previous[job, k] != NOBODY:
                freed = latest_start(hours, unit, latest.starts[job, k], table.changeovers[job, k])
                _at_most(latest.leaves, table.previous[job, k], k, freed)
        if rules.holds and next_machine != NOWHERE:
            _pull_next(rules, table, job, k, latest)


@inner_kernel
def _pull_next(rules: Rules, table: Timetable, job: int, k: int, latest: _Latest) -> None:
    """The job's next start is held by its waiting limit, and by when it must leave this unit."""
    next_machine, transfer = latest.next_machines[job, k], rules.transfers[k]
    if rules.max_waits[k] < FOREVER and rules.visits[job, k]:
        unit, start, time = table.units[job, k], latest.starts[job, k], table.durations[job, k]
        end, _ = process(rules, k, unit, rules.hours.first[unit], start, time)
        _at_most(latest.starts, job, next_machine, end + transfer + rules.max_waits[k])
    if rules.buffers[k] == FOREVER:
        return
    arrives, ahead = latest.leaves[job, k] + transfer, table.ahead[job, k]
    if ahead != NOBODY and table.starts[job, next_machine] > table.leaves[job, k] + transfer:
        _at_most(latest.cleared, ahead, k, arrives)
    elif table.leaves[job, k] > table.ends[job, k] or rules.buffers[k] == 0:
        _at_most(latest.starts, job, next_machine, arrives)


@inner_kernel
def _at_most(times: Ints, job: int, k: int, time: int) -> None:
    times[job, k] = min(times[job, k], time)


@lean_kernel
def _mark(
    rules: Rules, operations: Flags, table: Timetable, latest: _Latest, critical: Flags
) -> None:
    hours = rules.hours
    for job in range(len(operations)):
        for k in range(operations.shape[1]):
            if not operations[job, k]:
                continue
            unit, start, end = table.units[job, k], latest.starts[job, k], table.ends[job, k]
            critical[CHANGEOVER, job, k] = _no_work_between(
                hours, unit, table.changed[job, k], start
            )
            critical[BLOCKED, job, k] = latest.leaves[job, k] <= table.leaves[job, k]
            is_stuck = start <= table.starts[job, k] and rules.visits[job, k]
            if rules.on_break[k] == PAUSE:
                is_stuck |= _no_work_between(hours, unit, end, latest.ends[job, k])
            critical[PROCESSING, job, k] = is_stuck or latest.ends[job, k] <= end


@inner_kernel
def _no_work_between(hours: Hours, unit: int, since: int, until: int) -> bool:
    return worked_by(hours, unit, since) >= worked_by(hours, unit, until)
