"""Moves a job of a chain on single machines to the best of 16 promising places, timed at once.

Random moves seldom hit the few good places far away. Here the line's `Surrogate` picks the places.
"""

import numpy as np

from goulot.compiling.jit import outlined_kernel
from goulot.compiling.vector.lanes import LANES, load, splat, store
from goulot.compiling.vector.memory import Array
from goulot.compiling.vector.random import below, chance
from goulot.flow.annealing.chain import CURRENT, Chain, urgency
from goulot.flow.annealing.screening import own_cost
from goulot.flow.annealing.surrogate import priced_time
from goulot.flow.insertion.by_timing import enter_lanes, run_job_in_lanes
from goulot.flow.insertion.workspace import Workspace
from goulot.flow.line.rules import Rules
from goulot.flow.line.timing.steps import copy_front, run_job
from goulot.flow.line.totals import ENDS
from goulot.shop.arrays import Ints
from goulot.shop.changeovers import NO_FAMILY, changeover_row
from goulot.shop.hours import interval_at
from goulot.shop.model import FLOW_TIME, MAKESPAN, TARDINESS
from goulot.shop.timing.operation import CURSOR, FAMILY, FREE

_NEARBY, _ANYWHERE = 60, 0.6
"""How far it looks, except for this share of moves."""
_BEYOND = 30
"""Jobs that are timed after the last place. The rest are estimated."""
_NOISE = 0.4
"""On the estimates, in mean times."""


@outlined_kernel
def best_place(
    times: Ints,
    rules: Rules,
    chain: Chain,
    space: Workspace,
    gumbel: Array,
    origin: int,
    temperature: float,
) -> int:
    """The position before which the job at `origin` should go. `gumbel` has random draws."""
    n, sequence, front, like = len(times), chain.sequences[CURRENT], chain.front, space.lane_costs
    job, places, weights = sequence[origin], space.places, chain.energy.weights
    _pick_places(rules, chain, space, gumbel, origin)
    first, last = places[0], min(max(places[LANES - 1], origin + 1) + _BEYOND, n)
    copy_front(chain.fronts[first], front)
    for k in range(times.shape[1]):
        store(space.free, k, splat(like, front[FREE, k]))
        space.cursors[k], space.follows_job[k] = front[CURSOR, k], 0

    store(like, 0, splat(like, 0))
    lane, spans = 0, splat(like, chain.totals[first, MAKESPAN])
    for i in range(first, last + 1):
        while lane < LANES and places[lane] == i:
            _read_lane(rules, chain, space, lane)
            copy_front(front, space.front)
            end = space.estimates[lane] = run_job(times, rules, job, space.front)[0]
            enter_lanes(rules, job, space, 1 << lane)
            like[lane] += own_cost(rules, chain, job, end)
            lane += 1
        if i >= last or i == origin:
            continue
        other = sequence[i]
        ends = run_job_in_lanes(times, rules, other, job, space, front)
        for k in range(times.shape[1]):
            front[FAMILY, k] = (
                rules.families[other, k] if rules.visits[other, k] else front[FAMILY, k]
            )
        weight, late = (
            rules.weights[other],
            max(ends - splat(like, rules.dues[other]), splat(like, 0)),
        )
        costs = ends * splat(like, weights[ENDS] + weight * weights[FLOW_TIME])
        store(like, 0, load(like, 0) + costs + late * splat(like, weight * weights[TARDINESS]))
        spans = max(spans, ends)
    spans = max(spans, load(space.estimates, 0)) * splat(like, weights[MAKESPAN] * (last == n))
    store(like, 0, load(like, 0) + spans)
    chain.state[0].work += (last - first + 2 * LANES) * 4 * times.shape[1]

    per_tick = urgency(chain, last) if last < n else chain.energy.per_working_time
    best, least, first_draw = 0, np.inf, below(chain.random, len(gumbel) - LANES)
    for lane in range(LANES):
        _read_lane(rules, chain, space, lane)
        cost = like[lane] + per_tick * priced_time(rules, chain.surrogate, front)
        if cost - temperature * gumbel[first_draw + lane] < least:
            best, least = lane, cost - temperature * gumbel[first_draw + lane]
    return int(places[best])


@outlined_kernel
def _read_lane(rules: Rules, chain: Chain, space: Workspace, lane: int) -> None:
    """Into the chain's scratch front."""
    hours, front = rules.hours, chain.front
    for k in range(len(space.free)):
        free, at = int(space.free[k, lane]), front[CURSOR, k]
        while at > hours.first[k] and hours.closes[at - 1] >= free:
            at -= 1
        front[FREE, k], front[CURSOR, k] = free, interval_at(hours, k, at, free - 1)


@outlined_kernel
def _pick_places(rules: Rules, chain: Chain, space: Workspace, gumbel: Array, origin: int) -> None:
    """Rising. One of them is the job's own."""
    surrogate, sequence, places, estimates = (
        chain.surrogate,
        chain.sequences[CURRENT],
        space.places,
        space.estimates,
    )
    n, job = len(sequence), sequence[origin]
    reach = n if chance(chain.random) < _ANYWHERE else _NEARBY
    length, own = surrogate.lengths[job], urgency(chain, origin) - urgency(chain, origin + 1)
    noise, first_draw, worst = (
        _NOISE * chain.energy.steps[MAKESPAN],
        below(chain.random, len(gumbel)),
        1,
    )
    for lane in range(LANES):
        places[lane], estimates[lane] = origin, np.inf
    first, family = max(origin - reach, len(rules.frozen)), surrogate.families[job]
    before = surrogate.families[sequence[first - 1]] if first else NO_FAMILY
    into = surrogate.changeovers[changeover_row(rules.changeovers, before, family)]
    within = into + surrogate.changeovers[changeover_row(rules.changeovers, family, max(before, 0))]
    for i in range(first, min(origin + reach, n) + 1):
        delay, end = (
            length + within,
            (chain.ends[i - 1] if i else 0) + into + length * (i <= origin),
        )
        if i == n:
            delay = length + into
        elif surrogate.families[sequence[i]] != before:  # Between two batches.
            after = surrogate.families[sequence[i]]
            onward = surrogate.changeovers[changeover_row(rules.changeovers, family, after)]
            delay = (
                length
                + into
                + onward
                - surrogate.changeovers[changeover_row(rules.changeovers, before, after)]
            )
            before, into = (
                after,
                surrogate.changeovers[changeover_row(rules.changeovers, after, family)],
            )
            within = into + onward
        if i < origin and chain.ends[i] < rules.releases[job]:
            continue  # The whole line would wait for it.
        per_tick = urgency(chain, i) - own * (i <= origin)
        estimate = delay * per_tick + own_cost(rules, chain, job, end)
        estimate -= noise * (per_tick + 3 * own) * gumbel[(first_draw + i) & len(gumbel) - 1]
        if estimate < estimates[worst] and i != origin and i != origin + 1:
            places[worst], estimates[worst] = i, estimate
            for lane in range(1, LANES):
                worst = lane if estimates[lane] > estimates[worst] else worst
    chain.state[0].work += 4 * min(2 * reach, n)
    for lane in range(1, LANES):
        for i in range(lane, 0, -1):
            places[i - 1], places[i] = min(places[i - 1], places[i]), max(places[i - 1], places[i])
