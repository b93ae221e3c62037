"""Iterated greedy for the classic makespan, with 16 moves to a step."""

import numpy as np

from goulot.compiling.jit import lean_kernel
from goulot.flow.engines.classic.insertion import Moves, find_best_moves
from goulot.flow.engines.classic.shop import Shop
from goulot.flow.engines.walk import (
    Walk,
    deal_origins,
    keep_if_best,
    make_best_move,
    take_out,
)

TEMPERATURE = 0.04
"""In mean times."""
_REMOVED = 4


@lean_kernel
def wander(shop: Shop, walk: Walk, moves: Moves, budget: int, seed: int) -> int:
    """Return the work, in vector steps."""
    np.random.seed(seed)
    state, work = walk.state[0], 0
    while work < budget:
        rebuilding = deal_origins(walk, moves.origins, _REMOVED)
        find_best_moves(shop, walk.trial[: state.placed], moves)
        make_best_move(walk, moves[:3], rebuilding)
        work += shop.times.size + 100

        if state.trial > shop.ceiling:  # Far too bad to keep, and one more job might overflow.
            take_out(walk, _REMOVED, False)
        keep_if_best(walk)
    return work
