"""Checkpoints SQLite's write-ahead log, in place of SQLite itself.

Before version 3.51.3, a checkpoint can miss that another connection is starting the log afresh at
that moment. A later checkpoint then skips committed pages, which corrupts the file. SQLite calls
this the WAL-reset bug. Only a writer starts the log afresh, so here a checkpoint runs only while
the write lock is held.
"""

import logging
import sqlite3
from contextlib import closing
from pathlib import Path
from typing import Any

import sqlalchemy as sa

_log = logging.getLogger(__name__)

_MOST_BYTES = 4 * 2**20
"""A log that grows beyond this is checkpointed. It is about SQLite's own default."""


def take_over_checkpoints(engine: sa.Engine, file: Path) -> None:
    @sa.event.listens_for(engine, "connect")
    def configure(connection: Any, _: object) -> None:
        connection.execute("PRAGMA wal_autocheckpoint = 0")
        # The file is cut back when the log starts afresh, so its size tells when the log is long.
        connection.execute(f"PRAGMA journal_size_limit = {_MOST_BYTES}")

    @sa.event.listens_for(engine, "checkin")
    def after_use(connection: Any, entry: sa.pool.ConnectionPoolEntry) -> None:
        if connection and connection.total_changes != entry.info.get("changes", 0):
            entry.info["changes"] = connection.total_changes
            _checkpoint_if_long(connection, file)


def _checkpoint_if_long(connection: sqlite3.Connection, file: Path) -> None:
    """A connection cannot checkpoint inside its own transaction, so a second one holds the lock."""
    try:
        if Path(f"{file}-wal").stat().st_size > _MOST_BYTES:
            with closing(sqlite3.connect(file, timeout=0)) as holder:
                holder.execute("BEGIN IMMEDIATE")
                connection.execute("PRAGMA wal_checkpoint(PASSIVE)").fetchall()
    except (sqlite3.Error, OSError) as error:
        # Nothing is lost: the log keeps the commits, and the next writer tries again.
        if not is_busy(error):
            _log.warning("Cannot checkpoint the store: %s", error)


def is_busy(error: BaseException | None) -> bool:
    """Whether it only says that another connection has the lock."""
    return str(getattr(error, "sqlite_errorname", "")).startswith("SQLITE_BUSY")
