"""A beam search that appends the jobs which fit the profile of the line best.

As in profile fitting (McCormick et al. 1989), a node's rank is the time that the machines have been
idle or blocked. That alone would use up the jobs that fit anywhere, and leave the awkward ones for
the end. So each job has a credit, which is taken off the rank when it is placed.
"""

from typing import NamedTuple

import numpy as np

from goulot.compiling.jit import inner_kernel, lean_kernel
from goulot.compiling.references import by_reference
from goulot.compiling.vector.columns import close, drop_closed, packed_columns, sequence_to
from goulot.compiling.vector.lanes import LANES, blocks_for, broadcast, load
from goulot.compiling.vector.memory import Array, record
from goulot.compiling.vector.selection import (
    Shortlist,
    begin_level,
    finish_level,
    offer,
    shortlist_for,
)
from goulot.shop.arrays import Floats, Ints, Permutation

_SLOPE = 0.5
"""Waste counts this much more on the first machine at first, and on the last one in the end."""


@by_reference
class Beam(NamedTuple):
    state: Array
    weights: Array
    """[level, machine]"""
    jobs: Array
    """[column]"""
    packed: Array
    """[block, row, lane]: a job's times, and then its credit."""
    nodes: Array
    """[level % 2, node, entry]: when each machine is free, a 0, and the rank."""
    open: Array
    """[level % 2, node, block]"""
    trail: Array
    """[level, node]: the parent, and the job that was placed."""
    shortlist: Shortlist


def work_per_node(times: Ints) -> float:
    n, m = times.shape
    return float(n * (m + 6) * (2 + n / 32))


def widest_in(memory: float, times: Ints) -> int:
    n, m = times.shape
    return int(memory / (8 * m + 4 * blocks_for(n) + 8 * n + 48))


def beam_for(times: Ints, width: int, credits: Floats) -> Beam:
    """The credits add up to 0."""
    n, m = times.shape
    weights = 1 + _SLOPE * np.outer(np.linspace(1, -1, n) ** 3, np.linspace(1, -1, m))
    packed, open_bits = packed_columns(np.column_stack([times, credits]), width)
    state = record(level=np.int64, columns=np.int64, nodes=np.int64, expanded=np.int64)
    state[0] = (0, n, 1, 0)
    return Beam(
        state=state,
        weights=weights.astype(np.float32),
        jobs=np.arange(n, dtype=np.int32),
        packed=packed,
        nodes=np.zeros((2, width, m + 2), np.float32),
        open=open_bits,
        trail=np.zeros((n, width, 2), np.int32),
        shortlist=shortlist_for(width),
    )


def best_leaf(beam: Beam) -> tuple[Permutation, float]:
    """Its sequence, and about how much idle and blocked time each job causes in it."""
    n, m = beam.weights.shape
    leaves = beam.nodes[n % 2, : beam.state[0].nodes]
    best = int(leaves[:, m - 1].argmin())
    return sequence_to(beam.trail, best), float(leaves[best, m + 1]) / n


@lean_kernel
def advance(beam: Beam, budget: int) -> int:
    """Go on until the pass is done or the budget is spent. Return the work, in vector steps."""
    state, work = beam.state[0], 0
    while work < budget and state.level < len(beam.jobs):
        if state.expanded == 0:
            begin_level(beam.shortlist)
        _expand(beam, state.expanded)
        work += (beam.weights.shape[1] + 6) * (2 + state.columns // LANES)
        state.expanded += 1
        if state.expanded == state.nodes:
            _descend(beam)
    return work


@inner_kernel
def _expand(beam: Beam, parent: int) -> None:
    state, m = beam.state[0], beam.weights.shape[1]
    node, open_jobs = beam.nodes[state.level % 2, parent], beam.open[state.level % 2, parent]
    weights = beam.weights[state.level]
    for block in range((state.columns + LANES - 1) // LANES):
        if not open_jobs[block]:
            continue
        rows, frees = beam.packed[block], broadcast(node, 0)
        ranks = broadcast(node, m + 1) - load(rows, m)
        for k in range(m):
            time = load(rows, k)
            frees = max(frees + time, broadcast(node, k + 1))
            ranks += (frees - time - broadcast(node, k)) * broadcast(weights, k)
        offer(beam.shortlist, ranks, open_jobs[block], parent, block)


@inner_kernel
def _descend(beam: Beam) -> None:
    state, shortlist, m = beam.state[0], beam.shortlist, beam.weights.shape[1]
    old, new = state.level % 2, 1 - state.level % 2
    state.nodes, state.expanded = finish_level(shortlist), 0
    for child in range(state.nodes):
        parent, column = shortlist.parents[child], shortlist.columns[child]
        beam.trail[state.level, child, 0] = parent
        beam.trail[state.level, child, 1] = beam.jobs[column]
        close(beam.open[old, parent], beam.open[new, child], column, state.columns)
        source, node = beam.nodes[old, parent], beam.nodes[new, child]
        frees = source[0]
        for k in range(m):
            time = beam.packed[column // LANES, k, column % LANES]
            frees = node[k] = max(frees + time, source[k + 1])
        node[m + 1] = shortlist.ranks[child]
    state.level += 1
    state.columns = drop_closed(
        beam.jobs, beam.packed, beam.open[new, : state.nodes], state.columns
    )
