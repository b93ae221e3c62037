"""The search as the service sees it."""

from dataclasses import replace
from functools import partial

from goulot.line.bounds import lower_bound
from goulot.line.model import Line
from goulot.line.objective import value
from goulot.line.reduction import simplified
from goulot.search import makespan, real
from goulot.search.shop import shop_of
from goulot.search.team import Limits, Listener, Standing, search
from goulot.search.worker import Plan, Solution

_BYTES_PER_OPERATION = 128


def improve(line: Line, start: Standing, limits: Limits, on_improvement: Listener) -> Standing:
    if limits.reached():
        return start
    simple, in_real_time = simplified(line)

    def on_line(standing: Standing) -> Standing:
        best = Solution(standing.best.sequence, in_real_time(standing.best.value))
        return Standing(best, max(in_real_time(standing.bound), start.bound), standing.at)

    best = Solution(start.best.sequence, value(simple, start.best.sequence))
    bound = start.bound if simple is line else lower_bound(simple)
    # Each worker has tables of its own, which together may take half as much again as the beams.
    threads = min(
        limits.threads, max(limits.memory // (2 * _BYTES_PER_OPERATION * line.times.size), 1)
    )
    return on_line(
        search(
            _plan_for(simple, best),
            Standing(best, bound, start.at),
            replace(limits, threads=threads),
            lambda standing, superseded: on_improvement(on_line(standing), superseded),
        )
    )


def _plan_for(line: Line, start: Solution) -> Plan:
    if line.is_classic:
        return partial(makespan.plan, line, shop_of(line, start.value))
    return partial(real.plan, line)
