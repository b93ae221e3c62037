"""No request runs on for nobody, and no answer is out of all proportion to its request."""

import json
import socket
import tracemalloc
from concurrent.futures import ThreadPoolExecutor
from threading import Event

import httpx
import numpy as np
import pytest

import goulot
from benchmarks import runaways
from benchmarks.generator import Shape, generate
from benchmarks.server import serving
from goulot.explain import analysis
from goulot.flow.bounds.changeovers import least_changeover_time
from goulot.flow.heuristics.table import HEURISTICS
from goulot.interruption import AbandonedError, abandoned_when, interrupted_when
from goulot.schemas.parse import parse_call
from goulot.schemas.requests import SolveRequest
from goulot.service.controls import Controls
from goulot.service.solve import solve
from goulot.service.translate.real_problem import RealProblem
from goulot.service.translate.request import translate
from goulot.service.write_up import size
from tests.runs.support import ended, once, start
from tests.support import body, eventually

LONG_NEH = {
    "problem": {
        "processing_times": np.random.default_rng(0).integers(1, 99, (10_000, 100)).tolist()
    },
    "method": "neh",
    "include_gantt": False,
}
"""It takes many seconds, unless it is cut short."""
CUT_SHORT = "neh was cut short, so its plan may be worse than usual"


def working(server):
    return 'goulot_pool_tasks{pool="solve"} 1' in server.http.get("/metrics").text


@pytest.mark.slow
def test_a_heuristic_ends_when_its_client_leaves():
    content = json.dumps(LONG_NEH).encode()
    head = f"POST /v1/solve HTTP/1.1\r\nHost: t\r\nContent-Length: {len(content)}\r\n\r\n"
    with serving(cores=1) as server:
        with socket.create_connection(("127.0.0.1", httpx.URL(server.url).port)) as client:
            client.sendall(head.encode() + content)
            eventually(lambda: working(server))
        assert server.http.post("/v1/solve", json=body()).is_success
        # Work that runs to its end counts as answered, whether or not anybody takes the answer.
        assert 'route="/v1/solve",status="400"} 1' in server.http.get("/metrics").text


@pytest.mark.slow
def test_a_heuristic_answers_with_what_it_has_when_the_service_stops():
    with serving() as server, ThreadPoolExecutor() as pool:
        answer = pool.submit(server.http.post, "/v1/solve", json=LONG_NEH)
        eventually(lambda: working(server))
        server.process.terminate()
        schedule = answer.result().json()
        assert server.process.wait() == 0
    assert (schedule["stop_reason"], schedule["warnings"]) == ("stopped", [CUT_SHORT])


@pytest.mark.slow
def test_a_run_of_a_heuristic_can_be_stopped(http):
    run = start(http, LONG_NEH)
    once(http, run, lambda run: run["status"] == "running")
    http.post(f"{run}/stop")
    assert once(http, run, ended)["status"] == "stopped"
    http.delete(run)


def test_a_stop_cuts_any_method_short():
    (stop := Event()).set()
    schedule = goulot.solve(np.random.default_rng(0).integers(1, 99, (30, 5)), stop=stop)
    assert [each.method for each in schedule.candidates] == ["phd"]
    assert schedule.stop_reason == "stopped"


def test_the_time_limit_cuts_the_heuristics_of_a_classic_line_short():
    schedule = goulot.solve(**LONG_NEH | {"method": "optimize", "time_limit_seconds": 0.01})
    assert "the starting heuristics were cut short" in schedule.warnings[0]


def test_all_work_can_be_abandoned():
    problem = {"processing_times": [[5, 9], [2, 8]]}
    schedule = goulot.solve(problem)
    calls = [
        *(
            lambda name=name: goulot.solve(problem, method=name)
            for name in (*HEURISTICS, "optimize")
        ),
        *(lambda kind=kind: goulot.export(schedule, kind) for kind in ("csv", "xlsx", "svg")),
        lambda: goulot.evaluate(problem, schedule.sequence),
        lambda: goulot.advance(problem, schedule.sequence, to=1),
        lambda: goulot.bottlenecks(problem),
        lambda: goulot.export_problem(problem),
        schedule.to_json,
    ]
    for call in calls:
        with abandoned_when(lambda: True), pytest.raises(AbandonedError):
            call()


def test_an_analysis_that_is_out_of_time_compares_its_plans_no_further(monkeypatch):
    """Each machine is timed in the plan of every other, which once went on after the limit."""
    shares, share = [], analysis.Analyst._share

    def out_of_time(analyst, plans):
        with monkeypatch.context() as patch, interrupted_when(lambda: True):
            patch.setattr(analyst, "_credit", lambda *_: shares.append(len(plans)))
            share(analyst, plans)

    monkeypatch.setattr(analysis.Analyst, "_share", out_of_time)
    machines = [{"id": f"M{k}", "buffer": 1} for k in range(6)]
    goulot.bottlenecks({"processing_times": [[1, 2, 3, 4, 5, 6]] * 2, "machines": machines})
    assert shares == [6] * 6


@pytest.mark.parametrize("route", ["solve", "evaluate"])
def test_gantt_data_of_millions_of_breaks_is_refused_with_the_option_to_drop_it(http, route):
    request = runaways.late_release(50, runaways.one_minute_shifts())
    request |= {"sequence": ["A"]} if route == "evaluate" else {}
    refusal = http.post(f"/v1/{route}", json=request).json()
    assert (refusal["code"], refusal["errors"][0]["pointer"]) == (
        "limit_exceeded",
        "/include_gantt",
    )
    assert "set include_gantt to false" in refusal["detail"]
    assert len(http.post(f"/v1/{route}", json=request | {"include_gantt": False}).content) < 20_000


def test_a_run_is_refused_before_its_search(http):
    request = runaways.late_release(50, runaways.one_minute_shifts())
    run = once(
        http, start(http, request | {"method": "optimize", "time_limit_seconds": 3600}), ended
    )
    assert (run["error"]["code"], "schedule" in run) == ("limit_exceeded", False)


def one_long_job_with_a_long_id():
    request = runaways.late_release(1, runaways.one_minute_shifts())
    jobs = [{"id": number, "processing_times": [1]} for number in range(50)]
    request["problem"]["jobs"] = [*jobs, {"id": "\x01é" * 100, "processing_times": [3000]}]
    return request


@pytest.mark.parametrize(
    "request_for",
    [
        lambda: runaways.late_release(5, runaways.one_minute_shifts()[:1]),
        lambda: {"problem": generate(Shape(300, 5, 6), 0), "include_operations": True},
        lambda: body([[1] * 20] * 500),
        one_long_job_with_a_long_id,
    ],
)
def test_the_size_of_an_answer_is_foreseen_closely(request_for, monkeypatch):
    foreseen, request = [], parse_call(SolveRequest, **request_for())
    monkeypatch.setattr(size, "refuse_if_too_large", lambda _, found, *__: foreseen.append(found))
    answer = solve(request, Controls(max_answer_bytes=10**9)).to_json()
    assert foreseen == [pytest.approx(len(answer), rel=0.25)]


def test_an_export_that_repeats_long_attributes_is_refused_with_the_option_to_drop_them(server):
    schedule = runaways.schedule_with_attributes()
    refusal = server.http.post("/v1/export?format=csv", json=schedule).json()
    assert refusal["code"] == "limit_exceeded"
    assert "set include_attributes to false" in refusal["detail"]
    with goulot.Client(server.url) as client:
        small = client.export(goulot.Schedule(**schedule), "csv", include_attributes=False)
    assert small == goulot.export(goulot.Schedule(**schedule), "csv", include_attributes=False)
    assert (small.count(b"\n"), b"note" in small) == (401, False)


def test_a_workbook_with_a_column_for_each_job_is_refused(http):
    jobs = [
        {"id": j, "processing_times": [1], "attributes": [{"name": f"a{j}", "value": "x"}]}
        for j in range(5000)
    ]
    refusal = http.post("/v1/export/problem", json={"problem": {"jobs": jobs}}).json()
    assert "fewer different names" in refusal["detail"]


def test_units_share_the_work_on_the_downtimes_of_their_machine(monkeypatch):
    converted, ticks = [], RealProblem.ticks

    def counting(real, points, *arguments):
        converted.append(len(points))
        return ticks(real, points, *arguments)

    monkeypatch.setattr(RealProblem, "ticks", counting)
    goulot.solve(runaways.many_downtimes(), method="palmer")
    assert 10_000 < sum(converted) < 11_000


def test_the_bound_on_changeovers_needs_no_table_of_all_pairs_of_families():
    line = translate(parse_call(SolveRequest, runaways.many_families(1000, 2))).line
    tracemalloc.start()
    least = least_changeover_time(line, 0)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert (least, peak < 2 * 10**6) == (500 * 5 + 499 * 20, True)
