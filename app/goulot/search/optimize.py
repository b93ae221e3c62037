"""The search as the service sees it."""

from collections.abc import Callable
from functools import partial

import numpy as np

from goulot.jit import clock
from goulot.line.model import Line
from goulot.line.timing import makespan
from goulot.search.makespan import plan
from goulot.search.shop import shop_of
from goulot.search.strategies import BeamSearch, LocalSearch, Proof
from goulot.search.team import Limits, Standing, search
from goulot.search.worker import CALL, Solution, Worker


def improve(
    line: Line, start: Standing, limits: Limits, on_improvement: Callable[[Standing], None]
) -> Standing:
    if start.proven or clock() >= limits.deadline:
        return start
    shop = shop_of(line, start.best.value)
    return search(partial(plan, line, shop), start, limits, on_improvement)


def rehearse() -> None:
    """Use every kernel at every lane width, which compiles it."""
    for longest in (10**2, 10**6, 10**10):
        line = Line(np.random.default_rng(0).integers(longest, size=(24, 4)))
        sequence = np.arange(line.jobs)
        start = Solution(sequence, makespan(line, sequence))
        shop, worker = shop_of(line, start.value), Worker(0, 0, 2**20, start, 0)
        for steps in (
            BeamSearch(shop, worker).run(1),
            LocalSearch(shop, worker).run(CALL),
            Proof(shop, worker).run(1),
        ):
            for work in steps:
                worker.work += work
