"""One pass of bidirectional beam search (after Libralesso, Focke, Secardin and Jost 2022).

Each level places one more job, on the side that leaves the smaller tree, and keeps the `width`
children of least rank. A pass that never had to drop a child has searched the whole tree.
"""

from typing import NamedTuple

import numpy as np

from goulot.compiling.jit import inner_kernel, lean_kernel
from goulot.compiling.vector.columns import close, drop_closed
from goulot.compiling.vector.intrinsics import count_bits
from goulot.compiling.vector.lanes import (
    LANES,
    blocks_for,
    highest,
    load,
    lowest,
    mask_of,
    splat,
    store,
    where,
)
from goulot.compiling.vector.memory import Array, aligned_zeros, record
from goulot.compiling.vector.selection import (
    Shortlist,
    begin_level,
    finish_level,
    offer,
    shortlist_for,
)
from goulot.flow.engines.classic.children import ENDS, IDLE, child_bounds, leeway, place, survivors
from goulot.flow.engines.classic.guide import Guide, fade, guide_for, rank_children, take_parent
from goulot.flow.engines.classic.narrow import BACK, FRONT, NarrowLine
from goulot.shop.arrays import Permutation

_VOTERS = 24
"""About so many nodes of a level choose the side on which all of them grow."""
_STATE = {
    "size": np.int64,  # Jobs in this pass.
    "cutoff": np.int64,
    "level": np.int64,
    "at_back": np.int64,  # Levels that placed their job at the back.
    "columns": np.int64,
    "nodes": np.int64,
    "expanded": np.int64,
    "alive": np.int64,  # Children that could beat the cutoff, listed or not.
    "least": np.int64,  # Their least bound.
    "exhaustive": np.bool_,  # No child has been dropped so far.
    "bound": np.int64,  # What the exhaustive levels have proved.
    "done": np.bool_,
}


class Beam(NamedTuple):
    state: Array
    jobs: Array
    """[column]: the jobs that are open in some node."""
    packed: Array
    """[block, machine, lane]: their times. A column is 16 × block + lane."""
    loads: Array
    nodes: Array
    """[level % 2, node, row, machine]"""
    open: Array
    """[level % 2, node, block]: a bit for each open column."""
    sides: Array
    """[level]"""
    trail: Array
    """[level, node]: the parent, and the job that was placed."""
    shortlist: Shortlist
    guide: Guide
    machine_bounds: Array
    """[machine]: the bounds of the node in hand."""
    starts: Array
    """[machine, lane]: of the children in hand."""


def beam_for(narrow: NarrowLine, jobs: int, width: int) -> Beam:
    """Room for passes of this width, over up to this many of the shop's jobs."""
    m, lane, blocks = narrow.times.shape[1], narrow.times.dtype, blocks_for(jobs)
    padded = LANES * blocks_for(m)
    return Beam(
        state=record(**_STATE),
        jobs=np.zeros(jobs, np.int32),
        packed=aligned_zeros((blocks, m, LANES), lane),
        loads=aligned_zeros((padded,), lane),
        nodes=aligned_zeros((2, width, 4, padded), lane),
        open=np.zeros((2, width, blocks), np.uint16),
        sides=np.zeros(jobs, np.int64),
        trail=np.zeros((jobs, width, 2), np.int32),
        shortlist=shortlist_for(width),
        machine_bounds=aligned_zeros((padded,), lane),
        starts=aligned_zeros((m, LANES), lane),
        guide=guide_for(narrow),
    )


def widest_in(memory: float, narrow: NarrowLine, jobs: int) -> int:
    padded = LANES * blocks_for(narrow.times.shape[1])
    return int(memory / (8 * padded * narrow.times.itemsize + 4 * blocks_for(jobs) + 8 * jobs + 24))


@lean_kernel
def begin(narrow: NarrowLine, beam: Beam, jobs: Permutation, edges: Array, cutoff: int) -> None:
    """Start to look for an order of `jobs`, between `edges`, with a makespan under `cutoff`."""
    state, m = beam.state[0], narrow.times.shape[1]
    state.size = state.columns = len(jobs)
    state.cutoff = cutoff
    state.level, state.nodes, state.expanded, state.bound = 0, 1, 0, 0
    state.at_back, state.exhaustive, state.done = 0, True, False

    beam.loads[:] = 0
    beam.open[0, 0, :] = 0
    for column, job in enumerate(jobs):
        beam.jobs[column] = job
        beam.open[0, 0, column // LANES] |= 1 << column % LANES
        for k in range(m):
            beam.packed[column // LANES, k, column % LANES] = narrow.times[job, k]
            beam.loads[k] += narrow.times[job, k]
    for side in (FRONT, BACK):
        for k in range(m):
            beam.nodes[0, 0, ENDS + side, k] = beam.nodes[0, 0, IDLE + side, k] = edges[side, k]


@lean_kernel
def advance(narrow: NarrowLine, beam: Beam, budget: int) -> int:
    """Go on until the pass is done or the budget is spent. Return the work, in vector steps."""
    state, m, work = beam.state[0], narrow.times.shape[1], 0
    while work < budget and not state.done:
        if state.expanded == 0:
            beam.sides[state.level] = _vote(beam)
            state.alive, state.least = 0, state.cutoff
            begin_level(beam.shortlist)
            fade(beam.guide, state.level / state.size)
            work += m * (4 + state.columns // 8)
        work += m * _expand(narrow, beam, state.expanded)
        state.expanded += 1
        if state.expanded == state.nodes:
            _descend(narrow, beam)
    return work


@lean_kernel
def best_leaf(beam: Beam, sequence: Permutation) -> int:
    """After a pass that ended with nodes: write the best one's order, and return its makespan."""
    state = beam.state[0]
    least, best = state.cutoff, 0
    for node in range(state.nodes):
        _fill_machine_bounds(beam, beam.nodes[state.level % 2, node])
        makespan = 0
        for k in range(0, len(beam.machine_bounds), LANES):
            makespan = max(makespan, highest(load(beam.machine_bounds, k)))
        if makespan < least:
            least, best = makespan, node

    first = last = state.size - state.at_back
    for level in range(state.size - 1, -1, -1):
        if beam.sides[level] == FRONT:
            first -= 1
            sequence[first] = beam.trail[level, best, 1]
        else:
            sequence[last] = beam.trail[level, best, 1]
            last += 1
        best = beam.trail[level, best, 0]
    return int(least)


@inner_kernel
def _fill_machine_bounds(beam: Beam, node: Array) -> None:
    for k in range(0, len(beam.machine_bounds), LANES):
        idle = load(node, (IDLE + FRONT, k)) + load(node, (IDLE + BACK, k))
        store(beam.machine_bounds, k, load(beam.loads, k) + idle)


@inner_kernel
def _vote(beam: Beam) -> int:
    """A sample of the nodes picks one side for all, which keeps their ranks comparable."""
    state = beam.state[0]
    cutoff, balance = splat(beam.packed, state.cutoff), 0.0
    for voter in range(0, state.nodes, max(4, state.nodes // _VOTERS)):
        node, open_jobs = beam.nodes[state.level % 2, voter], beam.open[state.level % 2, voter]
        _fill_machine_bounds(beam, node)
        for block in range((state.columns + LANES - 1) // LANES):
            for side in range(2):
                times, ends = beam.packed[block], node[ENDS + side]
                bounds = child_bounds(times, side, ends, beam.machine_bounds, beam.starts)
                room = leeway(bounds, cutoff, survivors(bounds, cutoff, open_jobs[block]))
                balance += room if side == FRONT else -room
    return BACK if balance > 0 else FRONT


@inner_kernel
def _expand(narrow: NarrowLine, beam: Beam, parent: int) -> int:
    """Put a node's most promising children on the shortlist. Return the work per machine."""
    state, shortlist = beam.state[0], beam.shortlist
    side, cutoff = beam.sides[state.level], splat(beam.packed, state.cutoff)
    node, open_jobs = beam.nodes[state.level % 2, parent], beam.open[state.level % 2, parent]
    _fill_machine_bounds(beam, node)
    take_parent(narrow, beam.guide, node, beam.machine_bounds, side, cutoff)

    work = 3
    for block in range((state.columns + LANES - 1) // LANES):
        if not open_jobs[block]:
            continue
        times = beam.packed[block]
        bounds = child_bounds(times, side, node[ENDS + side], beam.machine_bounds, beam.starts)
        alive = survivors(bounds, cutoff, open_jobs[block])
        work += 2 if alive else 1
        if not alive:
            continue
        state.alive += count_bits(alive)
        if state.exhaustive:
            state.least = min(state.least, lowest(where(mask_of(alive), bounds, cutoff)))
        ranks = rank_children(narrow, beam.guide, times, beam.starts, cutoff - bounds)
        offer(shortlist, ranks, alive, parent, block)
    return work


@inner_kernel
def _descend(narrow: NarrowLine, beam: Beam) -> None:
    """Turn the shortlist into the next level."""
    state, shortlist = beam.state[0], beam.shortlist
    state.nodes, state.expanded = finish_level(shortlist), 0
    if state.exhaustive:
        state.bound = max(state.bound, state.least)
        state.exhaustive = state.alive == state.nodes

    for child in range(state.nodes):
        _create(narrow, beam, child, shortlist.parents[child], shortlist.columns[child])
    state.at_back += beam.sides[state.level]
    state.level += 1
    state.done = state.nodes == 0 or state.level == state.size
    if not state.done:
        open_jobs = beam.open[state.level % 2, : state.nodes]
        state.columns = drop_closed(beam.jobs, beam.packed, open_jobs, state.columns)


@inner_kernel
def _create(narrow: NarrowLine, beam: Beam, child: int, parent: int, column: int) -> None:
    level = beam.state[0].level
    old, new, side, job = level % 2, 1 - level % 2, beam.sides[level], beam.jobs[column]
    beam.trail[level, child, 0], beam.trail[level, child, 1] = parent, job
    close(beam.open[old, parent], beam.open[new, child], column, beam.state[0].columns)

    source, node = beam.nodes[old, parent], beam.nodes[new, child]
    for k in range(0, len(beam.machine_bounds), LANES):
        store(node, (ENDS + 1 - side, k), load(source, (ENDS + 1 - side, k)))
        store(node, (IDLE + 1 - side, k), load(source, (IDLE + 1 - side, k)))
    rows = ENDS + side, IDLE + side
    place(
        narrow.times[job], side, (source[rows[0]], source[rows[1]]), (node[rows[0]], node[rows[1]])
    )
