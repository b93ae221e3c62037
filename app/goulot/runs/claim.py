"""A worker's hold on one run. Once another worker claims the run, this one can write nothing."""

import time
from dataclasses import dataclass

import sqlalchemy as sa

from goulot.runs import leases, tables
from goulot.runs.database import Database
from goulot.runs.store import Row, end, read_document
from goulot.runs.tables import documents, runs
from goulot.schemas.runs import QUEUED, RUNNING, RunError
from goulot.schemas.schedule import Progress, Schedule


@dataclass(frozen=True)
class Claim:
    database: Database
    row: Row
    seconds: float
    """For which each write holds the run."""

    @classmethod
    def take(
        cls, database: Database, holder: str, seconds: float, *, overdue_at: float | None
    ) -> "Claim | None":
        """A running run that was due by `overdue_at` has lost its worker. One that this `holder`
        has already was taken by a call whose answer got lost."""
        is_running, is_own = runs.c.status == RUNNING, runs.c.holder == holder
        is_abandoned = runs.c.due_at <= overdue_at if overdue_at else sa.false()
        row = leases.take(
            database,
            (runs.c.status == QUEUED) | (is_running & (is_own | is_abandoned)),
            seconds,
            status=RUNNING,
            holder=holder,
            crashes=runs.c.crashes + sa.case((is_own, 0), (is_running, 1), else_=0),
            started_at=sa.func.coalesce(runs.c.started_at, time.time()),
        )
        return cls(database, row, seconds) if row else None

    def read(self) -> tuple[str | None, str | None]:
        """The request and the last checkpoint. They may be large, so no lock is held meanwhile."""
        with self.database.transaction() as connection:
            request = read_document(connection, self.row.id, tables.REQUEST)
            return request, read_document(connection, self.row.id, tables.SCHEDULE)

    def renew(self) -> None:
        with self.database.transaction() as connection:
            connection.execute(self._renewing())

    def save(self, seconds_spent: float, schedule: Schedule | None = None) -> bool:
        """Return whether the search should go on."""
        files = _documents(schedule)
        with self.database.transaction(sum(map(len, files.values()))) as connection:
            row = self._write(connection, seconds_spent, schedule, files)
        return bool(row and not row.stop_requested)

    def finish(self, status: str, schedule: Schedule | None, error: RunError | None = None) -> bool:
        """The status `queued` hands the run back. Return whether this claim still held."""
        files = _documents(schedule)
        seconds = schedule.solve_seconds if schedule else self.row.seconds_spent
        with self.database.transaction(sum(map(len, files.values()))) as connection:
            if not (row := self._write(connection, seconds, schedule, files)):
                return False
            if status == QUEUED:
                connection.execute(runs.update().where(runs.c.id == row.id).values(status=QUEUED))
            else:
                end(connection, row, status, error)
        return True

    def _renewing(self) -> sa.Update:
        held = leases.held(self.row.id, self.row.attempt) & (runs.c.status == RUNNING)
        return runs.update().where(held).values(due_at=self.database.now + self.seconds)

    def _write(
        self,
        connection: sa.Connection,
        seconds: float,
        schedule: Schedule | None,
        files: dict[str, str],
    ) -> Row | None:
        run = self.row.id
        value = schedule.objective_value if schedule else runs.c.objective_value
        writing = self._renewing().values(seconds_spent=seconds, objective_value=value)
        row = connection.execute(writing.returning(runs)).first()
        for name, text in files.items() if row else ():
            connection.execute(
                documents.delete().where(documents.c.run == run, documents.c.name == name)
            )
            connection.execute(documents.insert().values(run=run, name=name, json=text))
        if files:  # They may have taken longer than the claim lasts.
            connection.execute(self._renewing())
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
