"""What a plan costs, in exact integers: ticks, times the weight for the two sums."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from goulot.compiling.jit import kernel
from goulot.interruption import while_there_is_time
from goulot.shop import goals
from goulot.shop.arrays import FOREVER, Ints, Permutation
from goulot.shop.in_force import GOALS, HOLDS, QUEUES, Rule
from goulot.shop.model import Line
from goulot.shop.plan import Plan, begun_first, frozen_first
from goulot.shop.rules import Rules
from goulot.shop.timing import dispatch
from goulot.shop.timing.operation import JOB_BY_JOB
from goulot.shop.timing.timer import run_jobs, timetable
from goulot.shop.timing.timetable import UntimeableError

UNTIMEABLE = 2**1000
"""The value of a plan that cannot be timed, or not within the horizon."""

_MOST_OPERATIONS_TO_TRY = 1000
"""A sequence whose jobs cannot be placed one by one may still have a timing. On a larger line than
this it takes too long to find that it has none."""


@dataclass(frozen=True, eq=False)
class Solution:
    plan: Plan
    value: int


def solution_for(line: Line, sequence: Permutation) -> Solution:
    """The plan that a sequence stands for: every machine keeps its order, unless jobs may overtake
    and it is better to take them as they arrive."""
    if not line.has(QUEUES):
        return solution_of(line, Plan.common(frozen_first(line, sequence)))
    if line.has(HOLDS):
        return solution_of(line, dispatch.job_by_job(line, sequence)[0])
    ways = [dispatch.in_one_order, *[dispatch.by_arrival] * line.rules.overtaking]
    found = (scored(line, *way(line, sequence)) for way in ways)
    return min(found, key=lambda solution: solution.value)


def solution_of(line: Line, plan: Plan) -> Solution:
    if line.is_classic:
        return Solution(plan, _classic_makespan(line.times, line.rules.available, plan.sequence))
    try:
        if not line.has(GOALS):
            return scored(line, plan, job_ends(line, plan))
        table = timetable(line, plan)
        if table.makespan > line.rules.horizon:
            return Solution(plan, UNTIMEABLE)
        return Solution(plan, goals.joined([goals.of_table(line, table, g) for g in line.goals]))
    except UntimeableError:
        return Solution(plan, UNTIMEABLE)


def feasible_solution(line: Line, sequence: Permutation) -> Solution:
    """For a heuristic's sequence, which may have overlooked the jobs that have begun."""
    is_large = line.has(Rule.BEGUN) and line.rules.visits.size > _MOST_OPERATIONS_TO_TRY
    if is_large and dispatch.job_by_job(line, sequence)[1].max() == FOREVER:
        return solution_for(line, begun_first(line, sequence))
    found = solution_for(line, sequence)
    return solution_for(line, begun_first(line, sequence)) if found.value == UNTIMEABLE else found


def scored(line: Line, plan: Plan, ends: Ints) -> Solution:
    """Of a plan whose jobs' ends are known already."""
    if line.has(GOALS):
        return solution_of(line, plan)
    if line.rules.horizon < ends.max():
        return Solution(plan, UNTIMEABLE)
    return Solution(plan, value_of_ends(line.rules, np.arange(line.jobs), ends))


def value(line: Line, sequence: Permutation) -> int:
    """To compare sequences by. Where a line holds jobs it may be an estimate."""
    if not line.has(HOLDS):
        return solution_for(line, sequence).value
    plan, ends = dispatch.job_by_job(line, sequence)
    if ends.max() == FOREVER:
        plan, ends = dispatch.job_by_job(line, begun_first(line, sequence))
    return scored(line, plan, ends).value


def best(line: Line, candidates: Iterable[Permutation]) -> Permutation:
    """The first candidate of least value; the order as given if there is no candidate."""
    as_given = np.arange(line.jobs)
    return min(
        while_there_is_time(candidates),
        key=lambda sequence: value(line, sequence),
        default=as_given,
    )


def makespan(line: Line, plan: Plan) -> int:
    return solution_of(line, plan).value if line.is_classic else int(job_ends(line, plan).max())


def job_ends(line: Line, plan: Plan) -> Ints:
    if not line.keeps_to(JOB_BY_JOB | GOALS | Rule.FROZEN):
        return np.asarray(timetable(line, plan).ends.max(axis=1))
    ends = np.empty(line.jobs, np.int64)
    ends[plan.sequence], _ = run_jobs(line, plan.sequence)
    return ends


def value_of_ends(rules: Rules, jobs: Ints, ends: Ints) -> int:
    return goals.of_ends(rules, rules.objective, jobs, ends)


@kernel
def _classic_makespan(times: Ints, available: Ints, sequence: Permutation) -> int:
    front = available.copy()
    for job in sequence:
        end = 0
        for k in range(len(front)):
            end = front[k] = max(end, front[k]) + times[job, k]
    return int(front[-1])
