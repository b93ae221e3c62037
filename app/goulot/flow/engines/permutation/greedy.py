"""Iterated greedy on a real line: the same walk, with insertions judged by the true objective."""

import numpy as np

from goulot.compiling.jit import inner_kernel, lean_kernel
from goulot.flow.engines.walk import Walk, accept_or_reject, deal, keep_if_best, move, take_out
from goulot.flow.insertion.by_tails import insert_by_tails
from goulot.flow.insertion.by_timing import insert_by_timing
from goulot.flow.insertion.workspace import Workspace
from goulot.flow.line.rules import Rules
from goulot.shop.arrays import Ints

_REACH = 200
"""How far a job may move at once when each position must be timed to the end."""


@lean_kernel
def iterate(times: Ints, rules: Rules, walk: Walk, space: Workspace, budget: int, seed: int) -> int:
    """Go on with the walk until the budget is spent. Return the work, in vector steps."""
    np.random.seed(seed)
    state, (n, m), work = walk.state[0], times.shape, 0
    while work < budget:
        if state.placed == n and state.fruitless >= n:
            accept_or_reject(walk)
            # A run of neighbours may be a family's batch, which no single move can shift.
            take_out(walk, int(2 + 7 * np.random.random()), np.random.random() < 0.3)
        _step(times, rules, walk, space)
        keep_if_best(walk)
        work += 50 + n * m if space.by_tails else (2 + min(n, 2 * _REACH) // 48) * n * (m + 4)
    return work


@inner_kernel
def _step(times: Ints, rules: Rules, walk: Walk, space: Workspace) -> None:
    """Insert the next waiting job, or else take out a random one and insert that."""
    state, trial, n = walk.state[0], walk.trial, len(walk.trial)
    rebuilding = state.placed < n
    if rebuilding:
        origin, others, cutoff = state.placed, state.placed, np.inf
        positions = (0, others + 1)
        state.placed += 1
    else:
        origin, others, cutoff = deal(walk), n - 1, state.trial
        positions = (max(origin - _REACH, 0), min(origin + _REACH, n))
        move(trial, origin, others)

    if space.by_tails:
        target, cost = insert_by_tails(times, rules, trial[:others], trial[others], space)
    else:
        target, cost = insert_by_timing(
            times, rules, trial[:others], trial[others], space, positions, cutoff
        )
    move(trial, others, origin if target < 0 else target)
    state.fruitless = 0 if cost < cutoff else state.fruitless + 1
    state.trial = cost
