"""One worker's try at one run: solve it, and keep its best schedule in the store meanwhile."""

import logging
import time
from collections.abc import Callable
from concurrent.futures import Future, wait
from contextlib import suppress
from threading import Event, Thread
from typing import TypeVar

from goulot.compiling.jit import clock
from goulot.errors import GoulotError, failure
from goulot.interruption import abandoned_when
from goulot.runs.claim import Claim
from goulot.runs.database import UnavailableError
from goulot.schemas.runs import COMPLETED, FAILED, QUEUED, STOPPED, RunError, RunRequest
from goulot.schemas.schedule import Schedule
from goulot.service.controls import Controls
from goulot.service.solve import solve
from goulot.settings import Settings

T = TypeVar("T")

_log = logging.getLogger(__name__)

_TICK_SECONDS = 0.25
_GRACE_TICKS = 6
_MOST_REFUSALS = 8
_REST = 20
"""After a checkpoint, as a multiple of the time that it took: a large one costs seconds."""


def attempt(claim: Claim, settings: Settings, draining: Event) -> None:
    """Returns only once the run has ended, is queued again, or belongs to another worker."""
    about = {"run": claim.row.id, "attempt": claim.row.attempt}
    _log.info("Run started", extra=about)
    status, schedule, error = _outcome(claim, settings, draining)
    try:
        held = _patiently(claim, lambda: claim.finish(status, schedule, error))
    except UnavailableError:
        if status != QUEUED:
            message = (
                "the store refused its schedule, so it has its last checkpoint at most; the "
                "worker's log says why"
            )
            status, error = FAILED, RunError(code="store_unavailable", message=message)
        held = _patiently(claim, lambda: claim.finish(status, None, error))
    _log.info("Run %s", status if held else "deleted or taken over", extra=about)


def _patiently(claim: Claim, action: Callable[[], T]) -> T:
    """Wait for the store for as long as it is down, but not for what it refuses while it is up."""
    refusals = 0
    while refusals < _MOST_REFUSALS:
        with suppress(UnavailableError):
            return action()
        with suppress(UnavailableError):
            claim.renew()
            refusals += 1
        time.sleep(1)
    raise UnavailableError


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
    finally:
        keeper.stop.set()
    if schedule and schedule.stop_reason != "stopped":
        return COMPLETED, schedule, None
    if keeper.dismissed:
        return STOPPED, schedule, None
    return QUEUED, schedule and schedule.model_copy(update={"stop_reason": None}), None


class _Keeper:
    """Solves in another thread, so that the search and the store never wait for each other."""

    def __init__(self, claim: Claim, draining: Event) -> None:
        self._claim, self._draining, self.stop = claim, draining, Event()
        self._latest: Callable[[], Schedule] | None = None
        self._saved: Callable[[], Schedule] | None = None
        self._origin, self._rested_at = clock() - claim.row.seconds_spent, 0.0
        self._is_abandoned = False
        self.dismissed = False
        """Whether the run was stopped, deleted or taken over."""

    def solve(self, settings: Settings) -> Schedule | None:
        """None if it must stop before it has any schedule. The work is then abandoned."""
        answer, grace = Future[Schedule](), _GRACE_TICKS
        Thread(target=self._solve_into, args=[answer, settings], name="run", daemon=True).start()
        while not wait([answer], _TICK_SECONDS).done:
            self._checkpoint()
            if self.dismissed or self._draining.is_set():
                self.stop.set()
                if (grace := grace - 1) < 0 and not self._latest:
                    self._is_abandoned = True
                    return None
        return answer.result()

    def _solve_into(self, answer: Future[Schedule], settings: Settings) -> None:
        claim = self._claim
        try:
            request, checkpoint = _patiently(claim, claim.read)
            if request is None:
                raise failure("not_found", "the run was deleted")
            controls = Controls(
                settings,
                max_seconds=settings.max_run_seconds,
                max_answer_bytes=settings.max_answer_bytes,
                stop=self.stop,
                on_snapshot=lambda snapshot: setattr(self, "_latest", snapshot),
                resumed=Schedule.model_validate_json(checkpoint) if checkpoint else None,
                seconds_spent=claim.row.seconds_spent if checkpoint else 0,
            )
            with abandoned_when(lambda: self._is_abandoned):
                answer.set_result(solve(RunRequest.model_validate_json(request), controls))
        except Exception as error:
            answer.set_exception(error)

    def _checkpoint(self) -> None:
        began, latest = clock(), self._latest
        due = latest if latest is not self._saved and began >= self._rested_at else None
        with suppress(GoulotError):  # The store is down, or this schedule is past the horizon.
            self.dismissed |= not self._claim.save(began - self._origin, due() if due else None)
            if due:
                self._saved, self._rested_at = due, clock() + min(_REST * (clock() - began), 60)
