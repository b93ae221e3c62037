"""Plans for the changed lines of a bottleneck analysis, and how many of those there is time for."""

from collections.abc import Sequence
from threading import Event

import numpy as np

from goulot.compiling.jit import clock
from goulot.flow.bounds.best import lower_bound
from goulot.flow.heuristics.neh import MOST_PLACINGS, as_neh_sees, reach
from goulot.flow.heuristics.portfolio import as_heuristics_see, run_all, winner
from goulot.flow.line.in_force import FIXED_LENGTHS, HOLDS, QUEUES
from goulot.flow.line.model import Line, line_of
from goulot.flow.line.objective import feasible_solution, solution_of
from goulot.flow.line.plan import LinePlan, as_line_plan, as_plan
from goulot.flow.reduction import after_frozen
from goulot.search.team import ITERATION, Incumbent, Limits
from goulot.service.improve import improve
from goulot.settings import SolverSettings
from goulot.shop.arrays import Permutation
from goulot.shop.goals import UNTIMEABLE
from goulot.shop.model import Shop
from goulot.shop.plan import Plan

_RESEQUENCING_BUDGET = 2 * 10**9
"""Operations timed while sequencing again: a few seconds."""
_MOVES_PER_PAIR, _MOST_ITERATIONS = 40, 100
"""A short search tries so many moves for each pair of jobs, in at most so many iterations. That
takes some hundredths of a second."""


class Replanner:
    """Gives the analysis the methods for flow lines, on shops and plans of the model."""

    def __init__(self, line: Line, heuristics: Sequence[str], stop: Event) -> None:
        self._line, self._heuristics, self._stop = line, heuristics, stop
        self._first: tuple[Shop, LinePlan] | None = None

    def best_of(self, shop: Shop) -> Plan:
        line = self._view(shop)
        return as_plan(line, self._best_of(line))

    def planned(self, shop: Shop, deadline: float) -> Plan:
        """`best_of` and a short search. On a real line the heuristics alone miss more than a faster
        machine saves, so that their luck would rank the machines."""
        line = self._view(shop)
        return as_plan(line, _searched(line, self._best_of(line), deadline, self._stop, 1))

    def improved(self, shop: Shop, plan: Plan, deadline: float, effort: int) -> Plan:
        """By a search that is `effort` times as long."""
        line = self._view(shop)
        return as_plan(
            line, _searched(line, as_line_plan(line, plan), deadline, self._stop, effort)
        )

    def in_sequence(self, shop: Shop, sequence: Permutation) -> Plan:
        line = self._view(shop)
        whole = sequence if shop.operation_count else np.arange(line.jobs)
        return as_plan(line, feasible_solution(line, whole).plan)

    def _view(self, shop: Shop) -> Line:
        return self._line if shop is self._line.shop else line_of(shop)

    def _best_of(self, line: Line) -> LinePlan:
        if self._first and self._first[0] is line.shop:  # The unchanged shop is asked for twice.
            return self._first[1]
        rest = after_frozen(line)
        plan = rest.whole(winner(run_all(rest.line, self._heuristics)).solution.plan)
        self._first = self._first or (line.shop, plan)
        return plan


def _searched(line: Line, plan: LinePlan, deadline: float, stop: Event, effort: int) -> LinePlan:
    """The search counts iterations, and so repeats exactly."""
    rest = after_frozen(line)
    if not (iterations := _iterations(rest.line)):
        return plan
    first, settings = solution_of(rest.line, rest.part(plan)), SolverSettings.read()
    if first.value == UNTIMEABLE:
        return plan
    limits = Limits(
        deadline=deadline,
        iterations=effort * iterations,
        stop=stop,
        seed=0,
        threads=1,
        cores=settings.cores,
        memory=settings.beam_memory_mb * 2**20,
    )
    start = Incumbent(first, lower_bound(rest.line), clock())
    return rest.whole(improve(rest.line, start, limits, lambda *_: None).best.plan)


def is_searched(line: Line) -> bool:
    return _iterations(line) > 0


def _iterations(line: Line) -> int:
    """0 where the heuristics are close, or where so few would not move each job once."""
    each_job_once = line.jobs * line.times.size
    if line.is_classic or each_job_once > _MOST_ITERATIONS * ITERATION:
        return 0
    return min(_MOVES_PER_PAIR * line.jobs * each_job_once // ITERATION, _MOST_ITERATIONS)


def affordable_solves(whole: Line) -> int:
    """NEH times about n/2 sequences' worth of operations; PHD and CDS time m sequences each."""
    line = as_neh_sees(as_heuristics_see(whole))
    size = line.times.size * (1 if line.is_classic else 3)
    by_neh = size * (line.jobs // 2 if line.keeps_to(FIXED_LENGTHS) else reach(line) ** 2 // 16)
    per_sequence = size + 5_000  # With the cost of the Python calls around it.
    if whole.has(QUEUES | HOLDS):  # Each is timed more than once.
        per_sequence = 10 * whole.times.size + 30 * line.times.size + 50_000
        by_neh += 10 * min(line.jobs**3 * whole.units // 6, MOST_PLACINGS)
    per_solve = by_neh + 2 * line.machines * per_sequence + _iterations(whole) * ITERATION
    return max(_RESEQUENCING_BUDGET // per_solve, 1)
