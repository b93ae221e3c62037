"""Random changes to a sequence that move whole batches too.

A batch is a run of jobs of one family. Moving its jobs one at a time would add changeovers at
every step, so a search that moves only single jobs never gets a batch to a better place.
"""

from typing import NamedTuple

from goulot.compiling.jit import inner_kernel, outlined_kernel
from goulot.compiling.vector.memory import Array
from goulot.compiling.vector.random import below, chance
from goulot.flow.annealing.mix import Mix
from goulot.flow.line.rules import Rules
from goulot.shop.arrays import Ints, Permutation
from goulot.shop.model import NEW

_LOOSE, _JOINS = 0.55, 0.12
"""Of all moves: those that take a job or a few and not a batch, and those that take a batch, its
head or its tail to the next batch of its family."""
_STRETCHES, _TO_FAMILY, _SWAPS = 0.4, 0.45, 0.45
"""Of the loose moves: those that take a few neighbours, those that take one job to its own family,
and those in which other jobs fill the place that is left."""
_LONGEST_STRETCH = 18
_NEARBY = 60
"""In positions: a near target is within a random reach of up to this, and mostly far less."""
_AT_AN_END = 6
"""In positions: how far in from the first or last one a move to an end may go."""
_TRIES = 8
"""To find a job of the same family."""


class Exchange(NamedTuple):
    """The positions `a ≤ i < b` and `c ≤ i < d` trade places. Either range may be empty."""

    a: int
    b: int
    c: int
    d: int


@outlined_kernel
def draw_exchange(
    random: Array, sequence: Permutation, first: int, families: Ints, k: int, mix: Mix
) -> Exchange:
    """Of positions from `first` on. Batches go by the families at machine k; −1 means none."""
    here, kind = first + below(random, len(sequence) - first), chance(random)
    there = _somewhere(random, mix, here, first, len(sequence))
    if chance(random) < mix.to_ends:
        inward = int(_AT_AN_END * chance(random) ** 3) % (len(sequence) - first)
        there = first + inward if below(random, 2) else len(sequence) - 1 - inward
    if k >= 0 and chance(random) < mix.runs:
        return _exchange_of_runs(random, sequence, first, families, k, mix, (here, there))
    if k < 0 or kind < _LOOSE:
        return _loose_exchange(random, sequence, first, families, k, mix, (here, there))

    start, end = _batch_around(sequence, first, families, k, here)
    joins = kind > 1 - _JOINS
    if joins:
        there = _next_of_family(
            sequence, first, families, k, start - 1 if below(random, 2) else end, here
        )
    other_start, other_end = _batch_around(sequence, first, families, k, there)
    part = below(random, 5)
    if part == 0:
        return _ordered(start, end, other_start, other_end)
    if part == 1:
        end = here + 1
    elif part == 2:
        start = here
    boundary = other_end if (there < here if joins else below(random, 2)) else other_start
    return _ordered(start, end, boundary, boundary)


@inner_kernel
def _exchange_of_runs(
    random: Array,
    sequence: Permutation,
    first: int,
    families: Ints,
    k: int,
    mix: Mix,
    ends: tuple[int, int],
) -> Exchange:
    """Two neighbouring runs of batches trade places. Only three changeovers change."""
    least, most, total = len(sequence), 0, 0
    for position in (ends[0], ends[1], _somewhere(random, mix, ends[0], first, len(sequence))):
        cut = _batch_around(sequence, first, families, k, position)[below(random, 2)]
        least, most, total = min(least, cut), max(most, cut), total + cut
    return Exchange(least, total - least - most, total - least - most, most)


@inner_kernel
def _loose_exchange(
    random: Array,
    sequence: Permutation,
    first: int,
    families: Ints,
    k: int,
    mix: Mix,
    ends: tuple[int, int],
) -> Exchange:
    (here, there), n, kind, swaps = ends, len(sequence), chance(random), chance(random) < _SWAPS
    if kind < _STRETCHES:
        length = 1 + below(random, 1 + below(random, _LONGEST_STRETCH))
        other_length = swaps * (1 + below(random, length + 1))
        return _ordered(here, min(here + length, n), there, min(there + other_length, n))
    for _ in range(_TRIES * (k >= 0 and kind > 1 - _TO_FAMILY)):
        if families[sequence[there], k] == families[sequence[here], k]:
            break
        there = _somewhere(random, mix, here, first, n)
    there += 0 if swaps else below(random, 2)
    return _ordered(here, here + 1, there, there + swaps)


@outlined_kernel
def draw_return(random: Array, rules: Rules, sequence: Permutation) -> Exchange:
    """A job, or a run of jobs, goes next to one that was near it in the initial plan."""
    first, places = len(rules.frozen), rules.initial_places
    here, column, behind = (
        first + below(random, len(sequence) - first),
        below(random, places.shape[1]),
        below(random, 2),
    )
    end, own, nearest, target = here + 1, places[sequence[here], column], len(sequence), here
    while behind and end < len(sequence) and places[sequence[end], column] == own + end - here:
        end += 1
    least = 1 + below(random, 3) * below(random, 2)
    for i in range(first, len(sequence)):
        place = places[sequence[i], column]
        distance = own - place if behind else place - own
        if own != NEW and place != NEW and least <= distance < nearest:
            nearest, target = distance, i + behind
    return _ordered(here, end, target, target)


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


@outlined_kernel
def _somewhere(random: Array, mix: Mix, near: int, first: int, last: int) -> int:
    draw = chance(random) / mix.near
    if draw < 1:
        reach = 1 + int(_NEARBY * draw**3)
        first, last = max(first, near - reach), min(last, near + reach + 1)
    return first + below(random, last - first)


@inner_kernel
def _next_of_family(
    sequence: Permutation, first: int, families: Ints, k: int, start: int, here: int
) -> int:
    """From `start` on, away from `here`. If there is none, it is `here`."""
    for i in range(start, len(sequence) if start > here else first - 1, 1 if start > here else -1):
        if families[sequence[i], k] == families[sequence[here], k]:
            return i
    return here


@outlined_kernel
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
