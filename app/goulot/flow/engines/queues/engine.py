"""How a worker spends its time on an order for each unit, under any rules and any objective."""

import math
from functools import partial

import numpy as np

from goulot.flow.annealing.chain import BEST
from goulot.flow.engines.proving import prove
from goulot.flow.engines.queues import annealing, exact
from goulot.flow.engines.rounds import rounds
from goulot.flow.engines.warming import worker_alone
from goulot.flow.line.in_force import GOALS, Rule
from goulot.flow.line.model import Line
from goulot.flow.line.objective import solution_of
from goulot.flow.line.plan import LinePlan, in_order_of_starts
from goulot.flow.line.rules import no_rules
from goulot.flow.line.timing.steps import JOB_BY_JOB
from goulot.flow.line.totals import as_value
from goulot.search.cooling import between, call_budget, progress, tempered
from goulot.search.worker import CALL, Solution, Steps, Strategy, Worker

HANDLES = JOB_BY_JOB | Rule.UNITS | Rule.UNEQUAL_UNITS | Rule.FROZEN | Rule.OVERTAKING | GOALS

_MOST_PLANS_TO_PROVE = 10**12
_HOT, _HOT_BY_ARRIVAL, _COLD = 1.5, 0.2, 0.02
"""A cycle cools between these multiples of a typical move's change in energy. It starts colder
while later machines take the jobs as they arrive, since one move then changes much."""
_FIRST_CYCLE, _LONGEST_CYCLE_PER_OPERATION = 20, 3000
"""The first cycle tries so many moves for each job. Later ones grow, up to the second figure
times the number of operations."""
_HEAT_BY_LENGTH = 0.3
"""A cycle that is shorter than the longest starts colder, by that ratio to this power."""
_BY_ARRIVAL_SHARE = 0.6
"""Where it helps, this share of a cycle searches only the order in which jobs enter the line."""
_ONE_ORDER_SHARE, _ONE_ORDER_SHARE_BY_ARRIVAL = 0.85, 0.25
"""Up to this share of the search first goes into one common order. It is less where taking the
jobs as they arrive is a good rule."""


def suits(line: Line) -> bool:
    return line.rules.overtaking


def strategy(line: Line, _: Solution[LinePlan]) -> Strategy:
    return partial(_steps, line)


def one_order_share(line: Line) -> float:
    """Batches form best in one common order, and single machines gain little by leaving it."""
    if _is_tiny(line):
        return 0
    return _ONE_ORDER_SHARE_BY_ARRIVAL if _follows_arrivals(line) else _ONE_ORDER_SHARE


def warm_up() -> None:
    line = Line(np.ones((3, 2), np.int64), no_rules(3, 2)._replace(overtaking=True))
    for steps in (_annealing, _proof):
        next(steps(line, worker_alone(line)))


def _is_tiny(line: Line) -> bool:
    return exact.log_size(line) <= math.log(_MOST_PLANS_TO_PROVE)


def _steps(line: Line, worker: Worker) -> Steps:
    local = _annealing(line, worker)
    if worker.index == 0 and _is_tiny(line):
        for work in _proof(line, worker):
            yield work
            yield next(local)
    yield from local


def _follows_arrivals(line: Line) -> bool:
    """Whether taking the jobs as they arrive is a good rule. It would break up batches."""
    return line.has(Rule.UNITS) and not line.has(Rule.CHANGEOVERS)


def _annealing(line: Line, worker: Worker) -> Steps:
    """Where it may, a cycle first searches only the order in which the jobs enter the line. That
    has far fewer plans, and a move there changes much at once."""
    size = line.jobs * line.times.size  # The work of timing one move for each job.
    longest = _LONGEST_CYCLE_PER_OPERATION * line.rules.visits.size * size
    for start, energy, work in rounds(line, worker, _FIRST_CYCLE * size, longest):
        plan = in_order_of_starts(line, start)
        hot = _COLD + tempered(_HOT, work / longest, _HEAT_BY_LENGTH)
        if _follows_arrivals(line) and work < longest / 2 and not line.has(Rule.LATER_GOALS):
            chain = annealing.chain_from(line, plan, energy, worker.random, by_arrival=True)
            yield from _cool(line, worker, chain, _BY_ARRIVAL_SHARE * work, _HOT_BY_ARRIVAL)
            plan, work = LinePlan(chain.best, chain.best_units), (1 - _BY_ARRIVAL_SHARE) * work
        chain = annealing.chain_from(line, plan, energy, worker.random, by_arrival=False)
        yield from _cool(line, worker, chain, work, hot)


def _cool(line: Line, worker: Worker, chain: annealing.Chain, work: float, hot: float) -> Steps:
    for share in progress(worker, work):
        heat, budget = between(hot, _COLD, share), call_budget(worker, work)
        done = annealing.anneal(line.times, line.rules, chain, heat, budget)
        if as_value(line, chain.totals[BEST]) < worker.best.value:
            worker.offer(solution_of(line, LinePlan(chain.best, chain.best_units).copy()))
        yield done + CALL


def _proof(line: Line, worker: Worker) -> Steps:
    tree = exact.tree_for(line)
    explore = partial(exact.explore, line.times, line.rules, tree)
    return prove(line, worker, tree, explore, partial(exact.best_plan, line, tree))
