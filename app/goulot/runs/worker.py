"""Takes runs and callbacks from the queue. DBOS allows one worker in a process."""

import logging
import secrets
import socket
from contextlib import suppress
from threading import Event, Thread

from dbos import DBOS, DBOSPortableJSONSerializer

from goulot.runs import tables
from goulot.runs.attempt import attempt, patiently
from goulot.runs.callbacks import notify
from goulot.runs.database import Database, UnavailableError
from goulot.runs.takeover import Roll
from goulot.settings import Settings

_log = logging.getLogger(__name__)

DRAIN_SECONDS = 20


class Worker:
    def __init__(self, database: Database, settings: Settings) -> None:
        self._database, self._settings = database, settings
        self._id = f"{socket.gethostname()}-{secrets.token_hex(4)}"
        self._roll = Roll(self._id, database, settings.worker_timeout_seconds)
        self._draining, self._left = Event(), Event()
        self._pulse = Thread(target=self._beat, name="pulse", daemon=True)

        # Each workflow is one step, which starts over from what our tables say. A step that
        # raises counts as a crash of its run, so the retries end with the run failed.
        @DBOS.step(retries_allowed=True, max_attempts=settings.max_run_crashes + 1)
        def solve_step(run: str) -> None:
            attempt(run, database, settings, self._draining)

        @DBOS.step()
        def notify_step(run: str, number: int) -> None:
            patiently(lambda: notify(run, number, database, settings))

        @DBOS.workflow(name=tables.SOLVE, max_recovery_attempts=None)
        def solve_workflow(run: str, _: int) -> None:
            solve_step(run)

        @DBOS.workflow(name=tables.NOTIFY, max_recovery_attempts=None)
        def notify_workflow(run: str, number: int) -> None:
            notify_step(run, number)

    def start(self) -> None:
        """If it raises, it can be called again."""
        self._roll.beat()
        try:
            DBOS(
                config={
                    "name": tables.APPLICATION,
                    "application_version": tables.APPLICATION_VERSION,
                    "executor_id": self._id,
                    "system_database_url": self._database.url,
                    "serializer": DBOSPortableJSONSerializer(),
                    "sys_db_pool_size": 5,
                    "log_level": "WARNING",
                }
            )
            DBOS.launch()
            for name, at_once, interval in ((tables.SOLVE, 1, 0.2), (tables.NOTIFY, 8, 1)):
                DBOS.register_queue(name, worker_concurrency=at_once, polling_interval_sec=interval)
        except Exception:
            DBOS.destroy()
            raise
        self._pulse.start()
        _log.info("Taking runs", extra={"worker": self._id})

    def drain(self) -> None:
        """Checkpoint the run in hand and give it back to the queue."""
        if not self._pulse.is_alive():
            return
        self._draining.set()
        DBOS.destroy(workflow_completion_timeout_sec=DRAIN_SECONDS)
        self._left.set()
        self._pulse.join()

    def _beat(self) -> None:
        while not self._left.wait(min(self._settings.worker_timeout_seconds / 10, 1)):
            try:
                self._roll.beat()
                self._roll.sweep()
            except UnavailableError:
                pass
            except Exception:
                _log.exception("Looking for dead workers failed")
        with suppress(UnavailableError):
            self._roll.leave()
