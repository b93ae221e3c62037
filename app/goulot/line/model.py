"""The problem as the solver sees it."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from goulot.line.arrays import Ints
from goulot.line.rules import MAKESPAN, Rules, no_rules


@dataclass(frozen=True, eq=False)
class Line:
    """Jobs that pass the machines in order, all in one common sequence."""

    times: Ints
    """[job, machine], C-contiguous."""
    given_rules: Rules | None = None

    @cached_property
    def rules(self) -> Rules:
        return self.given_rules or no_rules(self.jobs, self.machines)

    @property
    def jobs(self) -> int:
        return len(self.times)

    @property
    def machines(self) -> int:
        return int(self.times.shape[1])

    @cached_property
    def loads(self) -> Ints:
        """The work on each machine."""
        return np.asarray(self.times.sum(axis=0))

    @cached_property
    def totals(self) -> Ints:
        """The work on each job."""
        return np.asarray(self.times.sum(axis=1))

    @cached_property
    def longest_path(self) -> int:
        """Of processing alone, in any sequence: each step of a path enters a job or a machine."""
        return int(self.times.max(axis=1).sum() + self.times.max(axis=0).sum())

    @cached_property
    def has_skips(self) -> bool:
        return not self.rules.visits.all()

    @cached_property
    def has_changeovers(self) -> bool:
        return bool(self.rules.changeovers.times.any())

    @cached_property
    def has_breaks(self) -> bool:
        return bool(self.rules.hours.opens.any())

    @cached_property
    def has_tails(self) -> bool:
        """Whether the objective is the longest path through a grid of fixed lengths."""
        return self.rules.objective == MAKESPAN and not (self.has_skips or self.has_breaks)

    @cached_property
    def is_classic(self) -> bool:
        """Whether it is the literature's flow shop, but for machines that are free late."""
        if not (rules := self.given_rules):
            return True
        delays = self.has_changeovers or rules.releases.any() or rules.transfers.any()
        return self.has_tails and not delays
