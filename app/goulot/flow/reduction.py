"""Turns a line into a simpler one, for faster kernels."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import numpy as np

from goulot.flow.line.in_force import FIXED_LENGTHS, HOLDS, Rule
from goulot.flow.line.model import Line
from goulot.flow.line.objective import value_of_ends
from goulot.flow.line.plan import LinePlan
from goulot.flow.line.projection import matrix_of
from goulot.flow.line.rules import for_jobs, without_holds
from goulot.flow.line.timing.steps import JOB_BY_JOB, run_jobs
from goulot.shop.arrays import Ints
from goulot.shop.hours import always_open, time_after, working_time
from goulot.shop.model import MAKESPAN, NO_HORIZON
from goulot.shop.progress import none_begun
from goulot.shop.rescaling import in_finer_ticks
from goulot.shop.timing.operation import FAMILY, FREE

_FROZEN_AS_A_STATE = JOB_BY_JOB | Rule.FROZEN | Rule.OVERTAKING
"""With several units, which of them the frozen jobs use is still to be decided."""
_IN_WORKING_TIME = (FIXED_LENGTHS & ~Rule.TRANSFERS) | Rule.BREAKS
_QUEUES = Rule.UNITS | Rule.UNEQUAL_UNITS | Rule.OVERTAKING | Rule.SKIPS | Rule.FROZEN


@dataclass(frozen=True, eq=False)
class Remainder:
    """The jobs that are left to plan, on machines that are free once the `fixed` ones are done."""

    line: Line
    fixed: Ints
    free: Ints
    sunk: int
    """The objective value of the fixed jobs alone."""

    def whole(self, plan: LinePlan) -> LinePlan:
        if not len(self.fixed):
            return plan
        ahead = np.tile(self.fixed, (len(plan.orders), 1))
        return LinePlan(np.hstack([ahead, self.free[plan.orders]]))

    def part(self, plan: LinePlan) -> LinePlan:
        """What a plan of all jobs does with the free ones."""
        if not len(self.fixed):
            return plan
        kept = plan.orders[np.isin(plan.orders, self.free)]
        return LinePlan(self.free.searchsorted(kept).reshape(len(plan.orders), -1))

    def whole_value(self, value: int) -> int:
        return max(self.sunk, value) if self.line.goals[0] == MAKESPAN else self.sunk + value


def after_frozen(line: Line) -> Remainder:
    if not (line.has(Rule.FROZEN) and line.keeps_to(_FROZEN_AS_A_STATE)):
        return Remainder(line, np.arange(0), np.arange(line.jobs), 0)
    # The last job has one place anyway, and methods need a job.
    frozen = line.rules.frozen[: line.jobs - 1]
    free = np.setdiff1d(np.arange(line.jobs), frozen)
    ends, front = run_jobs(line, frozen)
    rules = for_jobs(line.rules, free)._replace(
        available=front[FREE], initial_families=front[FAMILY]
    )
    return Remainder(
        Line(line.times[free], rules), frozen, free, value_of_ends(line.rules, frozen, ends)
    )


def without_overtaking(line: Line) -> Line:
    """Its plans are valid on the line itself, but its bounds are not."""
    if not line.has(Rule.OVERTAKING):
        return line
    return line.with_aims(overtaking=False)


def gains_by_overtaking(line: Line) -> bool:
    """On up to three classic machines, some common order has the least makespan (Conway, Maxwell
    and Miller 1967)."""
    plain = line.keeps_to(Rule.AVAILABILITY | Rule.OVERTAKING)
    return line.rules.overtaking and not (plain and line.machines <= 3)


def pooled(line: Line) -> Line:
    """An estimate of the line for simple kernels: one order, no holds, nothing frozen, and each
    machine's units as one quick unit."""
    if not line.has(Rule.UNITS | HOLDS):
        return without_overtaking(line)
    _, rules = matrix_of(in_finer_ticks(line.shop, line.work_per_tick))
    firsts = rules.first_units[:-1]
    hours, changeovers = rules.hours, rules.changeovers
    single = without_holds(rules)._replace(
        overtaking=False,
        frozen=rules.frozen[:0],
        changeovers=changeovers._replace(times=changeovers.times // line.counts),
        first_units=np.arange(line.machines + 1),
        eligible=rules.visits,
        begun=none_begun(line.jobs),
        available=np.minimum.reduceat(rules.available, firsts),
        initial_families=rules.initial_families[firsts],
        hours=hours._replace(first=hours.first[firsts], last=hours.last[firsts]),
    )
    return Line(line.work, single)


def simplified(line: Line) -> tuple[Line, Callable[[int], int]]:
    """The line without breaks and transfers, if a change of clock does that; and a function that
    gives its makespans in real time."""
    if line.is_classic:
        return line, int
    rules = line.rules
    if line.keeps_to(FIXED_LENGTHS | Rule.BUFFERS | Rule.WAITS):
        return _without_transfers(line)
    if rules.hours.first.any() or not line.has(Rule.BREAKS):
        return line, int

    # All units pause together, so time can be counted in working time.
    in_real_time = partial(time_after, rules.hours, 0)
    if line.keeps_to(_IN_WORKING_TIME):
        simple, in_working_time = _without_transfers(_without_breaks(line))
        last_input = int(max(rules.releases.max(), rules.available.max()))  # It may be in a break.
        return simple, lambda span: max(in_real_time(in_working_time(span)), last_input)
    if line.keeps_to(_IN_WORKING_TIME | _QUEUES) and line.times[rules.eligible].all():
        return _without_breaks(line), in_real_time  # Only work of no length can end in a break.
    return line, int


def _without_breaks(line: Line) -> Line:
    rules = line.rules
    worked = partial(working_time, rules.hours, 0)
    begun = rules.begun.copy()
    begun["start"], begun["end"] = worked(begun["start"]), worked(begun["end"])
    unbroken = rules._replace(
        begun=begun,
        releases=worked(rules.releases),
        available=worked(rules.available),
        hours=always_open(line.units),
        horizon=NO_HORIZON,  # A search only shortens this line's makespan.
    )
    return Line(line.times, unbroken)


def _without_transfers(line: Line) -> tuple[Line, Callable[[int], int]]:
    """Each machine gets its own clock, set back by the transfers before it."""
    rules = line.rules
    offsets = rules.transfers.cumsum() - rules.transfers
    available, releases = rules.available - offsets, rules.releases.copy()
    if line.has(Rule.CHANGEOVERS):
        origin = int(available.min())
    else:
        origin = max(int(available[0]), int(releases.min()))
    available, releases = (available - origin).clip(0), releases - origin
    releases[releases <= available[0]] = 0
    moved = rules._replace(
        available=available, releases=releases, transfers=0 * offsets, horizon=NO_HORIZON
    )
    return Line(line.times, moved), lambda span: span + origin + int(offsets[-1])
