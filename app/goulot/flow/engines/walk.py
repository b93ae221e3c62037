"""Iterated greedy (Ruiz and Stützle 2007): take jobs out, put them back, descend, accept.

It is a state machine whose step is one insertion, so it can pause anywhere.
"""

from typing import NamedTuple

import numpy as np

from goulot.compiling.jit import inner_kernel
from goulot.compiling.vector.intrinsics import widened
from goulot.compiling.vector.lanes import LANES
from goulot.compiling.vector.memory import Array, record
from goulot.shop.arrays import Ints, Permutation, copy_range

_STATE = {
    "trial": np.float64,  # The values of the three sequences.
    "current": np.float64,
    "best": np.float64,
    "temperature": np.float64,
    "placed": np.int64,  # The trial's other jobs wait behind these.
    "fruitless": np.int64,  # Moves since the last gain.
    "dealt": np.int64,
}


class Walk(NamedTuple):
    state: Array
    trial: Permutation
    current: Permutation
    best: Permutation
    deck: Ints
    """The positions, shuffled, for the descent to try in turn."""


def walk_from(sequence: Permutation, value: int, temperature: float) -> Walk:
    walk = Walk(record(**_STATE), *np.tile(sequence, (4, 1)))
    walk.state[0] = (value, value, value, temperature, len(sequence), 0, 0)
    return walk


@inner_kernel
def accept_or_reject(walk: Walk) -> None:
    """The trial replaces the current sequence if it is better, or by chance if it is worse."""
    state = walk.state[0]
    if state.trial <= state.current - state.temperature * np.log(1 - np.random.random()):
        state.current = state.trial
        copy_range(walk.trial, walk.current, 0, len(walk.trial))


@inner_kernel
def keep_if_best(walk: Walk) -> None:
    state = walk.state[0]
    if state.placed == len(walk.trial) and state.trial < state.best:
        state.best = state.trial
        copy_range(walk.trial, walk.best, 0, len(walk.trial))


@inner_kernel
def take_out(walk: Walk, jobs: int, neighbours: bool) -> None:
    """Begin a trial: the current sequence, with some jobs waiting behind the placed ones."""
    state, n = walk.state[0], len(walk.trial)
    copy_range(walk.current, walk.trial, 0, len(walk.trial))
    state.placed = max(n - jobs, 0)
    first = int(np.random.random() * (state.placed + 1))
    for left in range(n, state.placed, -1):
        move(walk.trial, first if neighbours else int(np.random.random() * left), n - 1)


@inner_kernel
def deal(walk: Walk) -> int:
    """The next position of a Fisher-Yates shuffle that starts over when it runs out."""
    deck, top = walk.deck, walk.state[0].dealt
    other = top + int(np.random.random() * (len(deck) - top))
    deck[top], deck[other] = deck[other], deck[top]
    walk.state[0].dealt = (top + 1) % len(deck)
    return int(deck[top])


@inner_kernel
def move(sequence: Permutation, origin: int, target: int) -> None:
    job = sequence[origin]
    for i in range(origin, target):
        sequence[i] = sequence[i + 1]
    for i in range(origin, target, -1):
        sequence[i] = sequence[i - 1]
    sequence[target] = job


@inner_kernel
def make_best_move(walk: Walk, moves: tuple[Array, Array, Array], rebuilding: bool) -> None:
    """Make the best of 16 moves, which are given as their origins, targets and makespans.

    A move that gains nothing is made too: most of the search is on plateaus.
    """
    state, (origins, targets, makespans) = walk.state[0], moves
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


@inner_kernel
def deal_origins(walk: Walk, origins: Array, removed: int) -> bool:
    """Choose the jobs for the next 16 moves: the next waiting job, or else random ones. Return
    whether it is a waiting job."""
    state, n = walk.state[0], len(walk.trial)
    if state.placed == n and state.fruitless >= n:
        accept_or_reject(walk)
        take_out(walk, removed, False)
    rebuilding = bool(state.placed < n)
    for lane in range(LANES):
        origins[lane] = state.placed if rebuilding else deal(walk)
    state.placed += rebuilding
    return rebuilding
