"""A process's part in the runs: its store, its housekeeping and, if it has one, its worker."""

import logging
import os
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from threading import Event, Lock, Thread, Timer

from goulot.runs.database import Database, UnavailableError, cause_of
from goulot.runs.store import Store
from goulot.runs.worker import DRAIN_SECONDS, Worker
from goulot.settings import Settings

_log = logging.getLogger(__name__)

_TIDY_SECONDS = 5


class Background:
    def __init__(self, settings: Settings) -> None:
        self._database = Database(settings)
        self.store = Store(self._database, settings)
        self._worker = Worker(self._database, settings) if settings.worker else None
        self._closed, self._starting = Event(), Lock()

    def open(self, warm: Event) -> None:
        """Returns at once. The worker takes no run until the kernels are `warm`."""
        Thread(target=self._live, args=[warm], name="runs", daemon=True).start()

    def close(self) -> None:
        """The process ends within a deadline even if the store is down. Nothing is lost by that:
        the run is taken over from its last checkpoint."""
        deadline = Timer(DRAIN_SECONDS + 5, _give_up)
        deadline.daemon = True
        deadline.start()
        self._closed.set()
        with self._starting:
            if self._worker:
                self._worker.drain()
        self._database.close()

    def _live(self, warm: Event) -> None:
        self._insist(self._database.prepare)
        if self._worker:
            self._insist(partial(self._worker.start, warm))
        while not self._closed.wait(_TIDY_SECONDS):
            with suppress(UnavailableError):
                self.store.forget_old_runs()

    def _insist(self, action: Callable[[], None]) -> None:
        pause = 0.5
        while True:
            try:
                with self._starting:
                    return None if self._closed.is_set() else action()
            except Exception as error:
                _log.warning("Cannot open the store of runs: %s", cause_of(error))
            self._closed.wait(pause := min(2 * pause, 5))


def _give_up() -> None:
    _log.error("Could not hand back the run in hand; another worker will take it over")
    os._exit(1)
