"""Does a request's work in a pool, for only as long as somebody wants it."""

import asyncio
from collections.abc import Callable
from threading import Event
from typing import TypeVar

from fastapi import Request

from goulot.api.pool import Pool
from goulot.api.state import state_of
from goulot.errors import failure
from goulot.interruption import AbandonedError, abandoned_when, give_up_if_abandoned

T = TypeVar("T")


async def work_for(
    request: Request, work: Callable[[], T], *, pool: Pool | None = None, wraps_up: bool = False
) -> T:
    """The body must have been read. The work is abandoned when the client leaves. It is also when
    the service can wait no longer to stop, unless it then `wraps_up` with the best that it has."""
    state, has_left = state_of(request), Event()

    def is_abandoned() -> bool:
        return has_left.is_set() or (state.out_of_time.is_set() and not wraps_up)

    def work_while_wanted() -> T:
        with abandoned_when(is_abandoned):
            give_up_if_abandoned()  # It may have waited in the queue for a while.
            return work()

    async def watch_the_client() -> None:
        while (await request.receive())["type"] != "http.disconnect":
            pass
        has_left.set()

    watcher = asyncio.create_task(watch_the_client())
    try:
        return await (pool or state.pool).run(work_while_wanted)
    except AbandonedError:
        if has_left.is_set():
            raise failure("incomplete_body", "the client left before its answer") from None
        raise failure("busy", "the service is stopping; try again shortly") from None
    finally:
        watcher.cancel()
        has_left.set()  # The server may have cancelled the request.
