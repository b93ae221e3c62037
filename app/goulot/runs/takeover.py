"""Finds dead workers and queues their work again. DBOS would wait for them to come back."""

import logging
import time

import sqlalchemy as sa

from goulot.runs.database import Database
from goulot.runs.tables import workers

_log = logging.getLogger(__name__)


class Roll:
    """A worker is dead once its count of beats has stood still for a while on our own clock.

    So clocks need not agree, and time in which the store was down counts against nobody.
    """

    def __init__(self, worker: str, database: Database, timeout: float) -> None:
        self._worker, self._database, self._timeout = worker, database, timeout
        self._seen: dict[str, tuple[int, float]] = {}
        self._read_at = 0.0

    def beat(self) -> None:
        beating = workers.update().where(workers.c.id == self._worker)
        with self._database.transaction() as connection:
            if not connection.execute(beating.values(beats=workers.c.beats + 1)).rowcount:
                connection.execute(workers.insert().values(id=self._worker, beats=0))

    def leave(self) -> None:
        with self._database.transaction() as connection:
            connection.execute(workers.delete().where(workers.c.id == self._worker))

    def sweep(self) -> None:
        """Every worker watches, and the living one with the least id acts."""
        queue = self._database.queue
        with self._database.reachable():
            # In this order: a worker is on the roll before it takes any work.
            claimed = queue.list_workflows(status="PENDING", load_input=False, load_output=False)
            alive = self._alive()
            if min(alive, default=None) != self._worker:
                return
            for workflow in (each for each in claimed if each.executor_id not in alive):
                _log.warning(
                    "Taking over %s from worker %s", workflow.workflow_id, workflow.executor_id
                )
                queue.resume_workflow(workflow.workflow_id, queue_name=workflow.name)

            done = queue.list_workflows(
                status="SUCCESS", limit=500, load_input=False, load_output=False
            )
            if done:
                queue.delete_workflows([workflow.workflow_id for workflow in done])
        if dead := self._seen.keys() - alive:
            with self._database.transaction() as connection:
                connection.execute(workers.delete().where(workers.c.id.in_(dead)))

    def _alive(self) -> set[str]:
        with self._database.transaction() as connection:
            counts = connection.execute(sa.select(workers.c.id, workers.c.beats)).all()
        now = time.monotonic()
        before = self._seen if now - self._read_at < self._timeout / 2 else {}
        self._read_at = now
        self._seen = {
            worker: before[worker] if before.get(worker, (None,))[0] == beats else (beats, now)
            for worker, beats in counts
        }
        return {worker for worker, (_, since) in self._seen.items() if now - since < self._timeout}
