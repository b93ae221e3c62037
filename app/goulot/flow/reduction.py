"""Turns a line into a simpler one, for faster kernels."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import numpy as np

from goulot.shop.arrays import Ints
from goulot.shop.hours import always_open, time_after, working_time
from goulot.shop.in_force import FIXED_LENGTHS, HOLDS, Rule
from goulot.shop.model import Line
from goulot.shop.objective import value_of_ends
from goulot.shop.plan import Plan
from goulot.shop.rules import (
    END,
    MAKESPAN,
    NO_HORIZON,
    START,
    for_jobs,
    in_finer_ticks,
    none_begun,
    without_holds,
)
from goulot.shop.timing.operation import FAMILY, FREE, JOB_BY_JOB
from goulot.shop.timing.timer import run_jobs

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

    def whole(self, plan: Plan) -> Plan:
        if not len(self.fixed):
            return plan
        ahead = np.tile(self.fixed, (len(plan.orders), 1))
        return Plan(np.hstack([ahead, self.free[plan.orders]]))

    def part(self, plan: Plan) -> Plan:
        """What a plan of all jobs does with the free ones."""
        if not len(self.fixed):
            return plan
        kept = plan.orders[np.isin(plan.orders, self.free)]
        return Plan(self.free.searchsorted(kept).reshape(len(plan.orders), -1))

    def whole_value(self, value: int) -> int:
        return max(self.sunk, value) if self.line.rules.objective == MAKESPAN else self.sunk + value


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
    if not line.rules.overtaking:
        return line
    return Line(line.times, line.rules._replace(overtaking=False))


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
    rules, firsts = in_finer_ticks(line.rules, line.work_per_tick), line.rules.first_units[:-1]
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
    rules = line.rules
    if line.is_classic:
        return line, int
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
    begun[:, [START, END]] = worked(begun[:, [START, END]])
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
