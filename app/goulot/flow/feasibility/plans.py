"""Every plan of a line. Only a few jobs have few enough to go through."""

from collections.abc import Iterator
from itertools import permutations, product

import numpy as np

from goulot.flow.line.model import Line
from goulot.flow.line.plan import LinePlan
from goulot.shop.arrays import Flags, Ints, Permutation


def plans_in_order(line: Line, orders: Ints) -> Iterator[LinePlan]:
    """Every choice of units for these orders of the jobs."""
    rules, (jobs, machines) = line.rules, np.nonzero(line.rules.visits)
    choices = [
        np.flatnonzero(rules.eligible[job, line.units_of(k)]) + rules.first_units[k]
        for job, k in zip(jobs.tolist(), machines.tolist(), strict=True)
    ]
    for chosen in product(*choices):
        units = np.tile(rules.first_units[:-1], (line.jobs, 1))
        units[jobs, machines] = chosen
        yield LinePlan(orders, units)


def every_plan(line: Line) -> Iterator[LinePlan]:
    """Some come more than once, since the order matters only among the jobs of one unit."""
    if line.rules.overtaking:
        rows = [_orders_of(line, visitors) for visitors in line.rules.visits.T]
    else:
        rows = [_orders_of(line, np.asarray(line.rules.visits.any(axis=1)))]
    for orders in product(*rows):
        yield from plans_in_order(line, np.array(orders))


def _orders_of(line: Line, matters: Flags) -> list[Permutation]:
    """The frozen jobs go first, and those whose place does not matter go last."""
    frozen = line.rules.frozen
    free = np.setdiff1d(np.arange(line.jobs), frozen)
    others = free[~matters[free]]
    return [
        np.concatenate([frozen, np.array(order, np.int64), others])
        for order in permutations(free[matters[free]])
    ]
