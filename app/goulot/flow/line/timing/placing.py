"""Places whole jobs one after another. That gives a valid plan under every rule.

Where something holds jobs, a front has more columns: one for each place in a buffer, with the time
at which it is free, rising. A buffer's first column also counts the places that begun jobs still
have. A unit that such a job is on is free `FOREVER`, until that job has been placed.

The timing is that of `timetable`, except where `is_exact` says not. A job then gets a place in a
buffer by its turn in the sequence, and not by when it ends.
"""

import numpy as np

from goulot.compiling.jit import inner_kernel, outlined_kernel
from goulot.compiling.vector.intrinsics import index
from goulot.flow.line.in_force import Rule
from goulot.flow.line.model import Line
from goulot.flow.line.rules import Rules
from goulot.flow.line.timing.earliest_units import GAVE_UP, find_earliest_units
from goulot.flow.line.timing.passage import Passage, extra_work_left, option_on, time_passage
from goulot.flow.line.timing.steps import ANY_UNIT, cost_of_choice, place_free_job
from goulot.shop.arrays import FOREVER, Ints
from goulot.shop.hours import interval_at
from goulot.shop.progress import NOWHERE
from goulot.shop.timing.operation import CURSOR, FAMILY, FREE, first_front, occupy

_TAKEN = FAMILY
"""The row of a front that counts those places. A buffer has no family to keep there."""
_USUAL_ROUNDS = 2
"""A job that has to be put off more often may be on units whose hours never meet."""
_WORK_NEARBY = 100
"""A search for other units does this much work for each unit before it looks at another time. That
takes it over about ten breaks."""
_WORK_PER_ROUND = 8
"""Putting a job off once takes this much work for each machine."""


def placing_front(line: Line) -> Ints:
    rules, front = line.rules, first_front(line.rules)
    if not rules.holds:
        return front
    sizes = rules.buffers % FOREVER
    front = np.hstack([front, np.zeros((3, sizes.sum()), np.int64)])
    first_places = line.units + sizes.cumsum() - sizes
    for k, unit in rules.begun[["machine", "unit"]][rules.visits.any(axis=1)].tolist():
        if k != NOWHERE and rules.buffers[k] < FOREVER:
            if unit != NOWHERE:
                front[FREE, unit] = FOREVER
            elif sizes[k]:
                front[_TAKEN, first_places[k]] += 1
    return front


def is_exact(line: Line) -> bool:
    """Whether placing the jobs one by one gives the times that the timer would."""
    has_places = (line.rules.buffers > 0) & (line.rules.buffers < FOREVER)
    return not (line.has(Rule.BEGUN) or (has_places & (line.counts > 1)).any())


@outlined_kernel
def place_job(
    times: Ints, rules: Rules, job: int, front: Ints, pins: Ints, passage: Passage
) -> tuple[int, int]:
    """Move a front past a job. `pins` is [machine], and the passage gets the chosen units.

    Return its end and its time in changeovers. If it cannot go next, it ends `FOREVER`.
    """
    if not rules.holds:
        return place_free_job(times, rules, job, front, pins, passage.units)
    excess = _choose_units(times, rules, job, front, pins, passage)
    if excess == FOREVER or (
        excess and not _keep_the_waits(times, rules, job, front, pins, passage)
    ):
        _any_units(rules, job, passage)
        return FOREVER, 0
    end, changeovers = _occupy_all(rules, job, front, passage)
    return _end_if_in_time(rules, job, passage) if excess else end, changeovers


@outlined_kernel
def _keep_the_waits(
    times: Ints, rules: Rules, job: int, front: Ints, pins: Ints, passage: Passage
) -> bool:
    """Put operations off. If that does not soon lead to a valid passage, choose the units anew.
    Return whether the times have settled."""
    _, is_settled = time_passage(times, rules, job, passage, _USUAL_ROUNDS)
    if is_settled and _end_if_in_time(rules, job, passage) <= rules.horizon:
        return True
    if extra_work_left(passage) <= 0:
        return is_settled
    if _has_a_choice(rules, job, pins):
        is_found = _find_other_units(times, rules, job, front, pins, passage)
        _choose_units(times, rules, job, front, passage.units if is_found else pins, passage)
    most_rounds = _USUAL_ROUNDS + extra_work_left(passage) // (_WORK_PER_ROUND * len(pins))
    rounds, is_settled = time_passage(times, rules, job, passage, most_rounds)
    passage.extra_work[0] += _WORK_PER_ROUND * rounds * len(pins)
    return is_settled


@inner_kernel
def _find_other_units(
    times: Ints, rules: Rules, job: int, front: Ints, pins: Ints, passage: Passage
) -> bool:
    """Look at the next few shifts. Then look at those after the last unit is free, since that is
    where the job before has found its way. Only then go through the whole calendar."""
    units, last_free = times.shape[1], 0
    for unit in range(units):
        if rules.eligible[job, unit] and front[FREE, unit] < rules.horizon:
            last_free = max(last_free, front[FREE, unit])
    for attempt in range(3):
        since = last_free if attempt == 1 else 0
        most_work = extra_work_left(passage) if attempt == 2 else _WORK_NEARBY * units
        end = find_earliest_units(times, rules, job, front, pins, passage, since, most_work)
        if end != GAVE_UP and (end <= rules.horizon or not since):
            return end < FOREVER
    return False


@inner_kernel
def _has_a_choice(rules: Rules, job: int, pins: Ints) -> bool:
    for k in range(len(pins)):
        has_several = rules.first_units[k + 1] > rules.first_units[k] + 1
        if has_several and pins[k] == ANY_UNIT and rules.visits[job, k]:
            return True
    return False


@outlined_kernel
def _choose_units(
    times: Ints, rules: Rules, job: int, front: Ints, pins: Ints, passage: Passage
) -> int:
    """Fill the passage as if the job could wait for any time. Return the most by which it then
    waits too long, or `FOREVER` if it finds no unit."""
    arrival, deadline = rules.releases[index(job)], rules.begun[index(job)]["deadline"]
    visits, excess = rules.visits[index(job)], 0
    for machine in range(len(pins)):
        k = index(machine)
        if not visits[k]:
            continue
        unit = rules.first_units[k] if pins[k] == ANY_UNIT else pins[k]
        if pins[k] == ANY_UNIT and rules.first_units[index(machine + 1)] > unit + 1:
            unit, option = _best_option(times, rules, job, machine, front, arrival, deadline)
        else:
            option = option_on(times, rules, job, machine, front, arrival, unit)
        changeover, start, end = option
        if end == FOREVER:
            return FOREVER
        passage.units[k], passage.changeovers[k] = unit, changeover
        passage.starts[k], passage.ends[k] = start, end
        passage.cursors[k] = front[CURSOR, index(unit)]
        excess, arrival = max(excess, start - deadline), end + rules.transfers[k]
        deadline = arrival + rules.max_waits[k]
    return int(excess)


@outlined_kernel
def _best_option(
    times: Ints, rules: Rules, job: int, k: int, front: Ints, arrival: int, deadline: int
) -> tuple[int, tuple[int, int, int]]:
    """As `place` would choose, but a unit that can start the job by its deadline comes first."""
    least, best_unit, best = (FOREVER, 0, 0), 0, (0, 0, FOREVER)
    for unit in range(rules.first_units[k], rules.first_units[k + 1]):
        changeover, start, end = option = option_on(times, rules, job, k, front, arrival, unit)
        lateness = max(start - deadline, 0) if end <= rules.horizon else FOREVER - 1
        cost = (lateness, cost_of_choice(rules, k, changeover, end), -front[FREE, index(unit)])
        if end < FOREVER and cost < least:
            least, best_unit, best = cost, unit, option
    return best_unit, best


@outlined_kernel
def _any_units(rules: Rules, job: int, passage: Passage) -> None:
    """So that even a plan which cannot be timed names units that can do its operations."""
    for k in range(len(passage.units)):
        for unit in range(rules.first_units[k], rules.first_units[k + 1]):
            if rules.eligible[job, unit] and not rules.eligible[job, passage.units[k]]:
                passage.units[k] = unit


@outlined_kernel
def _end_if_in_time(rules: Rules, job: int, passage: Passage) -> int:
    start, end = FOREVER, rules.releases[job]
    for k in range(len(passage.units)):
        if rules.visits[job, k]:
            start, end = min(start, passage.starts[k]), passage.ends[k]
    return FOREVER if start > rules.begun[job]["deadline"] else int(end)


@inner_kernel
def _occupy_all(rules: Rules, job: int, front: Ints, passage: Passage) -> tuple[int, int]:
    """Return the job's end, and its time in changeovers."""
    visits, families = rules.visits[index(job)], rules.families[index(job)]
    end, next_start, changeovers, column = rules.releases[index(job)], -1, 0, front.shape[1]
    for machine in range(len(visits) - 1, -1, -1):
        k = index(machine)
        column -= rules.buffers[k] % FOREVER
        if visits[k]:
            unit, leaves = passage.units[k], passage.ends[k]
            end = max(end, leaves)
            if next_start >= 0 and rules.buffers[k] < FOREVER:
                leaves = _leave(rules, machine, front, column, leaves, next_start)
            cursor = interval_at(rules.hours, unit, passage.cursors[k], leaves - 1)
            occupy(front, unit, leaves, families[k], cursor)
            next_start, changeovers = passage.starts[k], changeovers + passage.changeovers[k]
        elif next_start >= 0 and machine == rules.begun[job]["machine"]:
            _move_on(rules, job, machine, front, column, next_start)
    return int(end), changeovers


@outlined_kernel
def _move_on(rules: Rules, job: int, k: int, front: Ints, column: int, next_start: int) -> None:
    """A job that has begun gives up its unit or its place."""
    if rules.buffers[k] == FOREVER:
        return
    unit = rules.begun[job]["unit"]
    if unit == NOWHERE and rules.buffers[k]:
        front[_TAKEN, column] -= 1
    leaves = _leave(rules, k, front, column, rules.begun[job]["end"], next_start)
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
