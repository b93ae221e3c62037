"""`/readyz` and `goulot_store_up` say whether a run would be stored and worked."""

import os
import secrets
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from pathlib import Path

import psycopg
import pytest

from benchmarks.server import serving
from tests.runs.receiver import SECRET, receiving
from tests.runs.support import ended, once, start
from tests.support import NOBODY, body, eventually, lacking, run

pytestmark = pytest.mark.slow


@pytest.fixture
def small_disk():
    with tempfile.TemporaryDirectory() as folder:
        mounting = ["mount", "-t", "tmpfs", "-o", f"size=16m,mode=700,uid={NOBODY}", "tmpfs"]
        if os.geteuid() or subprocess.run([*mounting, folder]).returncode:
            lacking("the right to mount a tmpfs")
        yield Path(folder)
        run("umount", "--lazy", folder)


@pytest.fixture(params=["sqlite", "postgres"])
def store_on_small_disk(request, small_disk):
    if request.param == "sqlite":
        yield {"data_dir": small_disk}
        return
    postgres, space = request.getfixturevalue("postgres"), f"small_{secrets.token_hex(4)}"
    postgres.execute(f"CREATE TABLESPACE {space} LOCATION '{small_disk}'")
    url = postgres.new_database(f"TABLESPACE {space}")
    yield {"database_url": url}
    postgres.execute(f"DROP DATABASE {url.rpartition('/')[2]} WITH (FORCE)")
    postgres.execute(f"DROP TABLESPACE {space}")


def health(http):
    return http.get("/readyz").status_code, "goulot_store_up 1" in http.get("/metrics").text


def test_a_full_disk_is_not_ready_until_it_has_room(store_on_small_disk, small_disk):
    with serving(**store_on_small_disk, worker=False) as server:
        http, ballast = server.http, small_disk / "ballast"
        stored = start(http, body())
        with suppress(OSError):
            ballast.write_bytes(bytes(2**24))
        # The store's own files have a little room left.
        eventually(lambda: http.post("/v1/runs", json=body()).status_code == 503)
        assert {health(http) for _ in range(3)} == {(503, False)}
        assert http.get(stored).is_success
        assert http.post("/v1/solve", json=body()).is_success

        ballast.unlink()
        assert health(http) == (200, True)
        start(http, body())


def test_probes_leave_nothing_behind_and_get_on_with_submissions(store):
    with serving(**store, worker=False) as server, ThreadPoolExecutor(24) as pool:
        http = server.http
        calls = [lambda: http.post("/v1/runs", json=body()), lambda: http.get("/readyz")] * 60
        assert [each.status_code for each in pool.map(lambda c: c(), calls)] == [202, 200] * 60
        assert 'goulot_runs{status="queued"} 60.0' in http.get("/metrics").text
        assert len(http.get("/v1/runs?limit=200").json()["runs"]) == 60


def test_a_probe_does_not_queue_behind_submissions_that_wait_for_a_lock(postgres):
    url = postgres.new_database()
    waiting = "SELECT count(*) FROM pg_locks WHERE NOT granted"
    with (
        serving(database_url=url, worker=False) as server,
        ThreadPoolExecutor(32) as pool,
        psycopg.connect(url) as other_submission,
    ):
        other_submission.execute("UPDATE goulot_store SET format = format")
        for _ in range(32):
            pool.submit(server.http.post, "/v1/runs", json=body())
        eventually(lambda: other_submission.execute(waiting).fetchone()[0] >= 8)
        assert health(server.http) == (200, True)


def test_probes_that_come_together_share_a_write(postgres):
    url = postgres.new_database()
    with (
        serving(database_url=url, worker=False) as server,
        ThreadPoolExecutor(20) as pool,
        psycopg.connect(url, autocommit=True) as watcher,
    ):
        transactions = lambda: watcher.execute("SELECT txid_current()").fetchone()[0]  # noqa: E731
        before = transactions()
        assert all(pool.map(lambda _: server.http.get("/readyz").is_success, range(100)))
        assert 0 < transactions() - before - 1 < 50


WITH_A_BROKEN_COMPILER = """
import pathlib, sys
from goulot.cli import app
from goulot.service import warmup

def warm_up(really=warmup.warm_up):
    if not pathlib.Path(sys.argv[1]).exists():
        raise MemoryError("LLVM ran out of memory")
    really()

warmup.warm_up, warmup._FIRST_PAUSE_SECONDS = warm_up, 0.1
app(["serve"])
"""


def test_without_kernels_it_is_not_ready_and_takes_no_run_but_tries_again(tmp_path):
    command = [sys.executable, "-c", WITH_A_BROKEN_COMPILER, str(mended := tmp_path / "mended")]
    with (
        receiving() as (host, calls),
        serving(command, until="/v1/runs", callback_hosts=host, callback_secret=SECRET) as server,
    ):
        http = server.http
        eventually(lambda: "still compiling" not in http.get("/readyz").text)
        answer = http.get("/readyz")
        assert (answer.status_code, answer.json().get("code")) == (503, "not_ready")
        assert "MemoryError: LLVM ran out of memory" in answer.json()["detail"]

        waiting = start(http, body())
        http.post(start(http, body(callback_url=f"http://{host}/")) + "/stop")
        eventually(lambda: calls)
        assert http.get(waiting).json()["status"] == "queued"

        mended.touch()
        assert once(http, waiting, ended)["status"] == "completed"
        assert http.get("/readyz").is_success
