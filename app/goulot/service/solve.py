"""Solve and evaluate."""

from collections.abc import Iterator

from goulot.heuristics.portfolio import run_all, winner
from goulot.heuristics.table import HEURISTICS
from goulot.jit import clock
from goulot.line.bounds import lower_bound
from goulot.schemas.requests import EvaluateRequest, SolveRequest, heuristics_of
from goulot.schemas.schedule import Schedule
from goulot.service.instance import translate
from goulot.service.optimize import Controls, optimize
from goulot.service.schedule import Outcome, write_up

_SEARCH_OPTIONS = ("time_limit_seconds", "max_iterations", "seed", "threads", "initial_sequence")


def solve(request: SolveRequest, controls: Controls | None = None) -> Schedule:
    began = clock()
    instance = translate(request.problem)
    above_average = request.phd_pivots == "above_average"
    results = run_all(instance.line, heuristics_of(request), above_average=above_average)
    found = winner(results)
    outcome = Outcome(
        method=found.method,
        sequence=found.sequence,
        lower_bound=lower_bound(instance.line),
        seconds=clock() - began,
        candidates=results,
        warnings=list(_unused_options(request)),
    )
    if request.method == "optimize":
        outcome = optimize(request, instance, outcome, began, controls or Controls())
    return write_up(instance, outcome, include_gantt=request.include_gantt)


def evaluate(request: EvaluateRequest) -> Schedule:
    began = clock()
    instance = translate(request.problem)
    sequence = instance.permutation(request.sequence)
    outcome = Outcome("given", sequence, lower_bound(instance.line), clock() - began)
    return write_up(instance, outcome, include_gantt=request.include_gantt)


def _unused_options(request: SolveRequest) -> Iterator[str]:
    """Warnings and not errors, because forms and generated clients tend to send every field."""
    if request.portfolio and request.method in HEURISTICS:
        yield f"portfolio has no effect on the method {request.method}"
    if request.phd_pivots and "phd" not in heuristics_of(request):
        yield "phd_pivots has no effect, since phd did not run"
    for option in _SEARCH_OPTIONS:
        if request.method != "optimize" and getattr(request, option) is not None:
            yield f"{option} has no effect on the method {request.method}; use optimize"
