"""Taillard's (1990) heads and tails on the literature's flow shop, for a run of insertions."""

import numpy as np

from goulot.compiling.jit import lean_kernel, outlined_kernel
from goulot.interruption import while_there_is_time
from goulot.shop.arrays import Ints, Permutation

_OPERATIONS_AT_ONCE = 10**7
"""After timing so many operations it asks whether there is still time."""


def insert_all(times: Ints, available: Ints, order: Permutation) -> Permutation:
    """Insert the jobs of `order` in turn, each at the earliest position of least makespan."""
    (n, m), sequence = times.shape, order.copy()
    heads, tails = np.zeros((2, m, n + 1), times.dtype)
    scratch = np.empty((2, n), times.dtype)
    heads[:, 0], at_once = available, _OPERATIONS_AT_ONCE // times.size + 1
    for first in while_there_is_time(range(0, n, at_once)):
        _insert_some(times, sequence, heads, tails, scratch, first, min(first + at_once, n))
    return sequence


@lean_kernel
def _insert_some(
    times: Ints,
    sequence: Permutation,
    heads: Ints,
    tails: Ints,
    scratch: Ints,
    first: int,
    last: int,
) -> None:
    """Arrays are [machine, position], so that the cost of all positions vectorises.

    An insertion changes only the heads behind it and the tails before it. Tails are aligned to
    the right end of their array, so neither needs shifting.
    """
    n, m = times.shape
    ends, spans = scratch[0], scratch[1]
    for placed in range(first, last):
        job = sequence[placed]
        position = _best_position(times[job], heads, tails, ends[: placed + 1], spans[: placed + 1])
        for i in range(placed, position, -1):
            sequence[i] = sequence[i - 1]
        sequence[position] = job

        for i in range(position, placed + 1):
            row, end = times[sequence[i]], 0
            for k in range(m):
                end = max(end, heads[k, i]) + row[k]
                heads[k, i + 1] = end
        for i in range(position, -1, -1):
            row, end, column = times[sequence[i]], 0, n - placed + i
            for k in range(m - 1, -1, -1):
                end = max(end, tails[k, column]) + row[k]
                tails[k, column - 1] = end


@outlined_kernel
def _best_position(times: Ints, heads: Ints, tails: Ints, ends: Ints, spans: Ints) -> int:
    """`ends` and `spans` are scratch space, one entry for each position."""
    ticks = times.dtype.type  # Numba widens integer sums, which would halve the lanes.
    for i in range(len(ends)):
        ends[i] = spans[i] = 0
    for k in range(len(times)):
        time, head, tail = times[k], heads[k], tails[k, tails.shape[1] - len(ends) :]
        for i in range(len(ends)):
            ends[i] = ticks(max(ends[i], head[i]) + time)
            spans[i] = max(spans[i], ticks(ends[i] + tail[i]))
    least, best = spans[0], 0
    for i in range(len(spans)):
        if spans[i] < least:
            least, best = spans[i], i
    return best
