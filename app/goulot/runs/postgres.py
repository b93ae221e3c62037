"""The store on PostgreSQL, directly or through a pooler. No wait on it is without a limit."""

import re
import time
from functools import partial
from typing import Any

import psycopg
import sqlalchemy as sa

from goulot.errors import refusal
from goulot.settings import Settings

NOW = "CAST(EXTRACT(EPOCH FROM clock_timestamp()) AS double precision)"

_LOCK_SECONDS, _STATEMENT_SECONDS, _LEAST_IDLE_SECONDS = 3, 15, 3
_SILENCE_SECONDS = _STATEMENT_SECONDS + 2
_SLOWEST_BYTES_PER_SECOND = 500_000
_MIGRATION_LOCK = 0x676F756C6F74
_DEFAULTS = {"connect_timeout": 3, "tcp_user_timeout": 15_000, "keepalives_idle": 15}
_HOSTS = re.compile(r"([^/]+://(?:.*@)?)([^@/?]*,[^@/?]*)(/[^@]*)")


class _Connection(psycopg.Connection[Any]):
    """Gives up on a reply that does not come. TCP's own limits miss a peer that is only frozen."""

    def wait(self, gen: Any, *args: Any, **kwargs: Any) -> Any:
        return super().wait(self._until_silent(gen), *args, **kwargs)

    def _until_silent(self, steps: Any) -> Any:
        heard_at = time.monotonic()
        try:
            wanted = next(steps)
            while (ready := (yield wanted)) or time.monotonic() - heard_at < _SILENCE_SECONDS:
                heard_at = time.monotonic() if ready else heard_at
                wanted = steps.send(ready)
        except StopIteration as end:
            return end.value
        self.pgconn.finish()
        raise psycopg.OperationalError(f"the database did not answer for {_SILENCE_SECONDS} s")


def engine_for(settings: Settings) -> sa.Engine:
    assert settings.database_url
    url = _url(settings.database_url.get_secret_value())
    engine = sa.create_engine(
        url,
        # Writers take turns by row locks, and must then see what the one before them wrote. The
        # level is named in each BEGIN, so it holds behind a pooler and changes no session.
        isolation_level="READ COMMITTED",
        pool_pre_ping=True,
        pool_timeout=5,
        hide_parameters=True,
    )

    @sa.event.listens_for(engine, "do_connect")
    def connect(_: object, __: object, arguments: Any, parameters: dict[str, Any]) -> _Connection:
        several = (
            {"target_session_attrs": "read-write"} if "," in str(parameters.get("host")) else {}
        )
        # A client cursor sends a statement as one message, and prepares nothing on the server.
        own = {
            "cursor_factory": psycopg.ClientCursor,
            "prepare_threshold": None,
            "client_encoding": "utf8",
        }
        options: dict[str, Any] = {**_DEFAULTS, **several, **parameters, **own}
        return _Connection.connect(*arguments, **options)

    @sa.event.listens_for(engine, "handle_error")
    def leave_a_standby(context: sa.engine.ExceptionContext) -> None:
        """After a failover, a new connection finds the host that accepts writes."""
        if isinstance(context.original_exception, psycopg.errors.ReadOnlySqlTransaction):
            context.is_disconnect = True

    sa.event.listen(engine, "begin", partial(_limit_waits, settings))
    return engine


def _limit_waits(settings: Settings, connection: sa.Connection) -> None:
    """For each transaction, since behind a pooler a session is not ours.

    A frozen process holds its locks only until the server finds it idle for too long. The server
    also counts the time in which a statement is still on its way as idle.
    """
    idle = min(max(settings.worker_timeout_seconds, _LEAST_IDLE_SECONDS), 3600)
    idle += connection.get_execution_options().get("sending", 0) / _SLOWEST_BYTES_PER_SECOND
    limits = {
        "lock": _LOCK_SECONDS,
        "statement": _STATEMENT_SECONDS,
        "idle_in_transaction_session": idle,
    }
    connection.exec_driver_sql(
        "; ".join(f"SET LOCAL {name}_timeout = {int(1000 * s)}" for name, s in limits.items())
    )


def objection(connection: sa.Connection) -> str | None:
    encoding = connection.exec_driver_sql("SHOW server_encoding").scalar()
    if encoding == "UTF8":
        return None
    return (
        f"the database has the encoding {encoding}, which cannot hold every id; create one with "
        "ENCODING 'UTF8', and copy any runs to it with pg_dump"
    )


def begin_migration(connection: sa.Connection) -> None:
    connection.execute(sa.select(sa.func.pg_advisory_xact_lock(_MIGRATION_LOCK)))


def go_ahead(_: sa.Connection) -> None:
    """Writers of different rows do not wait for each other."""


def make_room(connection: sa.Connection) -> None:
    """Since version 15 not everyone may create tables in `public`. A schema with the user's own
    name is first in the default search path."""
    if not connection.scalar(
        sa.select(sa.func.has_schema_privilege(sa.func.current_schema(), "CREATE"))
    ):
        connection.exec_driver_sql("CREATE SCHEMA AUTHORIZATION CURRENT_USER")


def _url(text: str) -> sa.URL:
    several = _HOSTS.fullmatch(text)
    try:
        url = sa.make_url(several[1] + several[3] if several else text)
    except (sa.exc.ArgumentError, ValueError):
        url = sa.URL.create("unknown")
    hosts = (
        [re.fullmatch(r"\[?(.+?)\]?(?::(\d+))?", each) for each in several[2].split(",")]
        if several
        else []
    )
    # An unescaped sign would make part of the password the host, and errors name the host.
    is_clear = url.database and "@" not in f"{url.host}{url.database}" and all(hosts)
    if url.get_backend_name() not in ("postgres", "postgresql") or not is_clear:
        message = (
            "GOULOT_DATABASE_URL must look like postgresql://user:password@host/database, "
            "with signs in the password percent-encoded"
        )
        raise refusal("", message, "invalid_setting")
    if hosts:
        names, ports = zip(*((each[1], each[2] or "5432") for each in hosts if each), strict=True)
        url = url.update_query_dict({"host": ",".join(names), "port": ",".join(ports)})
    return url.set(drivername="postgresql+psycopg")
