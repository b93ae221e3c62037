"""A job that cannot pass the empty line cannot pass it among other jobs either."""

import numpy as np

from goulot.compiling.jit import lean_kernel
from goulot.shop.arrays import FOREVER, Ints
from goulot.shop.in_force import Rule
from goulot.shop.model import Line
from goulot.shop.rules import DEADLINE, NO_FAMILY, NOWHERE, Rules
from goulot.shop.timing.holding.earliest_units import find_earliest_units
from goulot.shop.timing.holding.passage import Passage, extra_work_left, passage_for
from goulot.shop.timing.operation import ANY_UNIT, FAMILY, first_front


def job_that_never_fits(line: Line, *, in_a_hurry: bool = False) -> int | None:
    """The first job whose waiting limits or unbroken work the working hours never permit."""
    if not (line.has(Rule.BREAKS) and line.has(Rule.WAITS | Rule.UNBROKEN)):
        return None
    return first_that_ends_after(
        line, line.rules, np.arange(line.jobs), line.rules.horizon, in_a_hurry=in_a_hurry
    )


def first_that_ends_after(
    line: Line, rules: Rules, jobs: Ints, time: int, *, in_a_hurry: bool = False
) -> int | None:
    """Each job is alone on the line, under these rules, on any units and with no changeover."""
    front, begun = first_front(rules), rules.begun.copy()
    front[FAMILY], begun[:, DEADLINE] = NO_FAMILY, FOREVER
    jobs, pins = jobs[rules.visits[jobs].any(axis=1)], np.full(line.machines, ANY_UNIT)
    rules, passage = rules._replace(begun=begun), passage_for(rules, in_a_hurry=in_a_hurry)
    job = _first_that_ends_after(line.times, rules, front, pins, passage, jobs, time)
    return None if job == NOWHERE else job


@lean_kernel
def _first_that_ends_after(
    times: Ints, rules: Rules, front: Ints, pins: Ints, passage: Passage, jobs: Ints, time: int
) -> int:
    """Once the extra work is used up, the remaining jobs get the benefit of the doubt."""
    for job in jobs:
        most_work = extra_work_left(passage)
        if find_earliest_units(times, rules, job, front, pins, passage, 0, most_work) > time:
            return int(job)
    return NOWHERE
