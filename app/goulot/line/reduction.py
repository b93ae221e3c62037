"""Turns a line into a simpler one that has the same best sequences, for faster kernels."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import numpy as np

from goulot.line.arrays import Ints, Permutation
from goulot.line.hours import always_open, time_after, working_time
from goulot.line.model import Line
from goulot.line.objective import value_of_ends
from goulot.line.rules import MAKESPAN, for_jobs
from goulot.line.timing import FAMILY, FREE, run_jobs


@dataclass(frozen=True, eq=False)
class Remainder:
    """The jobs that are not frozen, on machines that are free once the frozen ones are done."""

    line: Line
    frozen: Ints
    free: Ints
    sunk: int
    """The objective value of the frozen jobs alone."""

    def whole(self, sequence: Permutation) -> Permutation:
        return np.concatenate([self.frozen, self.free[sequence]])

    def part(self, sequence: Permutation) -> Permutation:
        """The order in which a whole sequence has the free jobs."""
        return self.free.searchsorted(sequence[np.isin(sequence, self.free)])

    def whole_value(self, value: int) -> int:
        return max(self.sunk, value) if self.line.rules.objective == MAKESPAN else self.sunk + value


def after_frozen(line: Line, frozen: Ints) -> Remainder:
    frozen = frozen[: line.jobs - 1]  # The last job has one place anyway, and methods need a job.
    if not len(frozen):
        return Remainder(line, frozen, np.arange(line.jobs), 0)
    free = np.setdiff1d(np.arange(line.jobs), frozen)
    ends, front = run_jobs(line, frozen)
    rules = for_jobs(line.rules, free)._replace(
        available=front[FREE], initial_families=front[FAMILY]
    )
    return Remainder(
        Line(line.times[free], rules), frozen, free, value_of_ends(line.rules, frozen, ends)
    )


def simplified(line: Line) -> tuple[Line, Callable[[int], int]]:
    """A line with tails and without transfers, if there is one; and its makespans in real time."""
    rules = line.rules
    if line.is_classic or line.has_skips or rules.objective != MAKESPAN:
        return line, int
    if not line.has_breaks:
        return _without_transfers(line)
    if rules.hours.first.any() or rules.transfers.any():
        return line, int

    # All machines pause together, so time can be counted in working time.
    worked = partial(working_time, rules.hours, 0)
    unbroken = rules._replace(
        releases=worked(rules.releases),
        available=worked(rules.available),
        hours=always_open(line.machines),
    )
    simple, in_working_time = _without_transfers(Line(line.times, unbroken))
    last_input = int(max(rules.releases.max(), rules.available.max()))  # It may be in a break.
    return simple, lambda span: max(time_after(rules.hours, 0, in_working_time(span)), last_input)


def _without_transfers(line: Line) -> tuple[Line, Callable[[int], int]]:
    """Each machine gets its own clock, set back by the transfers before it."""
    rules = line.rules
    offsets = rules.transfers.cumsum() - rules.transfers
    available, releases = rules.available - offsets, rules.releases.copy()
    if line.has_changeovers:
        origin = int(available.min())
    else:
        origin = max(int(available[0]), int(releases.min()))
    available, releases = (available - origin).clip(0), releases - origin
    releases[releases <= available[0]] = 0
    moved = rules._replace(available=available, releases=releases, transfers=0 * offsets)
    return Line(line.times, moved), lambda span: span + origin + int(offsets[-1])
