"""What must hold for a request as a whole: its shape, its ids and its methods."""

from collections import Counter
from collections.abc import Iterator
from itertools import islice

from goulot.errors import MAX_FAULTS, Fault
from goulot.flow.heuristics.table import HEURISTICS
from goulot.schemas.baseline import with_the_enquiry
from goulot.schemas.checks.line import real_line_faults, twin_faults, unknown_or_repeated
from goulot.schemas.checks.planning import planning_faults
from goulot.schemas.checks.progress import progress_faults, running_faults
from goulot.schemas.checks.queues import plan_faults, queue_faults
from goulot.schemas.checks.replanning import enquiry_faults, in_the_enquiry, replanning_faults
from goulot.schemas.checks.resources import resource_faults
from goulot.schemas.checks.routes import network_faults, route_faults, shape_faults
from goulot.schemas.checks.units import unit_faults
from goulot.schemas.flow_line import why_not_for_heuristics
from goulot.schemas.problem import (
    Problem,
    goes_by_operation,
    has_deadlines,
    job_ids,
    machine_ids,
    rows,
)
from goulot.schemas.progress import finished_jobs
from goulot.schemas.requests import (
    AdvanceRequest,
    EvaluateRequest,
    ProblemExport,
    PromiseRequest,
    Request,
    SolveRequest,
    heuristics_of,
)
from goulot.schemas.wording import counted, pointer, shown, some


def inconsistencies(request: Request) -> Iterator[Fault]:
    problem = request.problem
    if (problem.processing_times is None) == (problem.jobs is None):
        yield Fault("/problem", "the problem needs exactly one of processing_times and jobs")
        return
    if not isinstance(request, PromiseRequest):
        yield from _inconsistencies(request)
        return
    yield from enquiry_faults(request)
    whole = request.model_copy(update={"problem": with_the_enquiry(request)})
    yield from (in_the_enquiry(request, fault) for fault in _inconsistencies(whole))


def _inconsistencies(request: Request) -> Iterator[Fault]:
    problem = request.problem
    if faults := list(islice(shape_faults(problem), MAX_FAULTS)):
        yield from faults
        return
    faults = list(islice(_problem_faults(problem), MAX_FAULTS))
    is_routed = goes_by_operation(problem)
    if is_routed:
        faults += islice(route_faults(problem), MAX_FAULTS)
        faults = faults or list(islice(network_faults(problem), MAX_FAULTS))
    faults = faults or list(islice(running_faults(problem), MAX_FAULTS))
    yield from faults
    yield from _goal_faults(request)
    if isinstance(request, ProblemExport):
        yield from () if faults else planning_faults(problem, request.plan, request.pinned or [])
        return
    if faults and is_routed:
        return
    for prefix in ("", "initial_"):
        yield from _plan_faults(request, prefix, may_check_queues=not faults)
    if not faults:
        yield from replanning_faults(request)
    if isinstance(request, AdvanceRequest):
        yield from _target_faults(request)


def _target_faults(request: AdvanceRequest) -> Iterator[Fault]:
    if request.to is None and not request.to_at:
        yield Fault("/to", "to is required, or to_at in its place")
    yield from twin_faults(request.problem, request, "", "the request", "to")


def _problem_faults(problem: Problem) -> Iterator[Fault]:
    yield from _ragged_rows(problem)
    yield from _duplicates("job", [job.id for job in problem.jobs or ()])
    yield from _duplicates("machine", [machine.id for machine in problem.machines or ()])
    if problem.model_fields_set != {"processing_times"}:
        yield from real_line_faults(problem)
        yield from unit_faults(problem)
        yield from resource_faults(problem)
        yield from progress_faults(problem)


def _goal_faults(request: Request) -> Iterator[Fault]:
    goals = request.goals or []
    if goals and "objective" in request.model_fields_set:
        yield Fault("/goals", "give goals or objective, not both")
    for index, goal in enumerate(goals):
        if goal in goals[:index]:
            yield Fault(pointer("goals", index), f"goals names {goal} more than once")
    if "moved_jobs" not in goals or vars(request).get("baseline") is not None:
        return
    if isinstance(request, SolveRequest | EvaluateRequest):
        if request.initial_sequence is None and request.initial_queues is None:
            message = (
                "moved_jobs needs a baseline, initial_sequence or initial_queues to count against"
            )
            yield Fault("/goals", message)
    elif goals[0] == "moved_jobs" and not isinstance(request, ProblemExport):
        yield Fault("/goals/0", "moved_jobs cannot be the first goal here, since no job moves")


def _plan_faults(request: Request, prefix: str, *, may_check_queues: bool) -> Iterator[Fault]:
    problem, leaves_out_new = request.problem, bool(prefix and request.goals)
    sequence, queues = vars(request).get(f"{prefix}sequence"), vars(request).get(f"{prefix}queues")
    if (plan := vars(request).get(f"{prefix}plan")) is not None:
        if sequence is not None or queues is not None:
            yield Fault("/plan", "give only one of sequence, queues and plan")
        elif may_check_queues:
            yield from plan_faults(problem, plan)
    elif sequence is not None and queues is not None:
        yield Fault(f"/{prefix}queues", f"give {prefix}sequence or {prefix}queues, not both")
    elif sequence is not None:
        jobs, finished = job_ids(problem), finished_jobs(problem)
        optional = set(jobs) if leaves_out_new else finished
        yield from _not_a_permutation(sequence, jobs, optional, f"{prefix}sequence")
        frozen, left = (
            [j for j in each if j not in finished] for each in (problem.frozen or [], sequence)
        )
        if left and not prefix and left[: len(frozen)] != frozen:
            yield Fault("/sequence", f"sequence must begin with the frozen jobs: {some(frozen)}")
    elif queues is not None and may_check_queues:
        yield from queue_faults(problem, queues, f"{prefix}queues", leaves_out_new=leaves_out_new)
    elif queues is None and not prefix and isinstance(request, EvaluateRequest | AdvanceRequest):
        yield Fault("/sequence", "sequence is required, or queues or plan in its place")


def unfit_methods(request: SolveRequest) -> Iterator[Fault]:
    """Refuse a method that does not apply or would take too long, and name some that would work."""
    problem = request.problem
    named = [request.method] if request.method in HEURISTICS else request.portfolio
    if not named:  # The default portfolio takes a problem of any size.
        return
    if request.method in HEURISTICS and (request.baseline or has_deadlines(problem)):
        what, more = ("a baseline", ", repair") if request.baseline else ("deadlines", "")
        yield Fault(
            "/method", f"{request.method} cannot plan with {what}; use best_of{more} or optimize"
        )
        return
    if reason := why_not_for_heuristics(problem):
        yield Fault(
            "/method" if request.method in HEURISTICS else "/portfolio",
            f"{named[0]} {reason}; use best_of or optimize, without a portfolio",
        )
        return
    jobs, machines = len(rows(problem)), len(machine_ids(problem))
    for name in heuristics_of(request):
        method = HEURISTICS[name]
        if method.fits(jobs, machines):
            continue
        if method.max_jobs and jobs > method.max_jobs:
            reason = f"{counted(method.max_jobs, 'job')} but the problem has {jobs:,}"
        else:
            reason = f"{method.max_machines} machines but the line has {machines}"
        where = "/method" if name == request.method else "/portfolio"
        yield Fault(where, f"{name} takes at most {reason}; use neh, phd, cds or best_of")


def _ragged_rows(problem: Problem) -> Iterator[Fault]:
    matrix = rows(problem)
    widths = Counter(map(len, matrix))
    del widths[0]  # These jobs have routes of their own.
    machines = len(problem.machines) if problem.machines else widths.most_common(1)[0][0]
    if widths.keys() <= {machines}:
        return

    hint = ""
    if len(widths) == 1 and len(matrix) == machines:
        hint = "; the matrix would fit transposed: rows are jobs and columns are machines"
    for index, (job, row) in enumerate(zip(job_ids(problem), matrix, strict=True)):
        if row and len(row) != machines:
            where = (
                ("jobs", index, "processing_times") if problem.jobs else ("processing_times", index)
            )
            yield Fault(
                pointer("problem", *where),
                f"job {job} has {counted(len(row), 'processing time')} "
                f"but the line has {counted(machines, 'machine')}{hint}",
            )


def _duplicates(kind: str, ids: list[str]) -> Iterator[Fault]:
    seen: set[str] = set()
    for index, name in enumerate(ids):
        if name in seen:
            where = pointer("problem", f"{kind}s", index, "id")
            yield Fault(where, f"duplicate {kind} id {shown(name)}: each {kind} needs its own")
        seen.add(name)


def _not_a_permutation(
    sequence: list[str], jobs: list[str], optional: set[str], field: str
) -> Iterator[Fault]:
    yield from unknown_or_repeated(sequence, jobs, "job", field)
    seen = {*sequence, *optional}
    if missing := [job for job in jobs if job not in seen]:
        jobs_missing = counted(len(missing), "job")
        yield Fault(pointer(field), f"{field} is missing {jobs_missing}: {some(missing)}")
