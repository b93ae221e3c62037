"""One chain of operations that makes up the makespan."""

import numpy as np

from goulot.compiling.jit import inner_kernel, lean_kernel
from goulot.shop.arrays import Flags, Ints
from goulot.shop.model import Plant, Shop
from goulot.shop.timing.timetable import NOBODY, Timetable


def critical_path_time(shop: Shop, table: Timetable) -> Ints:
    """The elapsed time that one path spends on each machine, from the last operation back.

    It follows whatever each operation waited for, and stays on its machine where both came at once.
    Changeovers, breaks and the transfer after a machine count as that machine's. Blocked time
    counts for the machine that the job waited for.
    """
    spent, backward = np.zeros(shop.machine_count, np.int64), table.order[::-1]
    if shop.operation_count:
        last, unseen = backward[table.ends[backward].argmax()], np.ones(len(backward), np.bool_)
        _follow(shop.plant, shop.is_first, shop.is_last, table, last, unseen, spent)
    return spent


@lean_kernel
def _follow(
    plant: Plant,
    is_first: Flags,
    is_last: Flags,
    table: Timetable,
    operation: int,
    unseen: Flags,
    spent: Ints,
) -> None:
    until = table.ends[operation]
    while operation != NOBODY and unseen[operation]:
        unseen[operation], machine = False, table.machines[operation]
        may_go_on = not is_last[operation] and unseen[operation + 1]
        if may_go_on and _is_put_off(plant, table, operation):
            since, cause = table.starts[operation], operation + 1
        elif table.changed[operation] < table.arrivals[operation]:
            since = table.arrivals[operation]
            cause = NOBODY if is_first[operation] else operation - 1
        elif table.previous[operation] == NOBODY:  # The unit was busy with earlier work.
            since, cause = 0, NOBODY
        else:
            since = table.freed[operation]
            cause = _what_freed(plant, table, table.previous[operation])
        spent[machine] += max(until - since, 0)
        until, operation = min(since, until), cause


@inner_kernel
def _is_put_off(plant: Plant, table: Timetable, operation: int) -> bool:
    """Whether it started late so that its job would keep a waiting limit after it."""
    wait = table.starts[operation + 1] - table.arrivals[operation + 1]
    is_late = table.starts[operation] > max(table.changed[operation], table.arrivals[operation])
    return bool(is_late and wait == plant.max_waits[table.machines[operation]])


@inner_kernel
def _what_freed(plant: Plant, table: Timetable, operation: int) -> int:
    """What let this operation's job leave its unit. That is its own end, unless it was blocked.
    Then it is the start of its next operation, or of one that had its place in the buffer."""
    arrives = table.leaves[operation] + plant.transfers[table.machines[operation]]
    waiting = operation + 1 if table.leaves[operation] > table.ends[operation] else NOBODY
    while waiting != NOBODY:
        if table.starts[waiting] == arrives:
            return waiting
        waiting = table.ahead[waiting]
    return operation
