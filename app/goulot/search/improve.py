"""The search as the service sees it."""

from dataclasses import replace

from goulot.jit import clock
from goulot.line.bounds.best import lower_bound
from goulot.line.model import Line
from goulot.line.objective import UNTIMEABLE, Solution, best, feasible_solution, solution_of
from goulot.line.reduction import gains_by_overtaking, simplified, without_overtaking
from goulot.line.timing import listed_order, timetable
from goulot.search.engines import engine_for
from goulot.search.team import Incumbent, Limits, Listener, search

_BYTES_PER_OPERATION = 128


def improve(line: Line, start: Incumbent, limits: Limits, on_improvement: Listener) -> Incumbent:
    if line.rules.overtaking:
        simple, _ = simplified(line)
        if not (gains_by_overtaking(line) and (engine := engine_for(simple))):
            return _in_one_order(line, start, limits, on_improvement)
        if share := engine.one_order_share(simple):
            opening, limits = limits.split(share)
            start = _in_one_order(line, start, opening, on_improvement)
    return _by_its_engine(line, start, limits, on_improvement)


def _in_one_order(
    line: Line, start: Incumbent, limits: Limits, on_improvement: Listener
) -> Incumbent:
    """Search the common orders of a line with overtaking. Their bound may not hold for the line."""
    narrow, bound_holds = without_overtaking(line), not gains_by_overtaking(line)
    sequences = start.best.plan.sequence, listed_order(line, timetable(line, start.best.plan))
    first = feasible_solution(narrow, best(narrow, sequences))
    if len(start.best.plan.orders) == 1 and start.best.value <= first.value:
        first = start.best
    if first.value == UNTIMEABLE:
        return start

    def on_line(found: Incumbent) -> Incumbent:
        better = found.best if found.best.value < start.best.value else start.best
        return Incumbent(better, found.bound if bound_holds else start.bound, found.at)

    def report(found: Incumbent, superseded: bool) -> None:
        if found.best.value < start.best.value:
            on_improvement(on_line(found), superseded)

    opening = Incumbent(first, max(lower_bound(narrow), start.bound), clock())
    report(opening, False)
    return on_line(_by_its_engine(narrow, opening, limits, report))


def _by_its_engine(
    line: Line, start: Incumbent, limits: Limits, on_improvement: Listener
) -> Incumbent:
    if start.proven or limits.reached():
        return start
    simple, in_real_time = simplified(line)

    def on_line(incumbent: Incumbent) -> Incumbent:
        found = Solution(incumbent.best.plan, in_real_time(incumbent.best.value))
        return Incumbent(found, max(in_real_time(incumbent.bound), start.bound), incumbent.at)

    engine = engine_for(simple)
    assert engine, f"no engine handles {simple.in_force}"
    first = solution_of(simple, start.best.plan)
    bound = start.bound if simple is line else lower_bound(simple)
    # Each worker has tables of its own, which together may take half as much again as the beams.
    threads = min(
        limits.threads, max(limits.memory // (2 * _BYTES_PER_OPERATION * line.times.size), 1)
    )
    return on_line(
        search(
            engine.strategy(simple, first),
            Incumbent(first, bound, start.at),
            replace(limits, threads=threads),
            lambda incumbent, superseded: on_improvement(on_line(incumbent), superseded),
        )
    )
