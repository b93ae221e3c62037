"""Bounds on the makespan of one common order, from the processing times alone."""

from collections.abc import Iterator
from itertools import combinations

import numpy as np

from goulot.compiling.jit import inner_kernel, lean_kernel
from goulot.flow.johnson import johnson_order
from goulot.flow.line.model import Line
from goulot.shop.arrays import FOREVER, Ints, Permutation, descending


def classic_bound(line: Line) -> int:
    bound = max(int(machine_bounds(line).max()), job_bound(line))
    if line.machines > 1:
        bound = max(bound, two_machine_bound(line, 0, line.machines - 1))
    return bound


def pair_bounds(line: Line, busiest: int = 3) -> Iterator[int]:
    """Two-machine bounds among the end machines and those of highest one-machine bound."""
    machines = {0, line.machines - 1, *descending(machine_bounds(line))[:busiest].tolist()}
    return (two_machine_bound(line, *pair) for pair in combinations(sorted(machines), 2))


def machine_bounds(line: Line) -> Ints:
    """Each machine waits for its first job, does all its work, and its last job must leave."""
    heads, tails = np.full((2, line.machines), FOREVER)
    _find_least_heads_and_tails(line.times, heads, tails)
    return np.asarray(heads + line.times.sum(axis=0) + tails)


def job_bound(line: Line) -> int:
    """One job's whole passage; any other is ahead on the first machine or behind on the last."""
    shorter_end = np.minimum(line.times[:, 0], line.times[:, -1])
    return int((line.totals - shorter_end).max() + shorter_end.sum())


def two_machine_bound(line: Line, first: int, second: int) -> int:
    """The optimum if only these two machines could be busy (Lageweg, Lenstra, Rinnooy Kan 1978).

    The machines between them become time lags, for which Johnson's rule stays optimal.
    """
    times = line.times
    lags = times[:, first + 1 : second].sum(axis=1)
    order = johnson_order(times[:, first] + lags, times[:, second] + lags)
    return _two_machine_bound(times, first, second, lags, order)


@lean_kernel
def _find_least_heads_and_tails(times: Ints, heads: Ints, tails: Ints) -> None:
    for job in range(len(times)):
        before, after = 0, _sum(times[job], 0, len(heads))
        for k in range(len(heads)):
            after -= times[job, k]
            heads[k], tails[k] = min(heads[k], before), min(tails[k], after)
            before += times[job, k]


@lean_kernel
def _two_machine_bound(times: Ints, first: int, second: int, lags: Ints, order: Permutation) -> int:
    head = tail = 2**62
    first_end = second_end = 0
    for job in order:
        first_end += times[job, first]
        second_end = max(second_end, first_end + lags[job]) + times[job, second]
        head = min(head, _sum(times[job], 0, first))
        tail = min(tail, _sum(times[job], second + 1, times.shape[1]))
    return head + second_end + tail


@inner_kernel
def _sum(times: Ints, first: int, last: int) -> int:
    """NumPy's own takes half a second to compile, which the very first request would wait for."""
    total = 0
    for k in range(first, last):
        total += times[k]
    return total
