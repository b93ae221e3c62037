"""Runs solver work off the event loop, and refuses what it has no room for."""

import asyncio
from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor
from contextvars import copy_context
from typing import Any, TypeVar

from goulot.errors import failure

T = TypeVar("T")


class Pool:
    def __init__(self, name: str, threads: int, queue_size: int) -> None:
        self._executor = ThreadPoolExecutor(threads, thread_name_prefix=name)
        self.name, self._capacity = name, threads + queue_size
        self._unfinished: set[Future[Any]] = set()

    @property
    def tasks(self) -> int:
        return len(self._unfinished)

    async def run(self, work: Callable[[], T]) -> T:
        if self.tasks >= self._capacity:
            raise failure("busy", "the service's queue is full; try again shortly")
        future = self._executor.submit(copy_context().run, work)
        self._unfinished.add(future)
        # The place is held until the work ends, even if the request is cancelled before.
        future.add_done_callback(self._unfinished.discard)
        return await asyncio.wrap_future(future)

    def close(self) -> None:
        self._executor.shutdown(wait=False, cancel_futures=True)
