"""The connection to SQLite or PostgreSQL."""

import logging
from collections.abc import Iterator
from contextlib import contextmanager

import sqlalchemy as sa

from goulot.errors import Fault, GoulotError
from goulot.runs import postgres, sqlite, tables
from goulot.settings import Settings

_log = logging.getLogger(__name__)


class UnavailableError(GoulotError):
    def __init__(self, cause: str | None = None) -> None:
        message = (
            f"the store of runs cannot be used{f': {cause}' if cause else '; the log says why'}"
        )
        super().__init__("store_unavailable", [Fault("", message)])


class Database:
    """Nothing connects until `prepare`, so that the service can start without its store."""

    def __init__(self, settings: Settings) -> None:
        self._kind = postgres if settings.database_url else sqlite
        self._engine: sa.Engine = self._kind.engine_for(settings)
        self.now = sa.literal_column(self._kind.NOW, sa.Double)
        """In seconds, on the database's own clock, so that those of the hosts need not agree."""
        self._prepared = False
        self._objection: str | None = None

    def prepare(self) -> None:
        """Create or migrate the tables. Once they are current, this only reads."""
        with self._engine.begin() as connection:
            found = self._format(connection)
        if found != tables.FORMAT:
            with self._engine.begin() as connection:
                self._kind.begin_migration(connection)
                if (found := self._format(connection)) is None:
                    self._kind.make_room(connection)
                if found != tables.FORMAT:
                    tables.migrate(connection, found)
        self._prepared = True

    @contextmanager
    def transaction(self, sending: int = 0, *, urgent: bool = False) -> Iterator[sa.Connection]:
        """`sending` is the size of a large document that it writes, which needs time to arrive.
        An `urgent` one is a short write that must not wait behind a crowd of others."""
        if not self._prepared:
            raise UnavailableError(self._objection)
        try:
            with (
                self._engine.connect() as connection,
                connection.execution_options(sending=sending).begin(),
            ):
                if urgent:
                    self._kind.go_ahead(connection)
                yield connection
        except (sa.exc.DBAPIError, sa.exc.TimeoutError) as error:
            _log.warning("The store failed: %s", cause_of(error))
            raise UnavailableError from error

    def time(self) -> float:
        with self.transaction() as connection:
            return float(connection.scalar(sa.select(self.now)) or 0)

    def close(self) -> None:
        self._engine.dispose()

    def _format(self, connection: sa.Connection) -> int | None:
        """Raises RuntimeError for a store that must be left alone."""
        is_new = not sa.inspect(connection).has_table(tables.store.name)
        found: int | None = None if is_new else connection.scalar(sa.select(tables.store.c.format))
        self._objection = self._kind.objection(connection)
        if found and found > tables.FORMAT:
            self._objection = f"its format {found} is from a later release of Goulot"
        if self._objection:
            raise RuntimeError(self._objection)
        return found


def cause_of(error: Exception) -> str:
    return " ".join(str(getattr(error, "orig", error)).split())[:300]
