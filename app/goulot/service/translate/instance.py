"""A problem translated for the solver, with what it takes to translate the answer back."""

from dataclasses import dataclass
from datetime import datetime
from fractions import Fraction
from functools import cached_property

import numpy as np

from goulot.errors import refusal
from goulot.line.arrays import Ints, Permutation
from goulot.line.in_force import Rule
from goulot.line.model import Line
from goulot.line.objective import Solution, solution_for, solution_of
from goulot.line.plan import Plan, plan_of, queues_of
from goulot.line.reduction import Remainder, after_frozen
from goulot.line.rules import FLOW_TIME, MAKESPAN, TARDINESS
from goulot.line.timing import listed_order, timetable
from goulot.schemas.problem import is_plain, job_ids, machine_ids, rows
from goulot.schemas.queue import Queue
from goulot.schemas.requests import Request
from goulot.schemas.wording import counted
from goulot.service.translate.real_line import RealLine
from goulot.service.translate.sizes import refuse_overflow
from goulot.service.translate.ticks import MAX_DECIMALS, Scale
from goulot.service.translate.timeline import HORIZON_YEARS, Timeline

_OBJECTIVES = {"makespan": MAKESPAN, "total_flow_time": FLOW_TIME, "total_tardiness": TARDINESS}


@dataclass(frozen=True)
class Instance:
    request: Request
    line: Line
    rest: Remainder
    """What is left to sequence."""
    scale: Scale
    real: RealLine | None
    jobs: list[str]
    machines: list[str]
    warnings: list[str]

    @cached_property
    def units(self) -> list[str]:
        return [unit.id for unit in self.real.units] if self.real else self.machines

    @property
    def has_queues(self) -> bool:
        return self.line.has(Rule.UNITS | Rule.OVERTAKING)

    def given(self, sequence: list[str] | None, queues: list[Queue] | None) -> Solution | None:
        """A caller's plan, as far as it concerns what is left to sequence. Queues come first."""
        rest, numbers = self.rest, _numbered(self.jobs)
        if sequence and not queues:
            whole = Plan.common(_indices(sequence, numbers))
            return solution_for(rest.line, rest.part(whole).sequence)
        if not queues:
            return None
        firsts = self.line.rules.first_units.tolist()
        only_units = {
            name: self.units[first] for name, first in zip(self.machines, firsts, strict=False)
        }
        by_unit = {queue.unit or only_units[queue.machine]: queue.jobs for queue in queues}
        whole = plan_of(
            self.line, [_indices(by_unit.get(unit, []), numbers) for unit in self.units]
        )
        return solution_of(rest.line, rest.part(whole))

    def queues(self, plan: Plan) -> list[Queue] | None:
        """Of a plan of all jobs, on a line whose plans are more than a sequence."""
        if not self.has_queues:
            return None
        machines = [self.machines[k] for k in self.line.machines_of_units.tolist()]
        return [
            Queue.model_construct(machine=machine, unit=unit, jobs=self.ids(jobs))
            for machine, unit, jobs in zip(
                machines, self.units, queues_of(self.line, plan), strict=True
            )
        ]

    def sequence(self, plan: Plan) -> list[str]:
        """Of a plan of all jobs, as a schedule lists them."""
        if not self.has_queues:
            return self.ids(plan.sequence)
        return self.ids(listed_order(self.line, timetable(self.line, plan)))

    def ids(self, sequence: Permutation) -> list[str]:
        return [self.jobs[job] for job in sequence.tolist()]

    def weighted(self, ticks: int | Fraction) -> float:
        decimals = self.real.weight_scale.decimals if self.real else 0
        return Scale(self.scale.decimals + decimals, self.scale.parts).number(ticks)

    def value(self, ticks: int | Fraction) -> float:
        """Of the objective."""
        is_time = self.line.rules.objective == MAKESPAN
        return self.scale.number(ticks) if is_time else self.weighted(ticks)

    def moments(self, ticks: Ints) -> list[datetime | None]:
        """None if the problem has no start, and for a time beyond what a date can show."""
        if not (self.real and self.real.timeline):
            return [None] * len(ticks)
        timeline, tick = self.real.timeline, self.real.microseconds_per_tick
        distinct, places = np.unique_inverse(ticks)
        moments = [timeline.moment(each * tick) for each in distinct.tolist()]
        return [moments[place] for place in places.tolist()]

    def refuse_past_horizon(self, makespan: int) -> None:
        limits = {"what stays exact; round the times or use a larger unit": self.scale.most_ticks}
        if self.real and self.real.timeline:
            tick = self.real.microseconds_per_tick
            limits["the year 9998"] = self.real.timeline.end // tick
            if self.real.has_calendar:
                calendars = f"the {HORIZON_YEARS} years from start that calendars cover"
                limits[f"{calendars}; check time_unit and the shifts"] = (
                    Timeline.calendar_end // tick
                )
        horizon = min(limits, key=limits.__getitem__)
        if makespan > limits[horizon]:
            message = f"the work does not fit the horizon: it would end beyond {horizon}"
            raise refusal("/problem", message, "limit_exceeded")


def translate(request: Request) -> Instance:
    problem = request.problem
    times = np.array(rows(problem), np.float64)
    real = (
        None if is_plain(problem) and request.objective == "makespan" else RealLine(problem, times)
    )
    times, scale = (real.times, real.scale) if real else (times, Scale.fitting(times))
    jobs = job_ids(problem)
    frozen = _indices(problem.frozen or [], _numbered(jobs))
    rules = real.rules(_OBJECTIVES[request.objective], frozen) if real else None
    refuse_overflow(times, scale, rules)

    line = Line(scale.ticks(times), rules)
    rest = after_frozen(line)
    warnings = _warnings(line, real, scale.count_rounded(real.numbers if real else times))
    return Instance(request, line, rest, scale, real, jobs, machine_ids(problem), warnings)


def _numbered(ids: list[str]) -> dict[str, int]:
    return {name: number for number, name in enumerate(ids)}


def _indices(ids: list[str], numbers: dict[str, int]) -> Ints:
    return np.array([numbers[name] for name in ids], np.int64)


def _warnings(line: Line, real: RealLine | None, rounded: int) -> list[str]:
    warnings: list[str] = []
    if real:
        rounded += real.weight_scale.count_rounded(real.weights)
        warnings += real.unused_fields()
        has_dues = any(job.due is not None or job.due_at for job in real.jobs)
        if line.rules.objective == TARDINESS and not has_dues:
            warnings.append("no job has a due date, so every sequence has a tardiness of 0")
    if rounded:
        warnings.append(f"rounded {counted(rounded, 'value')} to {MAX_DECIMALS} decimal places")
    return warnings
