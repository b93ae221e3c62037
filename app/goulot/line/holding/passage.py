"""One job's passage through the line, on given units, within its waiting limits."""

import numpy as np

from goulot.jit import inner_kernel, lean_kernel, outlined_kernel
from goulot.line.arrays import Ints
from goulot.line.hours import interval_at, start_to_end_at
from goulot.line.operation import process, start_of
from goulot.line.rules import NOWHERE, PAUSE, Rules

UNIT, BEGIN, FINISH, AT, CHANGEOVER, TRIED, BEST = range(7)
"""A passage's rows, for each machine. `AT` is a cursor in the unit's hours, not after `BEGIN`.
The last two are scratch space for choices of units."""


def passage_for(rules: Rules) -> Ints:
    return np.tile(rules.first_units[:-1], (7, 1))


@lean_kernel
def time_passage(
    times: Ints, rules: Rules, job: int, passage: Ints, enough: int
) -> tuple[int, int]:
    """Raise each `BEGIN` as little as the rules need, or until the job ends after `enough`.

    An operation that would wait too long afterwards starts later. If a break then makes it end too
    late for the next one, another round follows. Every round passes a break, and units are open
    for good after their last one, so this ends.

    Return the number of rounds, and the last machine whose limit made something start later.
    """
    rounds, cause, goes_on = 0, NOWHERE, True
    while goes_on:
        rounds, arrival = rounds + 1, rules.releases[job]
        for k in range(passage.shape[1]):
            if rules.visits[job, k]:
                _begin(times, rules, job, k, passage, max(passage[BEGIN, k], arrival))
                arrival = passage[FINISH, k] + rules.transfers[k]
        goes_on, next_start = False, -1
        for k in range(passage.shape[1] - 1, -1, -1):
            if not rules.visits[job, k]:
                continue
            least_end = next_start - rules.transfers[k] - rules.max_waits[k]
            if passage[FINISH, k] < least_end:
                later = _start_for(times, rules, job, k, passage, least_end)
                _begin(times, rules, job, k, passage, later)
                if not goes_on and passage[FINISH, k] + rules.transfers[k] > next_start:
                    goes_on, cause = arrival <= enough, k
            next_start = passage[BEGIN, k]
    return rounds, cause


@outlined_kernel
def _begin(times: Ints, rules: Rules, job: int, k: int, passage: Ints, ready: int) -> None:
    unit, time = passage[UNIT, k], times[job, passage[UNIT, k]]
    at = passage[AT, k] = interval_at(rules.hours, unit, passage[AT, k], ready)
    end, _ = process(rules, k, unit, at, ready, time)
    passage[BEGIN, k], passage[FINISH, k] = start_of(rules, k, unit, at, ready, time, end), end


@inner_kernel
def _start_for(times: Ints, rules: Rules, job: int, k: int, passage: Ints, end: int) -> int:
    unit, time = passage[UNIT, k], times[job, passage[UNIT, k]]
    if time == 0 or rules.on_break[k] != PAUSE:
        return int(end - time)
    return start_to_end_at(rules.hours, unit, passage[AT, k], end, time, rules.sliver)
