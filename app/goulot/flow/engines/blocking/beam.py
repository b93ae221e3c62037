"""A beam search that appends the jobs which fit the profile of the line best.

As in profile fitting (McCormick et al. 1989), a node's rank is the time that the machines have been
idle or blocked. That alone would use up the jobs that fit anywhere, and leave the awkward ones for
the end. So each job has a credit, which is taken off the rank when it is placed.
"""

import numpy as np

from goulot.compiling.jit import inner_kernel, lean_kernel
from goulot.compiling.vector.lanes import LANES, broadcast, load
from goulot.compiling.vector.selection import (
    begin_level,
    finish_level,
    offer,
)
from goulot.flow.appending import Beam, adopt_child, beam_from, best_leaf, go_to_next_level
from goulot.shop.arrays import Floats, Ints, Permutation

_SLOPE = 0.5
"""Waste counts this much more on the first machine at first, and on the last one in the end."""


def work_per_node(times: Ints) -> float:
    n, m = times.shape
    return float(n * (m + 6) * (2 + n / 32))


def beam_for(times: Ints, width: int, credits: Floats) -> Beam:
    """A job's rows are its times and its credit, and the credits add up to 0. A node's entries are
    when each machine is free, a 0, and its rank. The weights are [level, machine]."""
    jobs, machines = times.shape
    slopes = np.outer(np.linspace(1, -1, jobs) ** 3, np.linspace(1, -1, machines))
    job_rows, root = np.column_stack([times, credits]), np.zeros(machines + 2)
    return beam_from(job_rows, root, width, weights=1 + _SLOPE * slopes)


def best_sequence(beam: Beam) -> tuple[Permutation, float]:
    """The shortest, and about how much idle and blocked time each job causes in it."""
    jobs, machines = beam.weights.shape
    sequence, entries = best_leaf(beam, machines - 1)
    return sequence, float(entries[-1]) / jobs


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
    children, machines = finish_level(beam.shortlist), beam.weights.shape[1]
    for child in range(children):
        job, parent, node = adopt_child(beam, child)
        frees = parent[0]
        for k in range(machines):
            frees = node[k] = max(frees + job[k], parent[k + 1])
        node[machines + 1] = beam.shortlist.ranks[child]
    go_to_next_level(beam, children)
