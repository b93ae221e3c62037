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
    objective: int
    visits: Flags
    """[job, machine]"""
    releases: Ints
    dues: Ints
    weights: Ints
    families: Ints
    available: Ints
    """[machine], like the next two."""
    transfers: Ints
    initial_families: Ints
    changeovers: Changeovers
    hours: Hours


def no_rules(jobs: int, machines: int) -> Rules:
    per_job, per_machine = np.zeros(jobs, np.int64), np.zeros(machines, np.int64)
    return Rules(
        objective=MAKESPAN,
        visits=np.ones((jobs, machines), np.bool_),
        releases=per_job,
        dues=per_job + FOREVER,
        weights=per_job + 1,
        families=per_job,
        available=per_machine,
        transfers=per_machine,
        initial_families=per_machine + NO_FAMILY,
        changeovers=Changeovers(np.zeros((0, 0), np.int64), np.zeros((2, machines), np.int64)),
        hours=always_open(machines),
    )


def for_jobs(rules: Rules, jobs: Ints) -> Rules:
    per_job = ("visits", "releases", "dues", "weights", "families")
    return rules._replace(**{name: getattr(rules, name)[jobs] for name in per_job})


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
