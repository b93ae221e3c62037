"""The operations that hold up the makespan."""

import numpy as np

from goulot.jit import inner_kernel, lean_kernel
from goulot.line.arrays import Flags, Ints
from goulot.line.hours import Hours, latest_start, worked_by
from goulot.line.model import Line
from goulot.line.rules import Rules
from goulot.line.timing import NOBODY, Timetable


def critical_operations(line: Line, table: Timetable) -> Flags:
    """[changeover or processing, job, machine]: whether any more of it delays the makespan."""
    critical = np.zeros((2, *table.ends.shape), np.bool_)
    needed = np.full(line.units, table.makespan)
    _mark(line.rules, table, needed, np.full(line.jobs, -1), critical)
    return critical


def critical_path_time(line: Line, table: Timetable) -> Ints:
    """The elapsed time that one path spends on each machine, from the last operation back.

    It follows whatever each operation waited for, and stays on its machine where both came at once.
    Changeovers, breaks and the transfer after a machine count as that machine's.
    """
    spent, order = np.zeros(line.machines, np.int64), table.orders[-1]
    last = table.ends.size - 1 - int(table.ends[order].ravel()[::-1].argmax())
    position, k = divmod(last, line.machines)
    _follow(line.rules.visits, table, int(order[position]), k, spent)
    return spent


@lean_kernel
def _mark(rules: Rules, table: Timetable, needed: Ints, due_next: Ints, critical: Flags) -> None:
    """`needed` is the latest time at which each unit must be free for the jobs behind, and
    `due_next` the latest start of each job's next operation."""
    hours, makespan = rules.hours, needed[0]
    for k in range(len(table.orders) - 1, -1, -1):
        for job in table.orders[k, ::-1]:
            if not rules.visits[job, k]:
                continue
            unit, for_job = table.units[job, k], due_next[job] - rules.transfers[k]
            end = min(needed[unit], makespan if due_next[job] < 0 else for_job)
            start = due_next[job] = latest_start(hours, unit, end, table.durations[job, k])
            needed[unit] = latest_start(hours, unit, start, table.changeovers[job, k])
            critical[0, job, k] = _no_work_between(hours, unit, table.changed[job, k], start)
            critical[1, job, k] = _no_work_between(hours, unit, table.ends[job, k], end)


@inner_kernel
def _no_work_between(hours: Hours, unit: int, since: int, until: int) -> bool:
    return worked_by(hours, unit, since) == worked_by(hours, unit, until)


@lean_kernel
def _follow(visits: Flags, table: Timetable, job: int, k: int, spent: Ints) -> None:
    until = table.ends[job, k]
    while k >= 0 and visits[job, k]:
        by_unit = table.changed[job, k] >= table.arrivals[job, k]
        since = table.freed[job, k] if by_unit else table.arrivals[job, k]
        spent[k] += until - since
        until = since
        if not by_unit:
            k -= 1
            while k >= 0 and not visits[job, k]:
                k -= 1
        elif table.previous[job, k] != NOBODY:
            job = table.previous[job, k]
        else:  # The unit was busy with earlier work.
            spent[k] += until
            return
