"""Bounds from one machine at a time. They hold whether or not jobs may overtake."""

import numpy as np

from goulot.flow.bounds.alone import Alone, alone
from goulot.flow.bounds.changeovers import least_changeover_time
from goulot.flow.bounds.due_dates import due_date_bound
from goulot.flow.bounds.units import makespan_on_units
from goulot.flow.line.model import Line
from goulot.flow.line.objective import value_of_ends
from goulot.shop.arrays import FOREVER, ascending, descending
from goulot.shop.goals import origins, weighted_sum
from goulot.shop.hours import time_after, worked_when_done, working_time
from goulot.shop.model import FLOW_TIME, MAKESPAN, TARDINESS


def real_bound(line: Line) -> int:
    """No job is done sooner than if it were alone, and no unit does two things at once."""
    rules, each = line.rules, alone(line)
    bound = value_of_ends(rules, np.arange(line.jobs), each.ends)
    used = np.flatnonzero(rules.visits.any(axis=0)).tolist()
    if not used:
        return bound
    if rules.objective == MAKESPAN:
        return max(bound, *(_makespan_on(line, k, each) for k in used))
    busiest = {used[0], used[-1], *descending(line.loads)[:3].tolist()} & {*used}
    bounds = [_sum_on(line, k, each) for k in busiest if rules.objective in (FLOW_TIME, TARDINESS)]
    if rules.objective != FLOW_TIME:
        slowest = max(used, key=lambda k: _time_for_load(line, k))
        bounds += [
            due_date_bound(line, k, each) for k in {*busiest, slowest} if line.counts[k] == 1
        ]
    return max([bound, *bounds])


def _time_for_load(line: Line, k: int) -> int:
    load = int(line.loads[k]) // line.work_per_tick
    return time_after(line.productive_hours, line.units_of(k).start, load)


def _makespan_on(line: Line, k: int, each: Alone) -> int:
    """In working time, a single unit is done soonest if it takes the jobs as they arrive."""
    if line.counts[k] > 1:
        return makespan_on_units(line, k, each)
    hours = line.productive_hours
    rules, unit, arrivals = line.rules, line.units_of(k).start, each.arrivals[:, k]
    jobs = np.flatnonzero(rules.visits[:, k])
    jobs = jobs[ascending(arrivals[jobs])]
    fed = worked_when_done(hours, unit, arrivals[jobs], line.times[jobs, unit])
    busy = line.times[jobs, unit].sum() + least_changeover_time(line, k)
    changing = working_time(hours, unit, rules.available[unit : unit + 1])[0] + busy
    return time_after(hours, unit, max(fed, changing)) + int(each.tails[jobs, k].min())


def _sum_on(line: Line, k: int, each: Alone) -> int:
    """Smith's rule on one unit, which Eastman, Even and Isaacs (1964) extend to several.

    Tardiness is at least lateness, which differs from flow time by a constant.
    """
    rules, times, count = line.rules, line.shortest[:, k], int(line.counts[k])
    since = origins(rules, rules.objective)
    queued = rules.visits[:, k] & (rules.weights > 0) & (since < FOREVER)
    if not queued.any():
        return 0
    lengths, weights = times.tolist(), rules.weights.tolist()
    ratios = {j: (lengths[j] << 128) // weights[j] for j in np.flatnonzero(queued).tolist()}
    jobs, others = np.array(sorted(ratios, key=ratios.__getitem__)), np.flatnonzero(~queued)

    on_one_unit = weighted_sum(rules.weights[jobs], times[jobs].cumsum())
    with_no_queue = weighted_sum(rules.weights[jobs], times[jobs])
    on_all_units = -(-(2 * on_one_unit + (count - 1) * with_no_queue) // (2 * count))
    start = max(each.arrivals[jobs, k].min(), rules.available[line.units_of(k)].min())
    around = weighted_sum(rules.weights[jobs], start + each.tails[jobs, k] - since[jobs])
    return on_all_units + around + value_of_ends(rules, others, each.ends[others])
