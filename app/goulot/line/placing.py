"""Places whole jobs one after another. That gives a valid plan under every rule.

Where something holds jobs, a front has more columns: one for each place in a buffer, with the time
at which it is free, rising. A buffer's first column also counts the places that begun jobs still
have. A unit that such a job is on is free `FOREVER`, until that job has been placed.

The timing is that of `timetable`, except where `is_exact` says not. A job then gets a place in a
buffer by its turn in the sequence, and not by when it ends.
"""

import numpy as np

from goulot.jit import inner_kernel, outlined_kernel
from goulot.line.arrays import FOREVER, Ints, copy_range
from goulot.line.holding.passage import (
    AT,
    BEGIN,
    BEST,
    CHANGEOVER,
    FINISH,
    TRIED,
    UNIT,
    time_passage,
)
from goulot.line.in_force import Rule
from goulot.line.model import Line
from goulot.line.operation import (
    ANY_UNIT,
    CURSOR,
    FAMILY,
    FREE,
    attempt,
    first_front,
    occupy,
    place_free_job,
    start_of,
)
from goulot.line.rules import AT_MACHINE, DEADLINE, END, NOWHERE, ON_UNIT, Rules

_TAKEN = FAMILY
_SUSPECT_ROUNDS, _OTHER_CHOICES = 12, 64
"""A job that is put off this often may be on units whose hours never meet, and so tries others.
So does one that would miss its deadline."""


def placing_front(line: Line) -> Ints:
    rules, front = line.rules, first_front(line.rules)
    if not rules.holds:
        return front
    sizes = rules.buffers % FOREVER
    front = np.hstack([front, np.zeros((3, sizes.sum()), np.int64)])
    first_places = line.units + sizes.cumsum() - sizes
    for k, unit in rules.begun[rules.visits.any(axis=1)][:, [AT_MACHINE, ON_UNIT]].tolist():
        if k != NOWHERE and rules.buffers[k] < FOREVER:
            if unit != NOWHERE:
                front[FREE, unit] = FOREVER
            elif sizes[k]:
                front[_TAKEN, first_places[k]] += 1
    return front


def is_exact(line: Line) -> bool:
    has_places = (line.rules.buffers > 0) & (line.rules.buffers < FOREVER)
    return not (line.has(Rule.BEGUN) or (has_places & (line.counts > 1)).any())


@outlined_kernel
def place_job(
    times: Ints, rules: Rules, job: int, front: Ints, pins: Ints, passage: Ints
) -> tuple[int, int]:
    """Move a front past a job. `pins` is [machine], and the passage gets the chosen units.

    Return its end and its time in changeovers. If it cannot go next, it ends `FOREVER`.
    """
    if not rules.holds:
        return place_free_job(times, rules, job, front, pins, passage[UNIT])
    if not _choose_units(times, rules, job, front, pins, passage):
        return FOREVER, 0
    rounds, _ = time_passage(times, rules, job, passage, FOREVER // 2)
    if rounds > _SUSPECT_ROUNDS or _end_if_in_time(rules, job, passage) == FOREVER:
        _try_other_units(times, rules, job, front, pins, passage)
    return _occupy_all(rules, job, front, passage)


@outlined_kernel
def _choose_units(
    times: Ints, rules: Rules, job: int, front: Ints, pins: Ints, passage: Ints
) -> bool:
    """As `place` would, but a unit that can take the job within its waiting limit comes first."""
    arrival, deadline = rules.releases[job], rules.begun[job, DEADLINE]
    for k in range(len(pins)):
        if not rules.visits[job, k]:
            continue
        first, last = rules.first_units[k], rules.first_units[k + 1]
        if pins[k] != ANY_UNIT:
            first, last = pins[k], pins[k] + 1
        family, least = rules.families[job, k], (FOREVER, 0, 0)
        for unit in range(first, last):
            if not rules.eligible[job, unit] or front[FREE, unit] == FOREVER:
                continue
            time, at = times[job, unit], front[CURSOR, unit]
            changeover, changed, end, _ = attempt(rules, front, k, unit, family, arrival, time)
            start = start_of(rules, k, unit, at, max(changed, arrival), time, end)
            cost = (max(start - deadline, 0), end + changeover, -front[FREE, unit])
            if cost < least:
                least, passage[UNIT, k], passage[CHANGEOVER, k] = cost, unit, changeover
                passage[BEGIN, k], passage[FINISH, k], passage[AT, k] = start, end, at
        if least[0] == FOREVER:
            _any_units(rules, job, passage)
            return False
        arrival = passage[FINISH, k] + rules.transfers[k]
        deadline = arrival + rules.max_waits[k]
    return True


@outlined_kernel
def _any_units(rules: Rules, job: int, passage: Ints) -> None:
    """So that even a plan which cannot be timed names units that can do its operations."""
    for k in range(passage.shape[1]):
        for unit in range(rules.first_units[k], rules.first_units[k + 1]):
            if rules.eligible[job, unit] and not rules.eligible[job, passage[UNIT, k]]:
                passage[UNIT, k] = unit


@outlined_kernel
def _try_other_units(
    times: Ints, rules: Rules, job: int, front: Ints, pins: Ints, passage: Ints
) -> None:
    choice, best = passage[TRIED], passage[BEST]
    copy_range(passage[UNIT], best, 0, len(pins))
    least = _end_if_in_time(rules, job, passage)
    for number in range(_OTHER_CHOICES):
        digits, combinations = number, 1
        for k in range(len(pins)):
            choice[k] = pins[k]
            waits = rules.max_waits[k] < FOREVER or rules.max_waits[max(k - 1, 0)] < FOREVER
            if pins[k] == ANY_UNIT and rules.visits[job, k] and waits:
                count = rules.first_units[k + 1] - rules.first_units[k]
                choice[k], digits = rules.first_units[k] + digits % count, digits // count
                combinations = min(combinations * count, _OTHER_CHOICES)
        if combinations == 1:
            return
        if number < combinations and _choose_units(times, rules, job, front, choice, passage):
            time_passage(times, rules, job, passage, min(least, FOREVER // 2))
            if _end_if_in_time(rules, job, passage) < least:
                least = _end_if_in_time(rules, job, passage)
                copy_range(passage[UNIT], best, 0, len(pins))
    _choose_units(times, rules, job, front, best, passage)
    time_passage(times, rules, job, passage, FOREVER // 2)


@outlined_kernel
def _end_if_in_time(rules: Rules, job: int, passage: Ints) -> int:
    start, end = FOREVER, rules.releases[job]
    for k in range(passage.shape[1]):
        if rules.visits[job, k]:
            start, end = min(start, passage[BEGIN, k]), passage[FINISH, k]
    return FOREVER if start > rules.begun[job, DEADLINE] else int(end)


@inner_kernel
def _occupy_all(rules: Rules, job: int, front: Ints, passage: Ints) -> tuple[int, int]:
    next_start, changeovers, column = -1, 0, front.shape[1]
    for k in range(passage.shape[1] - 1, -1, -1):
        column -= rules.buffers[k] % FOREVER
        if rules.visits[job, k]:
            leaves = _leave(rules, k, front, column, passage[FINISH, k], next_start)
            occupy(front, passage[UNIT, k], leaves, rules.families[job, k], passage[AT, k])
            next_start, changeovers = passage[BEGIN, k], changeovers + passage[CHANGEOVER, k]
        elif k == rules.begun[job, AT_MACHINE] and next_start >= 0 and rules.buffers[k] < FOREVER:
            unit = rules.begun[job, ON_UNIT]
            if unit == NOWHERE and rules.buffers[k]:
                front[_TAKEN, column] -= 1
            leaves = _leave(rules, k, front, column, rules.begun[job, END], next_start)
            if unit != NOWHERE:
                front[FREE, unit] = max(leaves, rules.available[unit])
    return _end_if_in_time(rules, job, passage), changeovers


@outlined_kernel
def _leave(rules: Rules, k: int, front: Ints, column: int, end: int, next_start: int) -> int:
    """Take a place in the buffer that begins at this column. Return when the job leaves."""
    size = rules.buffers[k]
    if next_start < 0 or size == FOREVER:
        return end
    arrives = next_start
    if size:
        taken = front[_TAKEN, column]
        arrives = min(arrives, front[FREE, column + taken]) if taken < size else arrives
        free = max(front[FREE, column], next_start)
        for place in range(column, column + size - 1):
            other = front[FREE, place + 1]
            front[FREE, place], free = min(free, other), max(free, other)
        front[FREE, column + size - 1] = free
    return int(max(end, arrives - rules.transfers[k]))
