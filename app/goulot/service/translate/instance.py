"""A problem translated for the solver, with what it takes to translate the answer back."""

from dataclasses import dataclass
from datetime import datetime
from fractions import Fraction

import numpy as np

from goulot.errors import refusal
from goulot.line.arrays import Floats, Ints, Permutation
from goulot.line.model import Line
from goulot.line.objective import Solution, solution_for
from goulot.line.plan import Plan
from goulot.line.reduction import Remainder, after_frozen
from goulot.line.rules import FLOW_TIME, MAKESPAN, TARDINESS, Rules
from goulot.schemas.problem import Problem, is_plain, job_ids, machine_ids, rows
from goulot.schemas.requests import Request
from goulot.schemas.wording import counted
from goulot.service.translate.real_line import RealLine, unused_fields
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

    def permutation(self, ids: list[str]) -> Permutation:
        return _indices(ids, self.jobs)

    def solution_for(self, ids: list[str]) -> Solution:
        """Of what is left to sequence."""
        sequence = self.rest.part(Plan.common(self.permutation(ids))).sequence
        return solution_for(self.rest.line, sequence)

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
        """All None if the problem has no start."""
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
    scale = real.scale if real else Scale.fitting(times)
    jobs = job_ids(problem)
    frozen = _indices(problem.frozen or [], jobs)
    rules = real.rules(_OBJECTIVES[request.objective], frozen) if real else None
    _refuse_overflow(times, scale, rules)

    line = Line(scale.ticks(times), rules)
    rest = after_frozen(line)
    warnings = _warnings(problem, line, real, scale.count_rounded(real.numbers if real else times))
    return Instance(request, line, rest, scale, real, jobs, machine_ids(problem), warnings)


def _indices(ids: list[str], among: list[str]) -> Ints:
    index = {name: number for number, name in enumerate(among)} if ids else {}
    return np.array([index[name] for name in ids], np.int64)


def _warnings(problem: Problem, line: Line, real: RealLine | None, rounded: int) -> list[str]:
    warnings: list[str] = []
    if real:
        rounded += real.weight_scale.count_rounded(real.weights)
        warnings += unused_fields(problem)
        has_dues = any(job.due is not None or job.due_at for job in real.jobs)
        if line.rules.objective == TARDINESS and not has_dues:
            warnings.append("no job has a due date, so every sequence has a tardiness of 0")
    if rounded:
        warnings.append(f"rounded {counted(rounded, 'value')} to {MAX_DECIMALS} decimal places")
    return warnings


def _refuse_overflow(times: Floats, scale: Scale, rules: Rules | None) -> None:
    """Every end must be exact as a double, and the heuristics' weighted sums fit 62 bits."""
    with np.errstate(over="ignore"):
        work = longest = min(times.sum(), times.max(axis=1).sum() + times.max(axis=0).sum())
    if rules:
        delays = len(times) * float(rules.changeovers.times.max()) + rules.transfers.sum(
            dtype=float
        )
        waits = max(rules.releases.max(), rules.available.max(), -rules.dues.min())
        longest += (delays + waits) / scale.per_unit
    for length, most_ticks in ((longest, scale.most_ticks), (work, 2**61 / times.shape[1] ** 2)):
        if length > (limit := most_ticks / scale.per_unit):
            cause, cure = (
                counted(scale.decimals, "decimal place"),
                "round the times or use a larger unit",
            )
            if scale.parts > 3600:
                cause, cure = "dates to a fraction of a second", "give dates in whole seconds"
            raise refusal(
                "/problem",
                f"the times are too large to stay exact: they span {length:.3g}, and with {cause} "
                f"the limit is {limit:.3g}; {cure}",
                "limit_exceeded",
            )
