"""What the annealers minimise: the objective, and two small terms that smooth it.

Shifts make the makespan a staircase, and tardiness is flat while jobs are early. Earlier ends and
fewer changeovers then show which way is down.
"""

from typing import NamedTuple

import numpy as np

from goulot.jit import inner_kernel
from goulot.line.arrays import Ints
from goulot.line.model import Line
from goulot.line.rules import MAKESPAN, Rules, counted_from

_PER_MEAN_END, _PER_CHANGEOVER_AND_UNIT = 1.0, 0.1
"""Beside the makespan."""
_PER_END_IN_A_SUM = 0.02
"""Beside the flow time or tardiness of a job of mean weight."""


class Energy(NamedTuple):
    per_end: float
    per_changeover: float
    scale: float
    """Of the change that a typical move makes. Temperatures are multiples of it."""
    batching: Ints
    """The machines that have changeovers."""


def energy_for(line: Line) -> Energy:
    rules, changeovers = line.rules, line.rules.changeovers.times
    batching = np.flatnonzero(changeovers.any(axis=0))
    step = max(float(line.times[rules.eligible].mean() + changeovers.mean()), 1)
    if rules.objective == MAKESPAN:
        per_changeover = _PER_CHANGEOVER_AND_UNIT / line.units
        return Energy(_PER_MEAN_END / line.jobs, per_changeover, step, batching)
    weight = max(float(rules.weights.mean()), 1)
    return Energy(_PER_END_IN_A_SUM * weight, 0.0, step * weight * line.jobs**0.5, batching)


@inner_kernel
def share_of(energy: Energy, rules: Rules, job: int, end: int, changeovers: int) -> float:
    """What one job adds. The makespan is no sum, and comes on top."""
    share = energy.per_end * end + energy.per_changeover * changeovers
    if rules.objective == MAKESPAN:
        return share
    return share + float(rules.weights[job]) * max(end - counted_from(rules, job), 0)


@inner_kernel
def batching_machine(energy: Energy) -> int:
    """One at random, or −1 if there is none."""
    machines = energy.batching
    return int(machines[int(np.random.random() * len(machines))]) if len(machines) else -1


@inner_kernel
def allowed_rise(temperature: float) -> float:
    """Metropolis's rule, drawn before a move is timed, so that a bad one can be dropped early."""
    return float(-temperature * np.log(1 - np.random.random()))
