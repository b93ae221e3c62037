"""The operations that hold up the makespan."""

import numpy as np

from goulot.jit import kernel
from goulot.line.arrays import Flags, Ints
from goulot.line.hours import latest_start, worked_by
from goulot.line.model import Line
from goulot.line.rules import Rules
from goulot.line.timing import Timetable


def critical_operations(line: Line, table: Timetable) -> Flags:
    """[changeover or processing, position, machine]: whether any more of it delays the makespan."""
    critical = np.zeros((2, *table.ends.shape), np.bool_)
    _mark(line.times, line.rules, table, np.full(line.machines, table.makespan), critical)
    return critical


def critical_path_time(line: Line, table: Timetable) -> Ints:
    """The elapsed time that one path spends on each machine, from the last operation back.

    It follows whatever each operation waited for, and stays on its machine where both came at once.
    Changeovers, breaks and the transfer after a machine count as that machine's.
    """
    spent = np.zeros(line.machines, np.int64)
    last = table.ends.size - 1 - int(table.ends.ravel()[::-1].argmax())
    _follow(line.rules.visits[table.sequence], table, *divmod(last, line.machines), spent)
    return spent


@kernel
def _mark(times: Ints, rules: Rules, table: Timetable, needed: Ints, critical: Flags) -> None:
    """`needed` is the latest time at which each machine must be free for the jobs behind."""
    hours, makespan = rules.hours, needed[0]
    for i in range(len(table.sequence) - 1, -1, -1):
        job, due_next = table.sequence[i], -1
        for k in range(times.shape[1] - 1, -1, -1):
            if not rules.visits[job, k]:
                continue
            end = min(needed[k], makespan if due_next < 0 else due_next - rules.transfers[k])
            due_next = latest_start(hours, k, end, times[job, k])
            needed[k] = latest_start(hours, k, due_next, table.changeovers[i, k])
            changed = table.changed[i, k]
            critical[0, i, k] = worked_by(hours, k, due_next) == worked_by(hours, k, changed)
            critical[1, i, k] = worked_by(hours, k, end) == worked_by(hours, k, table.ends[i, k])


@kernel
def _follow(visits: Flags, table: Timetable, i: int, k: int, spent: Ints) -> None:
    until = table.ends[i, k]
    while i >= 0 and k >= 0:
        if not visits[i, k]:
            return
        by_machine = table.changed[i, k] >= table.arrivals[i, k]
        since = table.freed[i, k] if by_machine else table.arrivals[i, k]
        spent[k] += until - since
        until = since
        up, left = (1, 0) if by_machine else (0, 1)
        i, k = i - up, k - left
        while i >= 0 and k >= 0 and not visits[i, k]:
            i, k = i - up, k - left
        if i < 0:  # The machine was busy with earlier work.
            spent[k] += until
