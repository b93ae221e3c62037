"""The method `optimize`: search on from what the heuristics found."""

import math
import sys
from bisect import bisect_left
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from threading import Event

from goulot.errors import InvalidInputError
from goulot.heuristics.portfolio import Result, winner
from goulot.jit import clock
from goulot.line.objective import UNTIMEABLE, Solution
from goulot.schemas.requests import SolveRequest
from goulot.schemas.schedule import Improvement, Progress, Schedule
from goulot.search.improve import improve
from goulot.search.team import Incumbent, Limits
from goulot.service.translate.instance import Instance
from goulot.service.write_up.schedule import Outcome, write_up
from goulot.service.write_up.timed import timed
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
        start: Outcome,
        began: float,
        controls: Controls,
    ) -> None:
        self._request, self._instance, self._controls = request, instance, controls
        self._start, self._began = start, began - controls.seconds_spent
        self._limits = _limits(request, self._began, controls)
        self._candidates, self._warnings = list(start.candidates), list(start.warnings)
        self._history = list(controls.resumed.history or ()) if controls.resumed else []

    def run(self) -> Outcome:
        rest, first = self._instance.rest, self._starting_point().solution
        if rest.line.given_rules:  # It may be refused, and better now than after the search.
            timed(self._instance, rest.whole(first.plan))
        incumbent = Incumbent(first, self._known_bound(first), clock())
        self._report(incumbent, superseded=False)
        if not self._is_proven(incumbent):
            incumbent = improve(rest.line, incumbent, self._limits, self._report)

        reason = self._stop_reason(incumbent)
        if self._request.max_iterations and reason == "time_limit":
            self._warnings.append("time ran out before max_iterations, so the answer may vary")
        return replace(self._outcome(incumbent, len(self._history)), stop_reason=reason)

    def _starting_point(self) -> Result:
        """The caller's own plan goes first, so that a tie leaves it alone."""
        instance, sequence = self._instance, self._request.initial_sequence
        if given := instance.given(sequence, self._request.initial_queues):
            name = "initial_sequence" if sequence else "initial_queues"
            self._candidates.insert(0, Result(name, given))
            if given.value == UNTIMEABLE:
                self._warn_of_untimeable(name, given)
        frozen = instance.ids(instance.line.rules.frozen)
        left = [job for job in sequence or () if job in instance.numbers]
        if left and left[: len(frozen)] != frozen:
            self._warnings.append("the frozen jobs were moved to the front of initial_sequence")
        resumed = self._controls.resumed
        if not (resumed and (checkpoint := instance.given(resumed.sequence, resumed.queues))):
            return winner(self._candidates)
        self._warnings.append("the search was interrupted, and went on from its last checkpoint")
        return winner([Result("optimize", checkpoint), *self._candidates])

    def _warn_of_untimeable(self, name: str, given: Solution) -> None:
        try:
            timed(self._instance, self._instance.rest.whole(given.plan))
        except InvalidInputError as error:
            self._warnings.append(f"{name} was not used: {error}")

    def _known_bound(self, first: Solution) -> int:
        """A checkpoint has its bound as a number. The least ticks that give it are proved too."""
        bound, resumed = self._start.lower_bound, self._controls.resumed
        if not resumed or first.value >= sys.maxsize:
            return bound
        return bisect_left(range(first.value), resumed.lower_bound, bound, key=self._number)

    def _report(self, incumbent: Incumbent, superseded: bool) -> None:
        instance, controls, history = self._instance, self._controls, self._history
        step = Improvement(
            seconds=round(incumbent.at - self._began, 6), value=self._number(incumbent.best.value)
        )
        if history and step.value >= history[-1].value:
            return
        history.append(step)
        if controls.on_snapshot:
            steps, request = len(history), self._request
            controls.on_snapshot(
                lambda: write_up(instance, self._outcome(incumbent, steps), request)
            )
        # A slow callback must not keep the caller waiting while it works through old news.
        if controls.on_improvement and not (superseded and self._limits.reached()):
            plan, bound = instance.rest.whole(incumbent.best.plan), self._number(incumbent.bound)
            ids, queues = instance.sequence(plan), instance.queues(plan)
            controls.on_improvement(
                Progress(**dict(step), lower_bound=bound, sequence=ids, queues=queues)
            )

    def _outcome(self, incumbent: Incumbent, steps: int) -> Outcome:
        best = incumbent.best
        return Outcome(
            method="optimize",
            plan=best.plan,
            lower_bound=incumbent.bound,
            seconds=clock() - self._began,
            candidates=[*self._candidates, Result("optimize", best)],
            warnings=self._warnings,
            history=self._history[:steps],
        )

    def _number(self, ticks: int) -> float:
        return self._instance.value(self._instance.rest.whole_value(ticks))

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
