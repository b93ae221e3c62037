"""How a worker spends its time on one order of the jobs, under any rules and any objective."""

import math
from functools import partial

import numpy as np

from goulot.line.arrays import FOREVER
from goulot.line.in_force import HOLDS, Rule
from goulot.line.model import Line
from goulot.line.objective import Solution
from goulot.line.operation import JOB_BY_JOB
from goulot.line.placing import is_exact
from goulot.line.plan import Plan
from goulot.line.rules import FLOW_TIME, MAKESPAN, no_rules
from goulot.moves.workspace import workspace_for
from goulot.search.cooling import between, call_budget, cycles, progress
from goulot.search.general import annealing, exact, greedy
from goulot.search.general.beam import beam_passes
from goulot.search.walk import walk_from
from goulot.search.worker import CALL, EXACT_FLOATS, Steps, Strategy, Worker, worker_alone

HANDLES = JOB_BY_JOB | Rule.UNITS | Rule.UNEQUAL_UNITS | Rule.FROZEN | HOLDS

_MOST_PLANS_TO_PROVE = math.factorial(14)
_HOT, _COLD = 1.0, 0.02
"""Temperatures, in typical changes of energy."""
_TRUE_TIMING = 1000
"""The work for each operation, where places in buffers have to settle."""
_FIRST_CYCLE, _LONGEST_CYCLE_PER_JOB = 20, 3000
"""In moves for each job."""


def strategy(line: Line, _: Solution) -> Strategy:
    return partial(_steps, line)


def warm_up() -> None:
    line = Line(np.ones((3, 2), np.int64), no_rules(3, 2)._replace(objective=FLOW_TIME))
    for steps in (_iterated_greedy, _annealing, _proof):
        next(steps(line, worker_alone(line)))
    held = Line(line.times, line.rules._replace(buffers=np.array([0, FOREVER]), holds=True))
    next(_annealing(held, worker_alone(held)))


def _steps(line: Line, worker: Worker) -> Steps:
    """A proof if the line is small, or else beam passes for a sum; then local search."""
    on_single_machines = line.keeps_to(JOB_BY_JOB)
    local = (_iterated_greedy if on_single_machines else _annealing)(line, worker)
    if worker.index == 0 and exact.log_size(line) <= math.log(_MOST_PLANS_TO_PROVE) + 1e-9:
        for work in _proof(line, worker):
            yield work
            yield next(local)
    elif on_single_machines and line.rules.objective != MAKESPAN:
        yield from beam_passes(line, worker)
    yield from local


def _iterated_greedy(line: Line, worker: Worker) -> Steps:
    space, known = workspace_for(line, explores=True), None
    while True:
        if worker.best is not known:
            known = worker.best
            walk = walk_from(known.plan.sequence, known.value, _temperature(line))
        before = walk.state[0].best
        budget, seed = worker.allowance(20 * CALL), worker.seed()
        work = greedy.wander(line.times, line.rules, walk, space, budget, seed)
        if walk.state[0].best < before and worker.offer(line, Plan.common(walk.best)):
            known = worker.best
        yield work


def _annealing(line: Line, worker: Worker) -> Steps:
    size = line.jobs * line.times.size  # The work of timing one move for each job.
    offered, rested = np.inf, 0

    def offer() -> int:
        """Where the chain's timing is an estimate, the true one is costly, and so asked rarely."""
        nonlocal offered, rested
        offered, cost = chain.state[0].best, 0 if is_exact(line) else _TRUE_TIMING * line.times.size
        worker.offer(line, Plan.common(chain.best, chain.best_units))
        rested = worker.work + 20 * cost
        return cost

    for work in cycles(worker, _FIRST_CYCLE * size, _LONGEST_CYCLE_PER_JOB * line.jobs * size):
        chain, offered = annealing.chain_from(line, worker.best.plan), np.inf
        for share in progress(worker, work):
            heat, budget = between(_HOT, _COLD, share), call_budget(worker, work)
            done = annealing.anneal(line.times, line.rules, chain, heat, budget, worker.seed())
            yield done + CALL
            if chain.state[0].best < min(offered, worker.best.value) and worker.work >= rested:
                yield offer()
        if chain.state[0].best < offered:
            yield offer()


def _proof(line: Line, worker: Worker) -> Steps:
    tree = exact.tree_for(line, worker.best.plan, worker.best.value)
    state = tree.state[0]
    while state.depth >= 0:
        before = state.cutoff = min(state.cutoff, worker.best.value)
        work = exact.explore(line.times, line.rules, tree, worker.allowance(20 * CALL))
        if state.cutoff < before:
            worker.offer(line, Plan.common(tree.best, tree.best_units))
        if state.depth < 0 and worker.best.value < EXACT_FLOATS and is_exact(line):
            worker.proved(worker.best.value)
        yield work


def _temperature(line: Line) -> float:
    mean_time = float(line.times.mean() + line.rules.changeovers.times.mean())
    if line.rules.objective == MAKESPAN:
        return 0.02 * mean_time
    return 0.03 * mean_time * float(line.rules.weights.sum())
