"""A line in the form that the vector kernels take: its times in the narrowest lane that fits."""

from typing import NamedTuple

import numpy as np

from goulot.compiling.jit import inner_kernel, lean_kernel
from goulot.compiling.vector.memory import Array, lane_type
from goulot.shop.arrays import Permutation
from goulot.shop.model import Line

FRONT, BACK = 0, 1
"""A sequence grows from either side. The back is the front of the mirrored line."""


class Shop(NamedTuple):
    times: Array
    """[job, machine], in units."""
    edges: Array
    """[side, machine]: the time that passes before a machine's first job, and after its last."""
    unit: int
    """Ticks per unit: the greatest common divisor of the times."""
    mean_time: float
    ceiling: int
    """One more job can be added to a sequence of this makespan without overflowing a lane."""


def shop_of(line: Line, known_makespan: int) -> Shop:
    """Only sequences near `known_makespan` are ever timed, so it decides the lane width."""
    unit = max(int(np.gcd.reduce(np.append(line.times, line.rules.available))), 1)
    times, available = line.times // unit, line.rules.available // unit
    longest = int(line.totals.max()) // unit
    ceiling = known_makespan // unit + longest
    lane = lane_type(max(ceiling + longest, line.jobs))

    through = times.cumsum(axis=1)
    starts = through - times + np.maximum.accumulate(available - through + times, axis=1)
    edges = np.array([starts.min(axis=0), (through[:, -1:] - through).min(axis=0)])
    return Shop(times.astype(lane), edges.astype(lane), unit, float(times.mean()), ceiling)


@inner_kernel
def machine_at(side: int, step: int, machines: int) -> int:
    """The back meets the machines in reverse."""
    return machines - 1 - step if side else step


@lean_kernel
def edges_around(shop: Shop, sequence: Permutation, first: int, last: int, edges: Array) -> int:
    """Fill `edges` so that `sequence[first:last]` is a shop of its own, shorter by the result."""
    m, shift = shop.times.shape[1], 0
    for side in range(2):
        for k in range(m):
            edges[side, k] = shop.edges[side, k]
        for i in range(len(sequence) - last if side else first):
            job, end = sequence[-1 - i if side else i], 0
            for step in range(m):
                k = machine_at(side, step, m)
                end = edges[side, k] = max(end, edges[side, k]) + shop.times[job, k]
        least = edges[side, machine_at(side, 0, m)]
        for k in range(m):
            least = min(least, edges[side, k])
        for k in range(m):
            edges[side, k] -= least
        shift += least
    return shift
