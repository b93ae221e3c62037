import base64
import hmac
import json
import os
import socket
import ssl
import time
from contextlib import closing, contextmanager, suppress
from threading import Thread

import pytest
from standardwebhooks import Webhook

import goulot
from benchmarks.server import serving
from goulot.errors import GoulotError
from goulot.runs import callbacks, delivery, tables
from goulot.runs.callbacks import check_url
from goulot.runs.database import Database
from goulot.runs.store import Store
from goulot.schemas.runs import RunRequest
from goulot.settings import Settings
from tests.runs.receiver import KEY, SECRET, receiving
from tests.runs.support import once, start
from tests.support import EXAMPLE, body, eventually, run, tool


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
        (413, "", "pending", 1),  # This run has no schedule to leave out.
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


@pytest.fixture(params=["JST-9", "EST5"])
def away_from_greenwich(request):
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("TZ", request.param)
        time.tzset()
        yield
    time.tzset()


@pytest.mark.usefixtures("away_from_greenwich")
@pytest.mark.parametrize(
    "form",
    [
        "%a, %d %b %Y %H:%M:%S GMT",
        "%A, %d-%b-%y %H:%M:%S GMT",
        "%a %b %e %H:%M:%S %Y",
        "%a, %d %b %Y %H:%M:%S -0000",
    ],
)
def test_a_date_to_try_again_is_in_gmt_in_every_form(tmp_path, form):
    due = int(time.time()) + 3600
    with (
        receiving(lambda _: (503, {"Retry-After": time.strftime(form, time.gmtime(due))})) as found,
        ended_run({"data_dir": tmp_path}, f"http://{found[0]}/") as try_once,
    ):
        assert try_once().due_at == pytest.approx(due, abs=60)


@pytest.fixture
def self_signed(tmp_path):
    """A receiver's side of TLS, and the file of its certificate."""
    key, certificate = tmp_path / "key.pem", tmp_path / "certificate.pem"
    run(
        *(tool("openssl"), "req", "-x509", "-newkey", "ed25519", "-nodes", "-subj", "/CN=test"),
        *("-addext", "subjectAltName=IP:127.0.0.1", "-keyout", key, "-out", certificate),
    )
    tls = ssl.create_default_context(ssl.Purpose.CLIENT_AUTH)
    tls.load_cert_chain(certificate, key)
    return tls, certificate


def test_the_log_says_why_a_receiver_was_not_reached(tmp_path, self_signed, caplog):
    with receiving(tls=self_signed[0]) as (host, _):
        with ended_run({"data_dir": tmp_path / "a"}, f"https://{host}/?token=secret") as try_once:
            try_once()
        assert "certificate verify failed: self" in caplog.text
    with ended_run({"data_dir": tmp_path / "b"}, f"https://{host}/?token=secret") as try_once:
        try_once()
    assert "Connection refused" in caplog.text
    assert "secret" not in caplog.text


def test_an_answer_that_trickles_is_given_up(tmp_path, monkeypatch, caplog):
    def trickle():
        with listener.accept()[0] as connection, suppress(OSError):
            for byte in b"HTTP/1.1 204 " + b"." * 600 + b"\r\n\r\n":
                connection.send(bytes([byte]))
                time.sleep(0.05)

    monkeypatch.setattr(delivery, "PATIENCE_SECONDS", 1)
    with socket.create_server(("127.0.0.1", 0)) as listener:
        Thread(target=trickle, daemon=True).start()
        url = f"http://127.0.0.1:{listener.getsockname()[1]}/"
        with ended_run({"data_dir": tmp_path}, url) as try_once:
            assert try_once().callback_status == "pending"
    assert "no answer within 1 s" in caplog.text


def delivered(run):
    return run["callback_status"] == "delivered"


@pytest.mark.slow
def test_a_caller_may_leave_the_schedule_out(store):
    with (
        receiving() as (host, calls),
        serving(**store, callback_hosts=host, callback_secret=SECRET) as server,
        goulot.Client(server.url) as client,
    ):
        for wanted in (False, True):
            started = client.start_run(
                EXAMPLE, callback_url=f"http://{host}/", include_schedule_in_callback=wanted
            )
            assert "schedule" in once(server.http, f"/v1/runs/{started.id}", delivered)
            data = json.loads(calls[-1][2])["data"]
            assert (data["objective_value"], "schedule" in data) == (38, wanted)


def test_a_worker_of_an_earlier_release_can_read_such_a_request(store):
    request = RunRequest(**body(callback_url="http://a/", include_schedule_in_callback=False))
    with closing(Database(settings := Settings(**store))) as database:
        database.prepare()
        runs = Store(database, settings)
        stored = runs.document(runs.submit("", request, "key"), tables.REQUEST)
        assert json.loads(stored).keys() == {"problem", "callback_url"}
        with pytest.raises(GoulotError, match="with another body"):
            runs.submit("", RunRequest(**json.loads(stored)), "key")


@pytest.mark.slow
def test_after_a_413_every_try_is_without_the_schedule(store):
    answers = [(413, {"Retry-After": "3600"}), (500, {}), (204, {})]
    with (
        receiving(lambda calls: answers[len(calls) - 1]) as (host, calls),
        serving(**store, callback_hosts=host, callback_secret=SECRET) as server,
    ):
        once(server.http, start(server.http, body(callback_url=f"http://{host}/")), delivered)
    messages = [Webhook(SECRET).verify(content, dict(headers)) for _, headers, content in calls]
    assert ["schedule" in each["data"] for each in messages] == [True, False, False]
    assert len({headers["webhook-id"] for _, headers, _ in calls}) == 1


@pytest.mark.slow
@pytest.mark.parametrize("scheme", ["http", "https"])
def test_a_413_is_heard_from_a_receiver_that_hangs_up_on_a_large_body(
    self_signed, monkeypatch, scheme
):
    tls, certificate = self_signed
    monkeypatch.setenv("SSL_CERT_FILE", str(certificate))
    with (
        receiving(tls=tls if scheme == "https" else None, most_bytes=20_000) as (host, calls),
        serving(callback_hosts=host, callback_secret=SECRET) as server,
    ):
        request = body([[7] * 50] * 1500, method="palmer", callback_url=f"{scheme}://{host}/")
        start(server.http, request)
        eventually(lambda: len(calls) > 1)
    assert [content is None for _, _, content in calls] == [True, False]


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
def test_a_tls_error_is_retried_like_any_other(self_signed, monkeypatch):
    """In TLS 1.3, a receiver that wants a client certificate refuses only after the handshake.
    This one wants it of the first connection."""
    (tls, certificate), connections = self_signed, []
    monkeypatch.setenv("SSL_CERT_FILE", str(certificate))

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


@pytest.mark.slow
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
