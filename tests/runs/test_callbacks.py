import base64
import hmac
import json
from http.server import BaseHTTPRequestHandler, HTTPServer
from threading import Thread

import pytest

from benchmarks.server import serving
from goulot.errors import GoulotError
from goulot.runs.callbacks import check_url
from goulot.settings import Settings
from tests.runs.support import once, start
from tests.support import body

KEY = b"thirty-two bytes for these tests"
SECRET = f"whsec_{base64.b64encode(KEY).decode()}"


@pytest.fixture
def receiver():
    """On loopback. It redirects the first call to another of its own paths, and takes the next."""

    class Handler(BaseHTTPRequestHandler):
        def do_POST(self):
            calls.append(
                (self.path, self.headers, self.rfile.read(int(self.headers["Content-Length"])))
            )
            self.send_response(307 if len(calls) == 1 else 204)
            self.send_header("Location", "/elsewhere")
            self.end_headers()

    calls = []
    with HTTPServer(("127.0.0.1", 0), Handler) as server:
        Thread(target=server.serve_forever, daemon=True).start()
        yield f"127.0.0.1:{server.server_port}", calls
        server.shutdown()


def test_a_callback_is_signed_and_retried_and_follows_no_redirect(store, receiver):
    host, calls = receiver
    with serving(**store, callback_hosts=host, callback_secret=SECRET) as server:
        run = start(server.http, body(callback_url=f"http://{host}/done"))
        run = once(server.http, run, lambda run: run["callback_status"] == "delivered")

    assert [path for path, _, _ in calls] == ["/done", "/done"]
    assert len({headers["webhook-id"] for _, headers, _ in calls}) == 1
    _, headers, content = calls[-1]
    signed = f"{headers['webhook-id']}.{headers['webhook-timestamp']}.".encode() + content
    signature = base64.b64encode(hmac.digest(KEY, signed, "sha256")).decode()
    assert headers["webhook-signature"] == f"v1,{signature}"
    message = json.loads(content)
    assert (message["type"], message["data"]["schedule"]) == ("run.completed", run["schedule"])


@pytest.mark.parametrize(
    ("url", "allowed"),
    [
        ("https://ERP.example/done?x=1", True),
        ("http://mes.example:8080/", True),
        ("http://mes.example/", False),
        ("https://erp.example.other.example/", False),
        ("https://erp.example@other.example/", False),
        ("https://user@erp.example/", False),
        ("ftp://erp.example/", False),
        ("https://erp.example:99999/", False),
        ("erp.example", False),
        ("", False),
    ],
)
def test_only_listed_hosts_pass_the_check(url, allowed):
    """The check only parses: nothing is sent."""
    settings = Settings(callback_hosts="erp.example,mes.example:8080", callback_secret=SECRET)
    try:
        check_url(url, settings)
    except GoulotError:
        assert not allowed
    else:
        assert allowed


def test_hosts_need_a_secret():
    with pytest.raises(GoulotError, match="GOULOT_CALLBACK_SECRET: callbacks need a secret"):
        Settings.read(callback_hosts="erp.example")
