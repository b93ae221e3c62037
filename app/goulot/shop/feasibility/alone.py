"""A job that cannot pass the empty line cannot pass it among other jobs either."""

import numpy as np

from goulot.compiling.jit import lean_kernel
from goulot.shop.arrays import FOREVER, Ints
from goulot.shop.in_force import Rule
from goulot.shop.model import Line
from goulot.shop.rules import DEADLINE, NO_FAMILY, NOWHERE, Rules
from goulot.shop.timing.holding.earliest_units import find_earliest_units
from goulot.shop.timing.holding.passage import Passage, passage_for, take_extra_work
from goulot.shop.timing.operation import ANY_UNIT, FAMILY, first_front

_PATIENCE = 2 * 10**7
"""The work after which the remaining jobs get the benefit of the doubt."""


def job_that_never_fits(line: Line) -> int | None:
    """The first job whose waiting limits or unbroken work the working hours never permit."""
    if not (line.has(Rule.BREAKS) and line.has(Rule.WAITS | Rule.UNBROKEN)):
        return None
    return first_that_ends_after(line, line.rules, np.arange(line.jobs), line.rules.horizon)


def first_that_ends_after(line: Line, rules: Rules, jobs: Ints, time: int) -> int | None:
    """Each job is alone on the line, under these rules, on any units and with no changeover."""
    front, begun = first_front(rules), rules.begun.copy()
    front[FAMILY], begun[:, DEADLINE] = NO_FAMILY, FOREVER
    jobs, pins = jobs[rules.visits[jobs].any(axis=1)], np.full(line.machines, ANY_UNIT)
    rules = rules._replace(begun=begun)
    job = _first_that_ends_after(line.times, rules, front, pins, passage_for(rules), jobs, time)
    return None if job == NOWHERE else job


@lean_kernel
def _first_that_ends_after(
    times: Ints, rules: Rules, front: Ints, pins: Ints, passage: Passage, jobs: Ints, time: int
) -> int:
    patience = _PATIENCE + 20 * times.size
    for job in jobs:
        if find_earliest_units(times, rules, job, front, pins, passage) > time:
            return int(job)
        if (patience := patience - take_extra_work(passage)) < 0:
            break
    return NOWHERE
