"""The machine that holds a plan back most, and how. The bottleneck analysis starts from it.

The suspects are the two machines that need most time, and the one with most of the critical path.
Each is changed, and the same plan is timed again. The analysis also plans again, which takes some
hundred times as long.
"""

from collections.abc import Sequence
from fractions import Fraction

import numpy as np

from goulot.explain import what_if
from goulot.explain.causes import Cause
from goulot.explain.critical_path import critical_path_time
from goulot.shop.arrays import Floats, Ints, ascending
from goulot.shop.goals import of_table
from goulot.shop.hours import worked_between, working_times
from goulot.shop.model import (
    CHANGEOVER_TIME,
    LATE_JOBS,
    MAKESPAN,
    MOVED_JOBS,
    PAUSE,
    TARDINESS,
    Shop,
)
from goulot.shop.plan import Plan
from goulot.shop.timing.timer import as_if_free
from goulot.shop.timing.timetable import Timetable

_CUT = Fraction(1, 5)
"""Each suspect is made faster and slower by this share. What that does counts for the same share
beside the time that it needs, since a new plan could make up for most of it."""
_NOTABLE = 0.25
"""Lost time is named as a machine's main trouble if it is over this share of its load."""


def open_goal(goals: Sequence[int], values: Sequence[int]) -> int | None:
    """The goal that a better machine is judged by, here and in the analysis.

    It is the first that is not 0 already and that a machine can change. A quicker machine saves no
    changeover, so that goal counts only if it is the very first, or the only one left.
    """
    left = [goal for goal, value in zip(goals, values, strict=True) if value and goal != MOVED_JOBS]
    return min(left, key=lambda goal: goal == CHANGEOVER_TIME != goals[0], default=None)


def limiting(shop: Shop, table: Timetable, values: Sequence[int]) -> tuple[int, Cause]:
    """`values` are the plan's on the shop's goals. If none is open, the makespan counts."""
    goal = open_goal(shop.goals, values) or MAKESPAN
    spent = _time_spent(shop, table)
    if goal == CHANGEOVER_TIME:
        return int((spent[Cause.CHANGEOVERS] * shop.unit_counts).argmax()), Cause.CHANGEOVERS
    goal = TARDINESS if goal == LATE_JOBS else goal  # A count is too coarse to tell machines apart.
    machine = _most_to_blame(shop, table, goal, needs=spent[: Cause.BLOCKING].sum(axis=0))
    cause = Cause(1 + int(spent[1:, machine].argmax()))
    is_notable = spent[cause, machine] > _NOTABLE * spent[Cause.LOAD, machine]
    return machine, cause if is_notable else Cause.LOAD


def _most_to_blame(shop: Shop, table: Timetable, goal: int, needs: Floats) -> int:
    busiest: list[int] = ascending(-needs)[:2].tolist()
    on_path = int(critical_path_time(shop, table).argmax())
    suspects = list(dict.fromkeys([*busiest, on_path]))
    if goal == MAKESPAN and (shop.has_breaks or shop.jobs.releases.any()):
        # Such a makespan moves in jumps, so that a small change says little. Ask instead when the
        # plan would end if no other machine took any time.
        alone = (what_if.with_only(shop, machine) for machine in suspects)
        scores = needs[suspects] + [as_if_free(each, table.plan).makespan for each in alone]
    elif goal == MAKESPAN and on_path == busiest[0]:
        return on_path
    else:
        swings = _swings(shop, table.plan, goal, suspects)
        scores = _shares(needs[suspects].tolist()) + float(_CUT) * _shares(swings)
    return suspects[int(scores.argmax())]


def _swings(shop: Shop, plan: Plan, goal: int, machines: list[int]) -> list[int]:
    """For each machine: how much more the plan costs if it is slower than if it is faster.

    A plan is made to fit its shop, so a faster machine alone would show little. But work that
    cannot pause is not made slower, since it might then fit no shift at all.
    """
    fine, _ = what_if.finer(shop, _CUT)

    def value(machine: int, cut: Fraction) -> int:
        changed = what_if.faster(fine, machine, cut)
        return of_table(changed, as_if_free(changed, plan), goal)

    may_be_slower = not (shop.has_breaks and (shop.plant.on_break != PAUSE).any())
    return [value(each, -_CUT * may_be_slower) - value(each, _CUT) for each in machines]


def _shares(amounts: Sequence[float]) -> Floats:
    """Each as a share of the largest."""
    return np.array(amounts, float) / max(*amounts, 1e-9)


def _time_spent(shop: Shop, table: Timetable) -> Floats:
    """[cause, machine], per unit, for the first four causes.

    Load includes the work before a unit is available. Closed time counts as far as another machine
    is open longer, and only for the part of the plan that the machine needs.
    """
    plant, span, units = shop.plant, table.makespan, np.arange(shop.unit_count)

    def per_unit(machines: Ints, times: Ints) -> Floats:
        return np.bincount(machines, times, shop.machine_count) / shop.unit_counts

    earlier, opened = (
        per_unit(shop.machines_of_units, working_times(plant.hours, units, until)) + 1e-9
        for until in (np.minimum(plant.available, span), np.full(len(units), span))
    )
    unused, after_hours = (per_unit(table.machines, each) for each in _around_breaks(shop, table))
    load = per_unit(table.machines, table.durations) + earlier
    changeovers = per_unit(table.machines, table.changeovers)
    blocked = per_unit(table.machines, table.leaves - table.ends)
    opened += after_hours
    closed = (load + changeovers) * (opened.max() / opened - 1) + unused
    return np.array([load, changeovers, closed, blocked * opened / max(span, 1)])


def _around_breaks(shop: Shop, table: Timetable) -> tuple[Ints, Ints]:
    """For each operation that cannot pause: the working time in which it waited for a shift that
    it fits, and the time for which it ran on after hours."""
    hours, ready = shop.plant.hours, np.maximum(table.changed, table.arrivals)
    is_unbroken = (shop.plant.on_break[table.machines] != PAUSE) & ~shop.operations.is_running
    waited = worked_between(hours, table.units, ready, table.starts)
    after_hours = (
        table.ends - table.starts - worked_between(hours, table.units, table.starts, table.ends)
    )
    return waited * (is_unbroken & (waited < table.starts - ready)), after_hours * is_unbroken
