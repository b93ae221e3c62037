"""SQLite's one write lock, and its write-ahead log."""

import sqlite3
from contextlib import closing

import sqlalchemy as sa

from goulot.runs.database import Database
from goulot.runs.store import Store
from goulot.schemas.runs import RunFilter, RunRequest
from goulot.settings import Settings
from tests.support import body

LARGE = RunRequest(**body([[123456.789] * 50] * 1000))
"""Half a megabyte."""


def can_write(path):
    with closing(sqlite3.connect(path, timeout=0)) as connection:
        try:
            connection.execute("BEGIN IMMEDIATE")
        except sqlite3.OperationalError:
            return False
    return True


def test_the_log_is_checkpointed_only_while_nobody_can_write_and_stays_small(tmp_path):
    """SQLite before 3.51.3 can lose a commit that meets a checkpoint."""
    settings, could_write, sizes = Settings(data_dir=tmp_path), [], []

    def watch(statement):
        if "wal_checkpoint" in statement:
            could_write.append(can_write(tmp_path / "runs.sqlite"))

    with closing(Database(settings)) as database:
        sa.event.listen(database._engine, "connect", lambda new, _: new.set_trace_callback(watch))
        database.prepare()
        with database.transaction() as connection:
            assert connection.exec_driver_sql("PRAGMA wal_autocheckpoint").scalar() == 0
        store = Store(database, settings)
        for _ in range(30):
            store.submit("", LARGE, None)
            sizes.append((tmp_path / "runs.sqlite-wal").stat().st_size)
        assert len(store.page("", RunFilter()).runs) == 30
    assert set(could_write) == {False}
    assert max(sizes) < 5 * 2**20


def test_a_probe_keeps_asking_for_the_lock_and_leaves_its_connection_patient(tmp_path):
    settings, tries = Settings(data_dir=tmp_path), []

    def release_at_the_fifth_try(statement):
        if statement == "BEGIN IMMEDIATE" and (tries.append(statement) or len(tries) == 5):
            writer.rollback()

    with (
        closing(Database(settings)) as database,
        closing(sqlite3.connect(tmp_path / "runs.sqlite")) as writer,
    ):
        database.prepare()
        with database.transaction() as connection:
            connection.connection.set_trace_callback(release_at_the_fifth_try)
        writer.execute("BEGIN IMMEDIATE")
        Store(database, settings).check()
        with database.transaction() as connection:
            assert connection.exec_driver_sql("PRAGMA busy_timeout").scalar() == 15_000
    assert len(tries) == 5
