"""A worker's hold on one run. Once another worker claims the run, this one can write nothing."""

import time
from dataclasses import dataclass

import sqlalchemy as sa

from goulot.runs import tables
from goulot.runs.database import Database
from goulot.runs.store import Row, end, enqueue_solve, read_document
from goulot.runs.tables import documents, runs
from goulot.schemas.runs import QUEUED, RUNNING, UNFINISHED, RunError
from goulot.schemas.schedule import Progress, Schedule


@dataclass(frozen=True)
class Claim:
    database: Database
    row: Row
    request: str
    checkpoint: str | None

    @classmethod
    def take(cls, database: Database, run: str) -> "Claim | None":
        """A run that is still marked as running has lost its last worker."""
        taking = runs.update().where(runs.c.id == run, runs.c.status.in_(UNFINISHED))
        taking = taking.values(
            status=RUNNING,
            attempt=runs.c.attempt + 1,
            crashes=runs.c.crashes + sa.case((runs.c.status == RUNNING, 1), else_=0),
            started_at=sa.func.coalesce(runs.c.started_at, time.time()),
        )
        with database.transaction() as connection:
            if not (row := connection.execute(taking.returning(runs)).first()):
                return None
            request = read_document(connection, run, tables.REQUEST) or ""
            return cls(database, row, request, read_document(connection, run, tables.SCHEDULE))

    def save(self, seconds_spent: float, schedule: Schedule | None = None) -> bool:
        """Return whether the search should go on."""
        files = _documents(schedule)
        with self.database.transaction() as connection:
            row = self._write(connection, seconds_spent, schedule, files)
        return bool(row and not row.stop_requested)

    def finish(self, status: str, schedule: Schedule | None, error: RunError | None = None) -> bool:
        """The status `queued` hands the run back. Return whether this claim still held."""
        files = _documents(schedule)
        seconds = schedule.solve_seconds if schedule else self.row.seconds_spent
        with self.database.transaction() as connection:
            if not (row := self._write(connection, seconds, schedule, files)):
                return False
            if status == QUEUED:
                connection.execute(runs.update().where(runs.c.id == row.id).values(status=QUEUED))
                enqueue_solve(self.database, connection, row)
            else:
                end(self.database, connection, row, status, error)
        return True

    def _write(
        self,
        connection: sa.Connection,
        seconds: float,
        schedule: Schedule | None,
        files: dict[str, str],
    ) -> Row | None:
        run = self.row.id
        held = (
            (runs.c.id == run) & (runs.c.attempt == self.row.attempt) & (runs.c.status == RUNNING)
        )
        value = schedule.objective_value if schedule else runs.c.objective_value
        writing = runs.update().where(held).values(seconds_spent=seconds, objective_value=value)
        row = connection.execute(writing.returning(runs)).first()
        for name, text in files.items() if row else ():
            connection.execute(
                documents.delete().where(documents.c.run == run, documents.c.name == name)
            )
            connection.execute(documents.insert().values(run=run, name=name, json=text))
        return row


def _documents(schedule: Schedule | None) -> dict[str, str]:
    if not schedule:
        return {}
    progress = Progress(
        seconds=schedule.history[-1].seconds if schedule.history else schedule.solve_seconds,
        value=schedule.objective_value,
        lower_bound=schedule.lower_bound,
        sequence=schedule.sequence,
        queues=schedule.queues,
        goals=schedule.history[-1].goals if schedule.history else None,
    )
    return {tables.SCHEDULE: schedule.to_json(), tables.PROGRESS: progress.to_json()}
