"""Groups the jobs by family, and then moves batches for a fixed, short while."""

import numpy as np

from goulot.flow.annealing.chain import best_plan
from goulot.flow.annealing.energy import COLD, smoothed
from goulot.flow.annealing.scalar import anneal, annealer_for
from goulot.flow.annealing.surrogate import surrogate_of
from goulot.flow.heuristics.atcs import atcs
from goulot.flow.heuristics.palmer import palmer
from goulot.flow.line.model import Line
from goulot.flow.line.objective import best
from goulot.flow.line.timing.dispatch import job_by_job
from goulot.flow.reduction import without_overtaking
from goulot.interruption import while_there_is_time
from goulot.shop.arrays import Permutation, ascending
from goulot.shop.model import MAKESPAN

_WORK_PER_PAIR, _MOST_WORK = 300, 10**7
"""It anneals for this much work for each pair of a job and an operation, but for at most the second
figure. That takes under a tenth of a second."""
_HEATS = np.geomspace(8 * COLD, COLD, 10)


def batching(line: Line) -> Permutation:
    line = without_overtaking(line)
    by_slope = palmer(line)
    families = surrogate_of(line, by_slope).families[by_slope]
    _, first_seen, groups = np.unique(families, return_index=True, return_inverse=True)
    starts = [by_slope[ascending(first_seen[groups])]]
    if line.rules.objective != MAKESPAN or line.rules.releases.any():
        starts.append(atcs(line))
    plan, _ = job_by_job(line, line.begun_first(best(line, starts)))

    annealer = annealer_for(line, plan, smoothed(line), np.random.default_rng(0))
    work = int(min(_WORK_PER_PAIR * line.jobs * line.times.size, _MOST_WORK) / len(_HEATS))
    for heat in while_there_is_time(_HEATS.tolist()):
        anneal(line.times, line.rules, annealer, heat, work)
    return best(line, [best_plan(annealer.chain).sequence, plan.sequence])
