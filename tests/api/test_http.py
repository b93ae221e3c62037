"""What HTTP's clients and proxies may send."""

import gzip
import json
import zlib

import pytest

from tests.runs.support import ended, once, start
from tests.support import body

REQUEST = json.dumps(
    {"problem": {"jobs": [{"id": "Säge", "processing_times": [1]}]}}, ensure_ascii=False
)
JSON = "application/json"


@pytest.mark.parametrize(
    ("content", "headers"),
    [
        (gzip.compress(REQUEST.encode()), {"Content-Encoding": "gzip"}),
        (
            gzip.compress(REQUEST[:9].encode()) + gzip.compress(REQUEST[9:].encode()),
            {"Content-Encoding": "GZIP"},
        ),
        (zlib.compress(REQUEST.encode()), {"Content-Encoding": "deflate"}),
        (REQUEST.encode("latin-1"), {"Content-Type": f"{JSON}; charset=ISO-8859-1"}),
        (REQUEST.encode(), {"Content-Type": f"{JSON}; charset=ISO-8859-1"}),
        (REQUEST.encode("utf-16"), {"Content-Type": f'{JSON};charset="utf-16"'}),
        (REQUEST.encode("utf-16-be"), {"Content-Type": f"{JSON}; charset=utf-16"}),
    ],
    ids=range(7),
)
def test_a_body_may_be_packed_or_in_a_declared_charset(http, content, headers):
    assert http.post("/v1/solve", content=content, headers=headers).json()["sequence"] == ["Säge"]


def test_so_may_a_file(http):
    headers = {"Content-Type": "text/csv; charset=koi8-r", "Content-Encoding": "gzip"}
    answer = http.post(
        "/v1/import", content=gzip.compress("Job,Пила\na,1".encode("koi8-r")), headers=headers
    )
    assert answer.json()["problem"]["machines"] == [{"id": "Пила"}]


@pytest.mark.parametrize(
    ("name", "encoding", "declared"),
    [
        ("Śruba", "iso-8859-2", "iso-8859-2"),
        ("切断①", "cp932", "Windows-31J"),
        ("切断", "iso-2022-jp", "iso-2022-jp"),
        ("Säge", "utf-16", "iso-8859-1"),
        ("Säge", "utf-16-be", "utf-16"),
        ("Säge", "utf-16-le", "utf-16"),
    ],
)
def test_a_file_has_its_charset_as_a_body_and_in_a_form(http, name, encoding, declared):
    content, kind = f"Job,Saw\n{name},1".encode(encoding), f"text/csv; charset={declared}"
    for sent in (
        {"content": content, "headers": {"Content-Type": kind}},
        {"files": {"file": ("a", content, kind)}},
    ):
        assert http.post("/v1/import", **sent).json()["problem"]["jobs"][0]["id"] == name


@pytest.mark.parametrize(
    ("content", "headers", "code"),
    [
        (gzip.compress(bytes(40 * 2**20), 1), {"Content-Encoding": "gzip"}, "body_too_large"),
        (gzip.compress(REQUEST.encode())[:-9], {"Content-Encoding": "gzip"}, "incomplete_body"),
        (b"{}", {"Content-Encoding": "gzip"}, "incomplete_body"),
        (b"{}", {"Content-Encoding": "br"}, "unsupported_media_type"),
        (b'{"\xe4": 1}', {"Content-Type": f"{JSON}; charset=klingon"}, "unsupported_media_type"),
    ],
    ids=range(5),
)
def test_what_cannot_be_unpacked_is_refused(http, content, headers, code):
    assert http.post("/v1/solve", content=content, headers=headers).json()["code"] == code


@pytest.mark.parametrize(
    ("accepted", "sent"),
    [
        (["gzip"], "gzip"),
        (["GZIP"], "gzip"),
        (["x-gzip"], "gzip"),
        (["br, gzip;q=0.5"], "gzip"),
        (["gzip;q=0.001, *;q=0"], "gzip"),
        (["identity;q=0, *"], "gzip"),
        (["br", "gzip"], "gzip"),
        ([""], None),
        (["*"], None),
        (["*;q=0"], None),
        (["identity"], None),
        (["notgzip"], None),
        (["gzip;q=0"], None),
        (["gzip; q=0.0, br"], None),
        (["gzip\t; Q = 0.000 , *"], None),
        (["gzip;q=0;x=1"], None),
        (["gzip;level=1;q=0"], None),
        (["gzip;q=none"], None),
        (["x-gzip;q=0"], None),
        (["gzip", "gzip;q=0"], None),
        (["identity, gzip;q=0.5"], None),
        (["gzip;q=0.5, *"], None),
    ],
    ids=str,
)
def test_an_answer_is_compressed_for_those_who_ask(http, accepted, sent):
    headers = [("Accept-Encoding", each) for each in accepted]
    answer = http.post("/v1/solve", json=body(), headers=headers)
    assert (answer.headers.get("Content-Encoding"), answer.json()["makespan"]) == (sent, 38)
    assert answer.headers.get("Vary") == "Accept-Encoding"


def test_head_works_wherever_get_does_and_allow_lists_every_method(http):
    run = start(http, body())
    for path in (
        "/",
        "/docs",
        "/openapi.json",
        "/metrics",
        "/v1/methods",
        "/v1/runs",
        run,
        f"{run}/events",
    ):
        assert (http.head(path).status_code, http.head(path).content) == (200, b"")
    allowed = [http.put(path).headers["Allow"] for path in ("/v1/runs", run, "/v1/solve")]
    assert allowed == ["GET, HEAD, POST", "GET, HEAD, DELETE", "POST"]


def test_an_event_source_stops_after_the_last_event(http):
    once(http, run := start(http, body()), ended)
    event = http.get(f"{run}/events").text.strip().rpartition("\n\n")[2]
    last = dict(line.split(": ", 1) for line in event.splitlines())
    assert last.keys() == {"event", "id", "data"}  # Some clients drop an event without data.
    assert http.get(f"{run}/events", headers={"Last-Event-ID": last["id"]}).status_code == 204
