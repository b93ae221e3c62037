"""One thread's part in a search: what it knows, and how much it may still do."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any, Generic, Protocol, Self, TypeAlias

import numpy as np
from typing_extensions import TypeVar

Steps: TypeAlias = Iterator[int]
"""A search in progress. Each item is the work of one kernel call.

Work is counted in vector steps, of about 3 ns, and never in seconds, so that a search can be
repeated exactly. Between two items the search may be paused, moved to another thread or dropped.
"""

CALL = 10_000
"""The work that a few lines of Python around a kernel are worth."""


class Copyable(Protocol):
    def copy(self) -> Self: ...


PlanT = TypeVar("PlanT", bound=Copyable, default=Any)
"""Each engine has plans in the form that suits it. A search only passes them on."""


@dataclass(frozen=True, eq=False)
class Solution(Generic[PlanT]):
    plan: PlanT
    value: int
    """Less is better."""


class Worker:
    def __init__(self, index: int, seed: int, memory: int, best: Solution, bound: int) -> None:
        self.index = index
        self.random = np.random.default_rng([seed, index])
        self.memory = memory
        """The bytes that it may use for a beam search."""
        self.best = best
        self.bound = bound
        self.initial: Solution | None = None
        """The caller's plan, where it matters how many jobs move."""
        self.work = 0
        self.work_left = 0.0
        """The work until the end of the search. Under a time limit it is an estimate."""
        self.is_dismissed = False
        """Another thread sets it once the search has ended."""
        self._pause_at = 0

    def found(self, plan: Copyable, value: int) -> bool:
        """Keep a copy if it is the best so far, and say so."""
        if better := bool(value < self.best.value):
            self.best = Solution(plan.copy(), int(value))
        return better

    def offer(self, solution: Solution) -> bool:
        """The same for a solution whose plan will not be changed again."""
        if better := solution.value < self.best.value:
            self.best = solution
        return better

    def proved(self, bound: int) -> None:
        self.bound = max(self.bound, int(bound))

    def allowance(self, wanted: float = np.inf) -> int:
        """The budget for one kernel call."""
        return max(int(min(wanted, self._pause_at - self.work)), 1)

    def left_of(self, share: float) -> float:
        """The work that is left of this share of the whole search."""
        return max(share * (self.work + self.work_left) - self.work, 0)

    def seed(self) -> int:
        return int(self.random.integers(2**31))

    def run(self, steps: Steps, work: int) -> None:
        """Work until the next pause. What one turn overspends, the next one saves."""
        self._pause_at += work
        while self.work < self._pause_at and self.bound < self.best.value and not self.is_dismissed:
            done = next(steps)
            self.work += done
            self.work_left -= done


Strategy: TypeAlias = Callable[[Worker], Steps]
"""How a worker spends its time. Its steps never run out."""
