"""Processes are killed, stopped and upgraded, and the database goes away."""

import re
import signal
import sqlite3
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from pathlib import Path

import numpy as np
import pytest

import goulot
from benchmarks.server import GOULOT_WORKER, free_port, running, serving
from tests.runs.receiver import SECRET, receiving
from tests.runs.support import ended, once, search, searching, start
from tests.support import body, eventually

pytestmark = pytest.mark.slow

STORES = sorted(Path(__file__).parent.glob("stores/format-*.sql"))


def went_on_from(before, after):
    """Every step of the old history is in the new one, so the search did not start over."""
    assert after["schedule"]["lower_bound"] >= before["schedule"]["lower_bound"]
    earlier, later = before["schedule"]["history"], after["schedule"]["history"]
    return (
        later[: len(earlier)] == earlier and after["objective_value"] <= before["objective_value"]
    )


def is_locked(store):
    """Nothing can take a SQLite file from a process that is frozen while it writes."""
    time.sleep(0.1)
    with closing(sqlite3.connect(store["data_dir"] / "runs.sqlite", timeout=1)) as database:
        try:
            database.execute("BEGIN IMMEDIATE")
        except sqlite3.OperationalError:
            return True
    return False


def test_killing_the_server_loses_no_run(store):
    with serving(**store) as server:
        run = start(server.http, search(4))
        before = once(server.http, run, searching)
        waiting = start(server.http, body())
        server.process.kill()
    with serving(**store) as server:
        after = once(server.http, run, ended)
        assert once(server.http, waiting, ended)["schedule"]["makespan"] == 38
    assert (after["status"], after["schedule"]["stop_reason"]) == ("completed", "time_limit")
    assert "interrupted" in after["schedule"]["warnings"][0]
    assert went_on_from(before, after)


@pytest.mark.parametrize(
    "fate", [signal.SIGKILL, signal.SIGTERM, signal.SIGSTOP], ids=lambda s: s.name
)
def test_another_worker_takes_over(store, fate):
    crashes = {"max_run_crashes": 1} if fate == signal.SIGTERM else {}  # A clean stop is no crash.
    with serving(**store, worker=False) as api, running(GOULOT_WORKER, **store) as first:
        run = start(api.http, search(4))
        before = once(api.http, run, searching)
        first.send_signal(fate)
        while fate == signal.SIGSTOP and is_locked(store):
            first.send_signal(signal.SIGCONT)
            time.sleep(0.1)
            first.send_signal(fate)
        with running(GOULOT_WORKER, **store, **crashes):
            after = once(api.http, run, ended)
        assert after["status"] == "completed"
        assert went_on_from(before, after)

        first.send_signal(signal.SIGCONT)  # If it was only frozen, it must not write now.
        first.terminate()
        assert first.wait() == (-signal.SIGKILL if fate == signal.SIGKILL else 0)
        assert api.http.get(run).json() == after


def test_a_run_that_keeps_crashing_its_worker_fails(store):
    with serving(**store, worker=False) as api:
        run = start(api.http, search())
        with running(GOULOT_WORKER, **store) as worker:
            before = once(api.http, run, searching)
            worker.kill()
        with running(GOULOT_WORKER, **store, max_run_crashes=1):
            after = once(api.http, run, ended)
            assert once(api.http, start(api.http, body()), ended)["status"] == "completed"
    assert (after["status"], after["error"]["code"]) == ("failed", "worker_crashed")
    assert went_on_from(before, after)


def test_sigterm_answers_a_waiting_search_and_hands_back_the_run(tmp_path):
    with serving(data_dir=tmp_path) as server, ThreadPoolExecutor() as pool:
        run = start(server.http, search())
        before = once(server.http, run, searching)
        later = start(server.http, search())
        waiting = pool.submit(server.http.post, "/v1/solve", json=search(60))
        eventually(lambda: 'pool="optimize"} 1' in server.http.get("/metrics").text)
        server.process.terminate()
        assert waiting.result().json()["stop_reason"] == "stopped"
        assert server.process.wait() == 0
    with serving(data_dir=tmp_path, worker=False) as server:
        after = server.http.get(run).json()
    assert after["status"] == "queued"
    assert went_on_from(before, after)
    with serving(data_dir=tmp_path) as server:
        once(server.http, run, searching)
        assert server.http.get(later).json()["status"] == "queued"


def test_sigterm_during_the_starting_heuristics_is_no_crash(tmp_path):
    times = np.random.default_rng(0).integers(1, 99, (10_000, 100)).tolist()
    with serving(data_dir=tmp_path) as server:
        run = start(server.http, search() | body(times))
        once(server.http, run, lambda run: run["status"] == "running")
        server.process.terminate()
        assert server.process.wait() == 0
    with serving(data_dir=tmp_path, worker=False) as server:
        assert server.http.get(run).json()["status"] == "queued"


def test_sigterm_waits_for_a_callback_that_is_under_way(tmp_path):
    with (
        receiving(lambda _: time.sleep(2) or (204, {})) as (host, calls),
        serving(data_dir=tmp_path, callback_hosts=host, callback_secret=SECRET) as server,
    ):
        run = start(server.http, body(callback_url=f"http://{host}/"))
        eventually(lambda: calls)
        server.process.terminate()
        assert server.process.wait() == 0
    with serving(data_dir=tmp_path, worker=False) as server:
        assert server.http.get(run).json()["callback_status"] == "delivered"


def test_a_retry_finds_its_run_after_the_limits_were_lowered(tmp_path):
    runs = set()
    for limit in (600, 100):
        with serving(data_dir=tmp_path, worker=False, max_run_seconds=limit) as server:
            runs.add(start(server.http, search(600), **{"Idempotency-Key": "k"}))
    assert len(runs) == 1


def test_while_the_database_is_down_only_runs_are_refused(postgres):
    with serving(
        database_url=postgres.new_database(), worker_timeout_seconds=2, max_run_crashes=1
    ) as server:
        http = server.http
        run = start(http, search(3))
        before = once(http, run, searching)
        postgres.crash()
        try:
            refused = [
                http.post("/v1/runs", json=body()),
                http.post(f"{run}/stop"),
                http.delete(run),
            ]
            refused += map(http.get, ["/v1/runs", run, f"{run}/events", "/readyz"])
            assert {(r.status_code, r.headers["Retry-After"]) for r in refused} == {(503, "1")}
            assert "goulot_store_up 0" in http.get("/metrics").text
            assert http.post("/v1/solve", json=search(3)).json()["stop_reason"] == "time_limit"
        finally:
            postgres.start()
        after = once(http, run, ended)
        assert after["status"] == "completed"
        assert went_on_from(before, after)
        assert once(http, start(http, body()), ended)["status"] == "completed"


def test_a_worker_serves_health_and_metrics(tmp_path):
    with serving(worker=False, data_dir=tmp_path) as api:
        start(api.http, body())
        metrics = api.http.get("/metrics").text
        assert (
            float(re.search(r"^goulot_oldest_queued_run_seconds (.*)", metrics, re.MULTILINE)[1])
            > 0
        )
        port = free_port()
        with serving(GOULOT_WORKER, data_dir=tmp_path, port=port, worker_port=port) as worker:
            eventually(
                lambda: "goulot_oldest_queued_run_seconds 0.0" in worker.http.get("/metrics").text
            )
            assert worker.http.post("/v1/solve", json=body()).status_code == 404


@pytest.mark.parametrize("dump", STORES, ids=lambda path: path.stem)
def test_the_store_of_every_release_opens_whole(request, tmp_path, dump):
    """Never edit these dumps. Each has a completed, a stopped, a crashed and a queued run."""
    key, store = "fixture-key", {"data_dir": tmp_path, "worker_timeout_seconds": 2}
    store["run_retention_hours"] = 1_000_000  # Or else the old runs of a dump would expire.
    if "postgres" in dump.stem:
        postgres = request.getfixturevalue("postgres")
        store["database_url"] = postgres.new_database()
        postgres.execute(dump.read_text("utf-8"), store["database_url"])
    else:
        with closing(sqlite3.connect(tmp_path / "runs.sqlite")) as database:
            database.executescript(dump.read_text("utf-8"))
    with (
        serving(**store, api_keys=key) as server,
        goulot.Client(server.url, api_key=key) as client,
    ):
        queued, crashed, stopped, completed = (
            client.wait_for_run(r.id) for r in client.list_runs().runs
        )
        again = client.start_run([[5, 9], [2, 8]], idempotency_key="first")
    assert (completed.id, completed.schedule.makespan) == (again.id, 19)
    assert (stopped.status, stopped.schedule.stop_reason) == ("stopped", "stopped")
    assert (crashed.status, crashed.schedule.history[0].value) == ("completed", 2410)
    assert (queued.status, queued.schedule.late_jobs) == ("completed", ["WO-2"])
