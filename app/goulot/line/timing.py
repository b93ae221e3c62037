"""When each operation of a sequence runs. Every reported figure comes from `timetable`.

`operate` holds the timing rules. A front is the state of the machines after some jobs.
"""

from typing import NamedTuple

import numpy as np

from goulot.jit import inner_kernel, kernel, lean_kernel
from goulot.line.arrays import Ints, Permutation
from goulot.line.hours import finish, interval_at
from goulot.line.model import Line
from goulot.line.rules import Rules, changeover_row

FREE, FAMILY, CURSOR = range(3)
"""A front's rows: when each machine is free, what it last ran, and where it is in its hours."""


class Timetable(NamedTuple):
    """Each operation as early as the sequence allows. Arrays are [position, machine].

    Where a job skips a machine, its entries are 0.
    """

    sequence: Permutation
    freed: Ints
    """When the machine was free for this job's changeover."""
    changeovers: Ints
    changed: Ints
    """When that changeover ended."""
    arrivals: Ints
    starts: Ints
    ends: Ints

    @property
    def makespan(self) -> int:
        return int(self.ends.max())


def timetable(line: Line, sequence: Permutation) -> Timetable:
    table = Timetable(sequence, *np.zeros((6, len(sequence), line.machines), np.int64))
    _fill(line.times, line.rules, first_front(line.rules), table)
    return table


def first_front(rules: Rules) -> Ints:
    return np.array([rules.available, rules.initial_families, rules.hours.first])


def run_jobs(line: Line, sequence: Permutation) -> tuple[Ints, Ints]:
    """The end of each job of the sequence, and the front that they leave."""
    ends, front = np.empty(len(sequence), np.int64), first_front(line.rules)
    _run_jobs(line.times, line.rules, sequence, front, ends)
    return ends, front


@inner_kernel
def operate(
    rules: Rules, front: Ints, k: int, family: int, arrival: int, time: int
) -> tuple[int, int, int]:
    """Run one operation on machine k. Return its changeover, that changeover's end, and its own."""
    row = changeover_row(rules.changeovers, front[FAMILY, k], family)
    changeover = rules.changeovers.times[row, k]
    changed, cursor = finish(rules.hours, k, front[CURSOR, k], front[FREE, k], changeover)
    end, cursor = finish(rules.hours, k, cursor, max(changed, arrival), time)
    front[FREE, k], front[FAMILY, k], front[CURSOR, k] = end, family, cursor
    return changeover, changed, end


@lean_kernel
def run_job(times: Ints, rules: Rules, job: int, before: Ints, after: Ints) -> int:
    """Move a front past one job, and return that job's end. `after` may be `before`."""
    arrival = end = rules.releases[job]
    for k in range(times.shape[1]):
        after[FREE, k], after[FAMILY, k] = before[FREE, k], before[FAMILY, k]
        after[CURSOR, k] = before[CURSOR, k]
        if rules.visits[job, k]:
            _, _, end = operate(rules, after, k, rules.families[job], arrival, times[job, k])
            arrival = end + rules.transfers[k]
    return int(end)


@lean_kernel
def _run_jobs(times: Ints, rules: Rules, sequence: Permutation, front: Ints, ends: Ints) -> None:
    for i, job in enumerate(sequence):
        ends[i] = run_job(times, rules, job, front, front)


@kernel
def _fill(times: Ints, rules: Rules, front: Ints, table: Timetable) -> None:
    for i, job in enumerate(table.sequence):
        arrival = rules.releases[job]
        for k in range(times.shape[1]):
            if not rules.visits[job, k]:
                continue
            table.freed[i, k], table.arrivals[i, k] = front[FREE, k], arrival
            cursor, time = front[CURSOR, k], times[job, k]
            changeover, changed, end = operate(rules, front, k, rules.families[job], arrival, time)
            start = max(changed, arrival)
            if time:
                start = max(start, rules.hours.opens[interval_at(rules.hours, k, cursor, start)])
            table.changeovers[i, k], table.changed[i, k] = changeover, changed
            table.starts[i, k], table.ends[i, k] = start, end
            arrival = end + rules.transfers[k]
