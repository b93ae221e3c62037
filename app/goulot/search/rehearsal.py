"""Uses every kernel of the search once, which compiles it."""

import numpy as np

from goulot.line.model import Line
from goulot.line.objective import value
from goulot.line.rules import FLOW_TIME, no_rules
from goulot.search.classic.shop import shop_of
from goulot.search.classic.strategies import BeamSearch, LocalSearch, Proof
from goulot.search.general import engine as general
from goulot.search.worker import CALL, Solution, Worker


def rehearse_classic() -> None:
    for longest in (10**2, 10**6, 10**10):  # One for each lane width.
        line = Line(np.random.default_rng(0).integers(longest, size=(24, 4)))
        worker = _worker_on(line)
        shop = shop_of(line, worker.best.value)
        for steps in (
            BeamSearch(shop, worker).run(1),
            LocalSearch(shop, worker).run(CALL),
            Proof(shop, worker).run(1),
        ):
            for work in steps:
                worker.work += work


def rehearse_real() -> None:
    line = Line(np.ones((3, 2), np.int64), no_rules(3, 2)._replace(objective=FLOW_TIME))
    next(general.iterated_greedy(line, _worker_on(line)))
    next(general.proof(line, _worker_on(line)))


def _worker_on(line: Line) -> Worker:
    sequence = np.arange(line.jobs)
    return Worker(0, 0, 2**20, Solution(sequence, value(line, sequence)), 0)


if __name__ == "__main__":
    rehearse_classic()
