"""What the routes of one running service share."""

import asyncio
from collections.abc import Callable
from threading import Event
from typing import TypeVar

from fastapi import Request

from goulot.api.observe import Metrics
from goulot.api.pool import Pool
from goulot.runs.background import Background
from goulot.runs.database import UnavailableError
from goulot.runs.store import Store
from goulot.service.warmup import warm_up_aside
from goulot.settings import Settings

T = TypeVar("T")


class State:
    def __init__(self, settings: Settings) -> None:
        self.settings = settings
        self.metrics = Metrics()
        self.pool = Pool("solve", settings.cores, settings.queue_size)
        # A search's thread mostly waits, while its workers take turns on the cores.
        self.searches = Pool("optimize", 2 * settings.cores, settings.queue_size)
        self._store_pool = Pool("store", 8, 512)
        self.ready = Event()
        self.stops: set[Event] = set()
        """One for each search whose client is waiting."""
        self.streams = 0
        self.body_bytes = 0
        self.draining = False

    def open(self) -> None:
        """Everything slow happens in the background, so that `/healthz` answers meanwhile."""
        self._background = Background(self.settings)
        warm_up_aside(self.ready)
        self._background.open(self.ready)

    def drain(self) -> None:
        """Let the requests in hand end soon: searches answer with their best so far."""
        self.draining = True
        for stop in tuple(self.stops):
            stop.set()

    def close(self) -> None:
        self._background.close()
        for pool in (self.pool, self.searches, self._store_pool):
            pool.close()

    async def ask_store(self, question: Callable[[Store], T], patience: float = 20) -> T:
        try:
            async with asyncio.timeout(patience):
                return await self._store_pool.run(lambda: question(self._background.store))
        except TimeoutError:
            raise UnavailableError from None


def state_of(request: Request) -> State:
    state: State = request.app.state.goulot
    return state
