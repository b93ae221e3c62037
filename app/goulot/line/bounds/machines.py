"""Objective values that no sequence can beat, under all the rules of a real line."""

import numpy as np

from goulot.jit import kernel
from goulot.line.arrays import FOREVER, Ints, ascending, descending
from goulot.line.hours import finish, time_after, working_time
from goulot.line.model import Line
from goulot.line.objective import value_of_ends, weighted_sum
from goulot.line.rules import DEFAULT_ROW, FLOW_TIME, MAKESPAN, NO_FAMILY, Rules


def real_bound(line: Line) -> int:
    """No job is done sooner than if it were alone, and no machine does two things at once."""
    rules, jobs = line.rules, np.arange(line.jobs)
    arrivals, ends = _alone(line.times, rules)
    stays = (line.times + rules.transfers) * rules.visits
    last_machine = line.machines - 1 - rules.visits[:, ::-1].argmax(axis=1)
    stays[jobs, last_machine] = line.times[jobs, last_machine]
    tails = stays.sum(axis=1, keepdims=True) - stays.cumsum(axis=1) + stays - line.times

    alone = value_of_ends(rules, jobs, ends)
    used = np.flatnonzero(rules.visits.any(axis=0)).tolist()
    if rules.objective == MAKESPAN:
        return max(alone, *(_makespan_on(line, k, arrivals[:, k], tails[:, k]) for k in used))
    busiest = {used[0], used[-1], *descending(line.loads)[:3].tolist()} & {*used}
    return max(alone, *(_sum_on(line, k, arrivals[:, k], tails[:, k], ends) for k in busiest))


def _makespan_on(line: Line, k: int, arrivals: Ints, tails: Ints) -> int:
    """In working time, the machine is done soonest if it takes the jobs as they arrive."""
    rules = line.rules
    jobs = np.flatnonzero(rules.visits[:, k])
    jobs = jobs[ascending(arrivals[jobs])]
    work_left = line.times[jobs[::-1], k].cumsum()[::-1]
    fed = (working_time(rules.hours, k, arrivals[jobs]) + work_left).max()
    busy = line.loads[k] + _least_changeover_time(line, k)
    changing = working_time(rules.hours, k, rules.available)[k] + busy
    return time_after(rules.hours, k, max(fed, changing)) + int(tails[jobs].min())


def _least_changeover_time(line: Line, k: int) -> int:
    """Each family is entered from another at least once, unless the machine starts with it."""
    if not line.has_changeovers:
        return 0
    rules, (rows, times) = line.rules, line.rules.changeovers
    initial, families = rules.initial_families[k], np.unique(rules.families[rules.visits[:, k]])
    sources = np.union1d(families, [initial] if initial != NO_FAMILY else families)
    listed = sources[sources < len(rows)]
    least = np.full(len(families), times[DEFAULT_ROW, k])
    if targets := int((families < len(rows)).sum()):
        among = times[rows[np.ix_(listed, families[:targets])], k]
        among[listed[:, None] == families[:targets]] = FOREVER
        by_default = times[DEFAULT_ROW, k] if len(listed) < len(sources) else FOREVER
        least[:targets] = np.minimum(among.min(axis=0), by_default)
    free = least.argmax() if initial == NO_FAMILY else families == initial
    least[free] = 0
    return int(least.sum())


def _sum_on(line: Line, k: int, arrivals: Ints, tails: Ints, ends_alone: Ints) -> int:
    """Smith's rule on one machine. Tardiness is at least lateness, which differs by a constant."""
    rules = line.rules
    since = rules.releases if rules.objective == FLOW_TIME else rules.dues
    queued = rules.visits[:, k] & (rules.weights > 0) & (since < FOREVER)
    if not queued.any():
        return 0
    times, weights = line.times[:, k].tolist(), rules.weights.tolist()
    ratios = {j: (times[j] << 128) // weights[j] for j in np.flatnonzero(queued).tolist()}
    jobs, others = np.array(sorted(ratios, key=ratios.__getitem__)), np.flatnonzero(~queued)
    start = max(arrivals[jobs].min(), rules.available[k])
    lateness = start + line.times[jobs, k].cumsum() + tails[jobs] - since[jobs]
    rest = value_of_ends(rules, others, ends_alone[others])
    return weighted_sum(rules.weights[jobs], lateness) + rest


@kernel
def _alone(times: Ints, rules: Rules) -> tuple[Ints, Ints]:
    """Each job's arrival at each machine, and its end, with no other job and no changeover."""
    arrivals, ends = np.empty_like(times), np.empty_like(rules.releases)
    for job in range(len(times)):
        arrival = rules.releases[job]
        for k in range(times.shape[1]):
            arrivals[job, k] = arrival
            if rules.visits[job, k]:
                ready = max(arrival, rules.available[k])
                ends[job], _ = finish(rules.hours, k, rules.hours.first[k], ready, times[job, k])
                arrival = ends[job] + rules.transfers[k]
    return arrivals, ends
