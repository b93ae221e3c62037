"""Chooses among 16 orders of a few consecutive jobs at one machine.

The longest path through each job of the window, and through each unit behind it, is known exactly.
An order's cost is the sum of 2 to the power of these lengths times a `sharpness`. Unlike the
makespan, that also rewards shortening paths that are nearly the longest, so every window of the
plan has something to gain.
"""

from functools import cache
from itertools import permutations, product
from typing import NamedTuple

import numpy as np

from goulot.compiling.jit import inner_kernel
from goulot.compiling.references import by_reference
from goulot.compiling.vector.intrinsics import index, lowest_bit
from goulot.compiling.vector.lanes import (
    LANES,
    Vector,
    bits,
    broadcast,
    load,
    lowest,
    pick,
    rough_exp2,
    splat,
    store,
)
from goulot.compiling.vector.memory import Array, aligned_zeros, record
from goulot.compiling.vector.random import next_bits, seeded

WIDEST = 15
"""A window has at most so many jobs, so that their figures fit into one vector."""
_SETS = 32
"""For each width of a window, so many sets of 16 orders are made up beforehand."""
_NOISE = 4096
"""So many random draws are made beforehand too."""
_RANGE = 115
"""The powers of 2 are kept within this range either way, which a 32-bit float can sum."""
ARRIVAL, TIME, TAIL = range(3)


@by_reference
class Windows(NamedTuple):
    state: Array
    random: Array
    orders: Array
    """[width, set, position, lane]: which of the window's jobs goes there."""
    noise: Array
    """Gumbel draws. Added to the costs' logarithms, they make the least one a heat-bath choice."""
    jobs: Array
    """[arrival, time or tail, position in the machine's order]"""
    free: Array
    """[unit, lane], rising."""


def windows_for(jobs: int, most_units: int, random: np.random.Generator) -> Windows:
    state = record(makespan=np.float32, sharpness=np.float32, heat=np.float32)
    noise = (-random.gumbel(size=_NOISE + LANES) / np.log(2)).astype(np.float32)
    figures = aligned_zeros((3, jobs + LANES), np.float32)
    return Windows(
        state,
        seeded(random),
        _orders(),
        noise,
        figures,
        aligned_zeros((max(most_units, 3), LANES), np.float32),
    )


@cache
def _orders() -> Array:
    """Each is one swap or shift away from the order as it is."""
    random = np.random.default_rng(0)
    table = aligned_zeros((WIDEST + 1, _SETS, WIDEST, LANES), np.int32)
    for width in range(2, WIDEST + 1):
        pairs = product(permutations(range(width), 2), (False, True))
        moves = np.array(sorted({_moved(width, *pair, swap) for pair, swap in pairs}))
        for orders in table[width]:
            orders[:width] = np.resize(random.permutation(moves), (LANES, width)).T
            orders[:width, 0] = np.arange(width)
    return table


def _moved(width: int, origin: int, target: int, swap: bool) -> tuple[int, ...]:
    order = list(range(width))
    if swap:
        order[origin], order[target] = target, origin
    else:
        order.insert(target, order.pop(origin))
    return tuple(order)


@inner_kernel
def choose_order(
    windows: Windows, first: int, width: int, units: int, tails: Array
) -> tuple[int, int]:
    """The set and the lane of an order. `windows.free` has the units' state before the window, and
    `tails` the longest path from each unit's first job behind it, rising."""
    like, free, random_bits, state = (
        windows.noise,
        windows.free,
        next_bits(windows.random),
        windows.state[0],
    )
    orders = windows.orders[index(width), index(random_bits & _SETS - 1)]
    arrivals, times = load(windows.jobs, (ARRIVAL, first)), load(windows.jobs, (TIME, first))
    makespan, sharpness = splat(like, state.makespan), splat(like, state.sharpness)
    job_tails, cost = load(windows.jobs, (TAIL, first)) - makespan, splat(like, 0)

    # The first three stay in registers, since each job waits for the one before to be sorted in.
    a, b, c = load(free, 0), load(free, 1), load(free, 2)
    for position in range(width):
        lanes = load(orders, position)
        end = max(a, pick(arrivals, lanes)) + pick(times, lanes)
        cost += _weight(like, (end + pick(job_tails, lanes)) * sharpness)
        a, end = min(end, b), max(end, b)
        b, c = min(end, c), max(end, c)
        if units > 3:
            c, end = min(c, load(free, 3)), max(c, load(free, 3))
            for unit in range(4, units):
                store(free, unit - 1, min(end, load(free, unit)))
                end = max(end, load(free, unit))
            store(free, units - 1, end)
    for unit in range(units):
        until = a if unit == 0 else b if unit == 1 else c if unit == 2 else load(free, unit)
        cost += _weight(like, (until + broadcast(tails, units - 1 - unit) - makespan) * sharpness)
    cost *= rough_exp2(load(like, random_bits >> 8 & _NOISE - 1) * splat(like, state.heat))
    return random_bits & _SETS - 1, lowest_bit(bits(cost == splat(like, lowest(cost))))


@inner_kernel
def _weight(like: Array, exponent: Vector) -> Vector:
    """Far from the makespan, all paths count alike. That keeps their sum within a float."""
    return rough_exp2(min(max(exponent, splat(like, -_RANGE)), splat(like, _RANGE)))
