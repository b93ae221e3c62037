"""The search as the service sees it."""

from dataclasses import replace

from goulot.line.bounds.best import lower_bound
from goulot.line.model import Line
from goulot.line.objective import Solution, solution_of
from goulot.line.reduction import simplified
from goulot.search.engines import engine_for
from goulot.search.team import Incumbent, Limits, Listener, search

_BYTES_PER_OPERATION = 128


def improve(line: Line, start: Incumbent, limits: Limits, on_improvement: Listener) -> Incumbent:
    if limits.reached():
        return start
    simple, in_real_time = simplified(line)

    def on_line(incumbent: Incumbent) -> Incumbent:
        best = Solution(incumbent.best.plan, in_real_time(incumbent.best.value))
        return Incumbent(best, max(in_real_time(incumbent.bound), start.bound), incumbent.at)

    best = solution_of(simple, start.best.plan)
    bound = start.bound if simple is line else lower_bound(simple)
    # Each worker has tables of its own, which together may take half as much again as the beams.
    threads = min(
        limits.threads, max(limits.memory // (2 * _BYTES_PER_OPERATION * line.times.size), 1)
    )
    return on_line(
        search(
            engine_for(simple).strategy(simple, best),
            Incumbent(best, bound, start.at),
            replace(limits, threads=threads),
            lambda incumbent, superseded: on_improvement(on_line(incumbent), superseded),
        )
    )
