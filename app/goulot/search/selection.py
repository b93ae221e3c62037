"""Keeps the children of least rank from a stream that is far longer than the beam is wide."""

from typing import NamedTuple

import numpy as np

from goulot.jit import inner_kernel
from goulot.search.lanes import LANES, Array, bits, count_bits, highest, load, lowest, splat, store

_BISECTIONS = 20


class Shortlist(NamedTuple):
    ranks: Array
    parents: Array
    columns: Array


def shortlist_for(width: int) -> Shortlist:
    """It fills to twice the width before it is cut, and a vector may overhang."""
    size = 2 * width + 2 * LANES
    return Shortlist(*(np.zeros(size, kind) for kind in (np.float32, np.int32, np.int32)))


@inner_kernel
def cut(shortlist: Shortlist, count: int, width: int) -> float:
    """Move the best `width` of `count` entries to the front; return the rank to beat from now on.

    Counting vectorises and sorting does not, so the threshold is found by bisection.
    """
    ranks, parents, columns = shortlist
    store(ranks, count, splat(ranks, ranks[0]))
    lows = highs = load(ranks, 0)
    for i in range(LANES, count, LANES):
        lows, highs = min(lows, load(ranks, i)), max(highs, load(ranks, i))
    low, high = lowest(lows), highest(highs)
    store(ranks, count, splat(ranks, np.inf))

    below_low = 0  # Entries under `low` stay, and those up to `high` fill what room is left.
    for _ in range(_BISECTIONS):
        middle, below = np.float32((low + high) / 2), 0
        for i in range(0, count, LANES):
            below += count_bits(bits(load(ranks, i) < splat(ranks, middle)))
        if below >= width:
            high = middle
        if below <= width:
            low, below_low = middle, below
        if low == high:
            break

    kept, room = 0, width - below_low
    for i in range(count):
        rank = ranks[i]
        ranks[kept], parents[kept], columns[kept] = rank, parents[i], columns[i]
        fills = (rank >= low) & (rank <= high) & (room > 0)
        room -= fills
        kept += (rank < low) | fills
    return float(high)
