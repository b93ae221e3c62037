"""How a worker spends its time on identical units with overtaking: cycles of annealed sweeps."""

from functools import partial

import numpy as np

from goulot.flow.engines.hybrid import sweep
from goulot.flow.engines.hybrid.start import Starts
from goulot.flow.engines.warming import worker_alone
from goulot.flow.line.in_force import CLASSIC, Rule
from goulot.flow.line.model import Line
from goulot.flow.line.objective import scored
from goulot.flow.line.plan import LinePlan, in_order_of_starts
from goulot.flow.line.rules import no_rules
from goulot.flow.line.timing import dispatch
from goulot.search.cooling import between, call_budget, cycles, progress
from goulot.search.worker import CALL, Solution, Steps, Strategy, Worker
from goulot.shop.arrays import Ints

HANDLES = CLASSIC | Rule.UNITS | Rule.OVERTAKING | Rule.RELEASES | Rule.TRANSFERS | Rule.SKIPS

_FEWEST_JOBS = 8
"""With fewer, the engine for any queues finds the optimum too, and may prove it."""
_SOFTNESS = 1.0, 0.06
"""A path through the plan counts double if it is this many mean times longer. The first figure is
for the start of a cycle, and the second for its end, when only the longest paths still count."""
_HEAT = 0.04, 0.025
"""An order whose cost is this many doublings higher is chosen half as often, at the start and at
the end of a cycle."""
_FIRST_CYCLE, _LONGEST_CYCLE_PER_JOB = 100, 1000
"""The first cycle has so many sweeps, and later ones grow up to so many for each job."""
_FIRST_POLISH = 20
"""The heuristics' plan gets so many sweeps first, so that even the shortest search improves it."""
_POLISH_FROM = 0.3
"""A cycle that is to keep the shape of the best plan skips this share of the cooling."""
_TIGHT, _TIGHT_CYCLE = 0.5, 500
"""Within this many mean times of the bound, it is the first and last jobs that decide. Many cycles
of up to this many sweeps, from varied starts and temperatures, then beat a long one."""
_ONE_ORDER_SHARE = 0.3
"""On single machines, this share of the search first goes into one common order."""


def suits(line: Line) -> bool:
    """Without overtaking its plans would not be valid. A slot must hold an end and a position."""
    rules = line.rules
    latest = max(rules.releases.max(), rules.available.max()) + line.longest_path + line.lags.sum()
    fits = int(latest).bit_length() + sweep.position_bits(line) < 63
    return rules.overtaking and line.jobs >= _FEWEST_JOBS and fits


def strategy(line: Line, _: Solution[LinePlan]) -> Strategy:
    return partial(_steps, line, Starts(line))


def one_order_share(line: Line) -> float:
    """On single machines the best plans are near common orders, which other engines find faster."""
    return 0 if line.has(Rule.UNITS) else _ONE_ORDER_SHARE


def warm_up() -> None:
    line = Line(np.ones((3, 2), np.int64), no_rules(3, 2)._replace(overtaking=True))
    next(_steps(line, Starts(line), worker_alone(line)))


def _steps(line: Line, starts: Starts, worker: Worker) -> Steps:
    sweeper, cost = sweep.sweeper_for(line, worker.random), _work_per_sweep(line)
    mean_time = max(float(line.shortest[line.rules.visits].mean()), 1)

    def cool(orders: Ints, work: float, since: float = 0) -> Steps:
        sweep.start_from(line, sweeper, orders)
        weights = sweeper.windows.state[0]
        for share in progress(worker, work):
            share = since + (1 - since) * share
            weights.sharpness = 1 / (mean_time * between(*_SOFTNESS, share))
            weights.heat = between(*_HEAT, share)
            sweeps = max(call_budget(worker, work) // cost, 1)
            sweep.sweep(sweeper, sweeps, worker.bound)
            if sweeper.state[0].best < worker.best.value:
                found = scored(line, *dispatch.in_orders(line, sweeper.best))
                worker.found(found.plan, found.value)
            yield sweeps * cost + CALL

    def afresh(work: float, variety: float, since: float = 0) -> Steps:
        plan, _ = dispatch.by_arrival(line, starts.draw(worker.random, variety))
        return cool(plan.orders, work, since)

    def polish(work: float) -> Steps:
        return cool(in_order_of_starts(line, worker.best.plan).orders, work, _POLISH_FROM)

    yield from polish(_FIRST_POLISH * cost)
    for work in cycles(worker, _FIRST_CYCLE * cost, _LONGEST_CYCLE_PER_JOB * line.jobs * cost):
        if not line.has(Rule.UNITS):
            yield from polish(work)
        elif worker.best.value - worker.bound < _TIGHT * mean_time:
            end = worker.work + work
            while worker.work < end:
                variety, since, length = worker.random.random(3)
                yield from afresh(min(work, _TIGHT_CYCLE * cost) * length**2, variety**2, since)
        else:
            yield from afresh(work, 0.5)


def _work_per_sweep(line: Line) -> int:
    return int(line.rules.visits.sum(axis=0) @ (4 + line.counts)) + 20 * line.machines
