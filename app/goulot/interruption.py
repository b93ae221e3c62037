"""Lets a caller end work early, in two ways.

An interruption cuts the heuristics short, and each returns the best that it has. Work that is
abandoned has nobody left to answer, so it ends with an error wherever it next looks.
"""

from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass
from typing import TypeVar

T = TypeVar("T")


class AbandonedError(Exception):
    """Nobody waits for the result any more."""


@dataclass
class Interruption:
    is_due: Callable[[], bool]
    has_cut: bool = False


_interruption = ContextVar[Interruption | None]("interruption", default=None)
_is_abandoned = ContextVar[Callable[[], bool]]("is_abandoned", default=lambda: False)


@contextmanager
def interrupted_when(is_due: Callable[[], bool]) -> Iterator[Interruption]:
    interruption = Interruption(is_due)
    token = _interruption.set(interruption)
    try:
        yield interruption
    finally:
        _interruption.reset(token)


@contextmanager
def abandoned_when(is_abandoned: Callable[[], bool]) -> Iterator[None]:
    token = _is_abandoned.set(is_abandoned)
    try:
        yield
    finally:
        _is_abandoned.reset(token)


def give_up_if_abandoned() -> None:
    """Work that cannot be cut short calls this between its steps."""
    if _is_abandoned.get()():
        raise AbandonedError


def unless_abandoned(items: Iterable[T]) -> Iterator[T]:
    for item in items:
        give_up_if_abandoned()
        yield item


def must_stop() -> bool:
    """Ask only when there is more to do, since a yes counts as having been cut short."""
    give_up_if_abandoned()
    interruption = _interruption.get()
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
