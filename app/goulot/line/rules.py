"""What a real line adds to its processing times."""

from typing import NamedTuple

import numpy as np

from goulot.jit import inner_kernel
from goulot.line.arrays import FOREVER, Flags, Ints
from goulot.line.hours import Hours, always_open

MAKESPAN, FLOW_TIME, TARDINESS = range(3)

NO_FAMILY = -1
NONE_ROW, DEFAULT_ROW = 0, 1
"""The rows of `Changeovers.times` for no changeover, and for a pair that no machine lists."""


class Changeovers(NamedTuple):
    """Families that some machine lists come first. There may be thousands of others."""

    rows: Ints
    """[from, to] for the listed families: a row of `times`."""
    times: Ints
    """[row, machine]"""


class Rules(NamedTuple):
    """A machine is a stage of the line. Its units are numbered on from those of the one before,
    so where every machine has one unit, the two share their numbers."""

    objective: int
    overtaking: bool
    """Whether the order of the jobs may differ between units."""
    frozen: Ints
    """The jobs that go first, in this order, on whichever units they use."""
    visits: Flags
    """[job, machine], like `families`."""
    families: Ints
    releases: Ints
    """[job], like the next two."""
    dues: Ints
    weights: Ints
    transfers: Ints
    """[machine]"""
    changeovers: Changeovers
    first_units: Ints
    """[machine]: the number of its first unit. One more entry has the number of units."""
    eligible: Flags
    """[job, unit]"""
    available: Ints
    """[unit], like the next two."""
    initial_families: Ints
    hours: Hours


def no_rules(jobs: int, machines: int) -> Rules:
    per_job, per_machine = np.zeros(jobs, np.int64), np.zeros(machines, np.int64)
    everywhere = np.ones((jobs, machines), np.bool_)
    return Rules(
        objective=MAKESPAN,
        overtaking=False,
        frozen=per_job[:0],
        visits=everywhere,
        families=np.zeros((jobs, machines), np.int64),
        releases=per_job,
        dues=per_job + FOREVER,
        weights=per_job + 1,
        transfers=per_machine,
        changeovers=Changeovers(np.zeros((0, 0), np.int64), np.zeros((2, machines), np.int64)),
        first_units=np.arange(machines + 1),
        eligible=everywhere,
        available=per_machine,
        initial_families=per_machine + NO_FAMILY,
        hours=always_open(machines),
    )


def for_jobs(rules: Rules, jobs: Ints) -> Rules:
    """Of some jobs, none of which is frozen any more."""
    per_job = ("visits", "families", "releases", "dues", "weights", "eligible")
    kept = {name: getattr(rules, name)[jobs] for name in per_job}
    return rules._replace(frozen=rules.frozen[:0], **kept)


def in_finer_ticks(rules: Rules, factor: int) -> Rules:
    def scaled(times: Ints) -> Ints:
        return np.where(times == FOREVER, FOREVER, times * factor)

    hours, changeovers = rules.hours, rules.changeovers
    return rules._replace(
        releases=scaled(rules.releases),
        dues=scaled(rules.dues),
        available=scaled(rules.available),
        transfers=scaled(rules.transfers),
        changeovers=Changeovers(changeovers.rows, scaled(changeovers.times)),
        hours=Hours(*map(scaled, hours[:3]), *hours[3:]),  # type: ignore[call-arg]
    )


@inner_kernel
def changeover_row(changeovers: Changeovers, before: int, after: int) -> int:
    if before == NO_FAMILY:
        return NONE_ROW
    if max(before, after) < len(changeovers.rows):
        return int(changeovers.rows[before, after])
    return NONE_ROW if before == after else DEFAULT_ROW


@inner_kernel
def charge(rules: Rules, cost: float, job: int, end: int) -> float:
    """The objective after one more job. As a float it cannot overflow, and is exact to 2⁵³."""
    if rules.objective == MAKESPAN:
        return max(cost, float(end))
    return cost + float(rules.weights[job]) * float(max(end - counted_from(rules, job), 0))


@inner_kernel
def counted_from(rules: Rules, job: int) -> int:
    """Flow time is tardiness against the release."""
    return int(rules.releases[job] if rules.objective == FLOW_TIME else rules.dues[job])
