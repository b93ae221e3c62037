"""Simulated annealing on a tour. A move lets two neighbouring stretches trade places.

That replaces three legs and turns none round. Two of the new legs are drawn from the cheapest.
"""

from typing import NamedTuple

import numpy as np

from goulot.compiling.jit import inner_kernel, lean_kernel
from goulot.compiling.references import by_reference
from goulot.compiling.vector.memory import Array, record
from goulot.compiling.vector.random import chance, next_bits, seeded
from goulot.shop.arrays import Ints, ascending, copy_range

_CANDIDATES = 8
"""A new leg leads to one of so many cheapest successors."""


@by_reference
class Tour(NamedTuple):
    """The jobs in a circle, held both as an `order` and as links, and the best order so far."""

    state: Array
    random: Array
    candidates: Ints
    """[job]: its cheapest successors."""
    order: Ints
    positions: Ints
    successors: Ints
    predecessors: Ints
    best: Ints


def tour_for(delays: Ints, prices: Ints, order: Ints, random: np.random.Generator) -> Tour:
    candidates = (delays - prices).argsort(axis=1)[:, np.arange(_CANDIDATES) % (len(order) - 1)]
    successors, state = np.empty_like(order), record(length=np.int64, best=np.int64)
    successors[order] = np.roll(order, -1)
    state[0].length = state[0].best = delays[order, successors[order]].sum()
    links = ascending(order), successors, ascending(successors)
    return Tour(
        state, seeded(random), np.ascontiguousarray(candidates), order.copy(), *links, order.copy()
    )


@lean_kernel
def anneal(delays: Ints, tour: Tour, temperature: float, moves: int) -> None:
    """Try so many moves. `delays` is [job, next job]."""
    state, n, positions = tour.state[0], len(delays), tour.positions
    for _ in range(moves):
        random_bits = next_bits(tour.random)
        a = (random_bits & 0xFFFF) * n >> 16
        after_b = tour.candidates[a, (random_bits >> 16) % _CANDIDATES]
        b = tour.predecessors[after_b]
        after_a = tour.successors[a]
        if b == a:
            continue
        gain = delays[a, after_a] - delays[a, after_b] + delays[b, after_b]
        allowed = -temperature * np.log(chance(tour.random))
        for after_c in tour.candidates[b]:
            c = tour.predecessors[after_c]
            # Going round from a, b must come before c.
            ahead = (positions[a] < positions[b]) + (positions[b] < positions[c])
            rise = delays[b, after_c] - delays[c, after_c] + delays[c, after_a] - gain
            if rise <= allowed and ahead + (positions[c] < positions[a]) == 2:
                _trade(tour, a, b, c)
                state.length += rise
                break
        if state.length < state.best:
            state.best = state.length
            copy_range(tour.order, tour.best, 0, n)


@inner_kernel
def _trade(tour: Tour, a: int, b: int, c: int) -> None:
    """The stretch after job a up to b trades places with the one after b up to c."""
    successors, order, positions = tour.successors, tour.order, tour.positions
    successors[a], successors[b], successors[c] = successors[b], successors[c], successors[a]
    for job in (a, b, c):
        tour.predecessors[successors[job]] = job
    first = min(positions[a], positions[b], positions[c])
    for i in range(first + 1, max(positions[a], positions[b], positions[c]) + 1):
        order[i] = successors[order[i - 1]]
        positions[order[i]] = i
