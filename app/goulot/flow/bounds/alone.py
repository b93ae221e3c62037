"""What each job needs if it has the line to itself, on the quickest units, with no changeover."""

from typing import NamedTuple

import numpy as np

from goulot.compiling.jit import lean_kernel, outlined_kernel
from goulot.flow.line.model import Line
from goulot.flow.line.rules import Rules
from goulot.shop.arrays import FOREVER, Ints
from goulot.shop.timing.operation import process


class Alone(NamedTuple):
    arrivals: Ints
    """[job, machine]"""
    tails: Ints
    """[job, machine]: the least time from its end there to its end."""
    ends: Ints
    """[job]"""


def alone(line: Line) -> Alone:
    stays = line.shortest + line.lags
    tails = stays.sum(axis=1, keepdims=True) - stays.cumsum(axis=1) + line.lags
    found = Alone(np.empty(stays.shape, np.int64), tails, line.rules.releases.copy())
    _time_alone(line.times, line.rules, found.arrivals, found.ends)
    return found


@outlined_kernel
def earliest_end(times: Ints, rules: Rules, job: int, k: int, arrival: int) -> int:
    """On any unit of machine k."""
    hours, earliest = rules.hours, FOREVER
    for unit in range(rules.first_units[k], rules.first_units[k + 1]):
        if rules.eligible[job, unit]:
            ready = max(arrival, rules.available[unit])
            end, _ = process(rules, k, unit, hours.first[unit], ready, times[job, unit])
            earliest = min(earliest, end)
    return earliest


@lean_kernel
def _time_alone(times: Ints, rules: Rules, arrivals: Ints, ends: Ints) -> None:
    for job in range(len(times)):
        arrival = rules.releases[job]
        for k in range(arrivals.shape[1]):
            arrivals[job, k] = arrival
            if rules.visits[job, k]:
                ends[job] = earliest_end(times, rules, job, k, arrival)
                arrival = ends[job] + rules.transfers[k]
