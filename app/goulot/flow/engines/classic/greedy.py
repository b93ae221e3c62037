"""Iterated greedy for the classic makespan, with 16 moves to a step."""

import numpy as np

from goulot.compiling.jit import lean_kernel
from goulot.flow.engines.classic.insertion import Moves, find_best_moves
from goulot.flow.engines.classic.narrow import NarrowLine
from goulot.flow.engines.walk import (
    Walk,
    deal_origins,
    keep_if_best,
    make_best_move,
    take_out,
)

TEMPERATURE = 0.04
"""How readily a worse sequence is accepted, in mean processing times."""
_REMOVED = 4
"""So many jobs are taken out at once, and put back one by one."""


@lean_kernel
def iterate(narrow: NarrowLine, walk: Walk, moves: Moves, budget: int, seed: int) -> int:
    """Go on with the walk until the budget is spent. Return the work, in vector steps."""
    np.random.seed(seed)
    state, work = walk.state[0], 0
    while work < budget:
        rebuilding = deal_origins(walk, moves.origins, _REMOVED)
        find_best_moves(narrow, walk.trial[: state.placed], moves)
        make_best_move(walk, moves[:3], rebuilding)
        work += narrow.times.size + 100

        if state.trial > narrow.ceiling:  # Far too bad to keep, and one more job might overflow.
            take_out(walk, _REMOVED, False)
        keep_if_best(walk)
    return work
