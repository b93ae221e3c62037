"""How a worker spends its time on a real line, or on an objective other than the makespan."""

import numpy as np

from goulot.heuristics import forward_beam
from goulot.line.arrays import Permutation
from goulot.line.model import Line
from goulot.line.objective import value
from goulot.line.rules import MAKESPAN
from goulot.moves.workspace import workspace_for
from goulot.search.general import exact, greedy
from goulot.search.walk import walk_from
from goulot.search.worker import CALL, Steps, Worker

_MOST_JOBS_TO_PROVE = 14
_EXACT_FLOATS = 2**53


def steps(line: Line, worker: Worker) -> Steps:
    """A proof if the line is small, or else beam passes for a sum; then iterated greedy."""
    greedy = iterated_greedy(line, worker)
    if line.jobs <= _MOST_JOBS_TO_PROVE and worker.index == 0:
        for work in proof(line, worker):
            yield work
            yield next(greedy)
    elif line.rules.objective != MAKESPAN:
        yield from _beam_passes(line, worker)
    yield from greedy


def iterated_greedy(line: Line, worker: Worker) -> Steps:
    space, known = workspace_for(line, explores=True), None
    while True:
        if worker.best is not known:
            known = worker.best
            walk = walk_from(known.sequence, known.value, _temperature(line))
        before = walk.state[0].best
        budget, seed = worker.allowance(20 * CALL), worker.seed()
        work = greedy.wander(line.times, line.rules, walk, space, budget, seed)
        if walk.state[0].best < before and _report(line, worker, walk.best):
            known = worker.best
        yield work


def proof(line: Line, worker: Worker) -> Steps:
    """Its costs are doubles, so past 2⁵³ it still searches but proves nothing."""
    tree = exact.tree_for(line, worker.best.sequence, worker.best.value)
    state = tree.state[0]
    while state.depth >= 0:
        before = state.cutoff = min(state.cutoff, worker.best.value)
        work = exact.explore(line.times, line.rules, tree, worker.allowance())
        if state.cutoff < before:
            _report(line, worker, tree.best)
        if state.depth < 0 and worker.best.value < _EXACT_FLOATS:
            worker.proved(worker.best.value)
        yield work


def _beam_passes(line: Line, worker: Worker) -> Steps:
    """Each pass varies the weights of the best one so far, and is wider than the last."""
    share, cost = min(line.jobs / 200, 0.75), forward_beam.work_per_node(line)
    widest, width = forward_beam.widest_in(worker.memory, line), 8.0
    outlook, least, failures = forward_beam.Outlook(), np.inf, 0
    while failures < 8 and (affordable := min(worker.left_of(share) / cost, widest)) >= width / 2:
        width = min(1.5 * width if 6 * width < affordable else affordable, affordable)
        tried = forward_beam.Outlook(*outlook * 2 ** worker.random.normal(0, (0.3, 0.5, 0.5, 0.3)))
        beam = forward_beam.beam_for(line, int(width), tried)
        while not forward_beam.is_done(beam):
            yield forward_beam.advance(beam, worker.allowance())
        sequence = forward_beam.best_leaf(beam)
        found = value(line, sequence)
        worker.found(sequence, found)
        failures += 1
        if found < least:
            outlook, least, failures = tried, found, 0
        yield CALL + 200 * line.jobs
        if width > 30 and least > 1.05 * worker.best.value:  # What it cannot see matters here.
            return


def _report(line: Line, worker: Worker, sequence: Permutation) -> bool:
    return worker.found(sequence, value(line, sequence))


def _temperature(line: Line) -> float:
    mean_time = float(line.times.mean() + line.rules.changeovers.times.mean())
    if line.rules.objective == MAKESPAN:
        return 0.02 * mean_time
    return 0.03 * mean_time * float(line.rules.weights.sum())
