"""Dannenbring (1977): rapid access, then adjacent swaps."""

from collections.abc import Iterator
from itertools import islice

import numpy as np

from goulot.compiling.jit import kernel
from goulot.flow.johnson import johnson_order
from goulot.flow.line.model import Line
from goulot.flow.line.objective import best
from goulot.shop.arrays import Ints, Permutation


def ra(line: Line) -> Permutation:
    """Johnson's rule on two linearly weighted sums."""
    k = np.arange(1, line.machines + 1)
    return johnson_order(line.work @ k[::-1], line.work @ k)


def racs(line: Line) -> Permutation:
    """RA with close-order search: its best adjacent swap."""
    return best(line, islice(_improvements(line), 2))


def raes(line: Line) -> Permutation:
    """RA with extensive search: best adjacent swaps until none improves."""
    return best(line, _improvements(line))


def _improvements(line: Line) -> Iterator[Permutation]:
    """RA's sequence, then each that a swap gives. Swaps are judged on processing times alone."""
    sequence = ra(line)
    yield sequence.copy()
    while _swap_best_neighbours(line.work, sequence):
        yield sequence.copy()


@kernel
def _swap_best_neighbours(times: Ints, sequence: Permutation) -> bool:
    """Try all n − 1 swaps in O(nm), and make the first best one if it improves."""
    n, m = times.shape
    tails = np.zeros((n + 1, m + 1), np.int64)
    for i in range(n - 1, -1, -1):
        for k in range(m - 1, -1, -1):
            tails[i, k] = max(tails[i + 1, k], tails[i, k + 1]) + times[sequence[i], k]

    least, where = tails[0, 0], -1
    front = np.zeros(m, np.int64)
    for i in range(n - 1):
        unswapped = first = second = span = 0
        for k in range(m):
            first = max(first, front[k]) + times[sequence[i + 1], k]
            second = max(second, first) + times[sequence[i], k]
            span = max(span, second + tails[i + 2, k])
            unswapped = max(unswapped, front[k]) + times[sequence[i], k]
            front[k] = unswapped
        if span < least:
            least, where = span, i

    if where >= 0:
        sequence[where], sequence[where + 1] = sequence[where + 1], sequence[where]
    return where >= 0
