"""What a real line adds to its processing times."""

from typing import NamedTuple

import numpy as np

from goulot.compiling.jit import inner_kernel
from goulot.compiling.references import by_reference
from goulot.compiling.vector.intrinsics import index
from goulot.shop.arrays import FOREVER, Flags, Ints
from goulot.shop.hours import PER_INTERVAL, Hours, always_open

MAKESPAN, FLOW_TIME, TARDINESS, LATE_JOBS, MAX_TARDINESS, CHANGEOVER_TIME, MOVED_JOBS = range(7)
NEW = -1
"""In place of a position in the initial plan."""

PAUSE, AVOID, CONTINUE = range(3)
"""What processing does at a break. The last two cannot pause, and differ in `Hours.limits`."""

AT_MACHINE, ON_UNIT, START, END, DURATION, DEADLINE, RANK = range(7)
"""The columns of `Rules.begun`. A job is at the machine of its running or last done operation, and
on a unit only while that is running. A done one ends when the job left it, before time 0. The
deadline is for its next start. By rank, the begun jobs have an order that can be timed."""
NOWHERE = -1

NO_HORIZON = FOREVER - 1
"""Even without a horizon, a job that ends `FOREVER` is beyond it."""

NO_FAMILY = -1
NONE_ROW, DEFAULT_ROW = 0, 1
"""The rows of `Changeovers.times` for no changeover, and for a pair that no machine lists."""


@by_reference
class Changeovers(NamedTuple):
    """Families that some machine lists come first. There may be thousands of others."""

    rows: Ints
    """[from, to] for the listed families: a row of `times`."""
    times: Ints
    """[row, machine]"""
    used: Flags
    """[machine]: it is false only where all times are 0."""


@by_reference
class Rules(NamedTuple):
    """A machine is a stage of the line. Its units are numbered on from those of the one before,
    so where every machine has one unit, the two share their numbers."""

    objective: int
    later_goals: Ints
    """Each decides only among plans that are equal on the objective and the goals before it."""
    initial_places: Ints
    """For `MOVED_JOBS`. [job, 1]: its position in the initial sequence. Or [job, unit]: that in the
    unit's initial queue, with one more column that is always `NEW`."""
    overtaking: bool
    """Whether the order of the jobs may differ between units."""
    frozen: Ints
    """The jobs that go first, in this order, on whichever units they use."""
    visits: Flags
    """[job, machine], like `families`."""
    families: Ints
    releases: Ints
    """[job], like the next three: when it arrives for the first operation that is left to plan."""
    entered: Ints
    """From when its flow time counts."""
    dues: Ints
    weights: Ints
    begun: Ints
    """[job, column]. A running operation is no visit: `releases` and `available` begin after it."""
    transfers: Ints
    """[machine], like the next three. A buffer or a wait without a limit is `FOREVER`."""
    on_break: Ints
    buffers: Ints
    max_waits: Ints
    holds: bool
    """Whether any buffer or wait has a limit."""
    sliver: int
    """The least work that an operation leaves for after a break in order to keep a wait."""
    changeovers: Changeovers
    changeover_penalties: Ints
    """[machine]: the time that a changeover adds to a unit's `cost_of_choice`. It is no rule of the
    plant, and so a search may raise it from 0."""
    first_units: Ints
    """[machine]: the number of its first unit. One more entry has the number of units."""
    eligible: Flags
    """[job, unit]"""
    available: Ints
    """[unit], like the next two."""
    initial_families: Ints
    hours: Hours
    horizon: int
    """No valid plan ends later. Beyond it calendars are not laid out, and units count as open."""


def no_rules(jobs: int, machines: int) -> Rules:
    per_job, per_machine = np.zeros(jobs, np.int64), np.zeros(machines, np.int64)
    everywhere = np.ones((jobs, machines), np.bool_)
    return Rules(
        objective=MAKESPAN,
        later_goals=per_job[:0],
        initial_places=np.full((jobs, 1), NEW),
        overtaking=False,
        frozen=per_job[:0],
        visits=everywhere,
        families=np.zeros((jobs, machines), np.int64),
        releases=per_job,
        entered=per_job,
        dues=per_job + FOREVER,
        weights=per_job + 1,
        begun=none_begun(jobs),
        transfers=per_machine,
        on_break=per_machine + PAUSE,
        buffers=per_machine + FOREVER,
        max_waits=per_machine + FOREVER,
        holds=False,
        sliver=1,
        changeovers=Changeovers(
            np.zeros((0, 0), np.int64), np.zeros((2, machines), np.int64), per_machine > 0
        ),
        changeover_penalties=per_machine,
        first_units=np.arange(machines + 1),
        eligible=everywhere,
        available=per_machine,
        initial_families=per_machine + NO_FAMILY,
        hours=always_open(machines),
        horizon=NO_HORIZON,
    )


def none_begun(jobs: int) -> Ints:
    return np.full((jobs, RANK + 1), [NOWHERE, NOWHERE, 0, 0, 0, FOREVER, 0])


def without_holds(rules: Rules) -> Rules:
    never, begun = np.full_like(rules.buffers, FOREVER), rules.begun.copy()
    begun[:, DEADLINE] = FOREVER
    return rules._replace(buffers=never, max_waits=never, holds=False, begun=begun)


def for_jobs(rules: Rules, jobs: Ints) -> Rules:
    """Of some jobs, none of which is frozen any more."""
    per_job = (
        "visits",
        "families",
        "releases",
        "entered",
        "dues",
        "weights",
        "begun",
        "initial_places",
        "eligible",
    )
    kept = {name: getattr(rules, name)[jobs] for name in per_job}
    return rules._replace(frozen=rules.frozen[:0], **kept)


def in_finer_ticks(rules: Rules, factor: int) -> Rules:
    def scaled(times: Ints) -> Ints:
        return np.where(times == FOREVER, FOREVER, times * factor)

    hours, changeovers, begun = rules.hours, rules.changeovers, rules.begun.copy()
    begun[:, START:RANK] = scaled(begun[:, START:RANK])
    return rules._replace(
        releases=scaled(rules.releases),
        entered=scaled(rules.entered),
        begun=begun,
        sliver=rules.sliver * factor,
        max_waits=scaled(rules.max_waits),
        dues=scaled(rules.dues),
        available=scaled(rules.available),
        transfers=scaled(rules.transfers),
        changeovers=changeovers._replace(times=scaled(changeovers.times)),
        hours=hours._replace(**{name: scaled(getattr(hours, name)) for name in PER_INTERVAL}),
        horizon=min(rules.horizon * factor, NO_HORIZON),
    )


def origins(rules: Rules, goal: int) -> Ints:
    """`counted_from` for all jobs, and for any goal."""
    return rules.entered if goal == FLOW_TIME else rules.dues


def changeover_rows(changeovers: Changeovers, before: Ints, after: Ints) -> Ints:
    """`changeover_row` for arrays of families."""
    rows, is_listed = (
        np.where(before == after, NONE_ROW, DEFAULT_ROW),
        np.maximum(before, after) < len(changeovers.rows),
    )
    rows[is_listed] = changeovers.rows[before[is_listed], after[is_listed]]
    return rows


@inner_kernel
def changeover_row(changeovers: Changeovers, before: int, after: int) -> int:
    if before == NO_FAMILY:
        return NONE_ROW
    if max(before, after) < len(changeovers.rows):
        return int(changeovers.rows[index(before), index(after)])
    return NONE_ROW if before == after else DEFAULT_ROW


@inner_kernel
def charge(rules: Rules, cost: float, job: int, end: int) -> float:
    """One of the first three objectives after one more job. A float is exact to 2⁵³."""
    if rules.objective == MAKESPAN:
        return max(cost, float(end))
    return cost + float(rules.weights[job]) * float(max(end - counted_from(rules, job), 0))


@inner_kernel
def counted_from(rules: Rules, job: int) -> int:
    """Flow time is tardiness against the release."""
    return int(rules.entered[job] if rules.objective == FLOW_TIME else rules.dues[job])
