"""Times a change to the machines' orders, and only as far as the change reaches.

Everything is held twice, as the current plan and as a trial. A move marks the positions that it
touched. Each machine is timed from the first of these, until its units are back where they were.
"""

from typing import NamedTuple

import numpy as np

from goulot.compiling.jit import inner_kernel, outlined_kernel
from goulot.compiling.references import by_reference
from goulot.flow.annealing.pins import pins_of
from goulot.shop.arrays import Ints
from goulot.shop.model import Line
from goulot.shop.plan import Plan, orders_in, units_in
from goulot.shop.rules import Rules
from goulot.shop.timing.operation import FAMILY, FREE, copy_units, first_front, place

POSITION, PIN, UNIT, END, CHANGEOVER = range(5)
"""What is known of an operation. Where a job skips the machine, its end is its arrival."""
FIRST, LAST = range(2)


@by_reference
class Version(NamedTuple):
    orders: Ints
    """[machine, position]"""
    operations: Ints
    """[machine, job, fact]"""
    front: Ints


@by_reference
class Versions(NamedTuple):
    current: Version
    trial: Version
    touched: Ints
    """[machine, first or last]: the positions in which the trial may differ."""
    first_front: Ints
    lags: Ints
    seen: Ints
    """[unit]: scratch space."""


def versions_of(line: Line, plan: Plan) -> Versions:
    """Everything counts as touched, so the first retiming fills it in."""
    orders, front = orders_in(line, plan), first_front(line.rules)
    operations = np.full((line.machines, line.jobs, 5), -1)
    operations[..., POSITION], operations[..., PIN] = orders.argsort(axis=1), pins_of(line, plan).T
    operations[..., UNIT], operations[..., CHANGEOVER] = units_in(line, plan).T, 0
    current, trial = (Version(orders.copy(), operations.copy(), front.copy()) for _ in range(2))
    touched = np.tile([0, line.jobs], (line.machines, 1))
    return Versions(current, trial, touched, front, line.lags, np.zeros(line.units, np.int64))


@inner_kernel
def touch(versions: Versions, k: int, position: int) -> None:
    touched = versions.touched[k]
    touched[FIRST], touched[LAST] = min(touched[FIRST], position), max(touched[LAST], position + 1)


@outlined_kernel
def move_job(versions: Versions, k: int, job: int, target: int) -> None:
    order, operations = versions.trial.orders[k], versions.trial.operations[k]
    origin = operations[job, POSITION]
    step = 1 if origin < target else -1
    for i in range(origin, target, step):
        order[i] = order[i + step]
        operations[order[i], POSITION] = i
    order[target], operations[job, POSITION] = job, target
    touch(versions, k, origin)
    touch(versions, k, target)


@outlined_kernel
def retime(times: Ints, rules: Rules, versions: Versions, by_arrival: bool) -> tuple[int, int]:
    """Return the trial's extra time in changeovers, and how many operations were timed.

    With `by_arrival`, every machine but the first takes the jobs as they arrive.
    """
    current, trial, extra, timed = versions.current, versions.trial, 0, 0
    for k in range(len(trial.orders)):
        if versions.touched[k, FIRST] >= versions.touched[k, LAST]:
            continue
        if by_arrival and k:
            _sort_by_arrival(rules, versions, k)
        first, last = versions.touched[k, FIRST], versions.touched[k, LAST]
        _restore_fronts(rules, versions, k, first)
        i = first
        while i < last or (i < len(times) and not _is_back(rules, versions, k)):
            job = trial.orders[k, i]
            new, old = trial.operations[k, job], current.operations[k, job]
            new[END] = _arrival(rules, versions, k, job)
            if rules.visits[job, k]:
                placed = place(times, rules, trial.front, job, k, new[END], new[PIN])
                new[UNIT], new[CHANGEOVER], new[END] = placed
                extra += new[CHANGEOVER] - old[CHANGEOVER]
            if new[END] != old[END] and k + 1 < len(trial.orders):
                touch(versions, k + 1, trial.operations[k + 1, job, POSITION])
            _replay(rules, current, k, current.orders[k, i])
            i += 1
        versions.touched[k, LAST], timed = i, timed + i - first
    return extra, timed


@outlined_kernel
def settle(versions: Versions, source: Version, target: Version) -> None:
    """Make both versions the same again: keep the trial, or drop it."""
    for k in range(len(source.orders)):
        for i in range(versions.touched[k, FIRST], versions.touched[k, LAST]):
            job = target.orders[k, i] = source.orders[k, i]
            for fact in range(5):
                target.operations[k, job, fact] = source.operations[k, job, fact]
        versions.touched[k, FIRST], versions.touched[k, LAST] = source.orders.shape[1], 0


@inner_kernel
def _arrival(rules: Rules, versions: Versions, k: int, job: int) -> int:
    if k == 0:
        return int(rules.releases[job])
    return int(versions.trial.operations[k - 1, job, END] + versions.lags[job, k - 1])


@inner_kernel
def _sort_by_arrival(rules: Rules, versions: Versions, k: int) -> None:
    """By insertion, since only the touched positions are out of order."""
    order, frozen = versions.trial.orders[k], len(rules.frozen)
    for i in range(max(versions.touched[k, FIRST], frozen), len(order)):
        job, target = order[i], i
        arrival = _arrival(rules, versions, k, job)
        while target > frozen and _arrival(rules, versions, k, order[target - 1]) > arrival:
            target -= 1
        if target < i:
            move_job(versions, k, job, target)
        elif i >= versions.touched[k, LAST]:
            return


@inner_kernel
def _restore_fronts(rules: Rules, versions: Versions, k: int, position: int) -> None:
    """Set both fronts to the state of machine k before a position, from each unit's last job."""
    current, first, last = versions.current, rules.first_units[k], rules.first_units[k + 1]
    copy_units(versions.first_front, current.front, first, last)
    for unit in range(first, last):
        versions.seen[unit] = False
    unseen = last - first
    while unseen and position:
        position -= 1
        job = current.orders[k, position]
        unit = current.operations[k, job, UNIT]
        if rules.visits[job, k] and not versions.seen[unit]:
            versions.seen[unit], unseen = True, unseen - 1
            _replay(rules, current, k, job)
    copy_units(current.front, versions.trial.front, first, last)


@inner_kernel
def _replay(rules: Rules, version: Version, k: int, job: int) -> None:
    if rules.visits[job, k]:
        unit, end = version.operations[k, job, UNIT], version.operations[k, job, END]
        version.front[FREE, unit], version.front[FAMILY, unit] = end, rules.families[job, k]


@inner_kernel
def _is_back(rules: Rules, versions: Versions, k: int) -> bool:
    new, old = versions.trial.front, versions.current.front
    for unit in range(rules.first_units[k], rules.first_units[k + 1]):
        if new[FREE, unit] != old[FREE, unit] or new[FAMILY, unit] != old[FAMILY, unit]:
            return False
    return True
