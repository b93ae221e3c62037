"""Writes up a sequence as a Schedule."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from goulot.heuristics.portfolio import Result
from goulot.line.arrays import FOREVER, Permutation
from goulot.line.bars import bars_of
from goulot.line.hours import gaps, intervals_of, working_time
from goulot.line.in_force import Rule
from goulot.line.objective import flow_time, makespan, tardiness, value_of_ends
from goulot.line.plan import Plan
from goulot.line.timing import Timetable, listed_order, timetable
from goulot.schemas.schedule import (
    Bar,
    Bottleneck,
    Candidate,
    Improvement,
    JobSummary,
    MachineSummary,
    Period,
    Schedule,
)
from goulot.service.translate.instance import Instance

_KINDS = ("changeover", "processing")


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


def write_up(instance: Instance, outcome: Outcome, *, include_gantt: bool) -> Schedule:
    number, rules, problem = instance.scale.number, instance.line.rules, instance.request.problem
    table = timed(instance, instance.rest.whole(outcome.plan))
    sequence, span = listed_order(instance.line, table), table.makespan
    ends = table.ends.max(axis=1)[sequence]
    value, bound = (
        value_of_ends(rules, sequence, ends),
        instance.rest.whole_value(outcome.lower_bound),
    )
    machines = machine_summaries(instance, table, with_closed_times=include_gantt)
    start_at, end_at = instance.moments(np.array([0, span]))
    return Schedule(
        method=outcome.method,
        sequence=instance.ids(sequence),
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
        bottleneck=most_loaded(machines),
        candidates=[_candidate(instance, result) for result in outcome.candidates],
        machines=machines,
        jobs=_job_summaries(instance, table, sequence),
        gantt=_bars(instance, table, sequence) if include_gantt else None,
        history=outcome.history,
        stop_reason=outcome.stop_reason,
        warnings=[*instance.warnings, *outcome.warnings],
        solve_seconds=round(outcome.seconds, 6),
    )


def timed(instance: Instance, plan: Plan) -> Timetable:
    table = timetable(instance.line, plan)
    instance.refuse_past_horizon(table.makespan)
    return table


def machine_summaries(
    instance: Instance, table: Timetable, *, with_closed_times: bool = False
) -> list[MachineSummary]:
    line, number, span = instance.line, instance.scale.number, table.makespan
    hours, available = line.rules.hours, line.rules.available.clip(max=span).tolist()
    changeovers = table.changeovers.sum(axis=0).tolist()

    def summary(k: int, load: int) -> MachineSummary:
        working = span - available[k]
        if line.has(Rule.BREAKS):
            working = int(np.ptp(working_time(hours, k, np.array([available[k], span]))))
        closed = None
        if with_closed_times and working < span:
            breaks = gaps(intervals_of(hours, k).clip(available[k], span)).clip(max=span)
            closed = [Period(start=number(a), end=number(b)) for a, b in breaks.tolist() if a < b]
        return MachineSummary(
            id=instance.machines[k],
            load=number(load),
            idle=number(working - load - changeovers[k]),
            utilization=share(load, working),
            working_time=number(working),
            changeover_time=number(changeovers[k]),
            closed=closed,
        )

    return [summary(k, load) for k, load in enumerate(line.loads.tolist())]


def most_loaded(machines: list[MachineSummary]) -> Bottleneck:
    machine = max(machines, key=lambda machine: machine.load)
    return Bottleneck(machine=machine.id, load=machine.load, utilization=machine.utilization)


def share(part: int, whole: int) -> float:
    return round(part / whole, 4) if whole else 0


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


def _job_summaries(instance: Instance, table: Timetable, sequence: Permutation) -> list[JobSummary]:
    rules, numbers = instance.line.rules, instance.scale.numbers
    visits, dues = rules.visits[sequence], rules.dues[sequence]
    first = sequence, visits.argmax(axis=1)
    starts, ends = table.starts[first], table.ends.max(axis=1)[sequence]
    delays = table.ends - table.arrivals - table.durations
    waits = delays.sum(axis=1)[sequence] - (starts - table.arrivals[first])
    has_due = (dues < FOREVER).tolist()
    columns = {
        "id": instance.ids(sequence),
        "start": numbers(starts),
        "end": numbers(ends),
        "waiting": numbers(waits),
        "tardiness": numbers((ends - dues).clip(0)),
        "due": [due if given else None for due, given in zip(numbers(dues), has_due, strict=True)],
        "start_at": instance.moments(starts),
        "end_at": instance.moments(ends),
    }
    jobs = zip(*columns.values(), strict=True)
    return [JobSummary(**dict(zip(columns, job, strict=True))) for job in jobs]


def _bars(instance: Instance, table: Timetable, sequence: Permutation) -> list[Bar]:
    bars = bars_of(instance.line, table, sequence)
    columns = (
        instance.ids(bars.jobs),
        map(instance.machines.__getitem__, bars.machines.tolist()),
        map(_KINDS.__getitem__, bars.kinds.tolist()),
        instance.scale.numbers(bars.starts),
        instance.scale.numbers(bars.ends),
        bars.critical.tolist(),
        instance.moments(bars.starts),
        instance.moments(bars.ends),
    )
    return list(map(Bar, *columns))
