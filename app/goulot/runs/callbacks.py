"""Tells the caller that a run has ended, with a POST signed as in Standard Webhooks."""

import logging
import time
from datetime import UTC, datetime
from email.utils import parsedate_to_datetime
from typing import NamedTuple

import httpx
from standardwebhooks import Webhook

from goulot.errors import GoulotError, refusal
from goulot.runs import delivery, leases
from goulot.runs.database import Database, cause_of
from goulot.runs.store import Row, Store, as_run, awaits_callback, make_callback_thin
from goulot.runs.tables import THIN_CALLBACK, runs
from goulot.settings import Settings

_log = logging.getLogger(__name__)

_GONE, _TOO_LARGE = 410, 413
RETRY_DELAYS = (1, 5, 30, 120, 600, 3600, 4 * 3600, 12 * 3600)
"""In seconds."""


def check_url(text: str, settings: Settings) -> None:
    """It is parsed by the library that will call it, so the two cannot disagree on its host."""

    def refused(cause: str) -> GoulotError:
        return refusal("/callback_url", f"callback_url {cause}")

    if not settings.callback_hosts:
        raise refused("needs the operator to list allowed hosts in GOULOT_CALLBACK_HOSTS")
    try:
        url = httpx.URL(text)
        host = f"[{url.host}]" if ":" in url.host else url.host
    except (httpx.InvalidURL, UnicodeError):
        raise refused("is not a URL") from None
    if url.scheme not in ("http", "https") or url.userinfo or (url.port or 0) > 65535:
        raise refused("must look like https://host/path, without a user name")
    port = url.port or {"http": 80, "https": 443}[url.scheme]
    if {host, f"{host}:{port}"}.isdisjoint(entry.lower() for entry in settings.callback_hosts):
        raise refused(f"names {host}:{port}, which is not in GOULOT_CALLBACK_HOSTS")


class _Fault(NamedTuple):
    cause: str
    status: int | None = None
    """Of the receiver's answer, if there was one."""
    wait: float = 0
    """The seconds that the receiver asks for."""


def take(database: Database, settings: Settings) -> Row | None:
    seconds = delivery.PATIENCE_SECONDS + settings.worker_timeout_seconds
    return leases.take(database, awaits_callback & (runs.c.due_at <= database.now), seconds)


def notify(row: Row, database: Database, settings: Settings) -> None:
    """One try. If it fails, the next is due after a delay, so nothing waits in memory."""
    store = Store(database, settings)
    has_schedule = row.objective_value is not None and not store.document(row.id, THIN_CALLBACK)
    outcome: dict[str, object] = {"callback_status": "delivered"}
    was_too_large = False
    if fault := _send(row, store, settings, with_schedule=has_schedule):
        about = {"run": row.id, "attempt": row.callback_failures + 1}
        if was_too_large := has_schedule and fault.status == _TOO_LARGE:
            _log.warning("The callback got 413, and now goes without its schedule", extra=about)
            outcome = {"due_at": 0}
        else:
            _log.warning("The callback failed: %s", fault.cause, extra=about)
            outcome = _after_failure(row, fault, database)
    with database.transaction() as connection:
        writing = runs.update().where(leases.held(row.id, row.attempt)).values(outcome)
        if connection.execute(writing).rowcount and was_too_large:
            make_callback_thin(connection, row.id)


def _after_failure(row: Row, fault: _Fault, database: Database) -> dict[str, object]:
    failures = row.callback_failures + 1
    if failures > len(RETRY_DELAYS) or fault.status == _GONE:
        return {"callback_status": "failed"}
    delay = max(RETRY_DELAYS[failures - 1], min(fault.wait, RETRY_DELAYS[-1]))
    return {"callback_failures": failures, "due_at": database.now + delay}


def _send(row: Row, store: Store, settings: Settings, *, with_schedule: bool) -> _Fault | None:
    try:
        check_url(row.callback_url, settings)  # This worker's list may differ from the API's.
        data = store.get_json(row.owner, row.id) if with_schedule else as_run(row).to_json()
        answer = delivery.post(row.callback_url, *_signed(row, data, settings))
    except GoulotError as error:
        return _Fault(str(error))
    except Exception as error:  # Not every failure to connect is an error of httpx.
        return _Fault(f"{type(error).__name__}: {cause_of(error)}")
    if answer.is_success:
        return None
    wait = _seconds_in(answer.headers.get("retry-after", ""))
    return _Fault(f"the receiver answered {answer.status_code}", answer.status_code, wait)


def _seconds_in(retry_after: str) -> float:
    """It is a number of seconds, or a date. HTTP's dates are in GMT even if they do not say so."""
    try:
        if retry_after.isdigit():
            return float(retry_after)
        date = parsedate_to_datetime(retry_after)
        return date.replace(tzinfo=date.tzinfo or UTC).timestamp() - time.time()
    except (ValueError, OverflowError):
        return 0


def _signed(row: Row, data: str, settings: Settings) -> tuple[str, dict[str, str]]:
    assert settings.callback_secret  # The settings demand one beside the hosts.
    ended = as_run(row).model_dump(mode="json")["finished_at"]
    body = f'{{"type":"run.{row.status}","timestamp":"{ended}","data":{data}}}'
    message, now = f"msg_{row.id}", datetime.now(UTC)
    headers = {
        "Content-Type": "application/json",
        "webhook-id": message,
        "webhook-timestamp": str(int(now.timestamp())),
        "webhook-signature": Webhook(settings.callback_secret.get_secret_value()).sign(
            message, now, body
        ),
    }
    return body, headers
