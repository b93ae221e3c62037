"""What a plan costs, in exact integers: ticks, times the weight for the two sums."""

from collections.abc import Iterable

import numpy as np

from goulot.compiling.jit import lean_kernel
from goulot.flow.line.in_force import GOALS, HOLDS, QUEUES, Rule
from goulot.flow.line.model import Line
from goulot.flow.line.plan import LinePlan, as_plan
from goulot.flow.line.rules import Rules
from goulot.flow.line.timing import dispatch
from goulot.flow.line.timing.steps import JOB_BY_JOB, run_jobs
from goulot.interruption import while_there_is_time
from goulot.search.worker import Solution
from goulot.shop.arrays import FOREVER, Ints, Permutation, copy_range
from goulot.shop.goals import UNTIMEABLE, of_ends, value_of_plan

_MOST_OPERATIONS_TO_TRY = 1000
"""A sequence whose jobs cannot be placed one by one may still have a timing. On a larger line than
this it takes too long to find that it has none."""
_OPERATIONS_AT_ONCE = 10**7
"""So many are timed without asking whether there is still time: about a hundredth of a second."""


def solution_for(line: Line, sequence: Permutation) -> Solution[LinePlan]:
    """The plan that a sequence stands for: every machine keeps its order, unless jobs may overtake
    and it is better to take them as they arrive."""
    if not line.has(QUEUES):
        return solution_of(line, LinePlan.common(line.frozen_first(sequence)))
    if line.has(HOLDS):
        return solution_of(line, dispatch.job_by_job(line, sequence)[0])
    ways = [dispatch.in_one_order, *[dispatch.by_arrival] * line.rules.overtaking]
    found = (scored(line, *way(line, sequence)) for way in ways)
    return min(found, key=lambda solution: solution.value)


def solution_of(line: Line, plan: LinePlan) -> Solution[LinePlan]:
    if line.is_classic:
        return Solution(plan, _classic_makespan(line.times, line.available.copy(), plan.sequence))
    if line.keeps_to(JOB_BY_JOB | Rule.FROZEN):
        ends = np.empty(line.jobs, np.int64)
        ends[plan.sequence], _ = run_jobs(line, plan.sequence)
        return scored(line, plan, ends)
    return Solution(plan, value_of_plan(line.shop, as_plan(line, plan)))


def feasible_solution(line: Line, sequence: Permutation) -> Solution[LinePlan]:
    """For a heuristic's sequence, which may have overlooked the jobs that have begun."""
    is_large = line.has(Rule.BEGUN) and line.rules.visits.size > _MOST_OPERATIONS_TO_TRY
    if is_large and dispatch.job_by_job(line, sequence)[1].max() == FOREVER:
        return solution_for(line, line.begun_first(sequence))
    found = solution_for(line, sequence)
    return solution_for(line, line.begun_first(sequence)) if found.value == UNTIMEABLE else found


def scored(line: Line, plan: LinePlan, ends: Ints) -> Solution[LinePlan]:
    """The solution for a plan whose jobs' ends are known already."""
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
        plan, ends = dispatch.job_by_job(line, line.begun_first(sequence))
    return scored(line, plan, ends).value


def best(line: Line, candidates: Iterable[Permutation]) -> Permutation:
    """The first candidate of least value; the order as given if there is no candidate."""
    as_given = np.arange(line.jobs)
    return min(
        while_there_is_time(candidates),
        key=lambda sequence: value(line, sequence),
        default=as_given,
    )


def best_row(line: Line, sequences: Ints) -> int:
    """The first of these sequences that has the least value."""
    if line.is_classic and sequences.size * line.machines <= _OPERATIONS_AT_ONCE:
        return _best_classic_row(line.times, line.available, line.available.copy(), sequences)
    rows = while_there_is_time(range(len(sequences)))
    return min(rows, key=lambda row: value(line, sequences[row]))


def value_of_ends(rules: Rules, jobs: Ints, ends: Ints) -> int:
    return of_ends(rules, rules.objective, jobs, ends)


@lean_kernel
def _classic_makespan(times: Ints, front: Ints, sequence: Permutation) -> int:
    """`front` has when each machine is free, and is used up."""
    for job in sequence:
        end = 0
        for k in range(len(front)):
            end = front[k] = max(end, front[k]) + times[job, k]
    return int(front[-1])


@lean_kernel
def _best_classic_row(times: Ints, available: Ints, front: Ints, sequences: Ints) -> int:
    least, best_so_far = FOREVER, 0
    for row in range(len(sequences)):
        copy_range(available, front, 0, len(front))
        makespan = _classic_makespan(times, front, sequences[row])
        if makespan < least:
            least, best_so_far = makespan, row
    return best_so_far
