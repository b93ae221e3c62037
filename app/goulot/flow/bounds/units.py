"""Bounds on the makespan from one machine that has several units."""

from collections.abc import Iterator
from itertools import accumulate

import numpy as np

from goulot.compiling.jit import lean_kernel
from goulot.flow.bounds.alone import Alone
from goulot.flow.bounds.changeovers import cheapest_entries, least_changeover_time
from goulot.flow.line.in_force import Rule
from goulot.flow.line.model import Line
from goulot.shop.arrays import FOREVER, Floats, Ints, ascending
from goulot.shop.hours import Hours, worked_by

_MOST_GROUPS = 8
"""Each group of units that some jobs are confined to gives one more bound, up to so many."""
_ROUNDING = 1e-9
"""A demand is lowered by this share, which is more than the error in a sum of doubles."""


def makespan_on_units(line: Line, k: int, each: Alone) -> int:
    jobs = np.flatnonzero(line.rules.visits[:, k])
    early, late = (
        _not_worth_counting(line, k, jobs, by[:, k]) for by in (each.arrivals, each.tails)
    )
    left_out = {(), tuple(early), tuple(late), (*early, *late)}
    subsets = (np.setdiff1d(jobs, others) for others in left_out)
    by_averaging = (_by_averaging(line, k, some, each) for some in subsets if len(some))
    return max(*by_averaging, *_by_capacity(line, k, jobs, each))


def _not_worth_counting(line: Line, k: int, jobs: Ints, waits: Ints) -> list[int]:
    """The jobs of least wait, as far as they are too short to fill the time until the others."""
    jobs, count = jobs[ascending(waits[jobs])], int(line.counts[k])
    if len(jobs) <= count:
        return []
    first_waits = np.convolve(waits[jobs], np.ones(count), "valid")
    work_lost = np.r_[0, line.shortest[jobs, k].cumsum()][: len(first_waits)]
    return list(jobs[: (first_waits - work_lost).argmax()].tolist())


def _by_averaging(line: Line, k: int, jobs: Ints, each: Alone) -> int:
    """Each unit in use waits for its first job and works, and then its last job must leave. The
    makespan is at least the mean of that over the units (Santos, Hunsucker and Deal 1995)."""
    heads, tails, times = each.arrivals[jobs, k], each.tails[jobs, k], line.shortest[jobs, k]
    most, load = min(int(line.counts[k]), len(jobs)), int(times.sum())
    available = np.sort(line.rules.available[line.units_of(k)])[:most]
    waits = np.maximum(np.sort(heads)[:most], available) + np.sort(tails)[:most]
    edges = [0, *accumulate(waits.tolist())]
    entries = np.sort(cheapest_entries(line, k, jobs)[1])

    def mean(total: int, units: int) -> int:
        """The family that a unit starts with may be set up before its first job arrives."""
        return -(-(total + int(entries[: max(len(entries) - units, 0)].sum())) // units)

    on_fewer = [mean(edges[units] + load, units) for units in range(1, most)]
    on_all = mean(edges[most] + load, most)
    if most > 1 and len(jobs) >= 2 * most:
        # Either no job is both the first and the last of a unit, or some unit has only one job.
        apart = mean(_least_apart(heads, tails, most) + load, most)
        one_alone = -(-(edges[most - 1] + load - int(times.max())) // (most - 1))
        on_all = max(on_all, min(apart, one_alone))
    return min([on_all, *on_fewer])


def _least_apart(heads: Ints, tails: Ints, count: int) -> int:
    """The least sum of the heads of `count` jobs and the tails of `count` others.

    Sorted by head − tail, some best choice has all of the former before all of the latter.
    """
    useful = np.union1d(ascending(heads)[: 2 * count], ascending(tails)[: 2 * count])
    useful = useful[ascending((heads - tails)[useful])]
    firsts, lasts = heads[useful].tolist(), tails[useful].tolist()
    return min(
        int(sum(sorted(firsts[:cut])[:count]) + sum(sorted(lasts[cut:])[:count]))
        for cut in range(count, len(useful) - count + 1)
    )


def _by_capacity(line: Line, k: int, jobs: Ints, each: Alone) -> Iterator[int]:
    """The units must have enough working time for the jobs. That holds at any prices for an hour
    of each unit, if each job is counted where it is cheapest."""
    rules, units, heads = line.rules, line.units_of(k), each.arrivals[:, k]
    jobs = jobs[ascending(heads[jobs])]
    times, eligible = line.times[jobs, units], rules.eligible[jobs, units]
    for prices in _prices(line, times, eligible):
        costs = np.where(eligible, times * prices, np.inf).min(axis=1)
        still_to_come = costs[::-1].cumsum()[::-1]
        late = int((heads[jobs] + still_to_come / prices.sum()).argmax())
        changing = least_changeover_time(line, k) * prices.min()
        cases = {(heads[jobs[first]], still_to_come[first]) for first in (0, late)}
        for since, demand in {*cases, (0, still_to_come[0] + changing)}:
            if demand:
                starts = np.maximum(rules.available[units], since)
                supplied = _time_to_supply(
                    line.productive_hours, units.start, starts, prices, demand
                )
                yield supplied + int(each.tails[jobs, k].min())
    yield 0


def _prices(line: Line, times: Ints, eligible: np.ndarray) -> Iterator[Floats]:
    """Equal ones; then by each unit's speed, for all and for the groups that jobs depend on."""
    yield np.ones(times.shape[1])
    if not line.has(Rule.UNEQUAL_UNITS):
        return
    usual = times.sum(axis=1, keepdims=True) / eligible.sum(axis=1, keepdims=True)
    speeds = ((usual * eligible).sum(axis=0) + 1) / (times.sum(axis=0) + 1)
    yield speeds
    groups, sizes = np.unique(eligible, axis=0, return_counts=True)
    yield from speeds * groups[ascending(-sizes / groups.sum(axis=1))[:_MOST_GROUPS]]


@lean_kernel
def _time_to_supply(hours: Hours, first: int, starts: Ints, prices: Floats, demand: float) -> int:
    """By bisection: when the units from `first` on have worked that much since their starts."""
    low, high = 0, FOREVER
    while low < high:
        middle, supply = (low + high) // 2, 0.0
        for i in range(len(starts)):
            worked = worked_by(hours, first + i, middle) - worked_by(hours, first + i, starts[i])
            supply += prices[i] * max(worked, 0)
        if supply >= demand * (1 - _ROUNDING):
            high = middle
        else:
            low = middle + 1
    return low
