"""King and Spachis (1980): chain jobs as rigid blocks, each time taking the one that fits best.

Han and Dejax only sketch these five rules; docs/methods.md gives the reading used here.
A chain ends with the shape of its last block, so the gaps that a candidate leaves depend on that
one job alone, and are computed once for every pair.
"""

import numpy as np

from goulot.compiling.jit import kernel
from goulot.flow.line.model import Line
from goulot.flow.line.objective import best
from goulot.interruption import unless_abandoned
from goulot.shop.arrays import Ints, Permutation


def lfd(line: Line) -> Permutation:
    """Least front delay: the part of the gaps that no left shift removes."""
    return _best_chain(line, front=1, back=0)


def lbd(line: Line) -> Permutation:
    """Least back delay: the part of the gaps that a left shift removes."""
    return _best_chain(line, front=0, back=1)


def lbjd(line: Line) -> Permutation:
    """Least between-jobs delay: the whole gaps."""
    return _best_chain(line, front=1, back=1)


def lwbjd(line: Line) -> Permutation:
    """Least between-jobs delay, weighted by the machine's number."""
    k = np.arange(1, line.machines + 1)
    return _best_chain(line, front=k, back=k)


def mlss(line: Line) -> Permutation:
    """Maximum left-shift savings."""
    return _best_chain(line, front=0, back=-1)


def _best_chain(line: Line, front: Ints | int, back: Ints | int) -> Permutation:
    each_machine = np.ones(line.machines, np.int64)
    ends, weights = line.work.cumsum(axis=1), (front * each_machine, back * each_machine)
    delays = np.array(
        [_delays(line.work, ends, last, *weights) for last in unless_abandoned(range(line.jobs))]
    )
    preferences = delays.argsort(axis=1, kind="stable")
    return best(line, (_chain(preferences, first) for first in range(line.jobs)))


@kernel
def _delays(times: Ints, ends: Ints, last: int, front_weights: Ints, back_weights: Ints) -> Ints:
    """[job]: the weighted gaps that it leaves behind `last`. `ends` are within blocks."""
    n, m = times.shape
    delays = np.zeros(n, np.int64)
    for job in range(n):
        launch = 0
        for k in range(m):
            launch = max(launch, ends[last, k] - ends[job, k] + times[job, k])
        shifted_end = delay = 0
        for k in range(m):
            shifted_start = max(shifted_end, ends[last, k])
            shifted_end = shifted_start + times[job, k]
            delay += front_weights[k] * (shifted_start - ends[last, k])
            delay += back_weights[k] * (launch + ends[job, k] - shifted_end)
        delays[job] = delay
    return delays


@kernel
def _chain(preferences: Ints, first: int) -> Permutation:
    """From `first`, always go on to the most preferred job that is left."""
    chain = np.full(len(preferences), first)
    taken = np.zeros(len(preferences), np.bool_)
    for i in range(1, len(chain)):
        taken[chain[i - 1]] = True
        for job in preferences[chain[i - 1]]:
            if not taken[job]:
                chain[i] = job
                break
    return chain
