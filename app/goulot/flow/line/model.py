"""A shop whose jobs all visit the machines in one order, seen as a matrix."""

import math
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from goulot.flow.line.in_force import CLASSIC, HOLDS, NONE, QUEUES, Rule, rules_in_force
from goulot.flow.line.projection import matrix_of, plain_shop, shop_of
from goulot.flow.line.rules import Rules, no_rules
from goulot.shop.arrays import FOREVER, Flags, Ints, Permutation
from goulot.shop.changeovers import DEFAULT_ROW
from goulot.shop.hours import Hours, hours_of, intervals_of, merged, opened
from goulot.shop.model import CONTINUE, MAKESPAN, Shop
from goulot.shop.plan import begun_first, frozen_first
from goulot.shop.progress import NOWHERE
from goulot.shop.rescaling import finer_by

_FINEST_SHARE = 10_000
"""A tick is split into at most so many parts. That divides a time among the units of any usual
machine without a remainder."""


@dataclass(frozen=True, eq=False)
class Line:
    """Jobs that pass the machines in order, and use one unit of each."""

    times: Ints
    """[job, unit], C-contiguous. It is 0 where the unit cannot do the job."""
    given_rules: Rules | None = None
    """A bare matrix has none."""
    source: Shop | None = None
    """The shop that it is a view of, if it differs from that in nothing but its aims."""

    @cached_property
    def shop(self) -> Shop:
        """The same problem as the timer takes it."""
        if not self.given_rules:
            return plain_shop(self.times)
        if not self.source:
            return shop_of(self.times, self.given_rules)
        aims = tuple(self.goals), self.rules.overtaking
        if aims == (self.source.goals, self.source.overtaking):
            return self.source
        return replace(self.source, goals=aims[0], overtaking=aims[1])

    @cached_property
    def rules(self) -> Rules:
        return self.given_rules or no_rules(*self.times.shape)

    @cached_property
    def in_force(self) -> Rule:
        return rules_in_force(self.times, self.given_rules) if self.given_rules else NONE

    def has(self, any_of: Rule) -> bool:
        # This is five times quicker than the flags' own operator.
        return bool(self.in_force._value_ & any_of._value_)

    def keeps_to(self, handled: Rule) -> bool:
        """Whether it uses no other rule."""
        return self.in_force in handled

    @cached_property
    def is_classic(self) -> bool:
        return self.keeps_to(CLASSIC)

    @cached_property
    def goals(self) -> list[int]:
        rules = self.given_rules
        return [rules.objective, *rules.later_goals.tolist()] if rules else [MAKESPAN]

    def with_aims(self, **changes: Any) -> "Line":
        """The same line with changes to `Rules` under which every plan keeps its timing."""
        assert changes.keys() <= {"objective", "later_goals", "overtaking", "changeover_penalties"}
        return Line(self.times, self.rules._replace(**changes), self.shop)

    def aiming_at(self, objective: int) -> "Line":
        """The same line with this goal alone."""
        if self.goals == [objective]:
            return self
        return self.with_aims(objective=objective, later_goals=self.rules.later_goals[:0])

    def frozen_first(self, sequence: Permutation) -> Permutation:
        return frozen_first(self.given_rules.frozen, sequence) if self.given_rules else sequence

    def begun_first(self, sequence: Permutation) -> Permutation:
        return begun_first(self.rules.frozen, self.rules.begun, sequence)

    @property
    def jobs(self) -> int:
        return len(self.times)

    @property
    def machines(self) -> int:
        return len(self.given_rules.transfers) if self.given_rules else self.units

    @property
    def units(self) -> int:
        return int(self.times.shape[1])

    @cached_property
    def available(self) -> Ints:
        """[unit]. Like `machines` and `goals`, it spares a bare matrix the making of its rules."""
        return self.given_rules.available if self.given_rules else np.zeros(self.units, np.int64)

    @cached_property
    def counts(self) -> Ints:
        """The number of units of each machine."""
        return np.diff(self.rules.first_units)

    @cached_property
    def machines_of_units(self) -> Ints:
        return np.repeat(np.arange(self.machines), self.counts)

    def units_of(self, machine: int) -> slice:
        return slice(*self.rules.first_units[machine : machine + 2].tolist())

    @cached_property
    def shortest(self) -> Ints:
        """[job, machine]: the time on the quickest unit that can do it."""
        if not self.has(Rule.UNITS):
            return self.times
        rules = self.rules
        usable = np.where(rules.eligible, self.times, FOREVER)
        return np.asarray(np.minimum.reduceat(usable, rules.first_units[:-1], 1) * rules.visits)

    @cached_property
    def lags(self) -> Ints:
        """[job, machine]: the transfer after an operation, if the job has a later one."""
        return np.asarray(self.rules.transfers * (self.rules.visits & (self.next_machines >= 0)))

    @cached_property
    def running(self) -> tuple[Ints, Ints]:
        """The jobs that are on a unit at time 0, and their machines."""
        jobs = np.flatnonzero(self.rules.begun["unit"] != NOWHERE)
        return jobs, self.rules.begun["machine"][jobs]

    @cached_property
    def operations(self) -> Flags:
        """[job, machine]: what a schedule shows. That is the visits and what is running."""
        operations = self.rules.visits.copy()
        operations[self.running] = True
        return operations

    @cached_property
    def next_machines(self) -> Ints:
        """[job, machine]: that of the job's next visit, or `NOWHERE`."""
        if not self.has(Rule.SKIPS):
            return np.full(self.rules.visits.shape, [*range(1, self.machines), NOWHERE])
        visited = np.where(self.rules.visits, np.arange(self.machines), FOREVER)
        following = np.full(visited.shape, FOREVER)
        following[:, :-1] = np.minimum.accumulate(visited[:, :0:-1], axis=1)[:, ::-1]
        return np.where(following == FOREVER, NOWHERE, following)

    @cached_property
    def listed_changeovers(self) -> tuple[Ints, Ints]:
        """The families before and after, of each pair that some machine lists a time for."""
        rows = self.rules.changeovers.rows
        before, after = np.divmod(np.flatnonzero(rows > DEFAULT_ROW), max(len(rows), 1))
        return before, after

    @cached_property
    def productive_hours(self) -> Hours:
        """At most when each unit can be processing."""
        unattended = self.rules.on_break[self.machines_of_units] == CONTINUE
        return opened(self.rules.hours, unattended) if unattended.any() else self.rules.hours

    @cached_property
    def ending_hours(self) -> Hours:
        """When a job could end, as the hours of one unit. Unattended work ends after hours too."""
        rules, runs = self.rules, [np.array([[FOREVER - 1, FOREVER]])]
        is_last = (rules.visits & (self.next_machines == NOWHERE)).any(axis=0)
        for unit in np.flatnonzero(is_last[self.machines_of_units]).tolist():
            is_unattended = rules.on_break[self.machines_of_units[unit]] == CONTINUE
            overrun = np.array([0, self.times[:, unit].max() * is_unattended])
            runs.append(np.minimum(intervals_of(rules.hours, unit) + overrun, FOREVER))
        return hours_of([merged(np.vstack(runs))[:, [0, 1, 1]]])

    @cached_property
    def work(self) -> Ints:
        """[job, machine]: what the heuristics sort by. On single machines it is the times.

        Otherwise it is the work per unit, in `work_per_tick` parts of a tick: the harmonic mean of
        the job's times, since a quick unit takes more jobs, over the number of units.
        """
        if not self.has(Rule.UNITS):
            return self.times
        eligible, firsts = self.rules.eligible, self.rules.first_units[:-1]
        with np.errstate(divide="ignore", invalid="ignore"):
            rates = np.add.reduceat(np.where(eligible, 1 / self.times, 0), firsts, axis=1)
            means = np.nan_to_num(np.add.reduceat(eligible, firsts, 1, np.int64) / rates)
        return np.rint(means * self.work_per_tick / self.counts).astype(np.int64, order="C")

    @cached_property
    def work_per_tick(self) -> int:
        parts = min(math.lcm(*self.counts.tolist()), _FINEST_SHARE)
        return finer_by(self.shop, parts) if parts > 1 else 1

    @cached_property
    def loads(self) -> Ints:
        """The `work` on each machine."""
        return np.asarray(self.work.sum(axis=0))

    @cached_property
    def totals(self) -> Ints:
        """The `work` on each job."""
        return np.asarray(self.work.sum(axis=1))

    @cached_property
    def longest_path(self) -> int:
        """No plan takes longer than this, if only processing counts."""
        if self.has(QUEUES | HOLDS):
            return int(np.maximum.reduceat(self.times, self.rules.first_units[:-1], 1).sum())
        # In one common order, each step of a path enters a job or a machine.
        return int(self.times.max(axis=1).sum() + self.times.max(axis=0).sum())

    @cached_property
    def operation_numbers(self) -> Ints:
        """[job, machine]: the operation's number in `shop`, where there is one."""
        return np.asarray(self.operations.cumsum().reshape(self.operations.shape) - 1)

    @cached_property
    def choice_numbers(self) -> Ints:
        """[job, unit]: the choice's number in `shop`, where there is one."""
        jobs, has_choice = self.running[0], self.rules.eligible.copy()
        has_choice[jobs, self.rules.begun["unit"][jobs]] = True
        return np.asarray(has_choice.cumsum().reshape(has_choice.shape) - 1)


def line_of(shop: Shop) -> Line:
    return Line(*matrix_of(shop), shop)
