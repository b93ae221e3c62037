"""Random changes to a sequence that move whole batches too.

A batch is a run of jobs of one family. Moving its jobs one at a time would add changeovers at
every step, so a search that moves only single jobs never gets a batch to a better place.
"""

from typing import NamedTuple

import numpy as np

from goulot.jit import inner_kernel, lean_kernel
from goulot.line.arrays import Ints, Permutation

_NEARBY = 12
"""In positions. Half of all targets are this near."""
_TRIES = 8
"""To find a job of the same family."""


class Exchange(NamedTuple):
    """The positions `a ≤ i < b` and `c ≤ i < d` trade places. Either range may be empty."""

    a: int
    b: int
    c: int
    d: int


@inner_kernel
def below(number: int) -> int:
    return int(np.random.random() * number)


@lean_kernel
def draw_exchange(sequence: Permutation, first: int, families: Ints, k: int) -> Exchange:
    """Of positions from `first` on. Batches go by the families at machine k; −1 means none."""
    here, kind = first + below(len(sequence) - first), np.random.random()
    there = _somewhere(here, first, len(sequence))
    if k < 0 or kind < 0.25:
        return _ordered(here, here + 1, there, there + below(2))

    if kind < 0.5:  # To a job of its own family, or in place of it.
        for _ in range(_TRIES):
            if families[sequence[there], k] == families[sequence[here], k]:
                break
            there = _somewhere(here, first, len(sequence))
        behind = below(2)
        return _ordered(here, here + 1, there + behind, there + max(behind, below(2)))

    start, end = _batch_around(sequence, first, families, k, here)
    other_start, other_end = _batch_around(sequence, first, families, k, there)
    if kind < 0.6:
        return _ordered(start, end, other_start, other_end)
    if kind < 0.7:  # Only its head or its tail.
        end = here + 1
    elif kind < 0.8:
        start = here
    boundary = other_end if below(2) else other_start
    return _ordered(start, end, boundary, boundary)


@inner_kernel
def exchange(source: Permutation, target: Permutation, move: Exchange) -> None:
    """Write the positions from a to d."""
    at = move.a
    for start, end in ((move.c, move.d), (move.b, move.c), (move.a, move.b)):
        for i in range(start, end):
            target[at] = source[i]
            at += 1


@inner_kernel
def changes_nothing(move: Exchange) -> bool:
    return (move.a < move.b) + (move.b < move.c) + (move.c < move.d) < 2


@inner_kernel
def _somewhere(near: int, first: int, last: int) -> int:
    if below(2):
        first, last = max(first, near - _NEARBY), min(last, near + _NEARBY + 1)
    return first + below(last - first)


@inner_kernel
def _batch_around(
    sequence: Permutation, first: int, families: Ints, k: int, position: int
) -> tuple[int, int]:
    family, start, end = families[sequence[position], k], position, position + 1
    while start > first and families[sequence[start - 1], k] == family:
        start -= 1
    while end < len(sequence) and families[sequence[end], k] == family:
        end += 1
    return start, end


@inner_kernel
def _ordered(a: int, b: int, c: int, d: int) -> Exchange:
    """Ranges that overlap give an exchange that changes nothing."""
    if b <= c:
        return Exchange(a, b, c, d)
    return Exchange(c, d, a, b) if d <= a else Exchange(a, a, a, a)
