"""The frame of a beam search that appends one job per level.

A node is a partial sequence. Each level tries every open job on every node, 16 jobs at once, and
keeps the children of least rank. What a node holds and how it is ranked is up to the search.
"""

from typing import NamedTuple

import numpy as np

from goulot.compiling.jit import inner_kernel
from goulot.compiling.references import by_reference
from goulot.compiling.vector.columns import close, drop_closed
from goulot.compiling.vector.lanes import LANES, blocks_for
from goulot.compiling.vector.memory import Array, aligned_zeros, record
from goulot.compiling.vector.selection import Shortlist, shortlist_for
from goulot.flow.line.model import Line
from goulot.shop.arrays import Permutation


@by_reference
class Beam(NamedTuple):
    """The jobs that some node has still to place are its columns, packed 16 to a block."""

    state: Array
    """The `level`, its numbers of `columns` and `nodes`, and how many of those are `expanded`."""
    jobs: Array
    """[column]"""
    packed: Array
    """[block, row, lane]: what the search needs to know of each job."""
    nodes: Array
    """[level % 2, node, entry]"""
    open: Array
    """[level % 2, node, block]: a bit for each job that the node has not placed."""
    trail: Array
    """[level, node]: the parent, and the job that was placed."""
    shortlist: Shortlist
    weights: Array
    """What the search ranks by."""


def beam_from(job_rows: Array, root: Array, width: int, weights: Array) -> Beam:
    """`job_rows` is [job, row], and `root` has the entries of the empty sequence."""
    jobs, blocks, rows = len(job_rows), blocks_for(len(job_rows)), job_rows.shape[1]
    beam = Beam(
        state=record(level=np.int64, columns=np.int64, nodes=np.int64, expanded=np.int64),
        jobs=np.arange(jobs, dtype=np.int32),
        packed=aligned_zeros((blocks, rows, LANES), np.float32),
        nodes=np.zeros((2, width, len(root)), np.float32),
        open=np.full((2, width, blocks), 2**LANES - 1, np.uint16),
        trail=np.zeros((jobs, width, 2), np.int32),
        shortlist=shortlist_for(width),
        weights=weights.astype(np.float32),
    )
    beam.state["columns"], beam.state["nodes"], beam.nodes[0, 0] = jobs, 1, root
    beam.packed[:] = np.resize(job_rows, (blocks, LANES, rows)).swapaxes(1, 2)
    beam.open[0, 0, -1] >>= -jobs % LANES
    return beam


def widest_in(memory: float, line: Line) -> int:
    """The width of the widest beam that fits into so many bytes."""
    return int(memory / (8 * line.machines + 4 * blocks_for(line.jobs) + 8 * line.jobs + 48))


def is_done(beam: Beam) -> bool:
    return bool(beam.state[0].level == len(beam.jobs))


def best_leaf(beam: Beam, entry: int) -> tuple[Permutation, Array]:
    """The whole sequence that is least in this entry, and all its entries."""
    leaves = beam.nodes[len(beam.jobs) % 2, : beam.state[0].nodes]
    sequence, node = np.arange(len(beam.jobs)), int(leaves[:, entry].argmin())
    entries = leaves[node]
    for level in reversed(range(len(sequence))):
        node, sequence[level] = beam.trail[level, node]
    return sequence, entries


@inner_kernel
def adopt_child(beam: Beam, child: int) -> tuple[Array, Array, Array]:
    """Make a node of one of the shortlist. Return its job's rows, its parent's entries, and its own
    entries, which the search has to fill."""
    state, parent, column = (
        beam.state[0],
        beam.shortlist.parents[child],
        beam.shortlist.columns[child],
    )
    old, new = state.level % 2, 1 - state.level % 2
    beam.trail[state.level, child, 0], beam.trail[state.level, child, 1] = parent, beam.jobs[column]
    close(beam.open[old, parent], beam.open[new, child], column, state.columns)
    job = beam.packed[column // LANES, :, column % LANES]
    return job, beam.nodes[old, parent], beam.nodes[new, child]


@inner_kernel
def go_to_next_level(beam: Beam, children: int) -> None:
    state = beam.state[0]
    state.level, state.nodes, state.expanded = state.level + 1, children, 0
    open_jobs = beam.open[state.level % 2, :children]
    state.columns = drop_closed(beam.jobs, beam.packed, open_jobs, state.columns)
