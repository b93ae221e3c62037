"""The one kind of move that the annealers make: two pieces of a sequence trade places."""

from typing import NamedTuple

from goulot.compiling.jit import inner_kernel, outlined_kernel
from goulot.compiling.vector.memory import Array
from goulot.compiling.vector.random import below
from goulot.flow.line.rules import Rules
from goulot.shop.arrays import Permutation
from goulot.shop.model import NEW


class Exchange(NamedTuple):
    """The positions `a ≤ i < b` and `c ≤ i < d` trade places. Either range may be empty."""

    a: int
    b: int
    c: int
    d: int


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
    """Write the positions from a to d into the target, as they are after the move."""
    at = move.a
    for start, end in ((move.c, move.d), (move.b, move.c), (move.a, move.b)):
        for i in range(start, end):
            target[at] = source[i]
            at += 1


@inner_kernel
def changes_nothing(move: Exchange) -> bool:
    return (move.a < move.b) + (move.b < move.c) + (move.c < move.d) < 2


@inner_kernel
def _ordered(a: int, b: int, c: int, d: int) -> Exchange:
    """Ranges that overlap give an exchange that changes nothing."""
    if b <= c:
        return Exchange(a, b, c, d)
    return Exchange(c, d, a, b) if d <= a else Exchange(a, a, a, a)
