"""Plans for the changed lines of a bottleneck analysis, and how many of those there is time for."""

from threading import Event

from goulot.compiling.jit import clock
from goulot.flow.bounds.best import lower_bound
from goulot.flow.heuristics.neh import MOST_PLACINGS, as_neh_sees, reach
from goulot.flow.heuristics.portfolio import as_heuristics_see
from goulot.flow.reduction import after_frozen
from goulot.search.team import ITERATION, Incumbent, Limits
from goulot.service.improve import improve
from goulot.settings import SolverSettings
from goulot.shop.in_force import FIXED_LENGTHS, HOLDS, QUEUES
from goulot.shop.model import Line
from goulot.shop.objective import UNTIMEABLE, solution_of
from goulot.shop.plan import Plan

_RESEQUENCING_BUDGET = 2 * 10**9
"""Operations timed while sequencing again: a few seconds."""
_MOVES_PER_PAIR, _MOST_ITERATIONS = 40, 100
"""For each pair of jobs, and in all: some hundredths of a second."""


def searched(line: Line, plan: Plan, deadline: float, stop: Event, effort: int = 1) -> Plan:
    """After a short search that repeats exactly. On a real line the heuristics alone miss more
    than a faster machine saves, so that their luck would rank the machines."""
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
