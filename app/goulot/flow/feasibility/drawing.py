"""Draws plans at random, for a line on which no heuristic has found one that can be timed.

That is rare. Mostly a frozen job has then taken a unit which a begun job needs in order to go on.
"""

from collections.abc import Iterator

import numpy as np

from goulot.flow.line.model import Line
from goulot.flow.line.objective import solution_of
from goulot.flow.line.plan import LinePlan, quick_timetable_of
from goulot.flow.line.timing.dispatch import job_by_job
from goulot.search.worker import Solution
from goulot.shop.goals import UNTIMEABLE
from goulot.shop.progress import NOWHERE


def random_solutions(line: Line, seed: int) -> Iterator[Solution[LinePlan]]:
    """The frozen and the begun jobs get random units, and all others the usual ones."""
    rules, random = line.rules, np.random.default_rng(seed)
    is_drawn = rules.begun["machine"] != NOWHERE
    is_drawn[rules.frozen] = True
    while True:
        plan, _ = job_by_job(line, line.begun_first(random.permutation(line.jobs)))
        assert plan.units is not None
        draws = random.random(rules.eligible[is_drawn].shape) + rules.eligible[is_drawn]
        for k in range(line.machines):
            units = line.units_of(k)
            plan.units[is_drawn, k] = units.start + draws[:, units].argmax(axis=1)
        is_timeable = quick_timetable_of(line, plan)
        yield solution_of(line, plan) if is_timeable else Solution(plan, UNTIMEABLE)
