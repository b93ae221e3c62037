"""Finds out whether the store takes writes, for `/readyz` and `/metrics`."""

import asyncio
import time
from concurrent.futures import Future
from contextvars import copy_context
from threading import Thread

from goulot.runs.database import UnavailableError
from goulot.runs.store import Backlog, Store

_PATIENCE_SECONDS = 3
_INTERVAL_SECONDS = 0.2
"""The least time between two probes. Anyone may call `/readyz`, and each probe writes to disk."""


class Probe:
    """Callers that come together share one probe. It has a thread of its own, so it neither waits
    behind the requests for the store nor takes their threads."""

    def __init__(self, store: Store) -> None:
        self._store = store
        self._latest: Future[Backlog] | None = None
        self._next_at = 0.0

    async def backlog(self) -> Backlog:
        """Raises UnavailableError unless the store has just taken a write."""
        if not self._latest or self._latest.done():
            self._latest = Future()
            self._latest.set_running_or_notify_cancel()  # A caller that gives up cannot cancel it.
            arguments = self._probe, self._latest
            Thread(target=copy_context().run, args=arguments, name="probe", daemon=True).start()
        try:
            return await asyncio.wait_for(asyncio.wrap_future(self._latest), _PATIENCE_SECONDS)
        except TimeoutError:
            raise UnavailableError(f"it took no write within {_PATIENCE_SECONDS} s") from None

    def _probe(self, outcome: Future[Backlog]) -> None:
        time.sleep(max(self._next_at - time.monotonic(), 0))
        self._next_at = time.monotonic() + _INTERVAL_SECONDS
        try:
            self._store.check()
            outcome.set_result(self._store.backlog())
        except Exception as error:
            outcome.set_exception(error)
