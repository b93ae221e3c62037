import base64
import hmac
import json
import os
import ssl
import time
from contextlib import closing, contextmanager

import pytest

from benchmarks.server import serving
from goulot.errors import GoulotError
from goulot.runs import callbacks, tables
from goulot.runs.callbacks import check_url
from goulot.runs.database import Database
from goulot.runs.store import Store
from goulot.schemas.runs import RunRequest
from goulot.settings import Settings
from tests.runs.receiver import KEY, SECRET, receiving
from tests.runs.support import once, start
from tests.support import body, run, tool


@pytest.fixture
def receiver():
    """It redirects the first call to another of its own paths, and takes the next."""
    with receiving(
        lambda calls: (307 if len(calls) == 1 else 204, {"Location": "/elsewhere"})
    ) as found:
        yield found


@contextmanager
def ended_run(store, url):
    """One try at its callback is made by calling what this gives. That returns the run's row."""
    settings = Settings(**store, callback_hosts="127.0.0.1", callback_secret=SECRET)
    with closing(Database(settings)) as database:
        database.prepare()
        runs = Store(database, settings)
        runs.stop("", runs.submit("", RunRequest(**body(callback_url=url)), None))

        def try_once():
            callbacks.notify(callbacks.take(database, settings), database, settings)
            with database.transaction() as connection:
                return connection.execute(tables.runs.select()).one()

        yield try_once


@pytest.mark.parametrize(
    ("status", "retry_after", "outcome", "wait"),
    [
        (410, "", "failed", None),
        (500, "soon", "pending", 1),
        (429, "900", "pending", 900),
        (503, "Fri, 31 Dec 2100 23:59:59 GMT", "pending", callbacks.RETRY_DELAYS[-1]),
    ],
)
def test_the_receiver_says_whether_and_when_to_try_again(store, status, retry_after, outcome, wait):
    with (
        receiving(lambda _: (status, {"Retry-After": retry_after})) as (host, _),
        ended_run(store, f"http://{host}/") as try_once,
    ):
        began, row = time.time(), try_once()
    assert row.callback_status == outcome
    assert not wait or began + wait - 1 <= row.due_at <= time.time() + wait + 1


@contextmanager
def calling_back(url):
    """Gives a function that waits for the callback of a running server's run to have a status."""
    with serving(callback_hosts="127.0.0.1", callback_secret=SECRET) as server:
        run = start(server.http, body(callback_url=url))
        yield lambda status: once(server.http, run, lambda run: run["callback_status"] == status)


@pytest.mark.slow
def test_a_receiver_that_is_gone_is_called_once():
    with receiving(lambda _: (410, {})) as (host, calls), calling_back(f"http://{host}/") as until:
        until("failed")
    assert len(calls) == 1


@pytest.mark.slow
def test_a_receiver_is_left_alone_for_as_long_as_it_asks():
    times = []

    def answer(calls):
        times.append(time.monotonic())
        return (429, {"Retry-After": "5"}) if len(calls) == 1 else (204, {})

    with receiving(answer) as (host, _), calling_back(f"http://{host}/") as until:
        until("delivered")
    assert times[1] - times[0] > 4.5


@pytest.mark.slow
def test_a_tls_error_is_retried_like_any_other(tmp_path, monkeypatch):
    """In TLS 1.3, a receiver that wants a client certificate refuses only after the handshake.
    This one wants it of the first connection."""
    key, certificate = tmp_path / "key.pem", tmp_path / "certificate.pem"
    run(
        *(tool("openssl"), "req", "-x509", "-newkey", "ed25519", "-nodes", "-subj", "/CN=test"),
        *("-addext", "subjectAltName=IP:127.0.0.1", "-keyout", key, "-out", certificate),
    )
    monkeypatch.setenv("SSL_CERT_FILE", str(certificate))
    tls, connections = ssl.create_default_context(ssl.Purpose.CLIENT_AUTH), []
    tls.load_cert_chain(certificate, key)

    def relent(connection, *_):
        # It stays open, or a reset might reach the sender before the TLS error does.
        connections.append(os.dup(connection.fileno()))
        tls.verify_mode = ssl.CERT_NONE

    tls.verify_mode, tls.sni_callback = ssl.CERT_REQUIRED, relent
    with receiving(tls=tls) as (host, calls), calling_back(f"https://{host}/") as until:
        until("delivered")
    for each in connections:
        os.close(each)
    assert (len(connections), len(calls)) == (2, 1)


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
