"""The schedule of simulated annealing: cycles that each cool from hot to cold."""

import math
from collections.abc import Iterator

from goulot.search.worker import CALL, Worker

_GROWTH = 5
"""Each cycle is this many times as long as the one before."""
_MOST_BEFORE_LAST = 1 / 14
"""A cycle that would take more than this share of the work that is left takes all of it."""
_SHORTEST = 30 * CALL
"""Setting up a cycle must not cost more than the cycle."""
_LEAST_TEMPERATURES = 20
"""A cycle passes through at least so many temperatures."""
_MARGIN = 0.97
"""A cycle plans to use only this share of the work that is left. That is an estimate, and the cycle
must not be cut off, since most gains come when it is coldest."""


def cycles(worker: Worker, first: float, longest: float) -> Iterator[float]:
    """The work of each cycle. Short ones give early answers, and the last gets all that is left."""
    work, longest = max(first, _SHORTEST), max(longest, _SHORTEST)
    while True:
        is_last = worker.work_left < min(work / _MOST_BEFORE_LAST, 2 * longest)
        yield max(worker.work_left, CALL) if is_last else work
        work = min(_GROWTH * work, longest)


def progress(worker: Worker, work: float) -> Iterator[float]:
    """From 0 to 1 as the worker does that much work, or sooner if the search is about to end.

    Work that is meant to end the search does so, even if there turns out to be time for more.
    """
    began, done = worker.work, 0
    if work >= _MARGIN * worker.work_left:
        work = math.inf
    while done < (length := max(min(work, _MARGIN * (done + worker.work_left)), 1)):
        yield done / length
        done = worker.work - began


def call_budget(worker: Worker, work: float) -> int:
    """For one kernel call in a cycle of this much work: the temperature changes between calls."""
    return worker.allowance(work / _LEAST_TEMPERATURES)


def tempered(hot: float, length: float, power: float) -> float:
    """A cycle that is too short to find its way back must not stray far, and so starts colder.
    Its `length` is 1 where it can take the full heat."""
    return float(hot * min(length, 1) ** power)


def between(hot: float, cold: float, progress: float) -> float:
    """It falls by the same factor in each equal step."""
    return float(hot * (cold / hot) ** progress)
