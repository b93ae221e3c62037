"""Insertion under any rules and any objective: time the rest of the sequence, 16 positions at once.

Each lane starts from the cached front at its position, with the job added. From there on every lane
runs the same jobs. An insertion has lanes of doubles, which hold every accepted time exactly.
"""

import numpy as np

from goulot.compiling.jit import inner_kernel, lean_kernel, outlined_kernel
from goulot.compiling.vector.lanes import (
    LANES,
    Vector,
    bits,
    load,
    lowest,
    mask_of,
    splat,
    store,
    store_where,
    where,
)
from goulot.flow.insertion.workspace import Workspace, remember
from goulot.flow.line.rules import Rules, charge, counted_from
from goulot.flow.line.timing.steps import copy_front, run_job
from goulot.shop.arrays import Ints, Permutation
from goulot.shop.changeovers import changeover_row
from goulot.shop.hours import Hours, interval_at
from goulot.shop.model import MAKESPAN, PAUSE
from goulot.shop.timing.operation import CURSOR, FAMILY, FREE

_ALL = 2**LANES - 1


@lean_kernel
def insert_by_timing(
    times: Ints,
    rules: Rules,
    sequence: Permutation,
    job: int,
    space: Workspace,
    positions: tuple[int, int],
    cutoff: float,
) -> tuple[int, float]:
    """The best of the positions `first ≤ i < last` and its cost, or −1 if all are over `cutoff`."""
    fronts, costs = space.fronts, space.costs
    for i in range(remember(space.timed, sequence), len(sequence)):
        copy_front(fronts[i], fronts[i + 1])
        end, _ = run_job(times, rules, sequence[i], fronts[i + 1])
        costs[i + 1] = charge(rules, costs[i], sequence[i], end)

    # Late positions are the cheapest to time, and give the earlier ones a cost to beat.
    best, ties = -1, 0
    for last in range(positions[1], positions[0], -LANES):
        first = max(last - LANES, positions[0])
        if not _time_lanes(times, rules, sequence, job, space, (first, last), cutoff):
            continue
        for position in range(last - 1, first - 1, -1):
            cost = space.lane_costs[position - first]
            if cost <= cutoff:
                ties = ties + 1 if cost == cutoff else 1
                if not space.explores or np.random.random() * ties < 1:
                    best, cutoff = position, cost
    return best, cutoff


@inner_kernel
def _time_lanes(
    times: Ints,
    rules: Rules,
    sequence: Permutation,
    job: int,
    space: Workspace,
    positions: tuple[int, int],
    cutoff: float,
) -> bool:
    """Fill `lane_costs`, or give up once every lane is sure to end over the cutoff."""
    (first, last), n, like = positions, len(sequence), space.lane_costs
    for i in range(first, n + 1):
        if i < last:
            _join(times, rules, job, space, i, i - first)
        if i == n:
            break
        end = _run_job_in_lanes(times, rules, sequence[i], job, space, space.fronts[i])
        costs, ahead = load(like, 0), 0.0
        if rules.objective == MAKESPAN:
            costs = max(costs, end)
        else:
            since = splat(like, counted_from(rules, sequence[i]))
            costs += (max(end, since) - since) * splat(like, rules.weights[sequence[i]])
            ahead = space.costs[n] - space.costs[i + 1] if space.monotone else 0.0
        store(like, 0, costs)
        if i + 1 >= last and not bits(costs + splat(like, ahead) <= splat(like, cutoff)):
            return False
    return True


@inner_kernel
def _join(times: Ints, rules: Rules, job: int, space: Workspace, position: int, lane: int) -> None:
    """A lane starts from this position, with the job inserted there. Lanes that have not joined yet
    copy the first, so that they never stray."""
    copy_front(space.fronts[position], space.front)
    end, _ = run_job(times, rules, job, space.front)
    bit, like = 1 << lane if lane else _ALL, space.lane_costs
    cost = charge(rules, space.costs[position], job, end)
    store_where(like, 0, mask_of(bit), splat(like, cost))
    for k in range(times.shape[1]):
        store_where(space.free, k, mask_of(bit), splat(like, space.front[FREE, k]))
        space.follows_job[k] = space.follows_job[k] & ~bit | bit * rules.visits[job, k]
        if not lane:
            space.cursors[k] = space.fronts[position, CURSOR, k]


@inner_kernel
def _run_job_in_lanes(
    times: Ints, rules: Rules, job: int, inserted: int, space: Workspace, front: Ints
) -> Vector:
    """`flow.line.timing.steps.run_job` for vectors. `front` has the families that the machines
    are set up for, except in the lanes where they last ran the `inserted` job."""
    like, changeovers = space.lane_costs, rules.changeovers
    arrival = end = splat(like, rules.releases[job])
    if space.bare:
        for k in range(times.shape[1]):
            end = max(arrival, load(space.free, k)) + splat(like, times[job, k])
            store(space.free, k, end)
            arrival = end + splat(like, rules.transfers[k])
        return end

    for k in range(times.shape[1]):
        if not rules.visits[job, k]:
            continue
        free = load(space.free, k)
        if changeovers.used[k]:
            lanes, family = space.follows_job[k], rules.families[job, k]
            usual = other = changeovers.times[
                changeover_row(changeovers, front[FAMILY, k], family), k
            ]
            if lanes:
                row = changeover_row(changeovers, rules.families[inserted, k], family)
                other = changeovers.times[row, k]
            if usual or other:
                changeover = where(mask_of(lanes), splat(like, other), splat(like, usual))
                free = _finish(rules.hours, k, space, free, changeover, True)
        end = max(arrival, free)
        if times[job, k]:
            work = splat(like, times[job, k])
            end = _finish(rules.hours, k, space, end, work, rules.on_break[k] == PAUSE)
        store(space.free, k, end)
        space.follows_job[k] = 0
        arrival = end + splat(like, rules.transfers[k])
    return end


@inner_kernel
def _finish(
    hours: Hours, k: int, space: Workspace, ready: Vector, work: Vector, pauses: bool
) -> Vector:
    """`goulot.shop.hours.finish` and `finish_unbroken` for vectors."""
    like, at = space.lane_costs, space.cursors[k]
    end = ready + work
    inside = bits(splat(like, hours.opens[at]) <= ready) & bits(
        end <= splat(like, hours.closes[at])
    )
    if inside == _ALL:
        return end
    if pauses and at < hours.last[k]:
        end, is_right = _finish_around_one_break(hours, k, space, ready, work)
        if is_right:
            return end
    return _finish_later(hours, k, space, ready, work, pauses)


@inner_kernel
def _finish_around_one_break(
    hours: Hours, k: int, space: Workspace, ready: Vector, work: Vector
) -> tuple[Vector, bool]:
    """And whether that is right: every lane must keep to the cursor's interval and the next."""
    like, at, zero = space.lane_costs, space.cursors[k], splat(space.lane_costs, 0)
    start, closes = max(ready, splat(like, hours.opens[at])), splat(like, hours.closes[at])
    left = work - max(closes - start, zero)
    later = max(ready, splat(like, hours.opens[at + 1])) + left
    end = where(zero < left, later, where(zero < work, start + work, ready))
    since = splat(like, hours.closes[at - 1] if at > hours.first[k] else 0)
    space.cursors[k] += bits(closes <= ready) == _ALL
    return end, bits(since <= ready) & bits(end <= splat(like, hours.closes[at + 1])) == _ALL


@outlined_kernel
def _finish_later(
    hours: Hours, k: int, space: Workspace, ready: Vector, work: Vector, pauses: bool
) -> Vector:
    like, at, zero = space.lane_costs, space.cursors[k], splat(space.lane_costs, 0)
    earliest = int(lowest(ready))
    while at > hours.first[k] and hours.closes[at - 1] > earliest:
        at -= 1
    at = space.cursors[k] = interval_at(hours, k, at, earliest)
    end = ready
    while bits(zero < work):
        start = max(end, splat(like, hours.opens[at]))
        done = min(work, max(splat(like, hours.closes[at]) - start, zero))
        if not pauses:
            fits = start + work <= splat(like, hours.limits[at])
            done = where(zero < done, where(fits, work, zero), zero)
        end, work, at = where(zero < done, start + done, end), work - done, at + 1
    return end
