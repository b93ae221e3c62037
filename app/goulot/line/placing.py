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
from goulot.line.hours import interval_at
from goulot.line.in_force import Rule
from goulot.line.model import Line
from goulot.line.operation import (
    ANY_UNIT,
    CURSOR,
    FAMILY,
    FREE,
    attempt,
    cost_of_choice,
    first_front,
    occupy,
    place_free_job,
    start_of,
)
from goulot.line.rules import AT_MACHINE, DEADLINE, END, NOWHERE, ON_UNIT, Rules
from goulot.vector.intrinsics import index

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
    excess = _choose_units(times, rules, job, front, pins, passage)
    if excess == FOREVER:
        return FOREVER, 0
    if excess:
        rounds, _ = time_passage(times, rules, job, passage, FOREVER // 2)
        if rounds > _SUSPECT_ROUNDS or _end_if_in_time(rules, job, passage) == FOREVER:
            _try_other_units(times, rules, job, front, pins, passage)
    end, changeovers = _occupy_all(rules, job, front, passage)
    return _end_if_in_time(rules, job, passage) if excess else end, changeovers


@outlined_kernel
def _choose_units(
    times: Ints, rules: Rules, job: int, front: Ints, pins: Ints, passage: Ints
) -> int:
    """Fill the passage as if the job could wait for any time. Return the most by which it then
    waits too long, or `FOREVER` if it finds no unit."""
    arrival, deadline = rules.releases[index(job)], rules.begun[index(job), DEADLINE]
    visits, excess = rules.visits[index(job)], 0
    for machine in range(len(pins)):
        k = index(machine)
        if not visits[k]:
            continue
        unit = rules.first_units[k] if pins[k] == ANY_UNIT else pins[k]
        if pins[k] == ANY_UNIT and rules.first_units[index(machine + 1)] > unit + 1:
            option = _best_option(times, rules, job, machine, front, arrival, deadline)
        else:
            option = _option(times, rules, job, machine, front, arrival, unit)
        unit, changeover, start, end = option
        if end == FOREVER:
            _any_units(rules, job, passage)
            return FOREVER
        passage[UNIT, k], passage[CHANGEOVER, k] = unit, changeover
        passage[BEGIN, k], passage[FINISH, k] = start, end
        passage[AT, k] = front[CURSOR, index(unit)]
        excess, arrival = max(excess, start - deadline), end + rules.transfers[k]
        deadline = arrival + rules.max_waits[k]
    return int(excess)


@inner_kernel
def _option(
    times: Ints, rules: Rules, job: int, k: int, front: Ints, arrival: int, unit: int
) -> tuple[int, int, int, int]:
    """The unit, and the operation's changeover, start and end on it. The end may be `FOREVER`."""
    if front[FREE, index(unit)] == FOREVER or not rules.eligible[index(job), index(unit)]:
        return unit, 0, 0, FOREVER
    family, time = rules.families[index(job), index(k)], times[index(job), index(unit)]
    changeover, changed, end, _ = attempt(rules, front, k, unit, family, arrival, time)
    start = start_of(rules, k, unit, front[CURSOR, index(unit)], max(changed, arrival), time, end)
    return unit, changeover, start, end


@outlined_kernel
def _best_option(
    times: Ints, rules: Rules, job: int, k: int, front: Ints, arrival: int, deadline: int
) -> tuple[int, int, int, int]:
    """As `place` would choose, but a unit that can start the job by its deadline comes first."""
    least, best = (FOREVER, 0, 0), (0, 0, 0, FOREVER)
    for unit in range(rules.first_units[k], rules.first_units[k + 1]):
        _, changeover, start, end = option = _option(times, rules, job, k, front, arrival, unit)
        delay = cost_of_choice(rules, k, changeover, end)
        cost = (max(start - deadline, 0), delay, -front[FREE, index(unit)])
        if end < FOREVER and cost < least:
            least, best = cost, option
    return best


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
        if number >= combinations:
            break
        if _choose_units(times, rules, job, front, choice, passage) < FOREVER:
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
    """Return the job's end, and its time in changeovers."""
    visits, families = rules.visits[index(job)], rules.families[index(job)]
    end, next_start, changeovers, column = rules.releases[index(job)], -1, 0, front.shape[1]
    for machine in range(len(visits) - 1, -1, -1):
        k = index(machine)
        column -= rules.buffers[k] % FOREVER
        if visits[k]:
            unit, leaves = passage[UNIT, k], passage[FINISH, k]
            end = max(end, leaves)
            if next_start >= 0 and rules.buffers[k] < FOREVER:
                leaves = _leave(rules, machine, front, column, leaves, next_start)
            cursor = interval_at(rules.hours, unit, passage[AT, k], leaves - 1)
            occupy(front, unit, leaves, families[k], cursor)
            next_start, changeovers = passage[BEGIN, k], changeovers + passage[CHANGEOVER, k]
        elif next_start >= 0 and machine == rules.begun[job, AT_MACHINE]:
            _move_on(rules, job, machine, front, column, next_start)
    return int(end), changeovers


@outlined_kernel
def _move_on(rules: Rules, job: int, k: int, front: Ints, column: int, next_start: int) -> None:
    """A job that has begun gives up its unit or its place."""
    if rules.buffers[k] == FOREVER:
        return
    unit = rules.begun[job, ON_UNIT]
    if unit == NOWHERE and rules.buffers[k]:
        front[_TAKEN, column] -= 1
    leaves = _leave(rules, k, front, column, rules.begun[job, END], next_start)
    if unit != NOWHERE:
        front[FREE, unit] = max(leaves, rules.available[unit])


@inner_kernel
def _leave(rules: Rules, k: int, front: Ints, column: int, end: int, next_start: int) -> int:
    """Take a place in the buffer that begins at this column. Return when the job leaves."""
    size, places, arrives = rules.buffers[index(k)], front[FREE], next_start
    if size:
        taken = front[_TAKEN, index(column)]
        arrives = min(arrives, places[index(column + taken)]) if taken < size else arrives
        free = max(places[index(column)], next_start)
        for place in range(column, column + size - 1):
            other = places[index(place + 1)]
            places[index(place)], free = min(free, other), max(free, other)
        places[index(column + size - 1)] = free
    return int(max(end, arrives - rules.transfers[index(k)]))
