"""Random moves from a table, in a few look-ups each. Most are dropped, so they must be cheap.

A batch is a run of jobs of one family. Moving its jobs one at a time would add changeovers at
every step, so a search that moves only single jobs never gets a batch to a better place.

Each position has its cuts: the places around it where a piece of the sequence may begin or end. A
kind of move names the cuts of two pieces that trade places, and where the second one is sought.
"""

import functools
from typing import NamedTuple

import numpy as np

from goulot.compiling.jit import inner_kernel, outlined_kernel
from goulot.compiling.references import by_reference
from goulot.compiling.vector.intrinsics import either, index, widened
from goulot.compiling.vector.memory import Array
from goulot.compiling.vector.random import below, next_bits
from goulot.flow.annealing.moves import Exchange
from goulot.shop.arrays import FOREVER, Ints, Permutation

_START, _AT, _AFTER, _END, _NEXT_END = range(5)
"""A job's cuts lie where its batch starts, at the job, after it, where its batch ends, and where
the next batch ends."""
_FAMILY_START, _FAMILY_END, _LATER_FAMILY_START, _LATER_FAMILY_END = range(5, 9)
"""Four more lie around the next batch of the job's family, and around the one after that."""
_TWO, _THREE, _FIVE, _CLOSE, _NEAR, _LAST = range(9, 15)
_AHEAD = {_AT: 0, _AFTER: 1, _TWO: 2, _THREE: 3, _FIVE: 5, _CLOSE: 8, _NEAR: 24, _LAST: FOREVER}
"""Those that lie so many positions on, or else at the end."""

_PIECES = {
    "gap": [(_AT, _AT), (_AFTER, _AFTER)],
    "edge": [(_START, _START), (_END, _END)],
    "job": [(_AT, _AFTER)],
    "few": [(_AT, _TWO), (_AT, _TWO), (_AT, _THREE), (_AT, _FIVE)],
    "part": [(_START, _AFTER), (_AT, _END)],
    "batch": [(_START, _END)],
    "batches": [(_START, _NEXT_END)],
}
_RANGES = {
    "inside": [(_AFTER, _END)],
    "close": [(_AFTER, _CLOSE)],
    "near": [(_AFTER, _NEAR)],
    "far": [(_AFTER, _LAST)],
    "family": [
        (_FAMILY_START, _FAMILY_END),
        (_FAMILY_START, _FAMILY_END),
        (_LATER_FAMILY_START, _LATER_FAMILY_END),
    ],
}
_KINDS = {
    ("job", "gap"): {"inside": 1, "close": 2, "near": 5, "far": 20, "family": 5},
    ("job", "job"): {"inside": 4, "close": 5, "near": 16, "far": 60, "family": 14},
    ("job", "edge"): {"near": 8, "far": 30},
    ("few", "gap"): {"close": 4, "near": 12, "family": 4},
    ("few", "job"): {"near": 4, "family": 4},
    ("few", "few"): {"near": 4, "family": 4},
    ("part", "edge"): {"near": 4, "far": 10, "family": 2},
    ("part", "part"): {"near": 3, "family": 1},
    ("part", "batch"): {"near": 3},
    ("batch", "gap"): {"near": 3, "family": 1},
    ("batch", "edge"): {"near": 5, "far": 15, "family": 1},
    ("batch", "batch"): {"near": 4, "far": 10, "family": 1},
    ("batches", "edge"): {"near": 3, "far": 5},
}
"""How often each pair of pieces is tried, by where the later one is."""
_FIRST, _SECOND, _RANGE = 0, 2, 4
"""Where a kind of move has its pair of cuts for each piece, and for the range."""
_KIND_BITS, _FIRST_BITS, _SECOND_BITS = 12, 6, 14
"""Of 32 random bits: those that choose the kind, and the position of each piece."""


@by_reference
class Drawer(NamedTuple):
    kinds: Array
    cuts: Array
    """[position, cut]"""
    families: Ints
    """[job], numbered from 0 without gaps."""
    next_of_family: Ints
    """[family]: scratch space."""
    moves: Ints
    """[draw]: those that were drawn last. `drawn` reads one."""


@functools.cache
def _table_of_kinds() -> Array:
    """[entry]: two cuts for each piece, and two for the range. Each kind has its share of them."""
    kinds, shares = [], []
    for pieces, ranges in _KINDS.items():
        for name, share in ranges.items():
            cuts = [
                (*one, *other, *within)
                for earlier, later in (pieces, pieces[::-1])
                for one in _PIECES[earlier]
                for other in _PIECES[later]
                for within in _RANGES[name]
            ]
            kinds += cuts
            shares += [share / len(cuts)] * len(cuts)
    entries = np.linspace(0, sum(shares), 2**_KIND_BITS, endpoint=False)
    return np.array(kinds, np.uint8)[np.cumsum(shares).searchsorted(entries, "right")]


def drawer_for(families: Ints, at_once: int = 1) -> Drawer:
    """`families` is [job]. The drawer knows no batches until `find_batches`."""
    jobs = len(families)
    cuts = np.zeros((jobs, _LAST + 1), np.int32)
    cuts[:, list(_AHEAD)] = np.add.outer(range(jobs), list(_AHEAD.values())).clip(max=jobs)
    return Drawer(
        kinds=_table_of_kinds(),
        cuts=cuts,
        families=np.unique(families, return_inverse=True)[1],
        next_of_family=np.zeros(jobs, np.int64),
        moves=np.zeros((at_once, len(Exchange._fields)), np.int64),
    )


@outlined_kernel
def find_batches(drawer: Drawer, sequence: Permutation, first: int) -> None:
    """Set the cuts for this sequence, among the positions from `first` on."""
    cuts, families, next_of_family, n = (
        drawer.cuts,
        drawer.families,
        drawer.next_of_family,
        len(sequence),
    )
    for family in range(len(next_of_family)):
        next_of_family[family] = n
    end = next_end = n
    for start in range(n - 1, first - 1, -1):
        family = index(families[index(sequence[index(start)])])
        if start > first and families[index(sequence[index(start - 1)])] == family:
            continue
        family_start = family_end = later_start = later_end = next_of_family[family]
        if family_start < n:
            following = cuts[family_start]
            family_end = following[_END]
            later_start, later_end = following[_FAMILY_START], following[_FAMILY_END]
        for i in range(start, end):
            own = cuts[index(i)]
            own[_START], own[_END], own[_NEXT_END] = start, end, next_end
            own[_FAMILY_START], own[_FAMILY_END] = family_start, family_end
            own[_LATER_FAMILY_START], own[_LATER_FAMILY_END] = later_start, later_end
        next_of_family[family], end, next_end = start, start, end


@inner_kernel
def draw(drawer: Drawer, random: Array, starts: tuple[int, int]) -> int:
    """Moves whose first piece is at one of a range of positions. Return how many were drawn.

    Each is an exchange of two pieces that both have jobs. Nothing here takes a branch, which
    a processor could not foresee.
    """
    kinds, cuts, moves, found, (low, high) = drawer.kinds, drawer.cuts, drawer.moves, 0, starts
    for _ in range(len(moves)):
        other_bits, kind = divmod(next_bits(random), 2**_KIND_BITS)
        of_second, of_first = divmod(other_bits, 2**_FIRST_BITS)
        named, own = kinds[index(kind)], cuts[index(low + (of_first * (high - low) >> _FIRST_BITS))]
        least, most = widened(own[named[_RANGE]]), widened(own[named[_RANGE + 1]])
        there = least + (of_second * (most - least) >> _SECOND_BITS)
        other = cuts[index(min(there, len(cuts) - 1))]
        a, b = widened(own[named[_FIRST]]), widened(own[named[_FIRST + 1]])
        c, d = widened(other[named[_SECOND]]), widened(other[named[_SECOND + 1]])
        move, is_move = moves[index(found)], (b < c) | ((b == c) & (a < b) & (c < d))
        move[0], move[1], move[2], move[3] = a, either(a == b, c, b), either(c == d, b, c), d
        found += is_move & (least < most)
    return found


@inner_kernel
def drawn(drawer: Drawer, number: int) -> Exchange:
    row = drawer.moves[index(number)]
    return Exchange(row[0], row[1], row[2], row[3])


@outlined_kernel
def draw_one(drawer: Drawer, random: Array, first: int) -> Exchange:
    """A move among the positions from `first` on. It may be one that changes nothing."""
    here = first + below(random, len(drawer.cuts) - first)
    return drawn(drawer, 0) if draw(drawer, random, (here, here + 1)) else Exchange(0, 0, 0, 0)
