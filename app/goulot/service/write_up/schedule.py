"""Writes up a plan as a Schedule."""

from itertools import starmap

import numpy as np

from goulot.explain.limiting import limiting
from goulot.flow.heuristics.portfolio import Result
from goulot.interruption import give_up_if_abandoned
from goulot.schemas.requests import GOAL_NAMES, EvaluateRequest, SolveRequest
from goulot.schemas.schedule import (
    Candidate,
    GoalValue,
    Limiting,
    Schedule,
)
from goulot.service.translate.instance import Instance
from goulot.service.write_up.broken_rules import broken_by_facts
from goulot.service.write_up.jobs import CAUSES, bars, job_summaries, operations
from goulot.service.write_up.machines import machine_summaries
from goulot.service.write_up.outcome import Outcome, after_the_last_check
from goulot.service.write_up.size import refuse_a_large_answer
from goulot.shop.goals import of_ends, of_table, split
from goulot.shop.objective import UNTIMEABLE, makespan
from goulot.shop.rules import FLOW_TIME, TARDINESS


def write_up(
    instance: Instance, outcome: Outcome, request: SolveRequest | EvaluateRequest, most_bytes: float
) -> Schedule:
    give_up_if_abandoned()
    outcome, table = after_the_last_check(instance, outcome)
    refuse_a_large_answer(instance, table, request, most_bytes)
    number, rules, problem = instance.scale.number, instance.line.rules, instance.request.problem
    line, plan = instance.line, instance.rest.whole(outcome.plan)
    sequence, span = instance.listed(table), table.makespan
    ends = table.ends.max(axis=1)[sequence]
    values = [of_table(line, table, goal) for goal in line.goals]
    bounds = split(line, instance.rest.whole_value(outcome.lower_bound))
    goals = goal_values(instance, values, bounds)
    limiting_machine, cause = limiting(line, table, values)
    with_gantt = request.include_gantt
    machines, bottleneck = machine_summaries(instance, table, with_closed_times=with_gantt)
    start_at, end_at = instance.moments(np.array([0, span]))
    return Schedule(
        method=outcome.method,
        sequence=instance.ids(sequence),
        queues=instance.queues(plan),
        makespan=number(span),
        objective=goals[0].name,
        objective_value=goals[0].value,
        lower_bound=instance.value(bounds[0]),
        gap_percent=_gap_percent(values[0], bounds[0]),
        proven_optimal=goals[0].proven_optimal,
        goals=goals,
        total_flow_time=instance.weighted(of_ends(rules, FLOW_TIME, sequence, ends)),
        total_tardiness=instance.weighted(of_ends(rules, TARDINESS, sequence, ends)),
        late_jobs=instance.ids(sequence[ends > rules.dues[sequence]]),
        changeover_time=number(sum(table.changeovers.sum(axis=0).tolist())),
        time_unit=problem.time_unit or (start_at and "minutes"),
        time_zone=problem.time_zone,
        start_at=start_at,
        end_at=end_at,
        bottleneck=bottleneck,
        limiting=Limiting(machine=instance.machines[limiting_machine], cause=CAUSES[cause]),
        candidates=[*outcome.earlier_candidates]
        + [
            _candidate(instance, result, bounds)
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


def goal_values(
    instance: Instance, values: list[int], bounds: list[int], *, is_best: bool = True
) -> list[GoalValue]:
    """A later goal's bound may rest on the best plan's earlier goals, and not hold for another."""

    def goal_value(place: int, goal: int) -> GoalValue:
        holds = is_best or values[:place] == bounds[:place]
        return GoalValue(
            name=GOAL_NAMES[goal],
            value=instance.value(values[place], goal),
            lower_bound=instance.value(bounds[place], goal) if holds else None,
            proven_optimal=holds and values[place] == bounds[place],
        )

    return list(starmap(goal_value, enumerate(instance.line.goals)))


def _gap_percent(value: int, bound: int) -> float:
    """Rounded up, so that only a proven optimum shows 0."""
    if bound == 0:
        return 100 if value else 0
    return -(10**6 * (bound - value) // bound) / 10**4


def _candidate(instance: Instance, result: Result, bounds: list[int]) -> Candidate:
    values = split(instance.line, instance.rest.whole_value(result.solution.value))
    return Candidate(
        method=result.method,
        makespan=instance.scale.number(
            makespan(instance.line, instance.rest.whole(result.solution.plan))
        ),
        objective_value=instance.value(values[0]),
        goals=goal_values(instance, values, bounds, is_best=False)
        if instance.request.goals
        else None,
        pivot_machine=None if result.pivot is None else instance.machines[result.pivot],
    )
