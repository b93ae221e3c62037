"""What a caller can do with runs. Every method sees only the runs of one owner."""

import hashlib
import json
import re
import secrets
import time
from typing import Any, NamedTuple

import sqlalchemy as sa

from goulot.errors import failure, refusal
from goulot.runs import tables
from goulot.runs.database import Database
from goulot.runs.idempotency import spellings
from goulot.runs.tables import documents, runs
from goulot.schemas.runs import (
    QUEUED,
    RUN_ID,
    STOPPED,
    UNFINISHED,
    Run,
    RunError,
    RunFilter,
    RunPage,
    RunRequest,
)
from goulot.settings import Settings

Row = sa.Row[Any]

awaits_callback = (runs.c.callback_status == "pending") & runs.c.status.not_in(UNFINISHED)

_TAKING_TURNS = tables.store.update().values(format=tables.store.c.format)
_PROBE_BYTES = {tables.REQUEST: 1800, tables.SCHEDULE: 4000}
"""PostgreSQL keeps a document of under 2 kB in its table, and a larger one in another file."""


class Backlog(NamedTuple):
    runs: dict[str, int]
    """By status."""
    oldest_queued_seconds: float
    callbacks: int


class Store:
    def __init__(self, database: Database, settings: Settings) -> None:
        self._database, self._settings = database, settings

    def submit(self, owner: str, request: RunRequest, idempotency_key: str | None) -> str:
        """Return the run's id once it is stored."""
        fields = request.model_dump(mode="json", exclude_unset=True)
        text = _canonical(fields)
        key, fingerprint = idempotency_key and _digest(idempotency_key), _digest(text)
        # A worker of an earlier release would refuse this field, so it is stored apart.
        if fields.pop("include_schedule_in_callback", None) is not None:
            text = _canonical(fields)
        with self._database.transaction(sending=len(text)) as connection:
            connection.execute(_TAKING_TURNS)  # So that the two checks below are exact.
            if earlier := idempotency_key and _with_key(connection, owner, idempotency_key):
                if earlier.fingerprint != fingerprint:
                    message = (
                        f"this Idempotency-Key was used for run {earlier.id}, with another body"
                    )
                    raise refusal("", message, "idempotency_key_reused")
                return str(earlier.id)
            if _counts(connection).get(QUEUED, 0) >= self._settings.max_queued_runs:
                message = "the queue of runs is full (GOULOT_MAX_QUEUED_RUNS); try again later"
                raise failure("busy", message)

            run = _new_id()
            connection.execute(
                runs.insert(),
                {
                    "id": run,
                    "owner": owner,
                    "idempotency_key": key,
                    "fingerprint": fingerprint,
                    "status": QUEUED,
                    "created_at": time.time(),
                    "callback_url": request.callback_url,
                    "callback_status": request.callback_url and "pending",
                },
            )
            connection.execute(documents.insert().values(run=run, name=tables.REQUEST, json=text))
            if not request.include_schedule_in_callback:
                make_callback_thin(connection, run)
        return run

    def has_key(self, owner: str, idempotency_key: str) -> bool:
        with self._database.transaction() as connection:
            return bool(_with_key(connection, owner, idempotency_key))

    def get(self, owner: str, run: str) -> Run:
        """Without its schedule."""
        with self._database.transaction() as connection:
            return as_run(
                _found(run, connection.execute(runs.select().where(_is(owner, run))).first())
            )

    def get_json(self, owner: str, run: str) -> str:
        """With its schedule, which is passed on as stored: it may be very large."""
        # In one statement, so that a checkpoint cannot come between the run and its schedule.
        its_schedule = (documents.c.run == runs.c.id) & (documents.c.name == tables.SCHEDULE)
        query = sa.select(runs, documents.c.json).outerjoin_from(runs, documents, its_schedule)
        with self._database.transaction() as connection:
            row = _found(run, connection.execute(query.where(_is(owner, run))).first())
        about = as_run(row).to_json()
        return f'{about[:-1]},"schedule":{row.json}}}' if row.json else about

    def document(self, run: str, name: str) -> str | None:
        with self._database.transaction() as connection:
            return read_document(connection, run, name)

    def page(self, owner: str, wanted: RunFilter) -> RunPage:
        query = runs.select().where(runs.c.owner == owner).order_by(runs.c.id.desc())
        if wanted.status:
            query = query.where(runs.c.status == wanted.status)
        if wanted.cursor:
            query = query.where(runs.c.id < wanted.cursor)
        with self._database.transaction() as connection:
            rows = connection.execute(query.limit(wanted.limit + 1)).all()
        shown = [as_run(row) for row in rows[: wanted.limit]]
        return RunPage(runs=shown, next_cursor=shown[-1].id if len(rows) > len(shown) else None)

    def stop(self, owner: str, run: str) -> None:
        """A queued run ends here. A running one ends when its worker next looks."""
        with self._database.transaction() as connection:
            asking = runs.update().where(_is(owner, run)).values(stop_requested=True)
            row = _found(run, connection.execute(asking.returning(runs)).first())
            if row.status == QUEUED:
                end(connection, row, STOPPED)

    def delete(self, owner: str, run: str) -> None:
        with self._database.transaction() as connection:
            deleting = runs.delete().where(_is(owner, run)).returning(runs)
            _found(run, connection.execute(deleting).first())

    def backlog(self) -> Backlog:
        """Of all owners' runs."""
        oldest = sa.select(sa.func.min(runs.c.created_at)).where(runs.c.status == QUEUED)
        unsent = sa.select(sa.func.count()).where(awaits_callback)
        with self._database.transaction() as connection:
            since, callbacks = connection.scalar(oldest), connection.scalar(unsent)
            return Backlog(
                _counts(connection), max(time.time() - since, 0) if since else 0, callbacks or 0
            )

    def check(self) -> None:
        """Store a small run and delete it in the same transaction, so that nobody sees it.

        Less would not do: on a full disk, a row that exists can often still be updated in place.
        The text is random, so that the database cannot compress it.
        """
        run, name = _new_id(), secrets.token_hex(32)
        row = {"owner": name, "idempotency_key": name, "fingerprint": name, "status": QUEUED}
        texts = [
            {"run": run, "name": document, "json": secrets.token_hex(size // 2)}
            for document, size in _PROBE_BYTES.items()
        ]
        with self._database.transaction(urgent=True) as connection:
            connection.execute(runs.insert().values(id=run, created_at=time.time(), **row))
            connection.execute(documents.insert().values(texts))
            connection.execute(runs.delete().where(runs.c.id == run))

    def forget_old_runs(self) -> None:
        """But not while a callback is still being retried."""
        ended = runs.c.status.not_in(UNFINISHED) & runs.c.callback_status.is_distinct_from(
            "pending"
        )
        oldest = time.time() - 3600 * self._settings.run_retention_hours
        newest = sa.select(runs.c.id).where(ended).order_by(runs.c.finished_at.desc())
        surplus = newest.offset(self._settings.max_finished_runs)
        with self._database.transaction() as connection:
            connection.execute(
                runs.delete().where(ended, (runs.c.finished_at < oldest) | runs.c.id.in_(surplus))
            )


def end(connection: sa.Connection, row: Row, status: str, error: RunError | None = None) -> None:
    """Its callback is then due."""
    ending = {"status": status, "finished_at": time.time(), "error": error and error.to_json()}
    connection.execute(runs.update().where(runs.c.id == row.id).values(due_at=0, **ending))


def make_callback_thin(connection: sa.Connection, run: str) -> None:
    connection.execute(documents.insert().values(run=run, name=tables.THIN_CALLBACK, json="true"))


def read_document(connection: sa.Connection, run: str, name: str) -> str | None:
    query = sa.select(documents.c.json).where(documents.c.run == run, documents.c.name == name)
    return connection.scalar(query)


def as_run(row: Row) -> Run:
    error = row.error and RunError.model_validate_json(row.error)
    return Run.model_validate(row._asdict() | {"error": error})


def _new_id() -> str:
    """It sorts by time."""
    return f"{time.time_ns() // 1000:014x}{secrets.token_hex(9)}"


def _is(owner: str, run: str) -> sa.ColumnElement[bool]:
    return (runs.c.owner == owner) & (runs.c.id == (run if re.fullmatch(RUN_ID, run) else ""))


def _with_key(connection: sa.Connection, owner: str, key: str) -> Row | None:
    """An earlier release may have stored a run for each spelling. Each then finds its own."""
    digests = [_digest(each) for each in spellings(key)]
    query = runs.select().where(runs.c.owner == owner, runs.c.idempotency_key.in_(digests))
    return connection.execute(query.order_by(runs.c.idempotency_key != _digest(key))).first()


def _found(run: str, row: Row | None) -> Row:
    if not row:
        raise failure("not_found", f"there is no run {run[:40]!r}; it may have expired")
    return row


def _counts(connection: sa.Connection) -> dict[str, int]:
    query = sa.select(runs.c.status, sa.func.count()).group_by(runs.c.status)
    return dict(connection.execute(query).all())


def _canonical(fields: dict[str, Any]) -> str:
    return json.dumps(fields, sort_keys=True, separators=(",", ":"))


def _digest(text: str) -> str:
    return hashlib.sha256(text.encode()).hexdigest()
