"""Keeps the children of least rank from a stream that is far longer than the beam is wide."""

from typing import NamedTuple

import numpy as np

from goulot.compiling.jit import inner_kernel
from goulot.compiling.vector.intrinsics import count_bits, lowest_bit
from goulot.compiling.vector.lanes import LANES, Vector, bits, highest, load, lowest, splat, store
from goulot.compiling.vector.memory import Array, record

_BISECTIONS = 20


class Shortlist(NamedTuple):
    state: Array
    """Its `width`, the `count` of entries, and the `threshold` that a new rank must beat."""
    incoming: Array
    ranks: Array
    parents: Array
    columns: Array


def shortlist_for(width: int) -> Shortlist:
    """It fills to twice the width before it is cut, and a vector may overhang."""
    size = 2 * width + 2 * LANES
    state = record(width=np.int64, count=np.int64, threshold=np.float32)
    state[0].width = width
    entries = (np.zeros(size, kind) for kind in (np.float32, np.int32, np.int32))
    return Shortlist(state, np.zeros(LANES, np.float32), *entries)


@inner_kernel
def begin_level(shortlist: Shortlist) -> None:
    shortlist.state[0].count, shortlist.state[0].threshold = 0, np.inf


@inner_kernel
def offer(shortlist: Shortlist, ranks: Vector, lanes: int, parent: int, block: int) -> None:
    """The children in those `lanes` whose bit is set."""
    state = shortlist.state[0]
    lanes &= bits(ranks < splat(shortlist.ranks, state.threshold))
    store(shortlist.incoming, 0, ranks)
    while lanes:
        lane, entry = lowest_bit(lanes), state.count
        shortlist.ranks[entry], shortlist.parents[entry] = shortlist.incoming[lane], parent
        shortlist.columns[entry] = block * LANES + lane
        state.count += 1
        lanes &= lanes - 1
    if state.count >= 2 * state.width:
        _cut(shortlist)


@inner_kernel
def finish_level(shortlist: Shortlist) -> int:
    """Return how many entries are left."""
    if shortlist.state[0].count > shortlist.state[0].width:
        _cut(shortlist)
    return int(shortlist.state[0].count)


@inner_kernel
def _cut(shortlist: Shortlist) -> None:
    """Keep the best `width` entries.

    Counting vectorises and sorting does not, so the threshold is found by bisection.
    """
    state, (ranks, parents, columns) = shortlist.state[0], shortlist[2:]
    count, width = state.count, state.width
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
    state.count, state.threshold = width, high
