"""A line in the form that the vector kernels take: its times in the narrowest lane that fits."""

from typing import NamedTuple

import numpy as np

from goulot.compiling.jit import inner_kernel, lean_kernel
from goulot.compiling.vector.memory import Array, lane_type
from goulot.flow.line.model import Line
from goulot.shop.arrays import Permutation

FRONT, BACK = 0, 1
"""A sequence grows from either side. The back is the front of the mirrored line."""


class NarrowLine(NamedTuple):
    times: Array
    """[job, machine], divided by `divisor`."""
    edges: Array
    """[side, machine]: the time that passes before a machine's first job, and after its last."""
    divisor: int
    """The greatest common divisor of the times, in ticks."""
    mean_time: float
    ceiling: int
    """One more job can be added to a sequence of this makespan without overflowing a lane."""


def narrowed(line: Line, known_makespan: int) -> NarrowLine:
    """Only sequences near `known_makespan` are ever timed, so it decides the lane width."""
    divisor = max(int(np.gcd.reduce(np.append(line.times, line.rules.available))), 1)
    times, available = line.times // divisor, line.rules.available // divisor
    longest = int(line.totals.max()) // divisor
    ceiling = known_makespan // divisor + longest
    lane = lane_type(max(ceiling + longest, line.jobs))

    ends = times.cumsum(axis=1)
    starts = ends - times + np.maximum.accumulate(available - ends + times, axis=1)
    edges = np.array([starts.min(axis=0), (ends[:, -1:] - ends).min(axis=0)])
    return NarrowLine(times.astype(lane), edges.astype(lane), divisor, float(times.mean()), ceiling)


@inner_kernel
def machine_at(side: int, step: int, machines: int) -> int:
    """The back meets the machines in reverse."""
    return machines - 1 - step if side else step


@lean_kernel
def edges_around(
    narrow: NarrowLine, sequence: Permutation, first: int, last: int, edges: Array
) -> int:
    """Fill `edges` so that `sequence[first:last]` is a line of its own. Return the time that
    this takes off every makespan, so that the edges stay small."""
    m, shift = narrow.times.shape[1], 0
    for side in range(2):
        for k in range(m):
            edges[side, k] = narrow.edges[side, k]
        for i in range(len(sequence) - last if side else first):
            job, end = sequence[-1 - i if side else i], 0
            for step in range(m):
                k = machine_at(side, step, m)
                end = edges[side, k] = max(end, edges[side, k]) + narrow.times[job, k]
        least = edges[side, machine_at(side, 0, m)]
        for k in range(m):
            least = min(least, edges[side, k])
        for k in range(m):
            edges[side, k] -= least
        shift += least
    return shift
