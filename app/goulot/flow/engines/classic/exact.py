"""Depth-first branch and bound from both sides (after Gmys, Mezmaz, Melab and Tuyttens 2020).

It has the beam's bound, but needs no room for a whole level, so it can exhaust far larger trees.
"""

from typing import NamedTuple

import numpy as np

from goulot.compiling.jit import inner_kernel, lean_kernel
from goulot.compiling.vector.intrinsics import count_bits, lowest_bit
from goulot.compiling.vector.lanes import LANES, blocks_for, splat, store
from goulot.compiling.vector.memory import Array, aligned_zeros, record
from goulot.flow.engines.classic.children import child_bounds, leeway, place, survivors
from goulot.flow.engines.classic.narrow import BACK, FRONT, NarrowLine
from goulot.shop.arrays import Ints, Permutation


class Tree(NamedTuple):
    """The path from the root to the node in hand. Each field after `open` has an entry for each
    depth, ahead of the indices that it names."""

    state: Array
    best: Permutation
    packed: Array
    """[block, machine, lane]: the times of job 16 × block + lane."""
    starts: Array
    open: Ints
    """[block]: a bit for each job that the path has not placed."""
    ends: Array
    """[side, machine]"""
    machine_bounds: Array
    """[machine]: the node's lower bound on the makespan from that machine alone."""
    bounds: Array
    """[side, job]: of the children."""
    waiting: Ints
    """[side, block]: a bit for each child that is still to be visited."""
    sides: Ints
    """The side at which the node grows."""
    placed: Ints
    """The job that the path has put there."""
    shares: Array
    """Each child's part of the whole tree, if all subtrees were alike."""


def tree_for(narrow: NarrowLine) -> Tree:
    (n, m), lane = narrow.times.shape, narrow.times.dtype
    blocks = blocks_for(n)
    packed = aligned_zeros((blocks, m, LANES), lane)
    packed[:] = np.resize(narrow.times, (blocks, LANES, m)).swapaxes(1, 2)
    tree = Tree(
        state=record(depth=np.int64, cutoff=np.int64, covered=np.float64, entering=np.bool_),
        best=np.arange(n),
        packed=packed,
        starts=aligned_zeros((m, LANES), lane),
        open=np.zeros(blocks, np.int64),
        ends=np.zeros((n + 1, 2, m), lane),
        machine_bounds=np.zeros((n + 1, m), lane),
        bounds=aligned_zeros((n, 2, blocks * LANES), lane),
        waiting=np.zeros((n, 2, blocks), np.int64),
        sides=np.zeros(n, np.int64),
        placed=np.zeros(n, np.int64),
        shares=np.zeros(n),
    )
    tree.ends[0] = narrow.edges
    tree.machine_bounds[0] = narrow.times.sum(axis=0) + narrow.edges.sum(axis=0)
    return tree


def restart(tree: Tree, cutoff: int) -> None:
    """Look for a makespan under `cutoff`. The search is over when its depth falls below 0."""
    tree.open[:] = 2**LANES - 1
    tree.open[-1] >>= -len(tree.best) % LANES
    tree.state[0] = (0, cutoff, 0, True)


@lean_kernel
def explore(narrow: NarrowLine, tree: Tree, budget: int) -> int:
    """Lower the cutoff to each better sequence met. Return the work, in vector steps."""
    state, (n, m), work = tree.state[0], narrow.times.shape, 0
    while work < budget and state.depth >= 0:
        if state.entering:
            work += m * _branch(tree)
        job = _next_child(tree)
        state.entering = job >= 0 and state.depth < n - 1
        if state.entering:
            _place(narrow, tree, job)
        elif job >= 0:
            _keep_leaf(tree, job)
        else:
            state.depth -= 1
            if state.depth >= 0:
                _toggle(tree, tree.placed[state.depth])
    return work


@inner_kernel
def _branch(tree: Tree) -> int:
    """Bound the children of both sides and choose one. Return the work per machine."""
    state = tree.state[0]
    depth, cutoff = state.depth, splat(tree.packed, state.cutoff)
    balance, work = 0.0, 1
    for block in range(len(tree.open)):
        for side in range(2):
            alive = 0
            if tree.open[block]:
                ends, machine_bounds = tree.ends[depth, side], tree.machine_bounds[depth]
                bounds = child_bounds(tree.packed[block], side, ends, machine_bounds, tree.starts)
                store(tree.bounds, (depth, side, block * LANES), bounds)
                alive = survivors(bounds, cutoff, tree.open[block])
                room = leeway(bounds, cutoff, alive)
                balance += room if side == FRONT else -room
                work += 1
            tree.waiting[depth, side, block] = alive
    side = tree.sides[depth] = BACK if balance > 0 else FRONT

    children = 0
    for waiting in tree.waiting[depth, side]:
        children += count_bits(waiting)
    share = tree.shares[depth - 1] if depth else 1.0
    tree.shares[depth] = share / max(children, 1)
    if not children:
        state.covered += share
    return work


@inner_kernel
def _next_child(tree: Tree) -> int:
    """The waiting child of least bound, or −1 if none can beat the cutoff."""
    depth = tree.state[0].depth
    waiting, bounds = tree.waiting[depth, tree.sides[depth]], tree.bounds[depth, tree.sides[depth]]
    least, chosen = tree.state[0].cutoff, -1
    for block in range(len(waiting)):
        left = waiting[block]
        while left:
            job = block * LANES + lowest_bit(left)
            if bounds[job] < least:
                least, chosen = bounds[job], job
            left &= left - 1
    if chosen >= 0:
        waiting[chosen // LANES] ^= 1 << chosen % LANES
    return chosen


@inner_kernel
def _place(narrow: NarrowLine, tree: Tree, job: int) -> None:
    depth, ends, machine_bounds = tree.state[0].depth, tree.ends, tree.machine_bounds
    side, below = tree.sides[depth], depth + 1
    for k in range(narrow.times.shape[1]):
        ends[below, 1 - side, k] = ends[depth, 1 - side, k]
    parent, child = (
        (ends[depth, side], machine_bounds[depth]),
        (ends[below, side], machine_bounds[below]),
    )
    place(narrow.times[job], side, parent, child)
    tree.placed[depth] = job
    _toggle(tree, job)
    tree.state[0].depth += 1


@inner_kernel
def _toggle(tree: Tree, job: int) -> None:
    tree.open[job // LANES] ^= 1 << job % LANES


@inner_kernel
def _keep_leaf(tree: Tree, job: int) -> None:
    tree.placed[-1] = job
    tree.state[0].cutoff = tree.bounds[-1, tree.sides[-1], job]
    first, last = 0, len(tree.best) - 1
    for depth in range(len(tree.best)):
        if tree.sides[depth] == FRONT:
            tree.best[first] = tree.placed[depth]
            first += 1
        else:
            tree.best[last] = tree.placed[depth]
            last -= 1
