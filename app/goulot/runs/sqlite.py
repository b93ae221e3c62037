"""The store as a file, for the processes of one host."""

import logging
import os
import sqlite3
import tempfile
import time
from pathlib import Path
from typing import Any

import sqlalchemy as sa

from goulot.errors import refusal
from goulot.runs.wal import is_busy, take_over_checkpoints
from goulot.settings import Settings

_log = logging.getLogger(__name__)

NOW = "(julianday('now') - 2440587.5) * 86400"
_OLDEST = (3, 35)
"""The first with RETURNING."""
_LOCK_SECONDS = 15


def engine_for(settings: Settings) -> sa.Engine:
    file = _data_folder(settings) / "runs.sqlite"
    url = sa.URL.create("sqlite", database=str(file))
    engine = sa.create_engine(
        url, connect_args={"timeout": _LOCK_SECONDS}, pool_timeout=5, hide_parameters=True
    )
    sa.event.listen(engine, "connect", _configure)
    take_over_checkpoints(engine, file)
    return engine


def objection(_: sa.Connection) -> str | None:
    if sqlite3.sqlite_version_info >= _OLDEST:
        return None
    found = sqlite3.sqlite_version
    return f"Python has SQLite {found}, and 3.35 is needed; upgrade it, or set GOULOT_DATABASE_URL"


def begin_migration(connection: sa.Connection) -> None:
    connection.exec_driver_sql("BEGIN IMMEDIATE")


def go_ahead(connection: sa.Connection) -> None:
    """Take the write lock ahead of other writers that wait for it.

    SQLite has no queue for the lock. A writer asks less often the longer it has waited, so in a
    crowd it may wait for seconds. This one starts asking anew every few milliseconds.
    """
    deadline = time.monotonic() + _LOCK_SECONDS
    connection.exec_driver_sql("PRAGMA busy_timeout = 3")
    try:
        while True:
            try:
                connection.exec_driver_sql("BEGIN IMMEDIATE")
                return
            except sa.exc.OperationalError as error:
                if not is_busy(error.orig) or time.monotonic() > deadline:
                    raise
    finally:
        connection.exec_driver_sql(f"PRAGMA busy_timeout = {1000 * _LOCK_SECONDS}")


def make_room(_: sa.Connection) -> None:
    """The file is ours."""


def _configure(connection: Any, _: object) -> None:
    """A commit is on the disk before it returns, and readers never wait for a writer."""
    for pragma in ("journal_mode = WAL", "synchronous = FULL", "foreign_keys = ON"):
        connection.execute(f"PRAGMA {pragma}")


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
