"""Finds the units on which one job ends earliest within its waiting limits.

The unit that is best at each machine by itself may work only at night, and the next machine only by
day. Trying every combination of units would take too long, so the machines question each other.

A machine is asked for the job's earliest end there that is not before some time. It takes its unit
with the earliest such end, and asks the machine before it for an end that is late enough for this
start to keep the waiting limit. If the job then arrives in time, that is the answer. If not, the
unit's start moves to the arrival, and the machine looks again. So all units move on together, and
one whose hours never fit is passed over as soon as another one does.
"""

from goulot.compiling.jit import inner_kernel, outlined_kernel
from goulot.flow.line.rules import Rules
from goulot.flow.line.timing.passage import Passage, option_on
from goulot.flow.line.timing.steps import ANY_UNIT
from goulot.shop.arrays import FOREVER, Ints
from goulot.shop.progress import NOWHERE
from goulot.shop.timing.operation import CURSOR, start_for_end

GAVE_UP = -1
"""In place of an end: the search did all the work that it may, which shows nothing."""

_WORK_PER_LOOK = 4


@outlined_kernel
def find_earliest_units(
    times: Ints,
    rules: Rules,
    job: int,
    front: Ints,
    pins: Ints,
    passage: Passage,
    since: int,
    most_work: int,
) -> int:
    """Fill in the passage's units, and return the job's end, which is not to be before `since`.

    It is `FOREVER` if no units can take the job after this front, and `GAVE_UP` if finding out
    would take more work than this. The job must have an operation left.
    """
    for k in range(len(pins)):
        passage.least_ends[k] = passage.ends[k] = FOREVER  # No machine has answered yet.
    k = last = _next_visit(rules, job, len(pins), -1)
    least_end, is_new_question, work = since, True, 0
    while work < most_work:
        if is_new_question:
            passage.least_ends[k], is_new_question = least_end, False
            for unit in range(rules.first_units[k], rules.first_units[k + 1]):
                _offer(times, rules, job, k, front, pins, passage, unit, rules.releases[job])
        work += _WORK_PER_LOOK * (rules.first_units[k + 1] - rules.first_units[k])
        unit, before = _earliest_offer(rules, k, passage), _next_visit(rules, job, k, -1)
        start, end = passage.starts_on_units[unit], passage.ends_on_units[unit]

        if before != NOWHERE and end < FOREVER:
            latest_end = start - rules.transfers[before]
            least_end = max(latest_end - rules.max_waits[before], 0)
            if not least_end <= passage.ends[before] <= latest_end:
                if passage.least_ends[before] <= least_end <= passage.ends[before]:
                    # Its last answer holds for this question too, and comes too late.
                    arrival = passage.ends[before] + rules.transfers[before]
                    for other in range(rules.first_units[k], rules.first_units[k + 1]):
                        if start <= passage.starts_on_units[other] < arrival:
                            _offer(times, rules, job, k, front, pins, passage, other, arrival)
                else:
                    k, is_new_question = before, True
                continue

        passage.units[k], passage.ends[k] = unit, end
        if k == last:
            break
        k = _next_visit(rules, job, k, 1)
    passage.extra_work[0] += work
    return GAVE_UP if work >= most_work else int(passage.ends[last])


@outlined_kernel
def _offer(
    times: Ints,
    rules: Rules,
    job: int,
    k: int,
    front: Ints,
    pins: Ints,
    passage: Passage,
    unit: int,
    arrival: int,
) -> None:
    """Note the unit's first start from this arrival on that ends as late as the machine was asked
    to. A job that has begun must start its first operation by its deadline."""
    start, end = 0, FOREVER
    while arrival < FOREVER and (pins[k] == ANY_UNIT or pins[k] == unit):
        _, start, end = option_on(times, rules, job, k, front, arrival, unit)
        if end >= passage.least_ends[k]:
            break
        cursor, time = front[CURSOR, unit], times[job, unit]
        arrival = start_for_end(rules, k, unit, cursor, time, passage.least_ends[k])
    if start > rules.begun[job]["deadline"] and _next_visit(rules, job, k, -1) == NOWHERE:
        end = FOREVER
    passage.starts_on_units[unit], passage.ends_on_units[unit] = start, end


@inner_kernel
def _earliest_offer(rules: Rules, k: int, passage: Passage) -> int:
    best = rules.first_units[k]
    for unit in range(best + 1, rules.first_units[k + 1]):
        if passage.ends_on_units[unit] < passage.ends_on_units[best]:
            best = unit
    return int(best)


@inner_kernel
def _next_visit(rules: Rules, job: int, k: int, step: int) -> int:
    """The job's nearest machine from k in this direction, or `NOWHERE`."""
    k += step
    while 0 <= k < len(rules.transfers):
        if rules.visits[job, k]:
            return k
        k += step
    return NOWHERE
