import asyncio
import json
from http import HTTPStatus
from threading import Event

import pytest
from fastapi.testclient import TestClient

from goulot.api.app import create_app
from goulot.api.errors import STATUS_OF_CODE, response_to
from goulot.api.pool import Pool
from goulot.api.state import State
from goulot.errors import GoulotError, failure
from goulot.settings import Settings
from tests.support import body


def assert_problem(response, status, code):
    assert response.headers["content-type"] == "application/problem+json"
    details = response.json()
    assert (response.status_code, details["status"], details["code"]) == (status, status, code)
    assert details["detail"] == details["errors"][0]["message"]


@pytest.mark.parametrize(
    "content",
    [b"", b"{", b"\xff", b"[" * 100_000, b'{"a": 1, "a": 2}', b'{"\\ud800": 1}', b"9" * 9000],
    ids=lambda content: repr(content[:12]),
)
def test_a_body_that_is_not_json_is_a_400(http, content):
    assert_problem(http.post("/v1/solve", content=content), 400, "invalid_json")


def test_a_byte_order_mark_is_accepted(http):
    response = http.post("/v1/solve", content=json.dumps(body()).encode("utf-8-sig"))
    assert response.json()["makespan"] == 38


def test_other_errors_have_the_same_form(http):
    assert_problem(http.post("/v1/solve", json=body([[-1]])), 422, "invalid_request")
    assert_problem(http.post("/v1/solve", data={"a": 1}), 415, "unsupported_media_type")
    assert_problem(http.post("/v1/solve?method=neh", json=body()), 422, "invalid_request")
    assert_problem(http.get("/v1/nothing"), 404, "not_found")
    assert_problem(http.get("/v1/solve"), 405, "method_not_allowed")


@pytest.mark.parametrize("content", [b" " * 101, iter([b" " * 60] * 2)], ids=["sized", "chunked"])
def test_an_oversized_body_is_a_413(content):
    client = TestClient(create_app(State(Settings(max_body_bytes=100))))
    assert_problem(client.post("/v1/solve", content=content), 413, "body_too_large")


def test_errors_do_not_take_their_words_from_python(monkeypatch):
    """Python 3.13 renamed 413 and 422."""
    for status in HTTPStatus:
        monkeypatch.setattr(status, "phrase", "Renamed")
        monkeypatch.setattr(status, "_name_", "RENAMED")
    answers = [json.loads(response_to(failure(code, "")).body) for code in STATUS_OF_CODE]
    assert {each["status"]: each["title"] for each in answers} == {
        400: "Bad Request",
        401: "Unauthorized",
        404: "Not Found",
        405: "Method Not Allowed",
        408: "Request Timeout",
        413: "Request Entity Too Large",
        415: "Unsupported Media Type",
        422: "Unprocessable Entity",
        500: "Internal Server Error",
        503: "Service Unavailable",
    }
    client = TestClient(create_app(State(Settings())))
    unrouted = [client.get(path).json() for path in ("/v1/nothing", "/v1/solve")]
    assert [(each["code"], each["detail"]) for each in unrouted] == [
        ("not_found", "GET /v1/nothing: not found; see /docs"),
        ("method_not_allowed", "GET /v1/solve: method not allowed; see /docs"),
    ]


def test_a_service_that_has_not_warmed_up_is_alive_but_not_ready():
    client = TestClient(create_app(State(Settings())))
    assert client.get("/healthz").status_code == client.head("/healthz").status_code == 200
    assert_problem(client.get("/readyz"), 503, "not_ready")
    assert client.get("/readyz").headers["retry-after"] == "1"


def test_a_full_pool_refuses_work_until_it_has_room():
    async def scenario():
        pool, release = Pool("test", threads=1, queue_size=1), Event()
        held = [asyncio.create_task(pool.run(release.wait)) for _ in range(2)]
        await asyncio.sleep(0)
        with pytest.raises(GoulotError, match="queue is full"):
            await pool.run(int)
        release.set()
        await asyncio.gather(*held)
        return await pool.run(lambda: 7)

    assert asyncio.run(scenario()) == 7
