"""Takes runs, one at a time, and sends callbacks."""

import logging
import secrets
import time
from collections.abc import Callable
from threading import BoundedSemaphore, Event, Thread

from goulot.runs import callbacks
from goulot.runs.attempt import attempt
from goulot.runs.claim import Claim
from goulot.runs.database import Database, UnavailableError
from goulot.runs.store import Row
from goulot.settings import Settings

_log = logging.getLogger(__name__)

DRAIN_SECONDS = 20
_RUN_POLL_SECONDS, _CALLBACK_POLL_SECONDS = 0.2, 0.5
_CALLBACKS_AT_ONCE = 8


class Worker:
    def __init__(self, database: Database, settings: Settings) -> None:
        self._database, self._settings = database, settings
        self._timeout = settings.worker_timeout_seconds
        self._holder = secrets.token_hex(8)
        self._claim: Claim | None = None
        self._in_touch = 0.0, 0.0
        """From when until when the store has answered without a gap, on its own clock."""
        self._senders = BoundedSemaphore(_CALLBACKS_AT_ONCE)
        self._draining, self._left = Event(), Event()
        self._taking: list[Thread] = []

    def start(self, warm: Event) -> None:
        """Without `warm` kernels it would fail runs that another worker can solve, so until then
        it only sends callbacks."""
        self._warm = warm
        self._taking = [
            _repeating(self._work_a_run, _RUN_POLL_SECONDS, self._draining),
            _repeating(self._send_a_callback, _CALLBACK_POLL_SECONDS, self._draining),
        ]
        _repeating(self._renew, min(self._timeout / 5, 1), self._left)
        _log.info("The worker has started")

    def drain(self) -> None:
        """Checkpoint the run in hand and give it back. Wait for callbacks under way."""
        self._draining.set()
        for thread in self._taking:
            thread.join()
        self._left.set()
        for _ in range(_CALLBACKS_AT_ONCE):
            self._senders.acquire()

    def _work_a_run(self) -> bool:
        if not self._warm.is_set():
            return False
        self._claim = claim = Claim.take(
            self._database, self._holder, self._timeout, overdue_at=self._overdue_at()
        )
        if claim:
            self._holder = secrets.token_hex(8)
            try:
                attempt(claim, self._settings, self._draining)
            finally:
                self._claim = None
        return bool(claim)

    def _renew(self) -> bool:
        """In a thread of its own, since writing up a large schedule can outlast a claim."""
        if claim := self._claim:
            claim.renew()
        (since, last), now = self._in_touch, self._database.time()
        self._in_touch = since if now - last < self._timeout / 2 else now, now
        return False

    def _overdue_at(self) -> float | None:
        """After the store was away or stalled, the others first get time to renew their claims."""
        since, last = self._in_touch
        return last if last - since >= self._timeout / 2 else None

    def _send_a_callback(self) -> bool:
        with self._senders:  # Only this thread takes one, so it is still free below.
            row = (
                None if self._draining.is_set() else callbacks.take(self._database, self._settings)
            )
        if row:
            self._senders.acquire()
            Thread(target=self._send, args=[row], name="callback", daemon=True).start()
        return bool(row)

    def _send(self, row: Row) -> None:
        try:
            _guarded(lambda: callbacks.notify(row, self._database, self._settings))
        finally:
            self._senders.release()


def _repeating(step: Callable[[], bool], pause: float, until: Event) -> Thread:
    """`step` says whether it found work, and is then repeated at once."""

    def repeat() -> None:
        while not until.is_set():
            if not _guarded(step):
                until.wait(pause)

    thread = Thread(target=repeat, name=step.__name__.strip("_"), daemon=True)
    thread.start()
    return thread


def _guarded(step: Callable[[], object]) -> object:
    """No failure ends a thread. What the step had taken falls due again."""
    try:
        return step()
    except UnavailableError:
        time.sleep(0.5)
    except Exception:
        _log.exception("A step of the worker failed")
    return None
