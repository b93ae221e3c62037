"""How a worker spends its time on a real line, or on an objective other than the makespan."""

from functools import partial

import numpy as np

from goulot.line.arrays import Permutation
from goulot.line.model import Line
from goulot.line.objective import Solution, value
from goulot.line.operation import JOB_BY_JOB
from goulot.line.plan import Plan
from goulot.line.rules import FLOW_TIME, MAKESPAN, no_rules
from goulot.moves.workspace import workspace_for
from goulot.search.general import exact, greedy
from goulot.search.general.beam import beam_passes
from goulot.search.walk import walk_from
from goulot.search.worker import CALL, Steps, Strategy, Worker, worker_alone

HANDLES = JOB_BY_JOB

_MOST_JOBS_TO_PROVE = 14
_EXACT_FLOATS = 2**53


def strategy(line: Line, _: Solution) -> Strategy:
    return partial(_steps, line)


def warm_up() -> None:
    line = Line(np.ones((3, 2), np.int64), no_rules(3, 2)._replace(objective=FLOW_TIME))
    next(iterated_greedy(line, worker_alone(line)))
    next(proof(line, worker_alone(line)))


def _steps(line: Line, worker: Worker) -> Steps:
    """A proof if the line is small, or else beam passes for a sum; then iterated greedy."""
    greedy = iterated_greedy(line, worker)
    if line.jobs <= _MOST_JOBS_TO_PROVE and worker.index == 0:
        for work in proof(line, worker):
            yield work
            yield next(greedy)
    elif line.rules.objective != MAKESPAN:
        yield from beam_passes(line, worker)
    yield from greedy


def iterated_greedy(line: Line, worker: Worker) -> Steps:
    space, known = workspace_for(line, explores=True), None
    while True:
        if worker.best is not known:
            known = worker.best
            walk = walk_from(known.plan.sequence, known.value, _temperature(line))
        before = walk.state[0].best
        budget, seed = worker.allowance(20 * CALL), worker.seed()
        work = greedy.wander(line.times, line.rules, walk, space, budget, seed)
        if walk.state[0].best < before and _report(line, worker, walk.best):
            known = worker.best
        yield work


def proof(line: Line, worker: Worker) -> Steps:
    """Its costs are doubles, so past 2⁵³ it still searches but proves nothing."""
    tree = exact.tree_for(line, worker.best.plan.sequence, worker.best.value)
    state = tree.state[0]
    while state.depth >= 0:
        before = state.cutoff = min(state.cutoff, worker.best.value)
        work = exact.explore(line.times, line.rules, tree, worker.allowance())
        if state.cutoff < before:
            _report(line, worker, tree.best)
        if state.depth < 0 and worker.best.value < _EXACT_FLOATS:
            worker.proved(worker.best.value)
        yield work


def _report(line: Line, worker: Worker, sequence: Permutation) -> bool:
    return worker.found(Plan.common(sequence), value(line, sequence))


def _temperature(line: Line) -> float:
    mean_time = float(line.times.mean() + line.rules.changeovers.times.mean())
    if line.rules.objective == MAKESPAN:
        return 0.02 * mean_time
    return 0.03 * mean_time * float(line.rules.weights.sum())
