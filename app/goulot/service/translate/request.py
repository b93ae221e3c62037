"""Translates a request into the solver's model."""

from dataclasses import replace

import numpy as np

from goulot.flow.feasibility.deadlines import settle_deadlines
from goulot.flow.heuristics.table import HEURISTICS
from goulot.flow.line.in_force import Rule
from goulot.flow.line.model import Line
from goulot.schemas.flow_line import as_flow_line
from goulot.schemas.problem import has_deadlines, is_plain, job_ids, machine_ids, rows
from goulot.schemas.requests import (
    GOAL_NAMES,
    AdvanceRequest,
    EvaluateRequest,
    Request,
    SolveRequest,
    goals_of,
)
from goulot.schemas.wording import counted, some
from goulot.service.translate.baseline import baseline_instants, with_brief
from goulot.service.translate.coupling_remarks import remarks_on_couplings
from goulot.service.translate.extra_hours_remarks import remarks_on_extra_hours
from goulot.service.translate.facts.plain import PlainFacts, plain_facts
from goulot.service.translate.ids import initial_plan, start_of_record
from goulot.service.translate.instance import Instance
from goulot.service.translate.matrix import MatrixJobs
from goulot.service.translate.real_problem import RealProblem
from goulot.service.translate.remarks import (
    remarks_on,
    remarks_on_a_line,
    remarks_on_a_plan,
    remarks_on_routes,
    remarks_on_running_work,
)
from goulot.service.translate.routes import RoutedJobs
from goulot.service.translate.sizes import refuse_overflow
from goulot.service.translate.ticks import MAX_DECIMALS, Scale
from goulot.service.translate.units import NumberOrDate, whole_units
from goulot.service.translate.work import Work
from goulot.shop.model import LATE_JOBS, MAKESPAN, MAX_TARDINESS, MOVED_JOBS, TARDINESS, Shop


def translate(request: Request) -> Instance:
    goals, also = _goals(request), _other_instants(request)
    if also is None and is_plain(request.problem) and goals == (MAKESPAN,):
        return _bare_matrix(request)
    facts = plain_facts(request.problem)
    if facts.problem is not request.problem:
        request = request.model_copy(update={"problem": facts.problem})
    instance = _real(request, facts, goals, also or [])
    if MOVED_JOBS in goals and isinstance(request, SolveRequest | EvaluateRequest):
        shop = replace(instance.shop, initial_plan=initial_plan(instance, request))
        instance = replace(instance, work=replace(instance.work, shop=shop))
    if instance.shop.is_line and instance.line.has(Rule.BEGUN):
        settle_deadlines(instance.line)
    fields = vars(request)
    is_asked = fields.get("baseline") is not None or fields.get("direction") == "backward"
    return with_brief(instance) if is_asked or has_deadlines(request.problem) else instance


def _other_instants(request: Request) -> list[NumberOrDate] | None:
    """Those that a request has outside its problem, if it is of a kind that has any."""
    plan = vars(request).get("plan")
    starts = None if plan is None else list(map(start_of_record, plan))
    if isinstance(request, AdvanceRequest):
        return [(request.to, request.to_at), *(starts or ())]
    others = baseline_instants(request)
    return starts if others is None else [*others, *(starts or ())]


def _goals(request: Request) -> tuple[int, ...]:
    """To advance, plans are not compared, and so only the first goal matters."""
    goals = tuple(GOAL_NAMES.index(name) for name in goals_of(request))
    return goals[:1] if isinstance(request, AdvanceRequest) else goals


def _bare_matrix(request: Request) -> Instance:
    problem, times = request.problem, np.array(rows(request.problem), np.float64)
    scale = Scale.fitting(times)
    refuse_overflow(times, scale, None)
    line = Line(scale.ticks(times))
    machines = line.shop.operations.units
    work = Work(line.shop, job_ids(problem), machines + 1, machines, line.available)
    warnings = _rounding(scale.count_rounded(times))
    return Instance(request, work, scale, None, machine_ids(problem), warnings, line)


def _real(
    request: Request, facts: PlainFacts, goals: tuple[int, ...], also: list[NumberOrDate]
) -> Instance:
    as_line = None if facts.has_overlaps else as_flow_line(request.problem)
    problem, listed = as_line or request.problem, machine_ids(request.problem)
    machines, numbers = machine_ids(problem), {name: k for k, name in enumerate(listed)}
    places = [numbers[name] for name in machines]
    units = whole_units(problem, places)
    jobs = MatrixJobs(problem, units) if as_line else RoutedJobs(problem, units)
    part_times = jobs.part_times() if isinstance(jobs, RoutedJobs) else []
    real = RealProblem(problem, places, units, jobs.times, jobs.points_in_time + also, part_times)
    work = jobs.translated(real, goals)
    remarks = (
        remarks_on_routes(jobs.network) if isinstance(jobs, RoutedJobs) else remarks_on_a_line(real)
    )
    warnings = [*facts.warnings, *remarks, *work.warnings, *_warnings(real, work.shop)]
    warnings += [*remarks_on_couplings(real), *remarks_on_extra_hours(real)]
    warnings += remarks_on_running_work(real, work)
    if facts.has_overlaps and isinstance(request, SolveRequest):
        warnings += _methods_passed_over(request)
    warnings += remarks_on_a_plan(problem, vars(request).get("plan") or [])
    network = jobs.network if isinstance(jobs, RoutedJobs) else None
    return Instance(request, work, real.scale, real, machines, warnings, known_network=network)


def _methods_passed_over(request: SolveRequest) -> list[str]:
    named = [request.method] if request.method in HEURISTICS else request.portfolio or []
    cause = "several operations of one job are under way at once"
    return (
        [f"dispatching rules were used in place of {some(named)}, since {cause}"] if named else []
    )


def _warnings(real: RealProblem, shop: Shop) -> list[str]:
    busy = shop.operations.units[shop.operations.first_choices[shop.running]]
    warnings = list(remarks_on(real, set(busy.tolist())))
    has_dues = any(job.due is not None or job.due_at for job in real.jobs)
    if {*shop.goals} & {TARDINESS, LATE_JOBS, MAX_TARDINESS} and not has_dues:
        warnings.append("no job has a due date, so every sequence has a tardiness of 0")
    rounded = real.scale.count_rounded(real.numbers) + real.weight_scale.count_rounded(real.weights)
    return warnings + _rounding(rounded)


def _rounding(count: int) -> list[str]:
    return [f"rounded {counted(count, 'value')} to {MAX_DECIMALS} decimal places"] if count else []
