"""The goals as a search keeps them: running totals, to which a kernel adds job after job."""

import numpy as np

from goulot.compiling.jit import inner_kernel, outlined_kernel
from goulot.flow.line.model import Line
from goulot.flow.line.rules import Rules
from goulot.shop.arrays import Floats, Ints, Permutation
from goulot.shop.goals import LARGEST_DIGIT, extend_runs, joined, split
from goulot.shop.model import (
    CHANGEOVER_TIME,
    FLOW_TIME,
    LATE_JOBS,
    MAKESPAN,
    MAX_TARDINESS,
    MOVED_JOBS,
    NEW,
    TARDINESS,
)

ENDS, WEIGHTS, TOTALS = range(MOVED_JOBS + 1, MOVED_JOBS + 4)
"""An array of totals is indexed by goal. After the goals come the sum of the jobs' ends and that
of their weights, and `TOTALS` is its length."""


@inner_kernel
def add_job(
    rules: Rules, before: Floats, after: Floats, job: int, end: int, changeovers: int
) -> None:
    """`after` may be `before` itself. The totals are floats, exact to 2⁵³, and cannot overflow."""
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
    totals[line.goals] = split(line.goals, value)
    return totals


def as_value(line: Line, totals: Floats) -> int:
    return joined(totals[line.goals].clip(max=float(LARGEST_DIGIT)).tolist())


@inner_kernel
def most_in_order(jobs: Permutation, places: Ints, column: int, scratch: Ints) -> int:
    """How many of the jobs are still in the order that one column of `initial_places` has."""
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
