"""A plan: a queue of jobs for each unit."""

import heapq
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from goulot.shop.arrays import FOREVER, Ints, Permutation, ascending
from goulot.shop.model import Line
from goulot.shop.rules import AT_MACHINE, NOWHERE, RANK
from goulot.shop.timing.timetable import Timetable


@dataclass(frozen=True, eq=False)
class Plan:
    """A unit's queue is the jobs that use it, in the order that its machine has them."""

    orders: Ints
    """[machine, position]: all jobs, those that skip it too, and the frozen ones first.
    A common order has one row for all machines."""
    units: Ints | None = None
    """[job, machine]. It may be left out where each machine has one unit."""

    @classmethod
    def common(cls, sequence: Permutation, units: Ints | None = None) -> "Plan":
        return cls(sequence.reshape(1, -1), units)

    @property
    def sequence(self) -> Permutation:
        """The order in which the jobs enter the line."""
        return np.asarray(self.orders[0])

    def copy(self) -> "Plan":
        return Plan(self.orders.copy(), None if self.units is None else self.units.copy())


def plan_in(line: Line, table: Timetable) -> Plan:
    return Plan(table.orders if line.rules.overtaking else table.orders[:1], table.units)


def units_in(line: Line, plan: Plan) -> Ints:
    """[job, machine]. Where a job skips a machine, it is any of its units."""
    if plan.units is not None:
        return plan.units
    return np.full((line.jobs, line.machines), np.arange(line.machines))


def orders_in(line: Line, plan: Plan) -> Ints:
    """A copy, with a row for each machine."""
    return np.full((line.machines, line.jobs), plan.orders)


def queues_of(line: Line, plan: Plan) -> list[Ints]:
    units, queues = units_in(line, plan), list[Ints]()
    for k, order in enumerate(orders_in(line, plan)):
        jobs = order[line.rules.visits[order, k]]
        queues += [jobs[units[jobs, k] == unit] for unit in range(line.units)[line.units_of(k)]]
    return queues


def plan_of(line: Line, queues: Sequence[Ints]) -> Plan:
    """From each unit's jobs. Without overtaking, some common order must agree with them."""
    rules = line.rules
    units = np.tile(rules.first_units[:-1], (line.jobs, 1))
    places = np.zeros((line.machines, line.jobs), np.int64)
    for unit, k in enumerate(line.machines_of_units.tolist()):
        units[queues[unit], k], places[k, queues[unit]] = unit, np.arange(len(queues[unit]))
    if not rules.overtaking:
        return Plan.common(common_order(queues, frozen_first(line, np.arange(line.jobs))), units)
    return Plan(np.array([frozen_first(line, ascending(row)) for row in places]), units)


def frozen_first(line: Line, sequence: Permutation) -> Permutation:
    frozen = line.rules.frozen
    return np.r_[frozen, sequence[~np.isin(sequence, frozen)]] if len(frozen) else sequence


def begun_first(line: Line, sequence: Permutation) -> Permutation:
    """Behind the frozen jobs. A job that holds a unit then never waits for one that needs it."""
    begun = line.rules.begun[sequence]
    ranks = np.where(begun[:, AT_MACHINE] == NOWHERE, FOREVER, begun[:, RANK])
    return frozen_first(line, sequence[ascending(ranks)])


def common_order(queues: Sequence[Ints], preferred: Permutation) -> Permutation:
    """An order that agrees with every queue. The next job is always the first in `preferred`
    that has nobody left ahead of it. Where queues overtake, it is just the first left."""
    n, ranks = len(preferred), ascending(preferred)
    pairs = np.unique(np.concatenate([ranks[jobs[:-1]] * n + ranks[jobs[1:]] for jobs in queues]))
    starts, behind = pairs.searchsorted(np.arange(n + 1) * n).tolist(), (pairs % n).tolist()
    ahead = np.bincount(pairs % n, minlength=n).tolist()
    ready, order = [rank for rank in range(n) if not ahead[rank]], list[int]()
    left = (rank for rank in range(n) if ahead[rank] > 0)
    while len(order) < n:
        order.append(rank := heapq.heappop(ready) if ready else next(left))
        ahead[rank] = -1
        for other in behind[starts[rank] : starts[rank + 1]]:
            ahead[other] -= 1
            if not ahead[other]:
                heapq.heappush(ready, other)
    return preferred[order]
