"""Translates a request into the solver's model."""

from dataclasses import replace

import numpy as np

from goulot.flow.feasibility.deadlines import settle_deadlines
from goulot.flow.line.in_force import Rule
from goulot.flow.line.model import Line, line_of
from goulot.schemas.problem import allows_overtaking, is_plain, job_ids, machine_ids, rows
from goulot.schemas.progress import finished_jobs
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
from goulot.service.translate.ids import indices, initial_plan
from goulot.service.translate.instance import Instance
from goulot.service.translate.real_line import RealLine
from goulot.service.translate.remarks import remarks_on
from goulot.service.translate.sizes import refuse_overflow
from goulot.service.translate.ticks import MAX_DECIMALS, Scale
from goulot.shop.arrays import Floats
from goulot.shop.model import LATE_JOBS, MAKESPAN, MAX_TARDINESS, MOVED_JOBS, TARDINESS, Shop


def translate(request: Request) -> Instance:
    problem, goals = request.problem, _goals(request)
    times = np.array(rows(problem), np.float64)
    if isinstance(request, AdvanceRequest):
        return _real(request, RealLine(problem, times, [(request.to, request.to_at)]), goals)
    if is_plain(problem) and goals == (MAKESPAN,):
        return _bare_matrix(request, times)
    return _real(request, RealLine(problem, times, []), goals)


def _goals(request: Request) -> tuple[int, ...]:
    """To advance, plans are not compared, and so only the first goal matters."""
    goals = tuple(GOAL_NAMES.index(name) for name in goals_of(request))
    return goals[:1] if isinstance(request, AdvanceRequest) else goals


def _bare_matrix(request: Request, times: Floats) -> Instance:
    scale = Scale.fitting(times)
    refuse_overflow(times, scale, None)
    line = Line(scale.ticks(times))
    return Instance(
        request=request,
        line=line,
        scale=scale,
        real=None,
        jobs=job_ids(request.problem),
        machines=machine_ids(request.problem),
        warnings=_rounding(scale.count_rounded(times)),
        available=line.available,
    )


def _real(request: Request, real: RealLine, goals: tuple[int, ...]) -> Instance:
    problem, finished = request.problem, finished_jobs(request.problem)
    # If all jobs are finished one stays, with nothing to do, since the solver needs a job.
    left = np.array([row for row, job in enumerate(real.jobs) if job.id not in finished] or [0])
    numbers = {real.jobs[row].id: number for number, row in enumerate(left.tolist())}
    operations, first_operations = real.operations(left)
    shop = Shop(
        operations=operations,
        jobs=real.job_table(left, first_operations),
        plant=real.plant(),
        goals=goals,
        overtaking=allows_overtaking(problem),
        frozen=indices(problem.frozen or [], numbers),
    )
    refuse_overflow(np.vstack([real.times, real.remaining_times]), real.scale, shop)
    if MOVED_JOBS in goals and isinstance(request, SolveRequest | EvaluateRequest):
        shop = replace(shop, initial_plan=initial_plan(request, shop, numbers))

    available = shop.plant.available.copy()
    wait_limits = {
        name: begun.apply(fact, shop, numbers[name], real.units, real.ticks, real.downtimes)
        for fact in real.facts
        if (name := real.jobs[fact.job].id) in numbers
    }
    if (line := line_of(shop)).has(Rule.BEGUN):
        settle_deadlines(line)
    return Instance(
        request=request,
        line=line,
        scale=real.scale,
        real=real,
        jobs=list(numbers),
        machines=machine_ids(problem),
        warnings=_warnings(real, goals),
        available=available,
        wait_limits=wait_limits,
    )


def _warnings(real: RealLine, goals: tuple[int, ...]) -> list[str]:
    warnings = list(remarks_on(real))
    has_dues = any(job.due is not None or job.due_at for job in real.jobs)
    if {*goals} & {TARDINESS, LATE_JOBS, MAX_TARDINESS} and not has_dues:
        warnings.append("no job has a due date, so every sequence has a tardiness of 0")
    rounded = real.scale.count_rounded(real.numbers) + real.weight_scale.count_rounded(real.weights)
    return warnings + _rounding(rounded)


def _rounding(count: int) -> list[str]:
    return [f"rounded {counted(count, 'value')} to {MAX_DECIMALS} decimal places"] if count else []
