import sqlite3
from contextlib import closing

import pytest

from goulot.errors import GoulotError
from goulot.runs.database import Database
from goulot.runs.store import Store
from goulot.schemas.runs import RunFilter, RunRequest
from goulot.settings import Settings
from tests.support import body


def test_a_run_is_kept_while_its_callback_is_pending(store):
    settings = Settings(**store, run_retention_hours=1e-12)
    with closing(Database(settings)) as database:
        database.prepare()
        runs = Store(database, settings)
        # No worker runs here, so nothing is sent.
        urls = ("http://127.0.0.1/done", None)
        called, plain = (runs.submit("", RunRequest(**body(callback_url=u)), None) for u in urls)
        runs.stop("", called)
        runs.stop("", plain)
        runs.forget_old_runs()
        assert [run.id for run in runs.page("", RunFilter()).runs] == [called]


def test_a_store_of_a_later_format_is_left_untouched(tmp_path):
    with closing(sqlite3.connect(tmp_path / "runs.sqlite")) as file:
        file.executescript(
            "CREATE TABLE goulot_store (format); INSERT INTO goulot_store VALUES (99)"
        )
        with (
            closing(Database(Settings(data_dir=tmp_path))) as database,
            pytest.raises(RuntimeError, match="later release"),
        ):
            database.prepare()
        assert file.execute("SELECT name FROM sqlite_master").fetchall() == [("goulot_store",)]


@pytest.mark.parametrize(
    "url", ["postgresql://u:x@secret@127.0.0.1/g", "mysql://u:secret@127.0.0.1/g", "secret"]
)
def test_a_bad_database_url_is_refused_without_its_password(url):
    with pytest.raises(GoulotError, match="must look like") as refused:
        Database(Settings(database_url=url))
    assert "secret" not in str(refused.value)
