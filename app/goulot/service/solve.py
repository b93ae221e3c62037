"""Solve and evaluate."""

from collections.abc import Iterator

from goulot.heuristics.neh import as_neh_sees, reach
from goulot.heuristics.portfolio import run_all, winner
from goulot.heuristics.table import HEURISTICS
from goulot.jit import clock
from goulot.line.bounds.best import lower_bound
from goulot.schemas.requests import EvaluateRequest, SolveRequest, heuristics_of
from goulot.schemas.schedule import Schedule
from goulot.service.optimize import Controls, Search
from goulot.service.translate.instance import Instance, translate
from goulot.service.write_up.schedule import Outcome, write_up

_SEARCH_OPTIONS = (
    "time_limit_seconds",
    "max_iterations",
    "seed",
    "threads",
    "initial_sequence",
    "initial_queues",
)


def solve(request: SolveRequest, controls: Controls | None = None) -> Schedule:
    began = clock()
    instance = translate(request)
    line, above_average = instance.rest.line, request.phd_pivots == "above_average"
    results = run_all(line, heuristics_of(request), above_average=above_average)
    found = winner(results)
    outcome = Outcome(
        method=found.method,
        plan=found.solution.plan,
        lower_bound=lower_bound(line),
        seconds=clock() - began,
        candidates=results,
        warnings=list(_warnings(request, instance)),
    )
    if request.method == "optimize":
        outcome = Search(request, instance, outcome, began, controls or Controls()).run()
    return write_up(instance, outcome, request)


def evaluate(request: EvaluateRequest) -> Schedule:
    began = clock()
    instance = translate(request)
    given = instance.given(request.sequence, request.queues)
    assert given, "an evaluate request has a plan"
    outcome = Outcome("given", given.plan, lower_bound(instance.rest.line), clock() - began)
    return write_up(instance, outcome, request)


def _warnings(request: SolveRequest, instance: Instance) -> Iterator[str]:
    """An unused option is no error, because forms and generated clients send every field."""
    if request.portfolio and request.method in HEURISTICS:
        yield f"portfolio has no effect on the method {request.method}"
    if request.phd_pivots and "phd" not in heuristics_of(request):
        yield "phd_pivots has no effect, since phd did not run"
    for option in _SEARCH_OPTIONS:
        if request.method != "optimize" and getattr(request, option) is not None:
            yield f"{option} has no effect on the method {request.method}; use optimize"

    if "neh" in heuristics_of(request):
        line = as_neh_sees(instance.rest.line)
        if (last := reach(line)) < line.jobs:
            yield f"the line is large, so neh tried only the last {last} positions for each job"
