"""The steps from which the searches time a line: one operation, or one job that nothing holds."""

import numpy as np

from goulot.compiling.jit import inner_kernel, lean_kernel, outlined_kernel
from goulot.compiling.vector.intrinsics import copy_all, either, index
from goulot.flow.line.in_force import FIXED_LENGTHS, SUMS, Rule
from goulot.flow.line.model import Line
from goulot.flow.line.rules import Rules
from goulot.shop.arrays import FOREVER, Ints, Permutation
from goulot.shop.timing.operation import CURSOR, FAMILY, FREE, attempt, first_front, occupy

ANY_UNIT = -1
"""In place of a unit: leave the choice to `place`."""

MOST_PENALTY_PER_TICK = 32
"""A changeover's penalty is at most so many times its length, since a very short one is hardly
worth avoiding."""

JOB_BY_JOB = FIXED_LENGTHS | SUMS | Rule.SKIPS | Rule.BREAKS | Rule.UNBROKEN
"""The rules that `run_job` handles."""


@inner_kernel
def place(
    times: Ints, rules: Rules, front: Ints, job: int, k: int, arrival: int, pinned: int
) -> tuple[int, int, int]:
    """Run an operation on the pinned unit, or choose one. Return the unit, changeover and end.

    It takes the unit with the least `cost_of_choice`. On a tie, it takes the one that has been idle
    for less, which leaves the other to later jobs.
    """
    unit = rules.first_units[k] if pinned == ANY_UNIT else pinned
    if pinned == ANY_UNIT and rules.first_units[k + 1] > unit + 1:
        return _place_on_best(times, rules, front, job, k, arrival)
    family, time = rules.families[job, k], times[job, unit]
    changeover, _, end, cursor = attempt(rules, front, k, unit, family, arrival, time)
    occupy(front, unit, end, family, cursor)
    return unit, changeover, end


@inner_kernel
def cost_of_choice(rules: Rules, k: int, changeover: int, end: int) -> int:
    """A job takes the unit where this is least. A changeover counts twice, since it also takes time
    from other jobs."""
    return int(
        end
        + changeover
        + min(MOST_PENALTY_PER_TICK * changeover, rules.changeover_penalties[index(k)])
    )


@inner_kernel
def _place_on_best(
    times: Ints, rules: Rules, front: Ints, job: int, k: int, arrival: int
) -> tuple[int, int, int]:
    family, chosen = rules.families[index(job), index(k)], (0, 0, 0, 0)
    least, idle_since = 2 * FOREVER, 0
    for unit in range(rules.first_units[index(k)], rules.first_units[index(k + 1)]):
        if not rules.eligible[index(job), index(unit)]:
            continue
        time, free = times[index(job), index(unit)], front[FREE, index(unit)]
        changeover, _, end, cursor = attempt(rules, front, k, unit, family, arrival, time)
        cost = cost_of_choice(rules, k, changeover, end)
        wins = (cost < least) | ((cost == least) & (free > idle_since))
        chosen = either(wins, (unit, changeover, end, cursor), chosen)
        least, idle_since = either(wins, (cost, free), (least, idle_since))
    unit, changeover, end, cursor = chosen
    occupy(front, unit, end, family, cursor)
    return unit, changeover, end


@outlined_kernel
def run_job(times: Ints, rules: Rules, job: int, front: Ints) -> tuple[int, int]:
    """Move a front of single machines past a job. Return its end, and its time in changeovers."""
    own, visits, families = times[index(job)], rules.visits[index(job)], rules.families[index(job)]
    arrival = end = rules.releases[index(job)]
    changeovers = 0
    for machine in range(len(own)):
        k = index(machine)
        if visits[k]:
            changeover, _, end, cursor = attempt(
                rules, front, machine, machine, families[k], arrival, own[k]
            )
            occupy(front, machine, end, families[k], cursor)
            arrival, changeovers = end + rules.transfers[k], changeovers + changeover
    return end, changeovers


@outlined_kernel
def place_free_job(
    times: Ints, rules: Rules, job: int, front: Ints, pins: Ints, units: Ints
) -> tuple[int, int]:
    """Move a front past a job that nothing holds. `pins` and the chosen `units` are [machine].

    Return its end, and its time in changeovers.
    """
    arrival = end = rules.releases[job]
    changeovers = 0
    for k in range(len(pins)):
        if rules.visits[job, k]:
            units[k], changeover, end = place(times, rules, front, job, k, arrival, pins[k])
            arrival, changeovers = end + rules.transfers[k], changeovers + changeover
    return end, changeovers


@inner_kernel
def copy_front(source: Ints, target: Ints) -> None:
    copy_all(source, target)


@inner_kernel
def copy_units(source: Ints, target: Ints, first: int, last: int) -> None:
    for unit in range(first, last):
        occupy(target, unit, source[FREE, unit], source[FAMILY, unit], source[CURSOR, unit])


def run_jobs(line: Line, sequence: Permutation) -> tuple[Ints, Ints]:
    """On single machines: the end of each job of the sequence, and the front that they leave."""
    ends, front = np.empty(len(sequence), np.int64), first_front(line.rules)
    _run_jobs(line.times, line.rules, sequence, front, ends)
    return ends, front


@lean_kernel
def _run_jobs(times: Ints, rules: Rules, sequence: Permutation, front: Ints, ends: Ints) -> None:
    for i, job in enumerate(sequence):
        ends[i] = run_job(times, rules, job, front)[0]
