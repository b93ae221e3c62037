"""Chooses the units for given orders of the jobs."""

import numpy as np

from goulot.compiling.jit import kernel
from goulot.flow.line.model import Line
from goulot.flow.line.plan import LinePlan, orders_in
from goulot.flow.line.rules import Rules
from goulot.flow.line.timing.passage import Passage, passage_for
from goulot.flow.line.timing.placing import place_job, placing_front
from goulot.flow.line.timing.steps import ANY_UNIT, place
from goulot.interruption import give_up_if_abandoned
from goulot.shop.arrays import Ints, Permutation, copy_range
from goulot.shop.timing.operation import first_front


def in_orders(line: Line, orders: Ints) -> tuple[LinePlan, Ints]:
    """Each machine takes the jobs in its order. Also return each job's end."""
    units, ends = _dispatched(line, orders_in(line, LinePlan(orders)), by_arrival=False)
    return LinePlan(orders, units), ends


def in_one_order(line: Line, sequence: Permutation) -> tuple[LinePlan, Ints]:
    return in_orders(line, line.frozen_first(sequence).reshape(1, -1))


def job_by_job(line: Line, sequence: Permutation) -> tuple[LinePlan, Ints]:
    """Place whole jobs in turn, as a line that holds jobs needs. Also return each job's end, which
    is `FOREVER` for one that cannot go next."""
    give_up_if_abandoned()
    rules, sequence = line.rules, line.frozen_first(sequence)
    units, ends = np.empty((line.jobs, line.machines), np.int64), np.empty(line.jobs, np.int64)
    _place_all(line.times, rules, placing_front(line), passage_for(rules), sequence, units, ends)
    return LinePlan.common(sequence, units), ends


def by_arrival(line: Line, sequence: Permutation) -> tuple[LinePlan, Ints]:
    """The first machine takes the jobs in this order, and each later one as they arrive."""
    orders = orders_in(line, LinePlan.common(line.frozen_first(sequence)))
    units, ends = _dispatched(line, orders, by_arrival=True)
    return LinePlan(orders, units), ends


def _dispatched(line: Line, orders: Ints, *, by_arrival: bool) -> tuple[Ints, Ints]:
    rules = line.rules
    units, ends = np.tile(rules.first_units[:-1], (line.jobs, 1)), rules.releases.copy()
    _dispatch(line.times, rules, first_front(rules), by_arrival, orders, units, ends)
    return units, ends


@kernel
def _dispatch(
    times: Ints, rules: Rules, front: Ints, by_arrival: bool, orders: Ints, units: Ints, ends: Ints
) -> None:
    arrivals, frozen = rules.releases.copy(), len(rules.frozen)
    for k in range(len(orders)):
        if by_arrival and k:
            _sort_by(arrivals, orders[k - 1, frozen:], orders[k, frozen:])
        for job in orders[k]:
            if rules.visits[job, k]:
                units[job, k], _, end = place(times, rules, front, job, k, arrivals[job], ANY_UNIT)
                ends[job], arrivals[job] = end, end + rules.transfers[k]


@kernel
def _place_all(
    times: Ints,
    rules: Rules,
    front: Ints,
    passage: Passage,
    sequence: Ints,
    units: Ints,
    ends: Ints,
) -> None:
    pins = np.full(units.shape[1], ANY_UNIT)
    for job in sequence:
        ends[job], _ = place_job(times, rules, job, front, pins, passage)
        copy_range(passage.units, units[job], 0, len(pins))


@kernel
def _sort_by(keys: Ints, jobs: Ints, target: Ints) -> None:
    """A stable merge sort. Numba's own takes seconds to compile."""
    n, source, width = len(jobs), jobs.copy(), 1
    while width < n:
        for low in range(0, n, 2 * width):
            middle, high = min(low + width, n), min(low + 2 * width, n)
            left, right = low, middle
            for i in range(low, high):
                if right == high or (left < middle and keys[source[left]] <= keys[source[right]]):
                    target[i], left = source[left], left + 1
                else:
                    target[i], right = source[right], right + 1
        for i in range(n):
            source[i] = target[i]
        width *= 2
