"""A problem translated for the solver, with what it takes to translate the answer back."""

from dataclasses import dataclass, field
from datetime import datetime
from fractions import Fraction
from functools import cached_property

import numpy as np

from goulot.flow.reduction import Remainder, after_frozen
from goulot.interruption import give_up_if_abandoned
from goulot.last_check.demands import Demands, demands_of
from goulot.schemas.problem import is_plain, job_ids, machine_ids, rows
from goulot.schemas.progress import finished_jobs
from goulot.schemas.queue import Queue
from goulot.schemas.requests import (
    GOAL_NAMES,
    AdvanceRequest,
    EvaluateRequest,
    Request,
    SolveRequest,
    goals_of,
)
from goulot.schemas.wording import counted
from goulot.service.translate import begun
from goulot.service.translate.horizon import Horizon, horizon_of
from goulot.service.translate.ids import indices, initial_places
from goulot.service.translate.real_line import RealLine
from goulot.service.translate.remarks import remarks_on
from goulot.service.translate.sizes import refuse_overflow
from goulot.service.translate.ticks import MAX_DECIMALS, Scale
from goulot.shop.arrays import FOREVER, Flags, Ints, Permutation
from goulot.shop.in_force import QUEUES, Rule
from goulot.shop.model import Line
from goulot.shop.plan import Plan, queues_of
from goulot.shop.rules import (
    FLOW_TIME,
    LATE_JOBS,
    MAKESPAN,
    MAX_TARDINESS,
    MOVED_JOBS,
    ON_UNIT,
    TARDINESS,
    for_jobs,
)
from goulot.shop.timing.holding.deadlines import settle_deadlines
from goulot.shop.timing.timer import listed_order, timetable
from goulot.shop.timing.timetable import Timetable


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
    available: Ints
    """[unit]: as the problem has it, before any running operation."""
    wait_limits: dict[str, int] = field(default_factory=dict)
    """By when `max_wait` wants each begun job to go on, even if it cannot."""

    @cached_property
    def units(self) -> list[str]:
        return [unit.id for unit in self.real.units] if self.real else self.machines

    @cached_property
    def horizon(self) -> Horizon:
        return self.real.horizon if self.real else horizon_of(self.scale, None, 1, False)

    @cached_property
    def demands(self) -> Demands:
        """For the last check, which does not rely on `line`."""
        return demands_of(self.request.problem)

    @cached_property
    def places_in_problem(self) -> Ints:
        """[job]: the line has no finished jobs, and so numbers the others anew."""
        if not self.real:
            return np.arange(len(self.jobs))
        places = {job.id: place for place, job in enumerate(self.real.jobs)}
        return np.array([places[job] for job in self.jobs])

    @property
    def has_queues(self) -> bool:
        return self.line.has(QUEUES)

    @cached_property
    def numbers(self) -> dict[str, int]:
        """Of the jobs that are not finished."""
        return {job: number for number, job in enumerate(self.jobs) if self._is_left[number]}

    @cached_property
    def _is_left(self) -> Flags:
        return np.asarray(self.line.operations.any(axis=1))

    def queues(self, plan: Plan) -> list[Queue] | None:
        """Of a plan of all jobs, on a line whose plans are more than a sequence."""
        if not self.has_queues:
            return None
        line, queues = self.line, queues_of(self.line, plan)
        for job in line.running[0].tolist():
            unit = line.rules.begun[job, ON_UNIT]
            queues[unit] = np.r_[job, queues[unit]]
        return [
            Queue.model_construct(machine=self.machines[k], unit=unit, jobs=self.ids(jobs))
            for k, unit, jobs in zip(line.machines_of_units, self.units, queues, strict=True)
        ]

    def sequence(self, plan: Plan) -> list[str]:
        """Of a plan of all jobs, as a schedule lists them."""
        if not self.has_queues:
            return self.ids(plan.sequence[self._is_left[plan.sequence]])
        return self.ids(self.listed(timetable(self.line, plan)))

    def listed(self, table: Timetable) -> Permutation:
        order = listed_order(self.line, table)
        return order[self._is_left[order]]

    def ids(self, sequence: Permutation) -> list[str]:
        return [self.jobs[job] for job in sequence.tolist()]

    def weighted(self, ticks: int | Fraction) -> float:
        decimals = self.real.weight_scale.decimals if self.real else 0
        return Scale(self.scale.decimals + decimals, self.scale.parts).number(ticks)

    def value(self, ticks: int | Fraction, goal: int | None = None) -> float:
        """Of a goal, by default the first."""
        goal = self.line.rules.objective if goal is None else goal
        if goal in (FLOW_TIME, TARDINESS):
            return self.weighted(ticks)
        if goal == LATE_JOBS and self.real:
            return self.real.weight_scale.number(ticks)
        return float(ticks) if goal == MOVED_JOBS else self.scale.number(ticks)

    def moments(self, ticks: Ints) -> list[datetime | None]:
        """None if the problem has no start, and for a time beyond what a date can show."""
        if not (self.real and self.real.timeline):
            return [None] * len(ticks)
        give_up_if_abandoned()
        timeline, tick = self.real.timeline, self.real.microseconds_per_tick
        distinct, places = np.unique_inverse(ticks)
        moments = [timeline.moment(each * tick) for each in distinct.tolist()]
        return [moments[place] for place in places.tolist()]


def translate(request: Request) -> Instance:
    problem, jobs = request.problem, job_ids(request.problem)
    times = np.array(rows(problem), np.float64)
    also = [(request.to, request.to_at)] if isinstance(request, AdvanceRequest) else []
    goals = _goals(request)
    if is_plain(problem) and goals == [MAKESPAN] and not also:
        scale = Scale.fitting(times)
        refuse_overflow(times, scale, None)
        line = Line(scale.ticks(times))
        warnings = _warnings(line, None, scale.count_rounded(times))
        return Instance(
            request,
            line,
            after_frozen(line),
            scale,
            None,
            jobs,
            machine_ids(problem),
            warnings,
            line.rules.available,
        )

    real, finished = RealLine(problem, times, also), finished_jobs(problem)
    rules = real.rules(goals)
    available = rules.available.copy()
    refuse_overflow(np.vstack([real.times, real.remaining_times]), real.scale, rules)
    limits = {
        jobs[fact.job]: begun.apply(fact, rules, real.units, real.ticks, real.downtimes)
        for fact in real.facts
    }

    # If all are finished one stays, with nothing to do, since the solver needs a job.
    left = [number for number, job in enumerate(jobs) if job not in finished] or [0]
    jobs = [jobs[number] for number in left]
    numbers = {job: number for number, job in enumerate(jobs)}
    rules = for_jobs(rules, np.array(left))._replace(frozen=indices(problem.frozen or [], numbers))
    if MOVED_JOBS in goals and isinstance(request, SolveRequest | EvaluateRequest):
        rules = rules._replace(initial_places=initial_places(request, rules, numbers))
    if jobs[0] in finished:
        rules.dues[0] = FOREVER
    line = Line(real.scale.ticks(real.times[left]), rules)
    if line.has(Rule.BEGUN):
        settle_deadlines(line)
    warnings = _warnings(line, real, real.scale.count_rounded(real.numbers))
    return Instance(
        request,
        line,
        after_frozen(line),
        real.scale,
        real,
        jobs,
        machine_ids(problem),
        warnings,
        available,
        limits,
    )


def _goals(request: Request) -> list[int]:
    """Only solve and evaluate compare plans, so only they need more than the first."""
    goals = [GOAL_NAMES.index(name) for name in goals_of(request)]
    return goals if isinstance(request, SolveRequest | EvaluateRequest) else goals[:1]


def _warnings(line: Line, real: RealLine | None, rounded: int) -> list[str]:
    warnings: list[str] = []
    if real:
        rounded += real.weight_scale.count_rounded(real.weights)
        warnings += remarks_on(real)
        has_dues = any(job.due is not None or job.due_at for job in real.jobs)
        if {*line.goals} & {TARDINESS, LATE_JOBS, MAX_TARDINESS} and not has_dues:
            warnings.append("no job has a due date, so every sequence has a tardiness of 0")
    if rounded:
        warnings.append(f"rounded {counted(rounded, 'value')} to {MAX_DECIMALS} decimal places")
    return warnings
