"""What the routes of one running service share."""

import asyncio
from collections.abc import Callable
from threading import Event, Timer
from typing import TypeVar

from fastapi import Request

from goulot.api.observe import Metrics
from goulot.api.pool import Pool
from goulot.api.probe import Probe
from goulot.runs.background import Background
from goulot.runs.database import UnavailableError
from goulot.runs.store import Store
from goulot.service.warmup import Kernels
from goulot.settings import Settings

T = TypeVar("T")

_STORE_PATIENCE_SECONDS = 20
_GRACE_SECONDS = 1


class State:
    def __init__(self, settings: Settings) -> None:
        self.settings = settings
        self.metrics = Metrics()
        self.pool = Pool("solve", settings.cores, settings.queue_size)
        # A search's thread mostly waits, while its workers take turns on the cores.
        self.searches = Pool("optimize", 2 * settings.cores, settings.queue_size)
        self._store_pool = Pool("store", 8, 512)
        self.kernels = Kernels()
        self.streams = 0
        self.body_bytes = 0
        self.draining = Event()
        """The service is to stop. Searches then answer with their best so far."""
        self.out_of_time = Event()
        """A little later, so that usual requests get their usual answer, all other work ends."""

    def open(self) -> None:
        """Everything slow happens in the background, so that `/healthz` answers meanwhile."""
        self._background = Background(self.settings)
        self.probe = Probe(self._background.store)
        self.kernels.warm_up_aside()
        self._background.open(self.kernels.ready)

    def drain(self) -> None:
        """Let the requests in hand end soon."""
        self.draining.set()
        grace = Timer(_GRACE_SECONDS, self.out_of_time.set)
        grace.daemon = True
        grace.start()

    def close(self) -> None:
        self._background.close()
        for pool in (self.pool, self.searches, self._store_pool):
            pool.close()

    async def ask_store(self, question: Callable[[Store], T]) -> T:
        try:
            async with asyncio.timeout(_STORE_PATIENCE_SECONDS):
                return await self._store_pool.run(lambda: question(self._background.store))
        except TimeoutError:
            raise UnavailableError from None


def state_of(request: Request) -> State:
    state: State = request.app.state.goulot
    return state
