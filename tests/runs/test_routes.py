"""One server on each store, and nothing goes wrong."""

import json
import threading
from concurrent.futures import ThreadPoolExecutor

import pytest

import goulot
from benchmarks.server import serving
from tests.runs.support import HARD, ended, once, search, searching, start
from tests.support import EXAMPLE, body, eventually


@pytest.mark.slow
def test_the_life_of_runs(store):
    with serving(**store, max_queued_runs=2, max_finished_runs=2) as server:
        http = server.http
        quick = once(http, start(http, body()), ended)
        assert (quick["status"], quick["schedule"]["makespan"]) == ("completed", 38)

        running = start(http, search())
        before = once(http, running, searching)
        queued, deleted = start(http, search()), start(http, search())
        full = http.post("/v1/runs", json=body())
        assert (full.status_code, full.headers["Retry-After"]) == (503, "1")

        stopped = http.post(f"{queued}/stop").json()
        assert (stopped["status"], "schedule" in stopped) == ("stopped", False)
        assert http.delete(deleted).status_code == 204
        assert http.get(deleted).status_code == 404

        first = http.get("/v1/runs?limit=2").json()
        rest = http.get("/v1/runs", params={"cursor": first["next_cursor"]}).json()
        assert [run["status"] for run in first["runs"]] == ["stopped", "running"]
        assert rest == {"runs": [{k: v for k, v in quick.items() if k != "schedule"}]}

        http.post(f"{running}/stop")
        after = once(http, running, ended)
        assert (after["status"], after["schedule"]["stop_reason"]) == ("stopped", "stopped")
        assert after["schedule"]["makespan"] <= before["schedule"]["makespan"]
        assert http.post(f"{running}/stop").json() == after

        eventually(lambda: http.get(f"/v1/runs/{quick['id']}").status_code == 404)
        assert len(http.get("/v1/runs?status=stopped").json()["runs"]) == 2


@pytest.mark.slow
def test_concurrent_retries_on_two_servers_make_one_run(store):
    with serving(**store, worker=False) as one, serving(**store, worker=False) as other:
        key = {"Idempotency-Key": "order-book-12"}
        with ThreadPoolExecutor(16) as pool:
            runs = set(pool.map(lambda s: start(s.http, body(seed=1), **key), [one, other] * 16))
        assert len(runs) == len(one.http.get("/v1/runs").json()["runs"]) == 1
        assert start(one.http, {"seed": 1, "portfolio": None, **body()}, **key) in runs
        refused = one.http.post("/v1/runs", json=body(seed=2), headers=key)
        assert (refused.status_code, refused.json()["code"]) == (422, "idempotency_key_reused")


@pytest.mark.slow
def test_old_runs_expire():
    with serving(run_retention_hours=0.0001) as server:
        run = start(server.http, body())
        assert eventually(lambda: server.http.get(run).status_code == 404)


def test_events_improve_and_end_with_the_status(http):
    text = http.get(f"{start(http, search(1))}/events").text
    events = [block.split("\n") for block in text.strip().split("\n\n") if block[0] != ":"]
    *steps, last = (json.loads(data.removeprefix("data: ")) for *_, data in events)
    assert [name for name, *_ in events] == ["event: improvement"] * len(steps) + ["event: status"]
    values = [step["value"] for step in steps]
    assert values == sorted(set(values), reverse=True)
    assert (last["status"], last["objective_value"]) == ("completed", values[-1])


@pytest.mark.parametrize(
    ("request_body", "message"),
    [
        (body([[1], [1, 2]]), "processing time"),
        (body([[1e300]]), "too large"),
        (search(3601), "GOULOT_MAX_RUN_SECONDS"),
        (body(callback_url="http://127.0.0.1/"), "GOULOT_CALLBACK_HOSTS"),
    ],
)
def test_a_bad_request_is_refused_at_once(http, request_body, message):
    response = http.post("/v1/runs", json=request_body)
    assert response.status_code == 422
    assert message in response.json()["detail"]


def test_a_run_that_cannot_be_solved_fails_with_the_reason(http):
    machines = [{"id": "M", "downtimes": [{"start": 0, "end": 1e300}]}]
    run = once(
        http, start(http, {"problem": {"processing_times": [[1]], "machines": machines}}), ended
    )
    assert (run["status"], run["error"]["code"]) == ("failed", "limit_exceeded")


def test_the_client_follows_and_stops_a_long_search(server):
    stop, seen = threading.Event(), []

    def watch(step):
        seen.append(step)
        stop.set()

    with goulot.Client(server.url) as client:
        options = {"method": "optimize", "time_limit_seconds": 3600}
        schedule = client.solve(HARD, on_improvement=watch, stop=stop, **options)
        assert (schedule.stop_reason, schedule.makespan) == ("stopped", seen[-1].value)

        run = client.wait_for_run(client.start_run(EXAMPLE, idempotency_key="é").id)
        assert client.list_runs(limit=1).runs[0].objective_value == run.schedule.makespan == 38
        client.delete_run(run.id)
        with pytest.raises(goulot.GoulotError, match="there is no run"):
            client.get_run(run.id)
