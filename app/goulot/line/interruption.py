"""Lets a caller cut the heuristics short. Each then returns the best that it has."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass
from typing import TypeVar

T = TypeVar("T")


@dataclass
class Interruption:
    is_due: Callable[[], bool]
    has_cut: bool = False


_current = ContextVar[Interruption | None]("interruption", default=None)


@contextmanager
def interrupted_when(is_due: Callable[[], bool]) -> Iterator[Interruption]:
    interruption = Interruption(is_due)
    token = _current.set(interruption)
    try:
        yield interruption
    finally:
        _current.reset(token)


def must_stop() -> bool:
    """Ask only when there is more to do, since a yes counts as having been cut short."""
    interruption = _current.get()
    if not (interruption and interruption.is_due()):
        return False
    interruption.has_cut = True
    return True


def while_there_is_time(items: Iterable[T]) -> Iterator[T]:
    """The first one always comes."""
    for number, item in enumerate(items):
        if number and must_stop():
            return
        yield item
