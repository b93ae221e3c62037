"""What the annealers minimise: one goal, with a penalty for getting worse on those before it.

Shifts make the makespan a staircase, and tardiness is flat while jobs are early. So small terms are
added that show which way is down: earlier ends, and less working time on the busiest machines.
For the makespan only the short `batching` heuristic keeps them.
"""

from typing import NamedTuple

import numpy as np

from goulot.jit import inner_kernel
from goulot.line.arrays import Floats, Ints
from goulot.line.goals import ENDS, TOTALS, WEIGHTS
from goulot.line.in_force import HOLDS, Rule
from goulot.line.model import Line
from goulot.line.rules import (
    CHANGEOVER_TIME,
    FLOW_TIME,
    LATE_JOBS,
    MAKESPAN,
    MAX_TARDINESS,
    MOVED_JOBS,
    TARDINESS,
)
from goulot.references import by_reference
from goulot.vector.lanes import Array
from goulot.vector.random import chance

HOT, COLD = 1.8, 0.05
"""The temperatures between which annealing works best, in multiples of `Energy.scale`."""

_RUN_MOVES = 0.35
"""Where it matters little when a job runs. Elsewhere so large a move is nearly always bad."""
_OF_TARDINESS = 0.35
"""Where little is late, a move changes little. The scale is then this share of the root of the
tardiness, both in steps."""
_FIRST_EXCESS = 0.2
"""In steps of its goal: what any excess over a cap counts, however small."""


@by_reference
class Energy(NamedTuple):
    weights: Floats
    """[total], like the next two."""
    caps: Floats
    steps: Floats
    """By how much a small move changes it."""
    per_working_time: float
    """At the prices of the line's `Pace`. It counts for the makespan of a line with breaks."""
    scale: float
    """Of the change in energy that a typical move makes."""
    run_moves: float
    """The share of moves that take several batches at once."""
    trust: float
    """From 0 to 1: how far the estimate of a move is believed, before the move is timed."""
    counts_moves: bool
    batching: Ints
    """The machines that have changeovers."""


def energy_for(line: Line, focus: int = 0, reached: Floats | None = None) -> Energy:
    """For the line's goal at this place. Earlier ones are capped at what has been `reached`."""
    rules, n, changeovers = line.rules, line.jobs, line.rules.changeovers.times
    time = max(float(line.times.sum() / max(rules.eligible.sum(), 1)), 1)
    weight = max(float(rules.weights.mean()), 1)
    setup = float(changeovers.sum() / max(np.count_nonzero(changeovers), 1)) or 1.0
    # For each goal: its step, its scale in steps, and the terms that smooth it.
    settings: dict[int, tuple[float, float, dict[int, float]]] = {
        MAKESPAN: (time, 0.3, {ENDS: 0.1 / n}),
        FLOW_TIME: (time * weight, 0.4 * n**0.5, {}),
        TARDINESS: (time * weight, n**0.5, {ENDS: 0.01 * weight}),
        LATE_JOBS: (weight, 0.3, {ENDS: 0.1 * weight / time / n}),
        MAX_TARDINESS: (time, 1, {TARDINESS: 1 / weight / n, ENDS: 0.1 / n}),
        CHANGEOVER_TIME: (setup, 0.4, {}),
        MOVED_JOBS: (1, 0.3, {}),
    }
    weights, caps, steps = np.zeros(TOTALS), np.full(TOTALS, np.inf), np.ones(TOTALS)
    steps[list(settings)] = [step for step, *_ in settings.values()]
    goal, earlier = line.goals[focus], line.goals[:focus]
    step, scale, smoothing = settings[goal]
    cooler = 1.0
    if reached is not None:
        caps[earlier] = reached[earlier]
        if goal == TARDINESS:
            cooler = min(_OF_TARDINESS * (reached[goal] / step + 1) ** 0.5 / scale, 1)
    weights[[goal, *smoothing]] = [1, *(cooler * each for each in smoothing.values())]
    per_working_time = goal == MAKESPAN and rules.hours.opens.any()
    is_timeless = {goal, *earlier} <= {MAKESPAN, CHANGEOVER_TIME}
    is_timeless &= not line.has(Rule.RELEASES | HOLDS)
    return Energy(
        weights=weights,
        caps=caps,
        steps=steps,
        per_working_time=float(per_working_time),
        scale=float(step * scale * cooler),
        run_moves=_RUN_MOVES * is_timeless,
        trust=1.0,
        counts_moves=MOVED_JOBS in line.goals,
        batching=np.flatnonzero(changeovers.any(axis=0)),
    )


@inner_kernel
def energy_of(energy: Energy, totals: Floats, heat: float) -> float:
    """The colder it is, the more an excess over a cap costs."""
    total = excess = 0.0
    for i in range(TOTALS):
        total += energy.weights[i] * totals[i]
        if totals[i] > energy.caps[i]:
            excess += (totals[i] - energy.caps[i]) / energy.steps[i] + _FIRST_EXCESS
    return total + excess * energy.scale / heat


@inner_kernel
def cost_of_delay(energy: Energy, before: Floats, after: Floats, jobs: int) -> float:
    """Of one tick for so many jobs, which lie between these two totals."""
    weights = energy.weights
    return float(
        weights[FLOW_TIME] * (after[WEIGHTS] - before[WEIGHTS])
        + weights[TARDINESS] * (after[LATE_JOBS] - before[LATE_JOBS])
        + weights[ENDS] * jobs
    )


@inner_kernel
def batching_machine(random: Array, energy: Energy) -> int:
    """One at random, or −1 if there is none."""
    machines = energy.batching
    return int(machines[int(chance(random) * len(machines))]) if len(machines) else -1


@inner_kernel
def allowed_rise(random: Array, temperature: float) -> float:
    """Metropolis's rule, drawn before a move is timed, so that a bad one can be dropped early."""
    return float(-temperature * np.log(1 - chance(random)))
