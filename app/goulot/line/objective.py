"""What a sequence costs, in exact integers: ticks, times the weight for the two sums."""

from collections.abc import Iterable
from operator import mul

import numpy as np

from goulot.jit import kernel
from goulot.line.arrays import Ints, Permutation
from goulot.line.model import Line
from goulot.line.rules import FLOW_TIME, MAKESPAN, Rules
from goulot.line.timing import run_jobs


def value(line: Line, sequence: Permutation) -> int:
    if line.is_classic:
        return _classic_makespan(line.times, line.rules.available, sequence)
    return value_of_ends(line.rules, sequence, run_jobs(line, sequence)[0])


def best(line: Line, candidates: Iterable[Permutation]) -> Permutation:
    """The first candidate of least value; the order as given if there is no candidate."""
    as_given = np.arange(line.jobs)
    return min(candidates, key=lambda sequence: value(line, sequence), default=as_given)


def makespan(line: Line, sequence: Permutation) -> int:
    if line.rules.objective == MAKESPAN:
        return value(line, sequence)
    return int(run_jobs(line, sequence)[0].max())


def value_of_ends(rules: Rules, jobs: Ints, ends: Ints) -> int:
    if rules.objective == MAKESPAN:
        return int(ends.max(initial=0))
    return (flow_time if rules.objective == FLOW_TIME else tardiness)(rules, jobs, ends)


def flow_time(rules: Rules, jobs: Ints, ends: Ints) -> int:
    return weighted_sum(rules.weights[jobs], ends - rules.releases[jobs])


def tardiness(rules: Rules, jobs: Ints, ends: Ints) -> int:
    return weighted_sum(rules.weights[jobs], np.maximum(ends - rules.dues[jobs], 0))


def weighted_sum(weights: Ints, times: Ints) -> int:
    """In Python's integers, since it may not fit 64 bits."""
    return int(sum(map(mul, weights.tolist(), times.tolist())))


@kernel
def _classic_makespan(times: Ints, available: Ints, sequence: Permutation) -> int:
    front = available.copy()
    for job in sequence:
        end = 0
        for k in range(len(front)):
            end = front[k] = max(end, front[k]) + times[job, k]
    return int(front[-1])
