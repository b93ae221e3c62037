"""The method `optimize`: search on from what the heuristics found."""

import math
import sys
from bisect import bisect_left
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from threading import Event

from goulot.heuristics.portfolio import Result, winner
from goulot.jit import clock
from goulot.line.bounds.best import lower_bound
from goulot.line.goals import joined, split
from goulot.line.objective import Solution
from goulot.schemas.requests import SolveRequest
from goulot.schemas.schedule import Improvement, Progress, Schedule, values_of
from goulot.search.improve import improve
from goulot.search.team import Incumbent, Limits
from goulot.service.given import given
from goulot.service.start import CUT_SHORT, Start
from goulot.service.translate.instance import Instance
from goulot.service.write_up.schedule import Outcome, goal_values, write_up
from goulot.service.write_up.timed import timed
from goulot.settings import SolverSettings

_DEFAULT_SECONDS = 1
_HEURISTICS_SHARE, _LEAST_HEURISTICS_SECONDS = 0.08, 0.05
"""Of the time limit, on a real line. On the classic one they always finish."""
_MOST_DEFAULT_THREADS = 8
"""Between kernel calls a worker holds the GIL, so many more would queue for it."""


@dataclass(frozen=True)
class Controls:
    """What the caller of a search decides, outside the request."""

    settings: SolverSettings | None = None
    """Default: read from the environment."""
    max_seconds: float = math.inf
    stop: Event = field(default_factory=Event)
    on_improvement: Callable[[Progress], object] | None = None
    on_snapshot: Callable[[Callable[[], Schedule]], None] | None = None
    """Gets, for each improvement, a function that writes it up. Any thread may call that."""
    resumed: Schedule | None = None
    """Where an interrupted search had got to, after `seconds_spent`."""
    seconds_spent: float = 0


class Search:
    def __init__(
        self,
        request: SolveRequest,
        instance: Instance,
        start: Start,
        began: float,
        controls: Controls,
    ) -> None:
        self._request, self._instance, self._controls = request, instance, controls
        self._start, self._began = start, began - controls.seconds_spent
        self._limits = _limits(request, self._began, controls)
        self._history = list(controls.resumed.history or ()) if controls.resumed else []

    def run(self) -> Outcome:
        rest, first = self._instance.rest, self._starting_point()
        if rest.line.given_rules:  # It may be refused, and better now than after the search.
            timed(self._instance, rest.whole(first.plan))
        incumbent = Incumbent(first, self._known_bound(first), clock())
        self._report(incumbent, superseded=False)
        if not self._is_proven(incumbent):
            incumbent = improve(rest.line, incumbent, self._limits, self._report)
            self._report(incumbent, superseded=False)

        reason = self._stop_reason(incumbent)
        if self._request.max_iterations and reason == "time_limit":
            self._start.warnings.append(
                "time ran out before max_iterations, so the answer may vary"
            )
        return replace(self._outcome(incumbent, len(self._history)), stop_reason=reason)

    def _starting_point(self) -> Solution:
        start, limits, resumed = self._start, self._limits, self._controls.resumed
        self._limits = replace(limits, initial=start.take_initial_plan())
        if resumed and (checkpoint := given(self._instance, resumed.sequence, resumed.queues)):
            start.candidates.clear()
            start.warnings += [CUT_SHORT] * (CUT_SHORT in resumed.warnings)
            start.warnings.append(
                "the search was interrupted, and went on from its last checkpoint"
            )
            return checkpoint

        deadline, now = limits.deadline, clock()
        if self._instance.rest.line.is_classic:
            deadline = math.inf
        elif not limits.iterations:
            deadline = now + max(_HEURISTICS_SHARE * (deadline - now), _LEAST_HEURISTICS_SECONDS)
        start.run_heuristics(lambda: limits.stop.is_set() or clock() >= deadline)
        return winner(start.candidates).solution

    def _known_bound(self, first: Solution) -> int:
        """A checkpoint has its bound as a number. The least ticks that give it are proved too."""
        instance, resumed = self._instance, self._controls.resumed
        line, whole_value = instance.rest.line, instance.rest.whole_value
        (bound, *later), most = split(line, lower_bound(line)), split(line, first.value)[0]
        if resumed and most < sys.maxsize:
            bound = bisect_left(
                range(most),
                resumed.lower_bound,
                bound,
                key=lambda ticks: instance.value(whole_value(ticks)),
            )
        return joined([bound, *later])

    def _report(self, incumbent: Incumbent, superseded: bool) -> None:
        instance, controls, history = self._instance, self._controls, self._history
        values, bounds = (
            split(instance.line, instance.rest.whole_value(each))
            for each in (incumbent.best.value, incumbent.bound)
        )
        step = Improvement(
            seconds=round(incumbent.at - self._began, 6),
            value=instance.value(values[0]),
            goals=goal_values(instance, values, bounds) if self._request.goals else None,
        )
        if history and values_of(step) >= values_of(history[-1]):
            return
        history.append(step)
        if controls.on_snapshot:
            steps, request = len(history), self._request
            controls.on_snapshot(
                lambda: write_up(instance, self._outcome(incumbent, steps), request)
            )
        # A slow callback must not keep the caller waiting while it works through old news.
        if controls.on_improvement and not (superseded and self._limits.reached()):
            plan, bound = instance.rest.whole(incumbent.best.plan), instance.value(bounds[0])
            ids, queues = instance.sequence(plan), instance.queues(plan)
            controls.on_improvement(
                Progress(**dict(step), lower_bound=bound, sequence=ids, queues=queues)
            )

    def _outcome(self, incumbent: Incumbent, steps: int) -> Outcome:
        resumed = self._controls.resumed
        return Outcome(
            method="optimize",
            plan=incumbent.best.plan,
            lower_bound=incumbent.bound,
            seconds=clock() - self._began,
            candidates=[*self._start.candidates, Result("optimize", incumbent.best)],
            earlier_candidates=resumed.candidates[:-1] if resumed else (),
            warnings=self._start.warnings,
            history=self._history[:steps],
        )

    def _is_proven(self, incumbent: Incumbent) -> bool:
        whole_value = self._instance.rest.whole_value
        return whole_value(incumbent.bound) == whole_value(incumbent.best.value)

    def _stop_reason(self, incumbent: Incumbent) -> str:
        if self._is_proven(incumbent):
            return "proven_optimal"
        if self._limits.stop.is_set():
            return "stopped"
        return "time_limit" if clock() >= self._limits.deadline else "max_iterations"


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
