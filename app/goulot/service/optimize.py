"""The method `optimize`: search on from what the heuristics found."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from threading import Event

from goulot.heuristics.portfolio import Result, winner
from goulot.jit import clock
from goulot.line.timing import makespan
from goulot.schemas.requests import SolveRequest
from goulot.schemas.schedule import Improvement, Progress
from goulot.search.optimize import improve
from goulot.search.team import Limits, Standing
from goulot.search.worker import Solution
from goulot.service.instance import Instance
from goulot.service.schedule import Outcome
from goulot.settings import SolverSettings

_DEFAULT_SECONDS = 1
_MOST_DEFAULT_THREADS = 8
"""Between kernel calls a worker holds the GIL, so many more would queue for it."""


@dataclass(frozen=True)
class Controls:
    """What the caller of a search decides, outside the request."""

    settings: SolverSettings | None = None
    """Default: read from the environment."""
    max_seconds: float = math.inf
    on_improvement: Callable[[Progress], object] | None = None
    stop: Event = field(default_factory=Event)


def optimize(
    request: SolveRequest, instance: Instance, start: Outcome, began: float, controls: Controls
) -> Outcome:
    line, number = instance.line, instance.scale.number
    candidates = list(start.candidates)
    if request.initial_sequence:  # It goes first, so that a tie leaves the caller's plan alone.
        sequence = instance.permutation(request.initial_sequence)
        candidates.insert(0, Result("initial_sequence", sequence, makespan(line, sequence)))
    first = winner(candidates)
    history: list[Improvement] = []

    def report(standing: Standing) -> None:
        step = Improvement(seconds=round(standing.at - began, 6), value=number(standing.best.value))
        history.append(step)
        if controls.on_improvement:
            ids, bound = instance.ids(standing.best.sequence), number(standing.bound)
            controls.on_improvement(Progress(**dict(step), lower_bound=bound, sequence=ids))

    standing = Standing(Solution(first.sequence, first.makespan), start.lower_bound, clock())
    report(standing)
    limits = _limits(request, began, controls)
    standing = improve(line, standing, limits, report)

    reason, warnings = _stop_reason(standing, limits), list(start.warnings)
    if request.max_iterations and reason == "time_limit":
        warnings.append("time ran out before max_iterations, so the answer may not be repeatable")
    return replace(
        start,
        method="optimize",
        sequence=standing.best.sequence,
        lower_bound=standing.bound,
        seconds=clock() - began,
        candidates=[*candidates, Result("optimize", standing.best.sequence, standing.best.value)],
        warnings=warnings,
        history=history,
        stop_reason=reason,
    )


def _limits(request: SolveRequest, began: float, controls: Controls) -> Limits:
    settings = controls.settings or SolverSettings()
    default = math.inf if request.max_iterations else _DEFAULT_SECONDS
    return Limits(
        deadline=began + min(request.time_limit_seconds or default, controls.max_seconds),
        iterations=request.max_iterations,
        stop=controls.stop,
        seed=request.seed or 0,
        threads=request.threads or min(settings.cores, _MOST_DEFAULT_THREADS),
        cores=settings.cores,
        memory=settings.beam_memory_mb * 2**20,
    )


def _stop_reason(standing: Standing, limits: Limits) -> str:
    if standing.proven:
        return "proven_optimal"
    if limits.stop.is_set():
        return "stopped"
    return "time_limit" if clock() >= limits.deadline else "max_iterations"
