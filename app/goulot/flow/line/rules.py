"""All that a line has beside its processing times, in the form that its kernels take."""

from typing import NamedTuple

import numpy as np

from goulot.compiling.jit import inner_kernel
from goulot.compiling.references import by_reference
from goulot.shop.arrays import FOREVER, Flags, Ints
from goulot.shop.changeovers import Changeovers
from goulot.shop.hours import Hours
from goulot.shop.model import FLOW_TIME, MAKESPAN, NEW, plain_plant
from goulot.shop.progress import Begun, none_begun, without_deadlines


@by_reference
class Rules(NamedTuple):
    """The model's fields, by job and machine where the model has them by operation.

    Those without a word here are as in `Shop`, `Jobs` or `Plant`. Where every machine has one unit,
    machines and units share their numbers.
    """

    objective: int
    """The first goal."""
    later_goals: Ints
    initial_places: Ints
    """For a sequence it is [job, 1], with each job's position. For queues it is [job, unit], with
    its position in that unit's queue, and one more column that is always `NEW`."""
    overtaking: bool
    frozen: Ints
    visits: Flags
    """[job, machine]: whether there is an operation to plan. One that is running is no visit."""
    families: Ints
    """[job, machine]. Where a job has no operation, it is the job's own."""
    releases: Ints
    entered: Ints
    dues: Ints
    weights: Ints
    begun: Begun
    transfers: Ints
    on_break: Ints
    buffers: Ints
    max_waits: Ints
    holds: bool
    """Whether any buffer or wait has a limit."""
    sliver: int
    changeovers: Changeovers
    changeover_penalties: Ints
    """[machine]: the time that a changeover adds to a unit's `cost_of_choice`. It is no rule of the
    plant, and so a search may raise it from 0."""
    first_units: Ints
    eligible: Flags
    """[job, unit]: whether the job's visit to that machine can use the unit."""
    available: Ints
    initial_families: Ints
    hours: Hours
    horizon: int


def no_rules(jobs: int, machines: int) -> Rules:
    """Those of the textbook's flow shop."""
    everywhere, zeros = np.ones((jobs, machines), np.bool_), np.zeros(jobs, np.int64)
    return Rules(
        objective=MAKESPAN,
        later_goals=zeros[:0],
        initial_places=np.full((jobs, 1), NEW),
        overtaking=False,
        frozen=zeros[:0],
        visits=everywhere,
        families=np.zeros((jobs, machines), np.int64),
        releases=zeros,
        entered=zeros,
        dues=zeros + FOREVER,
        weights=zeros + 1,
        begun=none_begun(jobs),
        holds=False,
        changeover_penalties=np.zeros(machines, np.int64),
        eligible=everywhere,
        **plain_plant(machines)._asdict(),
    )


def without_holds(rules: Rules) -> Rules:
    never, begun = np.full_like(rules.buffers, FOREVER), without_deadlines(rules.begun)
    return rules._replace(buffers=never, max_waits=never, holds=False, begun=begun)


def for_jobs(rules: Rules, jobs: Ints) -> Rules:
    """The rules for some of the jobs, none of which is frozen any more."""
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


@inner_kernel
def charge(rules: Rules, cost: float, job: int, end: int) -> float:
    """Add one job to the makespan, the flow time or the tardiness. A float is exact to 2⁵³."""
    if rules.objective == MAKESPAN:
        return max(cost, float(end))
    return cost + float(rules.weights[job]) * float(max(end - counted_from(rules, job), 0))


@inner_kernel
def counted_from(rules: Rules, job: int) -> int:
    """Flow time is tardiness against the release."""
    return int(rules.entered[job] if rules.objective == FLOW_TIME else rules.dues[job])
