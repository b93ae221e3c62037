"""One chain of operations that makes up the makespan."""

import numpy as np

from goulot.compiling.jit import inner_kernel, lean_kernel
from goulot.shop.arrays import Flags, Ints
from goulot.shop.model import Line
from goulot.shop.rules import NOWHERE, Rules
from goulot.shop.timing.timetable import NOBODY, Timetable


def critical_path_time(line: Line, table: Timetable) -> Ints:
    """The elapsed time that one path spends on each machine, from the last operation back.

    It follows whatever each operation waited for, and stays on its machine where both came at once.
    Changeovers, breaks and the transfer after a machine count as that machine's. Blocked time
    counts for the machine that the job waited for.
    """
    spent, order = np.zeros(line.machines, np.int64), table.orders[-1]
    last = table.ends.size - 1 - int(table.ends[order].ravel()[::-1].argmax())
    position, k = divmod(last, line.machines)
    unseen = line.operations.copy()
    _follow(line.rules, line.next_machines, unseen, table, (int(order[position]), k), spent)
    return spent


@lean_kernel
def _follow(
    rules: Rules,
    next_machines: Ints,
    unseen: Flags,
    table: Timetable,
    at: tuple[int, int],
    spent: Ints,
) -> None:
    job, k = at
    until = table.ends[job, k]
    while k >= 0 and unseen[job, k]:
        unseen[job, k] = False
        by_unit = table.changed[job, k] >= table.arrivals[job, k]
        since = table.freed[job, k] if by_unit else table.arrivals[job, k]
        later = next_machines[job, k]
        put_off = (
            later != NOWHERE and unseen[job, later] and _is_put_off(rules, table, job, k, later)
        )
        since = min(table.starts[job, k] if put_off else since, until)
        spent[k] += until - since
        until = since
        if put_off:
            k = later
        elif not by_unit:
            k -= 1
            while k >= 0 and not (rules.visits[job, k] or unseen[job, k]):
                k -= 1
        elif table.previous[job, k] == NOBODY:  # The unit was busy with earlier work.
            spent[k] += until
            return
        else:
            job, k = _who_freed(rules, next_machines, table, table.previous[job, k], k)


@inner_kernel
def _is_put_off(rules: Rules, table: Timetable, job: int, k: int, later: int) -> bool:
    """Whether it started late to meet its waiting limit."""
    wait = table.starts[job, later] - table.arrivals[job, later]
    ready = max(table.changed[job, k], table.arrivals[job, k])
    return bool(wait == rules.max_waits[k] and table.starts[job, k] > ready)


@inner_kernel
def _who_freed(
    rules: Rules, next_machines: Ints, table: Timetable, job: int, k: int
) -> tuple[int, int]:
    """The operation whose end, or for a blocked job whose start, let this job leave machine k."""
    arrives, other = table.leaves[job, k] + rules.transfers[k], job
    while other != NOBODY and table.leaves[job, k] > table.ends[job, k]:
        if table.starts[other, next_machines[other, k]] == arrives:
            return other, next_machines[other, k]
        other = table.ahead[other, k]
    return job, k
