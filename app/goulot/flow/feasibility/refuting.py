"""Shows that plans cannot be timed, by trying everything on the few jobs that are to blame.

Other jobs only add to what must hold. So if those few have no timing by themselves, the whole line
has none. That is true only without changeovers, which another job in between may shorten.
"""

from collections.abc import Iterable, Iterator
from itertools import islice

import numpy as np

from goulot.flow.feasibility.plans import every_plan, plans_in_order
from goulot.flow.line.model import Line
from goulot.flow.line.plan import LinePlan, as_plan, quick_timetable_of, units_in
from goulot.flow.line.rules import for_jobs
from goulot.interruption import must_stop
from goulot.shop.arrays import FOREVER, Ints
from goulot.shop.timing.holding.buffers import every_way_to_give_places
from goulot.shop.timing.holding.timing import HoldingTimer
from goulot.shop.timing.timer import as_if_free

_MOST_SUSPECTS, _MOST_JOBS_FOR_PLANS = 40, 5
_MOST_TIMINGS = 500
_PATIENCE = 10**7
"""In operations timed, for all timings together: a few tenths of a second."""


def refutes_queues(line: Line, plan: LinePlan, suspects: Ints) -> bool:
    """Whether it is certain that these queues have no timing."""
    return any(_all_fail(few, [part]) for few, part in _parts(line, plan, suspects))


def refutes_sequence(line: Line, plan: LinePlan, suspects: Ints) -> bool:
    """The same for the plan's order of the jobs, on whichever units."""
    return any(
        _all_fail(few, plans_in_order(few, part.orders))
        for few, part in _parts(line, plan, suspects)
        if few.jobs <= _MOST_JOBS_FOR_PLANS or few.units == few.machines
    )


def refutes_every_plan(line: Line, plan: LinePlan, suspects: Ints) -> bool:
    return _a_frozen_job_has_no_way(line, plan, suspects) or any(
        _all_fail(few, every_plan(few))
        for few, _ in _parts(line, plan, suspects)
        if few.jobs <= _MOST_JOBS_FOR_PLANS
    )


def _a_frozen_job_has_no_way(line: Line, plan: LinePlan, suspects: Ints) -> bool:
    """Whether some machine has a running job on each unit that a frozen job could use, and the
    two would wait for each other whichever unit it took."""
    rules, (running, _) = line.rules, line.running
    occupants = dict(zip(rules.begun["unit"][running].tolist(), running.tolist(), strict=True))

    def is_barred(job: int, k: int, unit: int) -> bool:
        eligible = rules.eligible.copy()
        eligible[job, line.units_of(k)], eligible[job, unit] = False, True
        on_that_unit = Line(line.times, rules._replace(eligible=eligible))
        pair, _ = _only(on_that_unit, plan, np.sort([job, occupants[unit]]))
        return _all_fail(pair, every_plan(pair))

    for job in np.intersect1d(rules.frozen, suspects)[:_MOST_SUSPECTS].tolist():
        for k in np.flatnonzero(rules.visits[job] & (rules.buffers < FOREVER)).tolist():
            units = [u for u in range(line.units)[line.units_of(k)] if rules.eligible[job, u]]
            if occupants.keys() >= set(units) and all(is_barred(job, k, unit) for unit in units):
                return True
    return False


def _parts(line: Line, plan: LinePlan, suspects: Ints) -> Iterator[tuple[Line, LinePlan]]:
    if len(suspects) <= _MOST_SUSPECTS:
        for job in suspects.tolist():  # The circle also names jobs that it merely drags along.
            others = suspects[suspects != job]
            if len(others) and not quick_timetable_of(*_only(line, plan, others)):
                suspects = others
    if 0 < len(suspects) < line.jobs:
        yield _only(line, plan, suspects)
    yield line, plan


def _only(line: Line, plan: LinePlan, jobs: Ints) -> tuple[Line, LinePlan]:
    """The jobs are in rising order."""

    def renumbered(orders: Ints) -> Ints:
        return jobs.searchsorted(orders[np.isin(orders, jobs)])

    changeovers = line.rules.changeovers._replace(times=0 * line.rules.changeovers.times)
    rules = for_jobs(line.rules, jobs)._replace(
        frozen=renumbered(line.rules.frozen), changeovers=changeovers
    )
    orders = renumbered(plan.orders).reshape(len(plan.orders), -1)
    return Line(line.times[jobs], rules), LinePlan(orders, units_in(line, plan)[jobs])


def _all_fail(line: Line, plans: Iterable[LinePlan]) -> bool:
    patience, tries = _PATIENCE, _tries(line, plans)
    for timer, ahead in islice(tries, _MOST_TIMINGS):
        timer.patience = patience
        if ahead is None or must_stop() or not timer.time(ahead).is_refuted:
            return False
        patience = timer.patience
    return next(tries, None) is None


def _tries(line: Line, plans: Iterable[LinePlan]) -> Iterator[tuple[HoldingTimer, Ints | None]]:
    for plan in plans:
        free = as_if_free(line.shop, as_plan(line, plan))
        timer = HoldingTimer(line.shop, free, _PATIENCE)
        yield from ((timer, ahead) for ahead in every_way_to_give_places(line.shop, free))
