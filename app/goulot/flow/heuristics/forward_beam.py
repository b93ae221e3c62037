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
from goulot.compiling.vector.lanes import LANES, broadcast, load, splat
from goulot.compiling.vector.memory import Array
from goulot.compiling.vector.selection import (
    begin_level,
    finish_level,
    offer,
)
from goulot.flow.appending import Beam, adopt_child, beam_from, best_leaf, go_to_next_level, is_done
from goulot.flow.line.model import Line
from goulot.flow.reduction import pooled
from goulot.interruption import must_stop
from goulot.shop.arrays import Permutation
from goulot.shop.model import TARDINESS

WEIGHT, RELEASE, DUE, BURDEN = range(-4, 0)
"""The rows that follow a job's times. Its burden is what its work adds to the outlook."""
COST, WEIGHT_LEFT, OUTLOOK = range(-3, 0)
"""The entries that follow a node's front."""
EARLINESS = -1
"""The weight that follows those of each machine's idle time."""

_WIDTH, _MOST_WORK = 16, 10**8
"""As a heuristic, the beam is this wide, unless that would take more vector steps than this."""
_WORK_AT_ONCE = 10**6
"""After so many steps it asks whether it should stop."""


class Outlook(NamedTuple):
    """How much each thing counts. By `slope`, the first machine counts more than the last."""

    idle: float = 1.1
    work: float = 0.15
    slope: float = 0.4
    earliness: float = 1.3


def forward_beam(line: Line) -> Permutation:
    """If it is cut short, the jobs go in the order of their due dates."""
    line = pooled(line)
    beam = beam_for(line, int(np.clip(_MOST_WORK / work_per_node(line), 1, _WIDTH)), Outlook())
    while not is_done(beam):
        advance(beam, _WORK_AT_ONCE)
        if not is_done(beam) and must_stop():
            return np.lexsort((line.totals, line.rules.dues))
    return best_sequence(beam)


def work_per_node(line: Line) -> float:
    """The work of a whole pass, for each node of its width."""
    return line.jobs * (line.machines + 4) * (2 + line.jobs / 32)


def beam_for(line: Line, width: int, outlook: Outlook) -> Beam:
    m, rules = line.machines, line.rules
    scale = 1 / max(line.times.mean(), 1)  # The beam counts in mean times.
    weights = rules.weights / max(rules.weights.mean(), 1e-9)
    shares = np.linspace(1 + outlook.slope, 1 - outlook.slope, m) / m
    burdens = scale * line.times @ shares
    dues = rules.dues.clip(0, rules.releases.max() + rules.available.max() + line.longest_path)
    dues *= rules.objective == TARDINESS
    times = scale * line.times, weights, scale * rules.releases, scale * dues
    front = scale * rules.available
    ready = max(front.mean(), scale * rules.releases.min())
    return beam_from(
        job_rows=np.column_stack([*times, outlook.work * burdens]),
        root=np.r_[front, 0, weights.sum(), ready + burdens.sum() / 2],
        width=width,
        weights=np.append(shares * outlook.idle, outlook.earliness),
    )


def best_sequence(beam: Beam) -> Permutation:
    return best_leaf(beam, COST)[0]


@lean_kernel
def advance(beam: Beam, budget: int) -> int:
    """Go on until the pass is done or the budget is spent. Return the work, in vector steps."""
    state, work = beam.state[0], 0
    while work < budget and state.level < len(beam.jobs):
        if state.expanded == 0:
            begin_level(beam.shortlist)
        _expand(beam, state.expanded)
        work += (len(beam.weights) + 3) * (2 + state.columns // LANES)
        state.expanded += 1
        if state.expanded == state.nodes:
            children = finish_level(beam.shortlist)
            for child in range(children):
                job, parent, node = adopt_child(beam, child)
                _append(beam, job, parent, node)
            go_to_next_level(beam, children)
    return work


@inner_kernel
def _expand(beam: Beam, parent: int) -> None:
    state, m = beam.state[0], len(beam.weights) - 1
    node, open_jobs = beam.nodes[state.level % 2, parent], beam.open[state.level % 2, parent]
    earliness = broadcast(beam.weights, m)
    for block in range((state.columns + LANES - 1) // LANES):
        if not open_jobs[block]:
            continue
        rows, entries = beam.packed[block], m + 4
        end, weight = load(rows, entries + RELEASE), load(rows, entries + WEIGHT)
        outlook = splat(node, node[OUTLOOK]) + load(rows, entries + BURDEN)
        for k in range(m):
            free = broadcast(node, k)
            start = max(end, free)
            outlook += (start - free) * broadcast(beam.weights, k)
            end = start + load(rows, k)
        to_come = (splat(node, node[WEIGHT_LEFT]) - weight) * outlook
        early = max(load(rows, entries + DUE), end) - end
        ranks = splat(node, node[COST]) + weight * (end + early * earliness) + to_come
        offer(beam.shortlist, ranks, open_jobs[block], parent, block)


@inner_kernel
def _append(beam: Beam, job: Array, parent: Array, child: Array) -> None:
    end, outlook = job[RELEASE], parent[OUTLOOK] + job[BURDEN]
    for k in range(len(beam.weights) - 1):
        start = max(end, parent[k])
        outlook += (start - parent[k]) * beam.weights[k]
        end = child[k] = start + job[k]
    early = max(job[DUE], end) - end
    child[COST] = parent[COST] + job[WEIGHT] * (end + early * beam.weights[EARLINESS])
    child[WEIGHT_LEFT], child[OUTLOOK] = parent[WEIGHT_LEFT] - job[WEIGHT], outlook
