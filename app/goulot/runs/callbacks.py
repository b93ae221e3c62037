"""Tells the caller that a run has ended, with a POST signed as in Standard Webhooks."""

import asyncio
import logging
import ssl
from datetime import UTC, datetime

import httpx
from standardwebhooks import Webhook

from goulot.errors import GoulotError, refusal
from goulot.runs import tables
from goulot.runs.database import Database
from goulot.runs.store import Row, Store, as_run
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


def notify(run: str, attempt: int, database: Database, settings: Settings) -> None:
    """One try. If it fails, the next is queued with a delay, so nothing waits in memory."""
    pending = (runs.c.id == run) & (runs.c.callback_status == "pending")
    with database.transaction() as connection:
        row = connection.execute(runs.select().where(pending)).first()
    if not row:
        return
    fault = _send(row, Store(database, settings), settings)
    if fault:
        _log.warning("The callback failed: %s", fault, extra={"run": run, "attempt": attempt + 1})
    with database.transaction() as connection:
        if fault and attempt < len(RETRY_DELAYS):
            delay = RETRY_DELAYS[attempt]
            database.enqueue(connection, tables.NOTIFY, run, attempt + 1, delay_seconds=delay)
        else:
            status = "failed" if fault else "delivered"
            connection.execute(runs.update().where(pending).values(callback_status=status))


def _send(row: Row, store: Store, settings: Settings) -> str | None:
    """Return what went wrong, if anything."""
    try:
        check_url(row.callback_url, settings)  # This worker's list may differ from the API's.
        data = store.get_json(row.owner, row.id)
    except GoulotError as error:
        return str(error)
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
    try:
        status = asyncio.run(_post(row.callback_url, body, headers))
    except (httpx.HTTPError, TimeoutError) as error:
        return type(error).__name__
    return None if 200 <= status < 300 else f"the receiver answered {status}"


async def _post(url: str, body: str, headers: dict[str, str]) -> int:
    """The timeouts of httpx are for each read, so a trickling answer would outlast them."""
    async with (
        asyncio.timeout(_PATIENCE_SECONDS),
        httpx.AsyncClient(
            timeout=None, trust_env=False, verify=ssl.create_default_context()
        ) as http,
        http.stream("POST", url, content=body, headers=headers) as response,
    ):
        return response.status_code
