"""How a worker spends its time on a line without waits: branch and bound, and annealing."""

from functools import partial
from itertools import islice

import numpy as np

from goulot.flow.engines.no_wait import annealing, assignment, exact
from goulot.flow.engines.warming import worker_alone
from goulot.flow.insertion.no_wait import Delays
from goulot.flow.line.model import Line
from goulot.flow.line.plan import LinePlan
from goulot.flow.textbook import NO_WAIT, is_no_wait
from goulot.search.cooling import between, call_budget, cycles, progress
from goulot.search.worker import CALL, Solution, Steps, Strategy, Worker
from goulot.shop.arrays import Ints

HANDLES = NO_WAIT

_FEWEST_JOBS, _MOST_JOBS = 9, 2000
"""With fewer jobs, the permutation engine proves the optimum at once. With more, the delays would
take too much memory, at 8 bytes for each pair of jobs."""
_HOT, _COLD = 0.5, 0.07
"""A cycle cools between these multiples of what a job's third best successor costs more than its
best."""
_WORK_PER_MOVE = 16
_FIRST_CYCLE, _LONGEST_CYCLE = 300, 100
"""The first cycle tries so many moves for each job, and the longest so many for each pair."""


def suits(line: Line) -> bool:
    fits = line.longest_path < assignment.BARRED // 4
    return is_no_wait(line) and _FEWEST_JOBS <= line.jobs <= _MOST_JOBS and fits


def strategy(line: Line, _: Solution[LinePlan]) -> Strategy:
    return partial(_steps, line)


def warm_up() -> None:
    line = Line(np.random.default_rng(0).integers(9, size=(3, 2)))
    list(islice(_steps(line, worker_alone(line)), 20))


def _steps(line: Line, worker: Worker) -> Steps:
    n, rows = line.jobs + 1, Delays(line.times)
    delays = np.empty((n, n), np.int64)
    for job in range(n):
        delays[job], delays[job, job] = rows.after(job), assignment.BARRED
        yield CALL // 2 + line.times.size
    found = assignment.assignment_for(delays)
    for job in range(n):
        yield CALL // 5 + assignment.assign(delays, found, job)

    local = _annealing(delays, found, worker)
    if worker.index == 0:
        owed = 0
        for work in exact.proof(delays, found, worker):
            yield work
            owed += work
            while owed > 0:
                yield (done := next(local))
                owed -= done
    yield from local


def _annealing(delays: Ints, found: assignment.Assignment, worker: Worker) -> Steps:
    n, cheapest = len(delays), np.partition(delays - found.prices, (0, 2), axis=1)
    step = max(float((cheapest[:, 2] - cheapest[:, 0]).mean()), 1)
    start = np.array(assignment.patched(delays, found.successors))
    tour, per_job = (
        annealing.tour_for(delays, found.prices, start, worker.random),
        n * _WORK_PER_MOVE,
    )
    for work in cycles(worker, _FIRST_CYCLE * per_job, _LONGEST_CYCLE * n * per_job):
        for share in progress(worker, work):
            moves = call_budget(worker, work) // _WORK_PER_MOVE + 1
            annealing.anneal(delays, tour, step * between(_HOT, _COLD, share), moves)
            worker.found(exact.sequence_of(tour.best), tour.state[0].best)
            yield CALL + moves * _WORK_PER_MOVE
