"""Bounds on lateness from one unit, in its own working hours."""

import numpy as np

from goulot.flow.bounds.alone import Alone
from goulot.flow.line.model import Line
from goulot.shop.arrays import FOREVER, ascending
from goulot.shop.hours import times_after, working_time
from goulot.shop.model import MAX_TARDINESS, TARDINESS


def due_date_bound(line: Line, k: int, each: Alone) -> int:
    rules, unit, hours = line.rules, line.units_of(k).start, line.productive_hours
    counts = (rules.weights > 0) | (rules.objective == MAX_TARDINESS)
    jobs = np.flatnonzero(rules.visits[:, k] & (rules.dues < FOREVER) & counts)
    if not len(jobs):
        return 0
    dues = rules.dues[jobs] - each.tails[jobs, k]
    jobs, dues = jobs[ascending(dues)], np.sort(dues)
    times, start = line.times[jobs, unit], max(each.arrivals[jobs, k].min(), rules.available[unit])
    before = working_time(hours, unit, np.array([start]))[0]
    if rules.objective == TARDINESS:
        # The i-th job to end does so no sooner than the i shortest could, and pairing these ends
        # with the due dates in order gives the least tardiness.
        ends = times_after(hours, unit, before + np.sort(times).cumsum())
        return int(sum((ends - dues).clip(0).tolist())) * int(rules.weights[jobs].min())

    # The jobs that are due by some date cannot all end before their work is done.
    lateness = times_after(hours, unit, before + times.cumsum()) - dues
    if rules.objective == MAX_TARDINESS:
        return int(lateness.max(initial=0))
    return int(rules.weights[jobs].min()) * bool(lateness.max() > 0)
