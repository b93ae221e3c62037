"""One worker's try at one run: solve it, and keep its best schedule in the store meanwhile."""

import logging
import time
from collections.abc import Callable
from contextlib import suppress
from threading import Event, Thread
from typing import TypeVar

from goulot.errors import GoulotError
from goulot.jit import clock
from goulot.runs.claim import Claim
from goulot.runs.database import Database, UnavailableError
from goulot.schemas.runs import COMPLETED, FAILED, QUEUED, STOPPED, RunError, RunRequest
from goulot.schemas.schedule import Schedule
from goulot.service.optimize import Controls
from goulot.service.solve import solve
from goulot.settings import Settings

T = TypeVar("T")

_log = logging.getLogger(__name__)

_TICK_SECONDS = 0.25
_REST = 20
"""After a checkpoint, as a multiple of the time that it took: a large one costs seconds."""


def attempt(run: str, database: Database, settings: Settings, draining: Event) -> None:
    """Returns only once the run has ended, is queued again, or belongs to another worker."""
    if not (claim := patiently(lambda: Claim.take(database, run))):
        return
    about = {"run": run, "attempt": claim.row.attempt}
    _log.info("Run started", extra=about)
    status, schedule, error = _outcome(claim, settings, draining)
    patiently(lambda: claim.finish(status, schedule, error))
    _log.info("Run %s", status, extra=about)


def patiently(action: Callable[[], T]) -> T:
    """Wait for the store for as long as it takes."""
    while True:
        with suppress(UnavailableError):
            return action()
        time.sleep(1)


def _outcome(
    claim: Claim, settings: Settings, draining: Event
) -> tuple[str, Schedule | None, RunError | None]:
    if claim.row.stop_requested:
        return STOPPED, None, None
    if claim.row.crashes >= settings.max_run_crashes:
        message = f"its worker died {claim.row.crashes} times; it may need more memory"
        return FAILED, None, RunError(code="worker_crashed", message=message)

    keeper = _Keeper(claim, draining)
    try:
        schedule = keeper.solve(settings)
    except GoulotError as error:
        return FAILED, None, RunError(code=error.code, message=str(error))
    except Exception:
        _log.exception("The solver failed", extra={"run": claim.row.id})
        message = "the solver failed; the worker's log says why"
        return FAILED, None, RunError(code="internal_error", message=message)
    if schedule.stop_reason != "stopped":
        return COMPLETED, schedule, None
    if keeper.dismissed:
        return STOPPED, schedule, None
    return QUEUED, schedule.model_copy(update={"stop_reason": None}), None


class _Keeper:
    """Talks to the store from a thread of its own, so that the search never waits for it."""

    def __init__(self, claim: Claim, draining: Event) -> None:
        self._claim, self._draining = claim, draining
        self._stop, self._done = Event(), Event()
        self._latest: Callable[[], Schedule] | None = None
        self.dismissed = False
        """Whether the run was stopped, deleted or taken over."""

    def solve(self, settings: Settings) -> Schedule:
        claim = self._claim
        thread = Thread(target=self._keep, name="checkpoint", daemon=True)
        thread.start()
        try:
            controls = Controls(
                settings,
                max_seconds=settings.max_run_seconds,
                stop=self._stop,
                on_snapshot=lambda snapshot: setattr(self, "_latest", snapshot),
                resumed=Schedule.model_validate_json(claim.checkpoint)
                if claim.checkpoint
                else None,
                seconds_spent=claim.row.seconds_spent if claim.checkpoint else 0,
            )
            return solve(RunRequest.model_validate_json(claim.request), controls)
        finally:
            self._done.set()
            thread.join()

    def _keep(self) -> None:
        origin, saved, rested_at = clock() - self._claim.row.seconds_spent, None, 0.0
        while not self._done.wait(_TICK_SECONDS):
            if self._draining.is_set():
                self._stop.set()
            began, latest = clock(), self._latest
            due = latest if latest is not saved and began >= rested_at else None
            with suppress(GoulotError):  # The store is down, or this schedule is past the horizon.
                if not self._claim.save(began - origin, due() if due else None):
                    self.dismissed = True
                    self._stop.set()
                if due:
                    saved, rested_at = due, clock() + min(_REST * (clock() - began), 60)
