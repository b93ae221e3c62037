"""The method `optimize`: search on from what the heuristics found."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from threading import Event

from goulot.heuristics.portfolio import Result, winner
from goulot.jit import clock
from goulot.line.objective import makespan, value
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
    rest, candidates, warnings = instance.rest, list(start.candidates), list(start.warnings)
    if given := request.initial_sequence:
        sequence = rest.part(instance.permutation(given))
        # It goes first, so that a tie leaves the caller's plan alone.
        candidates.insert(0, Result("initial_sequence", sequence, value(rest.line, sequence)))
        if instance.ids(rest.whole(sequence)) != given:
            warnings.append("the frozen jobs were moved to the front of initial_sequence")
    first = winner(candidates)
    instance.refuse_past_horizon(makespan(instance.line, rest.whole(first.sequence)))
    limits = _limits(request, began, controls)
    history: list[Improvement] = []

    def number(ticks: int) -> float:
        return instance.value(rest.whole_value(ticks))

    def report(standing: Standing, superseded: bool) -> None:
        step = Improvement(seconds=round(standing.at - began, 6), value=number(standing.best.value))
        if history and step.value >= history[-1].value:
            return
        history.append(step)
        # A slow callback must not keep the caller waiting while it works through old news.
        if controls.on_improvement and not (superseded and limits.reached()):
            ids, bound = instance.ids(rest.whole(standing.best.sequence)), number(standing.bound)
            controls.on_improvement(Progress(**dict(step), lower_bound=bound, sequence=ids))

    standing = Standing(Solution(first.sequence, first.value), start.lower_bound, clock())
    report(standing, superseded=False)
    if rest.whole_value(standing.bound) < rest.whole_value(first.value):
        standing = improve(rest.line, standing, limits, report)

    proven = rest.whole_value(standing.bound) == rest.whole_value(standing.best.value)
    reason = "proven_optimal" if proven else _limit_reached(limits)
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
    settings = controls.settings or SolverSettings.read()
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


def _limit_reached(limits: Limits) -> str:
    if limits.stop.is_set():
        return "stopped"
    return "time_limit" if clock() >= limits.deadline else "max_iterations"
