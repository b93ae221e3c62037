"""Keys, logs, metrics and the guards on bodies."""

import json
import logging
import socket
import time

import httpx
import pytest
from typer.testing import CliRunner

from benchmarks.server import serving
from goulot.api import server as server_module
from goulot.cli import app
from goulot.errors import GoulotError
from goulot.settings import Settings
from tests.support import ROOT, body, eventually

ALICE, BOB = "first-secret-key", "second-secret-key"
ORIGIN = "https://mes.example"


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("guarded")


@pytest.fixture(scope="module")
def guarded(folder):
    settings = {"api_keys": f"{ALICE}, {BOB}", "cors_origins": ORIGIN, "body_timeout_seconds": 0.5}
    with (
        (folder / "log").open("w") as log,
        serving(popen={"stderr": log}, data_dir=folder, log_level="debug", **settings) as server,
    ):
        yield server


def test_no_route_is_open_but_the_health_checks_the_docs_and_the_page(guarded):
    http = guarded.http
    answers = {
        (method, path): http.request(method, path.replace("{id}", "0"), headers=headers)
        for path, operations in http.get("/openapi.json").json()["paths"].items()
        for method in operations
        for headers in [{"X-API-Key": "wrong", "Authorization": "Bearer"}]
    }
    assert len(answers) > 12
    assert {path for (_, path), a in answers.items() if a.status_code != 401} == {
        "/healthz",
        "/readyz",
    }
    assert all(http.get(path).is_success for path in ("/", "/docs", "/web/shell/main.js"))
    assert http.get("/web/%2e%2e/v1/methods").status_code == 404


def test_each_key_sees_only_its_own_runs_and_is_never_written_down(guarded, folder):
    http, alice, bob = guarded.http, {"Authorization": f"Bearer {ALICE}"}, {"X-API-Key": BOB}
    hers, his = (
        http.post("/v1/runs", json=body(), headers=key | {"Idempotency-Key": "1"}).json()["id"]
        for key in (alice, bob)
    )
    assert hers != his
    assert [run["id"] for run in http.get("/v1/runs", headers=bob).json()["runs"]] == [his]
    for method, suffix in (("GET", ""), ("GET", "/events"), ("POST", "/stop"), ("DELETE", "")):
        assert http.request(method, f"/v1/runs/{hers}{suffix}", headers=bob).status_code == 404
    assert http.get(f"/v1/runs/{hers}", headers={"X-API-Key": ALICE}).is_success

    http.get(f"/v1/runs/{ALICE}?key={ALICE}")
    assert not [file for file in folder.iterdir() if b"secret-key" in file.read_bytes()]


def test_the_command_line_takes_a_key(guarded):
    arguments = [
        "solve",
        str(ROOT / "examples/samples/wide.csv"),
        "--url",
        guarded.url,
        "--time-limit",
        "30",
    ]
    assert "send a valid key" in CliRunner().invoke(app, arguments).stderr
    assert "348" in CliRunner().invoke(app, arguments, env={"GOULOT_API_KEY": ALICE}).stdout


def test_logs_are_json_with_the_request_id(guarded, folder):
    response = guarded.http.get("/v1/methods", headers={"X-API-Key": BOB, "X-Request-ID": "erp-7"})
    assert response.headers["X-Request-ID"] == "erp-7"
    entries = lambda: list(map(json.loads, (folder / "log").read_text().splitlines()))  # noqa: E731
    (entry,) = eventually(lambda: [e for e in entries() if e.get("request_id") == "erp-7"])
    assert (entry["route"], entry["status"]) == ("/v1/methods", 200)


def test_metrics_count_by_route(http):
    http.get("/v1/runs/absent")
    text = http.get("/metrics").text
    assert 'goulot_requests_total{method="GET",route="/v1/runs/{id}",status="404"}' in text
    assert "goulot_store_up 1" in text


def test_cors_is_off_unless_configured(http, guarded):
    def allowed(client, origin):
        headers = {"Origin": origin, "Access-Control-Request-Method": "POST"}
        return client.options("/v1/solve", headers=headers).headers.get(
            "Access-Control-Allow-Origin"
        )

    assert allowed(guarded.http, ORIGIN) == ORIGIN
    assert allowed(guarded.http, "https://other.example") is allowed(http, ORIGIN) is None


@pytest.mark.parametrize(
    ("settings", "warns"),
    [({"host": "0.0.0.0"}, True), ({"host": "0.0.0.0", "api_keys": "k"}, False), ({}, False)],
)
def test_listening_beyond_loopback_without_keys_gives_a_warning(caplog, settings, warns):
    with caplog.at_level(logging.WARNING):
        server_module.warn_if_exposed(Settings(**settings))
    assert ("without API keys" in caplog.text) == warns


def test_a_bad_secret_is_not_shown():
    with pytest.raises(GoulotError, match="api_keys") as refused:
        Settings.read(api_keys="geheimnis-ä")
    assert "geheimnis" not in str(refused.value)


@pytest.mark.slow
def test_the_operator_sets_how_long_an_idle_connection_stays_open():
    """The client's patience is below the default, and only keeps a broken test from hanging."""
    with (
        serving(keep_alive_seconds=1, until="/healthz") as server,
        socket.create_connection(("127.0.0.1", httpx.URL(server.url).port), timeout=30) as client,
    ):
        client.sendall(b"GET /healthz HTTP/1.1\r\nHost: t\r\n\r\n")
        assert client.makefile("rb").read().startswith(b"HTTP/1.1 200")


def test_a_body_that_trickles_is_refused(guarded):
    head = f"POST /v1/solve HTTP/1.1\r\nHost: t\r\nX-API-Key: {BOB}\r\nContent-Length: 9999\r\n\r\n"
    with socket.create_connection(("127.0.0.1", httpx.URL(guarded.url).port), timeout=60) as client:
        client.sendall(head.encode())
        for _ in range(3):
            client.sendall(b" ")
            time.sleep(0.1)
        assert client.makefile("rb").read().startswith(b"HTTP/1.1 408")


@pytest.mark.slow
@pytest.mark.parametrize("path", ["/v1/solve", "/v1/runs", "/v1/import", "/v1/export?format=csv"])
@pytest.mark.parametrize(
    ("content", "status"),
    [
        (lambda: b"[" * 100_000, 400),
        (lambda: b"[" + b"[]," * 10**7 + b"[]]", 422),
        (lambda: json.dumps(dict.fromkeys(range(300_000), 0)).encode(), 422),
        (lambda: (b" " * 2**20 for _ in range(33)), 413),
    ],
    ids=["deep", "crowded", "unknown fields", "oversized"],
)
def test_hostile_json_is_refused(http, path, content, status):
    assert http.post(path, content=content()).status_code == status
