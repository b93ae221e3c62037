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
from goulot.flow.engines.classic.shop import BACK, FRONT, Shop
from goulot.shop.arrays import Ints, Permutation


class Tree(NamedTuple):
    """The path from the root to the node in hand. Arrays below `open` start with the depth."""

    state: Array
    best: Permutation
    packed: Array
    """[block, machine, lane]: the times of job 16 × block + lane."""
    starts: Array
    open: Ints
    """[block]: a bit for each job that the path has not placed."""
    ends: Array
    """[side, machine]"""
    through: Array
    """[machine]"""
    bounds: Array
    """[side, job]: of the children."""
    waiting: Ints
    """[side, block]: a bit for each child that is still to be visited."""
    sides: Ints
    placed: Ints
    shares: Array
    """Each child's part of the whole tree, if all subtrees were alike."""


def tree_for(shop: Shop) -> Tree:
    (n, m), lane = shop.times.shape, shop.times.dtype
    blocks = blocks_for(n)
    packed = aligned_zeros((blocks, m, LANES), lane)
    packed[:] = np.resize(shop.times, (blocks, LANES, m)).swapaxes(1, 2)
    tree = Tree(
        state=record(depth=np.int64, cutoff=np.int64, covered=np.float64, entering=np.bool_),
        best=np.arange(n),
        packed=packed,
        starts=aligned_zeros((m, LANES), lane),
        open=np.zeros(blocks, np.int64),
        ends=np.zeros((n + 1, 2, m), lane),
        through=np.zeros((n + 1, m), lane),
        bounds=aligned_zeros((n, 2, blocks * LANES), lane),
        waiting=np.zeros((n, 2, blocks), np.int64),
        sides=np.zeros(n, np.int64),
        placed=np.zeros(n, np.int64),
        shares=np.zeros(n),
    )
    tree.ends[0] = shop.edges
    tree.through[0] = shop.times.sum(axis=0) + shop.edges.sum(axis=0)
    return tree


def restart(tree: Tree, cutoff: int) -> None:
    """Look for a makespan under `cutoff`. The search is over when its depth falls below 0."""
    tree.open[:] = 2**LANES - 1
    tree.open[-1] >>= -len(tree.best) % LANES
    tree.state[0] = (0, cutoff, 0, True)


@lean_kernel
def explore(shop: Shop, tree: Tree, budget: int) -> int:
    """Lower the cutoff to each better sequence met. Return the work, in vector steps."""
    state, (n, m), work = tree.state[0], shop.times.shape, 0
    while work < budget and state.depth >= 0:
        if state.entering:
            work += m * _branch(tree)
        job = _next_child(tree)
        state.entering = job >= 0 and state.depth < n - 1
        if state.entering:
            _place(shop, tree, job)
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
                ends, through = tree.ends[depth, side], tree.through[depth]
                bounds = child_bounds(tree.packed[block], side, ends, through, tree.starts)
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
def _place(shop: Shop, tree: Tree, job: int) -> None:
    depth, ends, through = tree.state[0].depth, tree.ends, tree.through
    side, below = tree.sides[depth], depth + 1
    for k in range(shop.times.shape[1]):
        ends[below, 1 - side, k] = ends[depth, 1 - side, k]
    parent, child = (ends[depth, side], through[depth]), (ends[below, side], through[below])
    place(shop.times[job], side, parent, child)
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
