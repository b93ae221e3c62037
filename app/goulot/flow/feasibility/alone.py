"""A job that cannot pass the empty line cannot pass it among other jobs either."""

import numpy as np

from goulot.compiling.jit import lean_kernel
from goulot.flow.line.in_force import Rule
from goulot.flow.line.model import Line
from goulot.flow.line.rules import Rules
from goulot.flow.line.timing.earliest_units import find_earliest_units
from goulot.flow.line.timing.passage import Passage, extra_work_left, passage_for
from goulot.flow.line.timing.placing import place_job
from goulot.flow.line.timing.steps import ANY_UNIT, copy_front
from goulot.shop.arrays import FOREVER, Ints
from goulot.shop.changeovers import NO_FAMILY
from goulot.shop.progress import NOWHERE, none_begun, without_deadlines
from goulot.shop.timing.operation import FAMILY, first_front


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
    front, begun = first_front(rules), without_deadlines(rules.begun)
    front[FAMILY] = NO_FAMILY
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


def ends_alone_within_waits(line: Line, jobs: Ints) -> Ints:
    """When each of these jobs would end if only it were left to plan, and it kept its waiting
    limits. It is `FOREVER` where that was not found in a hurry."""
    rules, begun = line.rules, none_begun(line.jobs)
    alone = rules._replace(buffers=np.full_like(rules.buffers, FOREVER), begun=begun)
    pins, ends = np.full(line.machines, ANY_UNIT), np.empty(len(jobs), np.int64)
    empty, passage = first_front(rules), passage_for(rules, in_a_hurry=True)
    _place_each(line.times, alone, empty, empty.copy(), pins, passage, jobs, ends)
    return ends


@lean_kernel
def _place_each(
    times: Ints,
    rules: Rules,
    empty: Ints,
    front: Ints,
    pins: Ints,
    passage: Passage,
    jobs: Ints,
    ends: Ints,
) -> None:
    for row, job in enumerate(jobs):
        copy_front(empty, front)
        ends[row], _ = place_job(times, rules, job, front, pins, passage)
