"""The connection to SQLite or PostgreSQL, and to the queue in it."""

import logging
import os
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any, cast

import sqlalchemy as sa
from dbos import DBOS, DBOSClient, DBOSPortableJSONSerializer, EnqueueOptions

from goulot.errors import Fault, GoulotError, refusal
from goulot.runs import tables
from goulot.settings import Settings

_log = logging.getLogger(__name__)

_POSTGRES_TIMEOUTS = {"connect_timeout": 3, "tcp_user_timeout": 15_000, "keepalives_idle": 15}


class UnavailableError(GoulotError):
    def __init__(self) -> None:
        super().__init__(
            "store_unavailable", [Fault("", "the store of runs cannot be used; the log says why")]
        )


class Database:
    """Nothing connects until `prepare`, so that the service can start without its store."""

    def __init__(self, settings: Settings) -> None:
        url = _url(settings)
        self.url = url.render_as_string(hide_password=False)
        is_sqlite = url.get_backend_name() == "sqlite"
        self._engine = sa.create_engine(
            url,
            connect_args={"timeout": 20} if is_sqlite else _POSTGRES_TIMEOUTS | dict(url.query),
            pool_pre_ping=not is_sqlite,
            pool_timeout=5,
            hide_parameters=True,
        )
        if is_sqlite:
            sa.event.listen(self._engine, "connect", _configure_sqlite)
        self.queue = DBOSClient(
            system_database_engine=self._engine,
            application_name=tables.APPLICATION,
            serializer=DBOSPortableJSONSerializer(),
            retry_connection_errors=False,
            lazy=True,
        )
        self._prepared = False

    def prepare(self) -> None:
        """Create or migrate the tables. If two processes do so at once, one may have to retry."""
        with self._engine.connect() as connection:
            is_new = not sa.inspect(connection).has_table(tables.store.name)
            found = None if is_new else connection.scalar(sa.select(tables.store.c.format))
        if found and found > tables.FORMAT:
            raise RuntimeError(f"its format {found} is from a later release of Goulot")
        DBOS.migrate(self.url)
        tables.schema.create_all(self._engine)
        if found is None:
            with self._engine.begin() as connection:
                connection.execute(tables.store.insert().values(format=tables.FORMAT))
        self._prepared = True

    @contextmanager
    def transaction(self) -> Iterator[sa.Connection]:
        with self.reachable(), self._engine.begin() as connection:
            yield connection

    @contextmanager
    def reachable(self) -> Iterator[None]:
        if not self._prepared:
            raise UnavailableError
        try:
            yield
        except (sa.exc.DBAPIError, sa.exc.TimeoutError) as error:
            _log.warning("The store failed: %s", cause_of(error))
            raise UnavailableError from error

    def enqueue(
        self, connection: sa.Connection, workflow: str, run: str, attempt: int, **options: Any
    ) -> None:
        """In the caller's transaction, so that a run and its place in the queue go together."""
        names = {
            "workflow_name": workflow,
            "queue_name": workflow,
            "workflow_id": workflow_id(workflow, run, attempt),
            "app_version": tables.APPLICATION_VERSION,
        }
        self.queue.enqueue_in_transaction(
            connection, cast(EnqueueOptions, names | options), run, attempt
        )

    def close(self) -> None:
        self._engine.dispose()


def workflow_id(workflow: str, run: str, attempt: int) -> str:
    return f"{workflow}-{run}-{attempt}"


def cause_of(error: Exception) -> str:
    return " ".join(str(getattr(error, "orig", error)).split())[:300]


def _configure_sqlite(connection: Any, _: object) -> None:
    """A commit is on the disk before it returns, and readers never wait for a writer."""
    for pragma in ("journal_mode = WAL", "synchronous = FULL", "foreign_keys = ON"):
        connection.execute(f"PRAGMA {pragma}")


def _url(settings: Settings) -> sa.URL:
    if not settings.database_url:
        return sa.URL.create("sqlite", database=str(_data_folder(settings) / "runs.sqlite"))
    try:
        url = sa.make_url(settings.database_url.get_secret_value())
    except (sa.exc.ArgumentError, ValueError):
        url = sa.URL.create("unknown")
    # An unescaped sign would make part of the password the host, and errors name the host.
    is_clear = url.database and "@" not in f"{url.host}{url.database}"
    if url.get_backend_name() not in ("postgres", "postgresql") or not is_clear:
        message = (
            "GOULOT_DATABASE_URL must look like postgresql://user:password@host/database, "
            "with signs in the password percent-encoded"
        )
        raise refusal("", message, "invalid_setting")
    return url.set(drivername="postgresql+psycopg")


def _data_folder(settings: Settings) -> Path:
    home = os.environ.get("XDG_DATA_HOME") or os.path.expanduser("~/.local/share")  # noqa: PTH111
    wanted = (settings.data_dir or Path(home, "goulot")).absolute()
    try:
        wanted.mkdir(mode=0o700, parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=wanted).close()
    except OSError as error:
        if settings.data_dir:
            message = f"GOULOT_DATA_DIR: cannot write to {wanted}: {error.strerror}"
            raise refusal("", message, "invalid_setting") from None
        _log.warning(
            "Cannot write to %s, so runs will not outlast a restart. Set GOULOT_DATA_DIR", wanted
        )
        return Path(tempfile.mkdtemp(prefix="goulot-runs-"))
    return wanted
