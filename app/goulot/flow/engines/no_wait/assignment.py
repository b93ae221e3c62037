"""Gives each job a successor at least total delay. That may form several cycles, and so is a bound.

It is solved a job at a time by shortest augmenting paths (Jonker and Volgenant 1987), so that it
can pause. Patching the cycles together (Karp 1979) then gives a very good tour.
"""

from typing import NamedTuple

import numpy as np

from goulot.compiling.jit import lean_kernel
from goulot.shop.arrays import FOREVER, Flags, Ints

BARRED = FOREVER // 2**12
"""The delay to a job that may not follow. Thousands of them still add up."""


class Assignment(NamedTuple):
    successors: Ints
    predecessors: Ints
    prices: Ints
    """Of each job as a successor. A job's own successor is among its cheapest, at these prices."""
    fixed: Flags
    """The jobs that must keep their predecessor."""
    distances: Ints
    """Scratch space, like the next two."""
    through: Ints
    reached: Flags


def assignment_for(delays: Ints) -> Assignment:
    n = len(delays)
    successors, predecessors, distances, through = np.full((4, n), -1)
    prices, (fixed, reached) = delays.min(axis=0), np.zeros((2, n), np.bool_)
    return Assignment(successors, predecessors, prices, fixed, distances, through, reached)


@lean_kernel
def assign(delays: Ints, found: Assignment, job: int) -> int:
    """Find this job a successor, moving others' on. Return the work, in vector steps."""
    successors, predecessors, prices, fixed, distances, through, reached = found
    n, current, base, work = len(delays), job, 0, 0
    for other in range(n):
        distances[other], reached[other] = FOREVER, fixed[other]
    while current >= 0:
        least, nearest, row = FOREVER, 0, delays[current]
        for other in range(n):
            if not reached[other]:
                distance = base + row[other] - prices[other]
                if distance < distances[other]:
                    distances[other], through[other] = distance, current
                if distances[other] < least:
                    least, nearest = distances[other], other
        reached[nearest], current, work = True, predecessors[nearest], work + n // 2
        if current >= 0:
            base = least - (delays[current, nearest] - prices[nearest])
    for other in range(n):
        if reached[other] and not fixed[other]:
            prices[other] += distances[other] - least
    while nearest >= 0:
        current = predecessors[nearest] = through[nearest]
        successors[current], nearest = nearest, successors[current]
    return work


def patched(delays: Ints, successors: Ints) -> list[int]:
    """A tour. The smallest cycle always joins another, by the cheapest swap of successors."""
    successors, jobs = successors.copy(), np.arange(len(successors))
    cycles = np.empty_like(successors)
    for number, cycle in enumerate(cycles_of(successors)):
        cycles[cycle] = number
    while len((found := np.unique_counts(cycles)).values) > 1:
        is_inside = cycles == found.values[found.counts.argmin()]
        inside, outside, legs = jobs[is_inside], jobs[~is_inside], delays[jobs, successors]
        crossed = (
            delays[np.ix_(inside, successors[outside])]
            + delays[np.ix_(outside, successors[inside])].T
        )
        i, j = divmod(int((crossed - legs[inside, None] - legs[outside]).argmin()), len(outside))
        pair = [inside[i], outside[j]]
        successors[pair], cycles[inside] = successors[pair[::-1]], cycles[outside[j]]
    return cycles_of(successors)[0]


def cycles_of(successors: Ints) -> list[list[int]]:
    following, cycles = dict(enumerate(successors.tolist())), []
    while following:
        first, job = following.popitem()
        cycles.append([first])
        while job != first:
            cycles[-1].append(job)
            job = following.pop(job)
    return cycles
