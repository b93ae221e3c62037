"""Holds back Python's garbage collector during work that makes millions of objects."""

import gc
import threading
from collections.abc import Iterator
from contextlib import contextmanager

_RARELY = 100_000
"""New objects between two collections. Python 3.11 has 700."""
_lock = threading.Lock()
_usual: list[tuple[int, ...]] = []
"""The thresholds as each caller that is still at work found them."""


@contextmanager
def collecting_rarely() -> Iterator[None]:
    """The setting is the whole process's, so the last caller to leave puts back the first one's."""
    with _lock:
        _usual.append(gc.get_threshold())
        gc.set_threshold(_RARELY if _usual[0][0] else 0)
    try:
        yield
    finally:
        with _lock:
            gc.set_threshold(*_usual.pop())
