"""The problem as the solver sees it."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from goulot.shop.arrays import FOREVER, Flags, Ints
from goulot.shop.hours import Hours, hours_of, intervals_of, merged, opened
from goulot.shop.in_force import CLASSIC, HOLDS, NONE, QUEUES, Rule, rules_in_force
from goulot.shop.rules import AT_MACHINE, CONTINUE, DEFAULT_ROW, NOWHERE, ON_UNIT, Rules, no_rules

_FINEST_SHARE = 10_000
"""Of a tick: enough to divide a time among the units of any usual machine without a remainder."""


@dataclass(frozen=True, eq=False)
class Line:
    """Jobs that pass the machines in order, and use one unit of each."""

    times: Ints
    """[job, unit], C-contiguous. It is 0 where the unit cannot do the job."""
    given_rules: Rules | None = None

    @cached_property
    def rules(self) -> Rules:
        return self.given_rules or no_rules(*self.times.shape)

    @cached_property
    def in_force(self) -> Rule:
        return rules_in_force(self.times, self.given_rules) if self.given_rules else NONE

    def has(self, any_of: Rule) -> bool:
        return bool(self.in_force._value_ & any_of._value_)  # Five times quicker than the flags' &.

    def keeps_to(self, handled: Rule) -> bool:
        """Whether it uses no other rule."""
        return self.in_force in handled

    @cached_property
    def is_classic(self) -> bool:
        return self.keeps_to(CLASSIC)

    @cached_property
    def goals(self) -> list[int]:
        return [self.rules.objective, *self.rules.later_goals.tolist()]

    def retimed(self, times: Ints, rules: Rules | None) -> "Line":
        """A line that uses no rule which this one does not. It is taken to use the same."""
        line = Line(times, rules)
        vars(line).update(in_force=self.in_force, rules=rules or self.rules)
        return line

    def aiming_at(self, objective: int) -> "Line":
        """The same line with this goal alone."""
        if self.goals == [objective]:
            return self
        alone = self.rules._replace(objective=objective, later_goals=self.rules.later_goals[:0])
        return Line(self.times, alone)

    @property
    def jobs(self) -> int:
        return len(self.times)

    @property
    def machines(self) -> int:
        return len(self.rules.transfers)

    @property
    def units(self) -> int:
        return int(self.times.shape[1])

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
        jobs = np.flatnonzero(self.rules.begun[:, ON_UNIT] != NOWHERE)
        return jobs, self.rules.begun[jobs, AT_MACHINE]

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
        return self.finer_by(min(math.lcm(*self.counts.tolist()), _FINEST_SHARE))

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
        """Of processing alone, in any plan."""
        if self.has(QUEUES | HOLDS):
            return int(np.maximum.reduceat(self.times, self.rules.first_units[:-1], 1).sum())
        # In one common order, each step of a path enters a job or a machine.
        return int(self.times.max(axis=1).sum() + self.times.max(axis=0).sum())

    def finer_by(self, wanted: int) -> int:
        """By how much, up to this, the ticks can be made finer without overflow."""
        rules = self.rules
        limits = (rules.dues, rules.max_waits, rules.begun, rules.hours.limits)
        inputs = (
            rules.releases,
            rules.available,
            rules.hours.opens,
            *(abs(x) % FOREVER for x in limits),
        )
        steps = rules.visits.size if rules.overtaking else self.jobs + self.machines
        delays = steps * int(rules.changeovers.times.max()) + int(rules.transfers.sum())
        reach = max(int(times.max()) for times in inputs) + delays
        return max(min(wanted, 2**60 // max(self.longest_path * self.machines**2 + reach, 1)), 1)
