"""What the routes of one running service share."""

import gc
import logging
from threading import Event, Thread

from fastapi import Request

from goulot.api.pool import Pool
from goulot.service.warmup import warm_up
from goulot.settings import Settings

_log = logging.getLogger("uvicorn.error")


class State:
    def __init__(self, settings: Settings) -> None:
        self.settings = settings
        self.pool = Pool("solve", settings.cores, settings.queue_size)
        # A search's thread mostly waits, while its workers take turns on the cores.
        self.searches = Pool("optimize", 2 * settings.cores, settings.queue_size)
        self.ready = Event()

    def open(self) -> None:
        """Warm up in the background, so that `/healthz` answers meanwhile."""
        Thread(target=self._warm_up, name="warm-up", daemon=True).start()

    def close(self) -> None:
        self.pool.close()
        self.searches.close()

    def _warm_up(self) -> None:
        _log.info("Loading the kernels; the first start compiles them, which takes a while")
        warm_up()
        gc.freeze()  # Numba leaves a large heap, which every full collection would walk again.
        self.ready.set()
        _log.info("Ready")


def state_of(request: Request) -> State:
    state: State = request.app.state.goulot
    return state
