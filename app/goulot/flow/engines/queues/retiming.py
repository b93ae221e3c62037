"""Times a change to the machines' orders, and only as far as the change reaches.

Everything is held twice, as the current plan and as a trial. A move marks the positions that it
touched. Each machine is timed from the first of these, until its units are back where they were.
"""

from typing import NamedTuple

import numpy as np

from goulot.compiling.jit import inner_kernel, outlined_kernel
from goulot.compiling.references import by_reference
from goulot.compiling.vector.memory import Array
from goulot.flow.annealing.pins import pins_of
from goulot.flow.line.model import Line
from goulot.flow.line.plan import LinePlan, orders_in, units_in
from goulot.flow.line.rules import Rules
from goulot.flow.line.timing.steps import copy_units, place
from goulot.shop.arrays import Ints
from goulot.shop.timing.operation import FAMILY, FREE, first_front

_OPERATION = np.dtype(
    [(name, np.int64) for name in ("position", "pin", "unit", "end", "changeover")]
)
"""What is known of an operation. Where a job skips the machine, its end is its arrival."""
_RANGE = np.dtype([("first", np.int64), ("last", np.int64)])


@by_reference
class Version(NamedTuple):
    """A timed plan."""

    orders: Ints
    """[machine, position]"""
    operations: Array
    """[machine, job]: a record each."""
    front: Ints
    """The state of the units at the position that is being timed."""


@by_reference
class Versions(NamedTuple):
    current: Version
    trial: Version
    touched: Array
    """[machine]: the trial may differ in the positions from `first` up to, but not at, `last`."""
    first_front: Ints
    lags: Ints
    """[job, machine]: the transfer time after each operation."""
    seen: Ints
    """[unit]: scratch space."""


def versions_of(line: Line, plan: LinePlan) -> Versions:
    """Everything counts as touched, so the first retiming fills it in."""
    orders, front = orders_in(line, plan), first_front(line.rules)
    operations = np.zeros((line.machines, line.jobs), _OPERATION)
    operations["position"], operations["pin"] = orders.argsort(axis=1), pins_of(line, plan).T
    operations["unit"], operations["end"] = units_in(line, plan).T, -1
    current, trial = (Version(orders.copy(), operations.copy(), front.copy()) for _ in range(2))
    touched = np.array([(0, line.jobs)] * line.machines, _RANGE)
    return Versions(current, trial, touched, front, line.lags, np.zeros(line.units, np.int64))


@inner_kernel
def touch(versions: Versions, k: int, position: int) -> None:
    """Note that the trial has changed at this position of machine k."""
    touched = versions.touched[k]
    touched["first"], touched["last"] = (
        min(touched["first"], position),
        max(touched["last"], position + 1),
    )


@outlined_kernel
def move_job(versions: Versions, k: int, job: int, target: int) -> None:
    order, operations = versions.trial.orders[k], versions.trial.operations[k]
    origin = operations[job]["position"]
    step = 1 if origin < target else -1
    for i in range(origin, target, step):
        order[i] = order[i + step]
        operations[order[i]]["position"] = i
    order[target], operations[job]["position"] = job, target
    touch(versions, k, origin)
    touch(versions, k, target)


@outlined_kernel
def retime(times: Ints, rules: Rules, versions: Versions, by_arrival: bool) -> tuple[int, int]:
    """Return the trial's extra time in changeovers, and how many operations were timed.

    With `by_arrival`, every machine but the first takes the jobs as they arrive.
    """
    current, trial, extra, timed = versions.current, versions.trial, 0, 0
    for k in range(len(trial.orders)):
        if versions.touched[k]["first"] >= versions.touched[k]["last"]:
            continue
        if by_arrival and k:
            _sort_by_arrival(rules, versions, k)
        first, last = versions.touched[k]["first"], versions.touched[k]["last"]
        _restore_fronts(rules, versions, k, first)
        i = first
        while i < last or (i < len(times) and not _is_back(rules, versions, k)):
            job = trial.orders[k, i]
            new, old = trial.operations[k, job], current.operations[k, job]
            new["end"] = _arrival(rules, versions, k, job)
            if rules.visits[job, k]:
                placed = place(times, rules, trial.front, job, k, new["end"], new["pin"])
                new["unit"], new["changeover"], new["end"] = placed
                extra += new["changeover"] - old["changeover"]
            if new["end"] != old["end"] and k + 1 < len(trial.orders):
                touch(versions, k + 1, trial.operations[k + 1, job]["position"])
            _replay(rules, current, k, current.orders[k, i])
            i += 1
        versions.touched[k]["last"], timed = i, timed + i - first
    return extra, timed


@outlined_kernel
def settle(versions: Versions, source: Version, target: Version) -> None:
    """Make both versions the same again: keep the trial, or drop it."""
    for k in range(len(source.orders)):
        for i in range(versions.touched[k]["first"], versions.touched[k]["last"]):
            job = target.orders[k, i] = source.orders[k, i]
            target.operations[k, job] = source.operations[k, job]
        versions.touched[k]["first"], versions.touched[k]["last"] = source.orders.shape[1], 0


@inner_kernel
def _arrival(rules: Rules, versions: Versions, k: int, job: int) -> int:
    if k == 0:
        return int(rules.releases[job])
    return int(versions.trial.operations[k - 1, job]["end"] + versions.lags[job, k - 1])


@inner_kernel
def _sort_by_arrival(rules: Rules, versions: Versions, k: int) -> None:
    """By insertion, since only the touched positions are out of order."""
    order, frozen = versions.trial.orders[k], len(rules.frozen)
    for i in range(max(versions.touched[k]["first"], frozen), len(order)):
        job, target = order[i], i
        arrival = _arrival(rules, versions, k, job)
        while target > frozen and _arrival(rules, versions, k, order[target - 1]) > arrival:
            target -= 1
        if target < i:
            move_job(versions, k, job, target)
        elif i >= versions.touched[k]["last"]:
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
        unit = current.operations[k, job]["unit"]
        if rules.visits[job, k] and not versions.seen[unit]:
            versions.seen[unit], unseen = True, unseen - 1
            _replay(rules, current, k, job)
    copy_units(current.front, versions.trial.front, first, last)


@inner_kernel
def _replay(rules: Rules, version: Version, k: int, job: int) -> None:
    """Move the front past an operation whose times are known already."""
    if rules.visits[job, k]:
        unit, end = version.operations[k, job]["unit"], version.operations[k, job]["end"]
        version.front[FREE, unit], version.front[FAMILY, unit] = end, rules.families[job, k]


@inner_kernel
def _is_back(rules: Rules, versions: Versions, k: int) -> bool:
    """Whether the units of machine k are in the same state in both versions."""
    new, old = versions.trial.front, versions.current.front
    for unit in range(rules.first_units[k], rules.first_units[k + 1]):
        if new[FREE, unit] != old[FREE, unit] or new[FAMILY, unit] != old[FAMILY, unit]:
            return False
    return True
