"""What each goal counts, and how several goals make one value.

A value has the goals as its digits, the first one highest. So values compare as their goals do in
order, and bounds on the goals make a bound on the value.
"""

from collections.abc import Sequence
from functools import reduce
from operator import mul

import numpy as np

from goulot.compiling.jit import inner_kernel, lean_kernel, outlined_kernel
from goulot.shop.arrays import Floats, Ints, Permutation
from goulot.shop.model import Line
from goulot.shop.plan import Plan, queues_of
from goulot.shop.rules import (
    CHANGEOVER_TIME,
    FLOW_TIME,
    LATE_JOBS,
    MAKESPAN,
    MAX_TARDINESS,
    MOVED_JOBS,
    NEW,
    TARDINESS,
    Rules,
    origins,
)
from goulot.shop.timing.timer import listed_order
from goulot.shop.timing.timetable import Timetable

_BASE = 2**128

ENDS, WEIGHTS, TOTALS = range(MOVED_JOBS + 1, MOVED_JOBS + 4)
"""Kernels keep a total for each goal, and the sums of the jobs' ends and weights."""


def joined(digits: Sequence[int]) -> int:
    return reduce(lambda value, digit: value * _BASE + int(digit), digits, 0)


def split(line: Line, value: int) -> list[int]:
    return [value // _BASE**place % _BASE for place in reversed(range(len(line.goals)))]


def of_table(line: Line, table: Timetable, goal: int) -> int:
    if goal == CHANGEOVER_TIME:
        return int(sum(table.changeovers.sum(axis=0).tolist()))
    if goal != MOVED_JOBS:
        return of_ends(line.rules, goal, np.arange(line.jobs), table.ends.max(axis=1))
    places, scratch = line.rules.initial_places, np.empty(line.jobs, np.int64)
    queues = [listed_order(line, table)]
    if places.shape[1] > 1:
        queues = queues_of(line, Plan(table.orders, table.units))
    kept = (
        most_in_order(np.array(queue), places, unit, scratch) for unit, queue in enumerate(queues)
    )
    return int((places != NEW).sum()) - sum(kept)


def of_ends(rules: Rules, goal: int, jobs: Ints, ends: Ints) -> int:
    """Of a goal that depends on nothing but the jobs' ends."""
    if goal == MAKESPAN:
        return int(ends.max(initial=0))
    lateness = np.maximum(ends - origins(rules, goal)[jobs], 0)
    if goal == MAX_TARDINESS:
        return int(lateness.max(initial=0))
    return weighted_sum(
        rules.weights[jobs], lateness.clip(max=1) if goal == LATE_JOBS else lateness
    )


def weighted_sum(weights: Ints, times: Ints) -> int:
    """In Python's integers, since it may not fit 64 bits."""
    return int(sum(map(mul, weights.tolist(), times.tolist())))


@inner_kernel
def add_job(
    rules: Rules, before: Floats, after: Floats, job: int, end: int, changeovers: int
) -> None:
    """`after` may be `before`. As floats the totals cannot overflow, and are exact to 2⁵³."""
    weight, late = float(rules.weights[job]), float(max(end - rules.dues[job], 0))
    after[MAKESPAN] = max(before[MAKESPAN], float(end))
    after[FLOW_TIME] = before[FLOW_TIME] + weight * max(end - rules.entered[job], 0)
    after[TARDINESS] = before[TARDINESS] + weight * late
    after[LATE_JOBS] = before[LATE_JOBS] + weight * (late > 0)
    after[MAX_TARDINESS] = max(before[MAX_TARDINESS], late)
    after[CHANGEOVER_TIME] = before[CHANGEOVER_TIME] + changeovers
    after[ENDS], after[WEIGHTS] = before[ENDS] + end, before[WEIGHTS] + weight


@outlined_kernel
def is_better(rules: Rules, totals: Floats, other: Floats) -> bool:
    if totals[rules.objective] != other[rules.objective]:
        return bool(totals[rules.objective] < other[rules.objective])
    for goal in rules.later_goals:
        if totals[goal] != other[goal]:
            return bool(totals[goal] < other[goal])
    return False


def as_totals(line: Line, value: int) -> Floats:
    totals = np.zeros(TOTALS)
    totals[line.goals] = split(line, value)
    return totals


def as_value(line: Line, totals: Floats) -> int:
    return joined(totals[line.goals].clip(max=_BASE / 2).tolist())


@inner_kernel
def extend_runs(place: int, ends: Ints, longest: int) -> int:
    """`ends` has the least last place of a rising run of each length. Return the longest length."""
    low, high = 0, longest
    if place == NEW:
        return longest
    if longest and ends[longest - 1] < place:
        low = longest
    while low < high:
        middle = (low + high) // 2
        low, high = (middle + 1, high) if ends[middle] < place else (low, middle)
    ends[low] = place
    return max(longest, low + 1)


@lean_kernel
def most_in_order(jobs: Permutation, places: Ints, column: int, scratch: Ints) -> int:
    longest = 0
    for job in jobs:
        longest = extend_runs(places[job, column], scratch, longest)
    return longest


@outlined_kernel
def moved_jobs(rules: Rules, orders: Ints, units: Ints, scratch: Ints) -> int:
    """`orders` and `units` are as in a plan. The first order stands for the sequence."""
    places, moved = rules.initial_places, 0
    for job in range(len(places)):
        for place in places[job]:
            moved += place != NEW
    if places.shape[1] == 1:
        return moved - most_in_order(orders[0], places, 0, scratch)
    for k in range(len(rules.transfers)):
        for unit in range(rules.first_units[k], rules.first_units[k + 1]):
            longest = 0
            for job in orders[min(k, len(orders) - 1)]:
                if units[job, k] == unit:
                    longest = extend_runs(places[job, unit], scratch, longest)
            moved -= longest
    return moved


def counts_moves_exactly(line: Line) -> bool:
    """Whether `moved_jobs` agrees with `of_table`, which sorts queues by their starts."""
    by_sequence = MOVED_JOBS in line.goals and line.rules.initial_places.shape[1] == 1
    return not (by_sequence and (line.rules.overtaking or line.units > line.machines))
