"""Iterated greedy (Ruiz and Stützle 2007): take out a few jobs, put them back, descend, accept.

It is written as a state machine whose step is one vector of moves, so it can pause anywhere.
"""

from typing import NamedTuple

import numpy as np

from goulot.jit import inner_kernel, lean_kernel
from goulot.line.model import Ints, Permutation
from goulot.search.insertion import Moves, find_best_moves, move, moves_for
from goulot.search.lanes import LANES, Array, widened
from goulot.search.shop import Shop, record

_REMOVED = 4
_TEMPERATURE = 0.04
"""In mean times."""


class Walk(NamedTuple):
    state: Array
    """The makespans of the three sequences; how many of the trial's jobs are `placed`; how many
    moves were `fruitless` since the last gain; how much of the deck is `dealt`."""
    trial: Permutation
    current: Permutation
    best: Permutation
    deck: Ints
    """The positions, shuffled: the descent deals them to the lanes."""
    moves: Moves


def walk_for(shop: Shop) -> Walk:
    numbers = ["trial", "current", "best", "placed", "fruitless", "dealt"]
    trial, current, best, deck = np.tile(np.arange(len(shop.times)), (4, 1))
    state = record(**dict.fromkeys(numbers, np.int64))
    return Walk(state, trial, current, best, deck, moves_for(shop))


def start_at(walk: Walk, sequence: Permutation, makespan: int) -> None:
    walk.trial[:] = walk.current[:] = walk.best[:] = sequence
    walk.state[0] = (makespan, makespan, makespan, len(sequence), 0, 0)


@lean_kernel
def wander(shop: Shop, walk: Walk, budget: int, seed: int) -> int:
    """Return the work, in vector steps."""
    np.random.seed(seed)
    state, n, work = walk.state[0], len(walk.trial), 0
    while work < budget:
        if state.placed == n and state.fruitless >= n:
            _accept_or_reject(shop, walk)
            _take_out(walk)
        rebuilding = state.placed < n
        for lane in range(LANES):
            walk.moves.origins[lane] = state.placed if rebuilding else _deal(walk)
        state.placed += rebuilding
        find_best_moves(shop, walk.trial[: state.placed], walk.moves)
        _make_best_move(walk, rebuilding)
        work += shop.times.size + 100

        if state.trial > shop.ceiling:  # Far too bad to keep, and one more job might overflow.
            _take_out(walk)
        elif state.placed == n and state.trial < state.best:
            state.best = state.trial
            _copy(walk.trial, walk.best)
    return work


@inner_kernel
def _make_best_move(walk: Walk, rebuilding: bool) -> None:
    """A move that changes nothing is made too: most of the search is on plateaus."""
    state, (origins, targets, makespans) = walk.state[0], walk.moves[:3]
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
def _accept_or_reject(shop: Shop, walk: Walk) -> None:
    state = walk.state[0]
    tolerance = -_TEMPERATURE * shop.mean_time * np.log(1 - np.random.random())
    if state.trial <= state.current + tolerance:
        state.current = state.trial
        _copy(walk.trial, walk.current)


@inner_kernel
def _take_out(walk: Walk) -> None:
    """Begin a trial: the current sequence, with a few jobs waiting behind the placed ones."""
    state, n = walk.state[0], len(walk.trial)
    _copy(walk.current, walk.trial)
    state.placed = n
    for _ in range(min(_REMOVED, n)):
        move(walk.trial, int(np.random.random() * state.placed), n - 1)
        state.placed -= 1


@inner_kernel
def _deal(walk: Walk) -> int:
    """The next position of a Fisher-Yates shuffle that starts over when it runs out."""
    deck, top = walk.deck, walk.state[0].dealt
    other = top + int(np.random.random() * (len(deck) - top))
    deck[top], deck[other] = deck[other], deck[top]
    walk.state[0].dealt = (top + 1) % len(deck)
    return int(deck[top])


@inner_kernel
def _copy(source: Permutation, target: Permutation) -> None:
    for i in range(len(source)):
        target[i] = source[i]
