"""Ranks the children in a beam. Lower is better. In mean times, a child's rank is

    bound − cutoff + idle_weight · Σ idle / end + slack_weight · Σ 1 / slack

The first sum runs over the machines of both sides, and fades as the sequence fills. In the second,
slack is how much longer a machine may idle without reaching the cutoff. Ranks never prune, so they
can be inexact.
"""

from typing import NamedTuple

import numpy as np

from goulot.compiling.jit import inner_kernel
from goulot.compiling.vector.lanes import (
    LANES,
    Vector,
    blocks_for,
    broadcast,
    floats,
    load,
    splat,
    store,
    total,
)
from goulot.compiling.vector.memory import Array, aligned_zeros, record
from goulot.flow.engines.classic.children import ENDS, IDLE
from goulot.flow.engines.classic.narrow import NarrowLine

_FADING = 0.35
"""The weight of idle time is multiplied by the share of the jobs still open, to this power."""
_SLACK_PER_IDLE = 0.13
"""The weight of slack is about this share of the weight of idle time."""
_SOFTENING = 0.3
"""So many mean times are added to each slack, so that the penalty stays finite at none."""


class Guide(NamedTuple):
    weights: Array
    busy: Array
    """[machine]: the work that the parent has on the side that grows."""
    latest: Array
    """[machine]: the start at which a child would have no slack left, plus the softening."""


def guide_for(narrow: NarrowLine) -> Guide:
    padded = LANES * blocks_for(narrow.times.shape[1])
    weights = record(**dict.fromkeys(["idle", "slack", "faded_idle", "inherited"], np.float32))
    return Guide(weights, *aligned_zeros((2, padded), np.float32))


def usual_idle_weight(jobs: int, machines: int) -> float:
    """The fewer jobs per machine, the looser the bound, and the more idle time must guide."""
    return min(max(5 * (machines / 20) ** 3 * float((100 / jobs) ** 0.6), 1.5), 100)


def set_weights(guide: Guide, idle_weight: float, random: np.random.Generator) -> None:
    """No one setting is best, so each pass gets a slightly different one."""
    guide.weights[0] = (
        idle_weight,
        idle_weight * _SLACK_PER_IDLE * 2 ** random.uniform(-1, 1),
        0,
        0,
    )


@inner_kernel
def fade(guide: Guide, share_placed: float) -> None:
    guide.weights[0].faded_idle = guide.weights[0].idle * (1 - share_placed) ** _FADING


@inner_kernel
def take_parent(
    narrow: NarrowLine, guide: Guide, node: Array, machine_bounds: Array, side: int, cutoff: Vector
) -> None:
    """Work out what all the children of this node have in common."""
    tiny = splat(guide.busy, narrow.mean_time / 1000)
    softening, shares = splat(guide.busy, narrow.mean_time * _SOFTENING), splat(guide.busy, 0)
    for k in range(0, len(machine_bounds), LANES):
        ends = load(node, (ENDS + side, k))
        store(guide.busy, k, floats(ends - load(node, (IDLE + side, k))))
        store(guide.latest, k, floats(cutoff - load(machine_bounds, k) + ends) + softening)
        other_idle, other_ends = load(node, (IDLE + 1 - side, k)), load(node, (ENDS + 1 - side, k))
        shares += (floats(other_idle) + tiny) / (floats(other_ends) + tiny)
    guide.weights[0].inherited = guide.weights[0].faded_idle * total(shares)


@inner_kernel
def rank_children(
    narrow: NarrowLine, guide: Guide, times: Array, starts: Array, margins: Vector
) -> Vector:
    """`times` and `starts` are [machine, lane]; `margins` are cutoff − bound."""
    weights, like, mean = guide.weights[0], guide.busy, narrow.mean_time
    tiny, softening = splat(like, mean / 1000), splat(like, mean * _SOFTENING)
    per_idle, per_slack = splat(like, weights.faded_idle), splat(like, weights.slack * mean)
    ranks = splat(like, weights.inherited) - floats(margins) * splat(like, 1 / mean)
    for k in range(len(times)):
        start = floats(load(starts, k))
        idle, end = start - broadcast(guide.busy, k), start + floats(load(times, k)) + tiny
        slack = max(broadcast(guide.latest, k) - start, softening)
        # One division serves both sums.
        ranks += (per_idle * idle * slack + per_slack * end) / (end * slack)
    return ranks
