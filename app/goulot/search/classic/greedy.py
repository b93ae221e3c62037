"""Iterated greedy for the classic makespan, with 16 moves to a step."""

import numpy as np

from goulot.jit import inner_kernel, lean_kernel
from goulot.search.classic.insertion import Moves, find_best_moves
from goulot.search.classic.shop import Shop
from goulot.search.walk import Walk, accept_or_reject, deal, keep_if_best, move, take_out
from goulot.vector.lanes import LANES, widened

TEMPERATURE = 0.04
"""In mean times."""
_REMOVED = 4


@lean_kernel
def wander(shop: Shop, walk: Walk, moves: Moves, budget: int, seed: int) -> int:
    """Return the work, in vector steps."""
    np.random.seed(seed)
    state, n, work = walk.state[0], len(walk.trial), 0
    while work < budget:
        if state.placed == n and state.fruitless >= n:
            accept_or_reject(walk)
            take_out(walk, _REMOVED, False)
        rebuilding = state.placed < n
        for lane in range(LANES):
            moves.origins[lane] = state.placed if rebuilding else deal(walk)
        state.placed += rebuilding
        find_best_moves(shop, walk.trial[: state.placed], moves)
        _make_best_move(walk, moves, rebuilding)
        work += shop.times.size + 100

        if state.trial > shop.ceiling:  # Far too bad to keep, and one more job might overflow.
            take_out(walk, _REMOVED, False)
        keep_if_best(walk)
    return work


@inner_kernel
def _make_best_move(walk: Walk, moves: Moves, rebuilding: bool) -> None:
    """A move that gains nothing is made too: most of the search is on plateaus."""
    state, (origins, targets, makespans) = walk.state[0], moves[:3]
    best = 0 if rebuilding else -1
    for lane in range(LANES):
        if origins[lane] != targets[lane] and (best < 0 or makespans[lane] < makespans[best]):
            best = lane
    state.fruitless += LANES
    if best >= 0:
        if rebuilding or makespans[best] < state.trial:
            state.fruitless = 0
        state.trial = makespans[best]
        move(walk.trial, widened(origins[best]), widened(targets[best]))
