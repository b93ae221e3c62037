"""Writes up a sequence as a Schedule."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import cycle, repeat

from goulot.heuristics.portfolio import Result
from goulot.line.critical import critical_operations
from goulot.line.model import Permutation
from goulot.line.timing import Timetable, timetable
from goulot.schemas.schedule import (
    Bar,
    Bottleneck,
    Candidate,
    Improvement,
    JobSummary,
    MachineSummary,
    Schedule,
)
from goulot.service.instance import Instance


@dataclass(frozen=True, eq=False)
class Outcome:
    """What the solver knows when it is done."""

    method: str
    sequence: Permutation
    lower_bound: int
    seconds: float
    candidates: Sequence[Result] = ()
    warnings: Sequence[str] = ()
    history: list[Improvement] | None = None
    stop_reason: str | None = None


def write_up(instance: Instance, outcome: Outcome, *, include_gantt: bool) -> Schedule:
    number = instance.scale.number
    table = timetable(instance.line, outcome.sequence)
    machines = machine_summaries(instance, table)
    return Schedule(
        method=outcome.method,
        sequence=instance.ids(table.sequence),
        makespan=number(table.makespan),
        objective="makespan",
        objective_value=number(table.makespan),
        lower_bound=number(outcome.lower_bound),
        gap_percent=_gap_percent(table.makespan, outcome.lower_bound),
        proven_optimal=table.makespan == outcome.lower_bound,
        bottleneck=most_loaded(machines),
        candidates=[_candidate(instance, result) for result in outcome.candidates],
        machines=machines,
        jobs=_job_summaries(instance, table),
        gantt=_bars(instance, table) if include_gantt else None,
        history=outcome.history,
        stop_reason=outcome.stop_reason,
        warnings=[*instance.warnings, *outcome.warnings],
        solve_seconds=round(outcome.seconds, 6),
    )


def machine_summaries(instance: Instance, table: Timetable) -> list[MachineSummary]:
    number, span = instance.scale.number, table.makespan
    return [
        MachineSummary(
            id=machine, load=number(load), idle=number(span - load), utilization=share(load, span)
        )
        for machine, load in zip(instance.machines, instance.line.loads.tolist(), strict=True)
    ]


def most_loaded(machines: list[MachineSummary]) -> Bottleneck:
    machine = max(machines, key=lambda machine: machine.load)
    return Bottleneck(machine=machine.id, load=machine.load, utilization=machine.utilization)


def share(part: int, whole: int) -> float:
    return round(part / whole, 4) if whole else 0


def _gap_percent(value: int, bound: int) -> float:
    """Rounded up, so that only a proven optimum shows 0."""
    if bound == 0:
        return 100 if value else 0
    return math.ceil(10**6 * (value - bound) / bound) / 10**4


def _candidate(instance: Instance, result: Result) -> Candidate:
    makespan = instance.scale.number(result.makespan)
    pivot = None if result.pivot is None else instance.machines[result.pivot]
    return Candidate(
        method=result.method, makespan=makespan, objective_value=makespan, pivot_machine=pivot
    )


def _job_summaries(instance: Instance, table: Timetable) -> list[JobSummary]:
    starts, ends = table.starts[:, 0], table.ends[:, -1]
    waits = ends - starts - instance.line.totals[table.sequence]
    columns = map(instance.scale.numbers, (starts, ends, waits))
    return [
        JobSummary(id=job, start=start, end=end, waiting=waiting)
        for job, start, end, waiting in zip(instance.ids(table.sequence), *columns, strict=True)
    ]


def _bars(instance: Instance, table: Timetable) -> list[Bar]:
    jobs = instance.ids(table.sequence.repeat(instance.line.machines))
    starts, ends = map(instance.scale.numbers, (table.starts, table.ends))
    critical = critical_operations(table).ravel().tolist()
    kinds = repeat("processing")
    return list(map(Bar, jobs, cycle(instance.machines), kinds, starts, ends, critical))
