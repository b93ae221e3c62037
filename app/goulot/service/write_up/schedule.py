"""Writes up a plan as a Schedule."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from goulot.heuristics.portfolio import Result
from goulot.line.objective import UNTIMEABLE, flow_time, makespan, tardiness, value_of_ends
from goulot.line.plan import Plan
from goulot.schemas.requests import EvaluateRequest, SolveRequest
from goulot.schemas.schedule import (
    Candidate,
    Improvement,
    Schedule,
)
from goulot.service.translate.instance import Instance
from goulot.service.write_up.infeasible import broken_by_facts
from goulot.service.write_up.jobs import bars, job_summaries, operations
from goulot.service.write_up.machines import machine_summaries
from goulot.service.write_up.timed import timed


@dataclass(frozen=True, eq=False)
class Outcome:
    """What the solver knows when it is done, about the jobs that are not frozen."""

    method: str
    plan: Plan
    lower_bound: int
    seconds: float
    candidates: Sequence[Result] = ()
    warnings: Sequence[str] = ()
    history: list[Improvement] | None = None
    stop_reason: str | None = None


def write_up(
    instance: Instance, outcome: Outcome, request: SolveRequest | EvaluateRequest
) -> Schedule:
    number, rules, problem = instance.scale.number, instance.line.rules, instance.request.problem
    plan = instance.rest.whole(outcome.plan)
    table = timed(instance, plan)
    sequence, span = instance.listed(table), table.makespan
    ends = table.ends.max(axis=1)[sequence]
    value, bound = (
        value_of_ends(rules, sequence, ends),
        instance.rest.whole_value(outcome.lower_bound),
    )
    with_gantt = request.include_gantt
    machines, bottleneck = machine_summaries(instance, table, with_closed_times=with_gantt)
    start_at, end_at = instance.moments(np.array([0, span]))
    return Schedule(
        method=outcome.method,
        sequence=instance.ids(sequence),
        queues=instance.queues(plan),
        makespan=number(span),
        objective=instance.request.objective,
        objective_value=instance.value(value),
        lower_bound=instance.value(bound),
        gap_percent=_gap_percent(value, bound),
        proven_optimal=value == bound,
        total_flow_time=instance.weighted(flow_time(rules, sequence, ends)),
        total_tardiness=instance.weighted(tardiness(rules, sequence, ends)),
        late_jobs=instance.ids(sequence[ends > rules.dues[sequence]]),
        changeover_time=number(sum(table.changeovers.sum(axis=0).tolist())),
        time_unit=problem.time_unit or (start_at and "minutes"),
        time_zone=problem.time_zone,
        start_at=start_at,
        end_at=end_at,
        bottleneck=bottleneck,
        candidates=[
            _candidate(instance, result)
            for result in outcome.candidates
            if result.solution.value != UNTIMEABLE
        ],
        machines=machines,
        jobs=job_summaries(instance, table, sequence),
        gantt=bars(instance, table, sequence) if with_gantt else None,
        operations=operations(instance, table, sequence) if request.include_operations else None,
        history=outcome.history,
        stop_reason=outcome.stop_reason,
        warnings=[*instance.warnings, *broken_by_facts(instance, table), *outcome.warnings],
        solve_seconds=round(outcome.seconds, 6),
    )


def _gap_percent(value: int, bound: int) -> float:
    """Rounded up, so that only a proven optimum shows 0."""
    if bound == 0:
        return 100 if value else 0
    return -(10**6 * (bound - value) // bound) / 10**4


def _candidate(instance: Instance, result: Result) -> Candidate:
    return Candidate(
        method=result.method,
        makespan=instance.scale.number(
            makespan(instance.line, instance.rest.whole(result.solution.plan))
        ),
        objective_value=instance.value(instance.rest.whole_value(result.solution.value)),
        pivot_machine=None if result.pivot is None else instance.machines[result.pivot],
    )
