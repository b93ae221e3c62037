"""Taillard's (1990) best insertion, for 16 jobs at once.

The heads-and-tails recurrence is serial, so the lanes hold different moves: each takes another job
out of the same sequence. A lane's row i is then row i of the sequence, or row i + 1.
"""

from typing import NamedTuple

from goulot.compiling.jit import inner_kernel, lean_kernel
from goulot.compiling.vector.lanes import LANES, broadcast, load, splat, store, where
from goulot.compiling.vector.memory import Array, aligned_zeros
from goulot.flow.engines.classic.narrow import BACK, FRONT, NarrowLine
from goulot.shop.arrays import Permutation


class Moves(NamedTuple):
    """The last axis of every array is the lane."""

    origins: Array
    """Input: the position of the job to take out."""
    targets: Array
    """Output: its best position among the other jobs."""
    makespans: Array
    """Output: the makespan with the job there."""
    own: Array
    """[machine]: the job's times."""
    heads: Array
    """[machine]"""
    tails: Array
    """[position, machine]"""


def moves_for(narrow: NarrowLine) -> Moves:
    n, m = narrow.times.shape
    shapes = [(), (), (), (m,), (m,), (n, m)]
    return Moves(*(aligned_zeros((*shape, LANES), narrow.times.dtype) for shape in shapes))


@lean_kernel
def find_best_moves(narrow: NarrowLine, sequence: Permutation, moves: Moves) -> None:
    """Of equally good positions the one with most slack wins: it leaves least idle time.

    Slack is by how much the paths through the job, one per machine, fall short of the makespan.
    """
    times, heads, tails, own = narrow.times, moves.heads, moves.tails, moves.own
    others, m = len(sequence) - 1, times.shape[1]
    for lane in range(LANES):
        job = sequence[moves.origins[lane]]
        for k in range(m):
            own[k, lane] = times[job, k]
    _fill_tails(narrow, sequence, moves)
    for k in range(m):
        store(heads, k, broadcast(narrow.edges, (FRONT, k)))

    origins, zero = load(moves.origins, 0), splat(times, 0)
    least, most_slack, targets = splat(times, narrow.ceiling + 1), zero, zero
    for i in range(others + 1):
        here, following = sequence[i], sequence[min(i + 1, others)]
        shifted = origins <= splat(times, i)
        end = makespan = paths = next_head = zero
        for k in range(m):
            head = load(heads, k)
            end = max(end, head) + load(own, k)
            path = end + load(tails, (i, k))
            makespan, paths = max(makespan, path), paths + path
            time = where(shifted, broadcast(times, (following, k)), broadcast(times, (here, k)))
            next_head = max(next_head, head) + time
            store(heads, k, next_head)

        slack = makespan * splat(times, m) - paths  # It may wrap around: it only breaks ties.
        better = where(makespan == least, most_slack < slack, makespan < least)
        least = min(least, makespan)
        most_slack = where(better, slack, most_slack)
        targets = where(better, splat(times, i), targets)

    store(moves.targets, 0, targets)
    store(moves.makespans, 0, least)


@inner_kernel
def _fill_tails(narrow: NarrowLine, sequence: Permutation, moves: Moves) -> None:
    times, tails, origins = narrow.times, moves.tails, load(moves.origins, 0)
    others, m = len(sequence) - 1, times.shape[1]
    for k in range(m):
        store(tails, (others, k), broadcast(narrow.edges, (BACK, k)))
    for i in range(others - 1, -1, -1):
        here, following = sequence[i], sequence[i + 1]
        shifted = origins <= splat(times, i)
        tail = splat(times, 0)
        for k in range(m - 1, -1, -1):
            time = where(shifted, broadcast(times, (following, k)), broadcast(times, (here, k)))
            tail = max(tail, load(tails, (i + 1, k))) + time
            store(tails, (i, k), tail)
