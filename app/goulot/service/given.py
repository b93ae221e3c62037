"""A caller's plan as a solution of what is left to sequence."""

import numpy as np

from goulot.heuristics.neh import completed
from goulot.heuristics.portfolio import as_heuristics_see
from goulot.line.arrays import Ints
from goulot.line.model import Line
from goulot.line.objective import Solution, solution_for, solution_of
from goulot.line.plan import Plan, frozen_first, plan_of
from goulot.schemas.queue import Queue
from goulot.service.translate.ids import by_unit, indices
from goulot.service.translate.instance import Instance


def given(
    instance: Instance, sequence: list[str] | None, queues: list[Queue] | None
) -> Solution | None:
    """Queues come first. Jobs that the plan leaves out are fitted in."""
    rest, line = instance.rest, instance.line
    if queues is not None:
        listed = by_unit(instance.request.problem, queues, line.rules, instance.numbers)
        return solution_of(rest.line, rest.part(plan_of(line, _with_new_jobs(line, listed))))
    if sequence is None:
        return None
    order = indices(sequence, instance.numbers)
    if len(order) < line.jobs:
        order = completed(as_heuristics_see(line), frozen_first(line, order))
    return solution_for(rest.line, rest.part(Plan.common(order)).sequence)


def _with_new_jobs(line: Line, queues: list[Ints]) -> list[Ints]:
    """Each goes last, on the unit that then has least work."""
    rules, loads = (
        line.rules,
        np.array([line.times[jobs, unit].sum() for unit, jobs in enumerate(queues)]),
    )
    is_new = ~np.isin(np.arange(line.jobs), np.concatenate(queues))
    longer = [jobs.tolist() for jobs in queues]
    for job, k in np.argwhere(rules.visits & is_new[:, None]).tolist():
        units = np.arange(line.units)[line.units_of(k)]
        units = units[rules.eligible[job, units]]
        unit = units[(loads[units] + line.times[job, units]).argmin()]
        longer[unit].append(job)
        loads[unit] += line.times[job, unit]
    ranks = np.full(line.jobs, line.jobs)
    ranks[rules.frozen] = np.arange(len(rules.frozen))
    return [np.array(sorted(jobs, key=ranks.__getitem__), np.int64) for jobs in longer]
