"""How a worker spends its time on a line without buffers: beam passes, then iterated greedy."""

from functools import partial
from itertools import count, islice

import numpy as np

from goulot.compiling.jit import lean_kernel
from goulot.flow.appending import is_done, widest_in
from goulot.flow.engines.blocking import beam
from goulot.flow.engines.walk import Walk, deal_origins, keep_if_best, make_best_move, walk_from
from goulot.flow.engines.warming import worker_alone
from goulot.flow.insertion.blocking import Moves, find_best_moves, moves_for
from goulot.flow.line.model import Line
from goulot.flow.line.plan import LinePlan
from goulot.flow.line.timing.dispatch import job_by_job
from goulot.flow.textbook import BLOCKING, is_blocking
from goulot.search.worker import CALL, Solution, Steps, Strategy, Worker

HANDLES = BLOCKING

_FEWEST_JOBS = 9
"""With fewer, the permutation engine proves the optimum at once."""
_TEMPERATURE, _REMOVED = 0.05, 4
"""Iterated greedy accepts worse sequences at this temperature, in mean times, and takes out so many
jobs at once."""
_FULL_SHARE_JOBS, _MOST_SHARE = 100, 0.9
"""The beam's share of the search grows with the jobs, since local search then achieves less."""
_FIRST_WIDTH, _GROWTH, _LAST_PASS_GROWTH = 4.0, 1.12, 3
"""Widths grow slowly, so that there are many passes to learn from. The last takes what is left."""
_LEARNING, _FADING = 0.15, 0.1
"""A pass changes a job's credit by up to this share of the time that a mean job wastes. The second
figure says how quickly that falls from pass to pass."""


def suits(line: Line) -> bool:
    return is_blocking(line) and line.jobs >= _FEWEST_JOBS


def strategy(line: Line, _: Solution[LinePlan]) -> Strategy:
    return partial(_steps, line)


def warm_up() -> None:
    line = Line(np.ones((3, 2), np.int64))
    worker = worker_alone(line)
    for steps in (_beam_passes(line, worker, CALL), _iterated_greedy(line, worker)):
        list(islice(steps, 9))


def _steps(line: Line, worker: Worker) -> Steps:
    share = min(line.jobs / _FULL_SHARE_JOBS, _MOST_SHARE)
    yield from _beam_passes(line, worker, worker.left_of(share))
    yield from _iterated_greedy(line, worker)


def _beam_passes(line: Line, worker: Worker, work: float) -> Steps:
    """They build from the front and from the back in turn. A job that was left for the end gains
    credit, and one that was taken early loses some."""
    end, credits, width = worker.work + work, np.zeros(line.jobs), _FIRST_WIDTH
    cost, widest = beam.work_per_node(line.times), widest_in(worker.memory, line)
    for number in count():
        affordable = max(min((end - worker.work) / cost, widest), 0 if number else _FIRST_WIDTH)
        if affordable < max(width / 2, 1):
            return
        width = _GROWTH * width if _LAST_PASS_GROWTH * width < affordable else max(affordable, 1)
        direction = 1 if (number + worker.index) % 2 else -1
        space = beam.beam_for(line.times[:, ::direction], int(width), credits)
        while not is_done(space):
            yield beam.advance(space, worker.allowance())
        sequence, waste = beam.best_sequence(space)
        plan, ends = job_by_job(line, sequence[::direction].copy())
        worker.found(plan, ends.max())
        credits[sequence] += (
            np.linspace(-1, 1, line.jobs) * waste * _LEARNING / (1 + _FADING * number)
        )
        yield 10 * CALL + 10 * line.times.size


def _iterated_greedy(line: Line, worker: Worker) -> Steps:
    moves, known = moves_for(line.times), None
    while True:
        if worker.best is not known:
            known = worker.best
            walk = walk_from(known.plan.sequence, known.value, _TEMPERATURE * line.times.mean())
        work = _iterate(walk, moves, worker.allowance(), worker.seed())
        if worker.found(LinePlan.common(walk.best), walk.state[0].best):
            known = worker.best
        yield work


@lean_kernel
def _iterate(walk: Walk, moves: Moves, budget: int, seed: int) -> int:
    np.random.seed(seed)
    work = 0
    while work < budget:
        rebuilding = deal_origins(walk, moves.origins, _REMOVED)
        find_best_moves(walk.trial[: walk.state[0].placed], moves)
        make_best_move(walk, moves[1:4], rebuilding)
        keep_if_best(walk)
        work += moves.times.size + 100
    return work
