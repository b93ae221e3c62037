"""A beam search for flow time and tardiness that appends one job per level.

As with Liu and Reeves (2001), a node's rank is its flow time so far, plus the weight still to come
times an outlook: when such a job can expect to end. The outlook grows with every idle moment, and
with some of each placed job's work, so short and heavy jobs go first. Tardiness is flow time plus
earliness, up to a constant, so for it a job that ends before its due date pays for that.

It is blind to changeovers, breaks and skips, and works in single precision: it only proposes.
"""

from typing import NamedTuple

import numpy as np

from goulot.compiling.jit import inner_kernel, lean_kernel
from goulot.compiling.references import by_reference
from goulot.compiling.vector.columns import close, drop_closed, packed_columns, sequence_to
from goulot.compiling.vector.lanes import LANES, blocks_for, broadcast, load, splat
from goulot.compiling.vector.memory import Array, record
from goulot.compiling.vector.selection import (
    Shortlist,
    begin_level,
    finish_level,
    offer,
    shortlist_for,
)
from goulot.flow.reduction import pooled
from goulot.interruption import must_stop
from goulot.shop.arrays import Permutation
from goulot.shop.model import Line
from goulot.shop.rules import TARDINESS

WEIGHT, RELEASE, DUE, BURDEN = range(-4, 0)
"""The rows that follow a job's times. Its burden is what its work adds to the outlook."""
COST, WEIGHT_LEFT, OUTLOOK = range(-3, 0)
"""The entries that follow a node's front."""

_WIDTH, _MOST_WORK, _WORK_AT_ONCE = 16, 10**8, 10**6


class Outlook(NamedTuple):
    """How much each thing counts. By `slope`, the first machine counts more than the last."""

    idle: float = 1.1
    work: float = 0.15
    slope: float = 0.4
    earliness: float = 1.3


@by_reference
class ForwardBeam(NamedTuple):
    state: Array
    idle_weights: Array
    """[machine]"""
    jobs: Array
    """[column]"""
    packed: Array
    """[block, row, lane]"""
    nodes: Array
    """[level % 2, node, entry]"""
    open: Array
    """[level % 2, node, block]"""
    trail: Array
    """[level, node]: the parent, and the job that was placed."""
    shortlist: Shortlist


def forward_beam(line: Line) -> Permutation:
    line = pooled(line)
    beam = beam_for(line, int(np.clip(_MOST_WORK / work_per_node(line), 1, _WIDTH)), Outlook())
    while not is_done(beam):
        advance(beam, _WORK_AT_ONCE)
        if not is_done(beam) and must_stop():
            return np.lexsort((line.totals, line.rules.dues))
    return best_leaf(beam)


def work_per_node(line: Line) -> float:
    return line.jobs * (line.machines + 4) * (2 + line.jobs / 32)


def widest_in(memory: float, line: Line) -> int:
    return int(memory / (8 * line.machines + 4 * blocks_for(line.jobs) + 8 * line.jobs + 48))


def beam_for(line: Line, width: int, outlook: Outlook) -> ForwardBeam:
    (n, m), rules = line.times.shape, line.rules
    tick = 1 / max(line.times.mean(), 1)
    weights = rules.weights / max(rules.weights.mean(), 1e-9)
    shares = np.linspace(1 + outlook.slope, 1 - outlook.slope, m) / m
    burdens = tick * line.times @ shares
    dues = rules.dues.clip(0, rules.releases.max() + rules.available.max() + line.longest_path)
    dues *= rules.objective == TARDINESS
    times = tick * line.times, weights, tick * rules.releases, tick * dues
    packed, open_bits = packed_columns(np.column_stack([*times, outlook.work * burdens]), width)

    counters = dict.fromkeys(["level", "columns", "nodes", "expanded"], np.int64)
    beam = ForwardBeam(
        state=record(**counters, earliness=np.float32),
        idle_weights=(shares * outlook.idle).astype(np.float32),
        jobs=np.arange(n, dtype=np.int32),
        packed=packed,
        nodes=np.zeros((2, width, m + 3), np.float32),
        open=open_bits,
        trail=np.zeros((n, width, 2), np.int32),
        shortlist=shortlist_for(width),
    )
    beam.state[0] = (0, n, 1, 0, outlook.earliness)
    front = tick * rules.available
    ready = max(front.mean(), tick * rules.releases.min())
    beam.nodes[0, 0] = [*front, 0, weights.sum(), ready + burdens.sum() / 2]
    return beam


def is_done(beam: ForwardBeam) -> bool:
    return bool(beam.state[0].level == len(beam.jobs))


def best_leaf(beam: ForwardBeam) -> Permutation:
    n = len(beam.jobs)
    return sequence_to(beam.trail, int(beam.nodes[n % 2, : beam.state[0].nodes, COST].argmin()))


@lean_kernel
def advance(beam: ForwardBeam, budget: int) -> int:
    """Go on until the pass is done or the budget is spent. Return the work, in vector steps."""
    state, work = beam.state[0], 0
    while work < budget and state.level < len(beam.jobs):
        if state.expanded == 0:
            begin_level(beam.shortlist)
        _expand(beam, state.expanded)
        work += (len(beam.idle_weights) + 4) * (2 + state.columns // LANES)
        state.expanded += 1
        if state.expanded == state.nodes:
            _descend(beam)
    return work


@inner_kernel
def _expand(beam: ForwardBeam, parent: int) -> None:
    state, m = beam.state[0], len(beam.idle_weights)
    node, open_jobs = beam.nodes[state.level % 2, parent], beam.open[state.level % 2, parent]
    earliness = splat(node, state.earliness)
    for block in range((state.columns + LANES - 1) // LANES):
        if not open_jobs[block]:
            continue
        rows, entries = beam.packed[block], m + 4
        end, weight = load(rows, entries + RELEASE), load(rows, entries + WEIGHT)
        outlook = splat(node, node[OUTLOOK]) + load(rows, entries + BURDEN)
        for k in range(m):
            free = broadcast(node, k)
            start = max(end, free)
            outlook += (start - free) * broadcast(beam.idle_weights, k)
            end = start + load(rows, k)
        to_come = (splat(node, node[WEIGHT_LEFT]) - weight) * outlook
        early = max(load(rows, entries + DUE), end) - end
        ranks = splat(node, node[COST]) + weight * (end + early * earliness) + to_come
        offer(beam.shortlist, ranks, open_jobs[block], parent, block)


@inner_kernel
def _descend(beam: ForwardBeam) -> None:
    state, shortlist = beam.state[0], beam.shortlist
    old, new = state.level % 2, 1 - state.level % 2
    state.nodes, state.expanded = finish_level(shortlist), 0
    for child in range(state.nodes):
        parent, column = shortlist.parents[child], shortlist.columns[child]
        beam.trail[state.level, child, 0] = parent
        beam.trail[state.level, child, 1] = beam.jobs[column]
        close(beam.open[old, parent], beam.open[new, child], column, state.columns)
        job = beam.packed[column // LANES, :, column % LANES]
        _append(beam, job, beam.nodes[old, parent], beam.nodes[new, child])
    state.level += 1
    state.columns = drop_closed(
        beam.jobs, beam.packed, beam.open[new, : state.nodes], state.columns
    )


@inner_kernel
def _append(beam: ForwardBeam, job: Array, parent: Array, child: Array) -> None:
    end, outlook = job[RELEASE], parent[OUTLOOK] + job[BURDEN]
    for k in range(len(beam.idle_weights)):
        start = max(end, parent[k])
        outlook += (start - parent[k]) * beam.idle_weights[k]
        end = child[k] = start + job[k]
    early = max(job[DUE], end) - end
    child[COST] = parent[COST] + job[WEIGHT] * (end + early * beam.state[0].earliness)
    child[WEIGHT_LEFT], child[OUTLOOK] = parent[WEIGHT_LEFT] - job[WEIGHT], outlook
