"""Tells the caller that a run has ended, with a POST signed as in Standard Webhooks."""

import asyncio
import logging
import ssl
import time
from datetime import UTC, datetime
from email.utils import parsedate_to_datetime
from http import HTTPStatus
from typing import NamedTuple

import httpx
from standardwebhooks import Webhook

from goulot.errors import GoulotError, refusal
from goulot.runs import leases
from goulot.runs.database import Database
from goulot.runs.store import Row, Store, as_run, awaits_callback
from goulot.runs.tables import runs
from goulot.settings import Settings

_log = logging.getLogger(__name__)

_PATIENCE_SECONDS = 15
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
    wait: float = 0
    """The seconds that the receiver asks for."""
    is_final: bool = False


def take(database: Database, settings: Settings) -> Row | None:
    seconds = _PATIENCE_SECONDS + settings.worker_timeout_seconds
    return leases.take(database, awaits_callback & (runs.c.due_at <= database.now), seconds)


def notify(row: Row, database: Database, settings: Settings) -> None:
    """One try. If it fails, the next is due after a delay, so nothing waits in memory."""
    outcome: dict[str, object] = {"callback_status": "delivered"}
    if fault := _send(row, Store(database, settings), settings):
        failures = row.callback_failures + 1
        _log.warning(
            "The callback failed: %s", fault.cause, extra={"run": row.id, "attempt": failures}
        )
        outcome = {"callback_status": "failed"}
        if failures <= len(RETRY_DELAYS) and not fault.is_final:
            delay = max(RETRY_DELAYS[failures - 1], min(fault.wait, RETRY_DELAYS[-1]))
            outcome = {"callback_failures": failures, "due_at": database.now + delay}
    with database.transaction() as connection:
        connection.execute(runs.update().where(leases.held(row.id, row.attempt)).values(outcome))


def _send(row: Row, store: Store, settings: Settings) -> _Fault | None:
    try:
        check_url(row.callback_url, settings)  # This worker's list may differ from the API's.
        body, headers = _signed(row, store.get_json(row.owner, row.id), settings)
        answer = asyncio.run(_post(row.callback_url, body, headers))
    except Exception as error:  # TLS errors, for one, are not those of httpx.
        return _Fault(str(error) if isinstance(error, GoulotError) else type(error).__name__)
    if answer.is_success:
        return None
    wait = _seconds_in(answer.headers.get("retry-after", ""))
    return _Fault(
        f"the receiver answered {answer.status_code}", wait, answer.status_code == HTTPStatus.GONE
    )


def _seconds_in(retry_after: str) -> float:
    """It is a number of seconds, or a date."""
    try:
        if retry_after.isdigit():
            return float(retry_after)
        return parsedate_to_datetime(retry_after).timestamp() - time.time()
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


async def _post(url: str, body: str, headers: dict[str, str]) -> httpx.Response:
    """The timeouts of httpx are for each read, so a trickling answer would outlast them."""
    async with (
        asyncio.timeout(_PATIENCE_SECONDS),
        httpx.AsyncClient(
            timeout=None, trust_env=False, verify=ssl.create_default_context()
        ) as http,
        http.stream("POST", url, content=body, headers=headers) as response,
    ):
        return response
