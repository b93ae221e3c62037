"""How a worker shares its time between the strategies on a classic flow shop."""

from functools import partial

import numpy as np

from goulot.flow.bounds.classic import pair_bounds
from goulot.flow.engines.classic.narrow import NarrowLine, narrowed
from goulot.flow.engines.classic.strategies import BeamSearch, LocalSearch, Proof
from goulot.flow.engines.warming import worker_alone
from goulot.flow.line.in_force import CLASSIC
from goulot.flow.line.model import Line
from goulot.flow.line.plan import LinePlan
from goulot.search.worker import CALL, Solution, Steps, Strategy, Worker

HANDLES = CLASSIC

_GROWTH = 3
"""Each beam pass is this many times as wide as the one before."""
_MOST_JOBS_TO_PROVE = 1_000
"""No proof is tried on more, since the tree's memory grows with the square of the jobs."""


def strategy(line: Line, start: Solution[LinePlan]) -> Strategy:
    return partial(_steps, line, narrowed(line, start.value))


def warm_up(longest_time: int) -> None:
    """The kernels are compiled for each width of a lane, which the size of the times selects."""
    line = Line(np.random.default_rng(0).integers(longest_time, size=(24, 4)))
    worker = worker_alone(line)
    narrow = narrowed(line, worker.best.value)
    for steps in (
        BeamSearch(narrow, worker).run(1),
        LocalSearch(narrow, worker).run(CALL),
        Proof(narrow, worker).run(1),
    ):
        for work in steps:
            worker.work += work


def _steps(line: Line, narrow: NarrowLine, worker: Worker) -> Steps:
    """Ever wider beam passes, each polished; then local search. One worker also seeks a proof."""
    local = LocalSearch(narrow, worker)
    proves = worker.index == 0
    proof = Proof(narrow, worker) if proves and line.jobs <= _MOST_JOBS_TO_PROVE else None

    def follow_up(work: float, polish: float) -> Steps:
        """Local search for this share of the work, and a proof for all of it if that is near."""
        yield from local.run(work * polish)
        if proof:
            yield from proof.run(work * (1 if proof.within_reach else 0.03))

    for bound in pair_bounds(line) if proves else ():
        worker.proved(bound)
        yield CALL + line.times.size

    beam, width = BeamSearch(narrow, worker), 2 + worker.index % 2
    while width := min(width, beam.widest, int(_left_for_beam(line, worker) / beam.work_at(1))):
        began = worker.work
        cheap = width < 100 and beam.work_at(100 * width) < _left_for_beam(line, worker)
        yield from beam.calibrate(width) if cheap else beam.run(width)
        yield from follow_up(worker.work - began, polish=0.05 * 3 ** min(beam.failures, 5))

        affordable = int(_left_for_beam(line, worker) / beam.work_at(1))
        if affordable <= width / 2:
            break
        # If only one more pass fits and the beam is doing well, it takes all that is left.
        last = affordable < _GROWTH**2 * width and beam.failures < 2
        width = affordable if last else _GROWTH * width

    while True:
        proving = proof and proof.within_reach
        yield from follow_up(300 * CALL + worker.work / 20, polish=0.1 if proving else 1)


def _left_for_beam(line: Line, worker: Worker) -> float:
    """Local search achieves less the more jobs there are, so the beam's share grows with them."""
    return worker.left_of(min(line.jobs / 200, 0.85))
