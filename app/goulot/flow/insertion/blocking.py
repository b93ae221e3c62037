"""The best insertion on a line without buffers, for 16 jobs at once.

Heads and tails work as on the classic line. A job frees a machine when it is done there and the
job before it has freed the next one, and the mirrored line is blocking too.
"""

from typing import NamedTuple

import numpy as np

from goulot.compiling.jit import lean_kernel
from goulot.compiling.vector.lanes import LANES, broadcast, load, splat, store, where
from goulot.compiling.vector.memory import Array, aligned_zeros
from goulot.shop.arrays import Permutation


class Moves(NamedTuple):
    """The last axis of every array but `times` is the lane."""

    times: Array
    origins: Array
    """Input: the position of the job to take out."""
    targets: Array
    """Output: its best position among the other jobs, and the makespan with it there."""
    makespans: Array
    own: Array
    """[machine]: the job's times."""
    heads: Array
    """[machine], with one more that is always 0."""
    tails: Array
    """[position, 1 + machine]"""


def moves_for(times: Array) -> Moves:
    n, m = times.shape
    shapes = [(), (), (), (m,), (m + 1,), (n, m + 1)]
    lanes = (aligned_zeros((*shape, LANES), np.int32) for shape in shapes)
    return Moves(times.astype(np.int32), *lanes)


@lean_kernel
def find_best_moves(sequence: Permutation, moves: Moves) -> None:
    """Each lane takes out another job. Its row i is then row i of the sequence, or row i + 1."""
    times, heads, tails, own = moves.times, moves.heads, moves.tails, moves.own
    others, m = len(sequence) - 1, times.shape[1]
    origins, zero = load(moves.origins, 0), splat(times, 0)
    for k in range(m):
        store(heads, k, zero)
        store(tails, (others, k + 1), zero)
        for lane in range(LANES):
            own[k, lane] = times[sequence[moves.origins[lane]], k]
    for i in range(others - 1, -1, -1):
        here, following, shifted = sequence[i], sequence[i + 1], origins <= splat(times, i)
        tail = load(tails, (i + 1, m))
        for k in range(m - 1, -1, -1):
            time = where(shifted, broadcast(times, (following, k)), broadcast(times, (here, k)))
            tail = max(tail + time, load(tails, (i + 1, k)))
            store(tails, (i, k + 1), tail)

    least, targets = splat(times, 2**31 - 1), zero
    for i in range(others + 1):
        here, following = sequence[i], sequence[min(i + 1, others)]
        shifted, makespan = origins <= splat(times, i), zero
        frees = next_head = load(heads, 0)
        for k in range(m):
            blocked_until = load(heads, k + 1)
            frees = max(frees + load(own, k), blocked_until)
            makespan = max(makespan, frees + load(tails, (i, k + 1)))
            time = where(shifted, broadcast(times, (following, k)), broadcast(times, (here, k)))
            next_head = max(next_head + time, blocked_until)
            store(heads, k, next_head)
        targets, least = where(makespan < least, splat(times, i), targets), min(least, makespan)
    store(moves.targets, 0, targets)
    store(moves.makespans, 0, least)
