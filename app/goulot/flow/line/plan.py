"""A plan as the methods for flow lines see it, and its conversion to and from the model's."""

from collections.abc import Sequence
from dataclasses import dataclass
from weakref import WeakKeyDictionary

import numpy as np

from goulot.flow.line.in_force import HOLDS
from goulot.flow.line.model import Line
from goulot.shop.arrays import Ints, Permutation, ascending, ranks_in
from goulot.shop.plan import Plan, common_order, is_job_by_job, sequence_of
from goulot.shop.timing.timer import listed_order, timetable, timetable_if_quickly_found
from goulot.shop.timing.timetable import Timetable


@dataclass(frozen=True, eq=False)
class LinePlan:
    """A unit's queue is the jobs that use it, in the order that its machine has them."""

    orders: Ints
    """[machine, position]: all jobs, those that skip it too, and the frozen ones first.
    A common order has one row for all machines."""
    units: Ints | None = None
    """[job, machine]. It may be left out where each machine has one unit."""

    @classmethod
    def common(cls, sequence: Permutation, units: Ints | None = None) -> "LinePlan":
        return cls(sequence.reshape(1, -1), units)

    @property
    def sequence(self) -> Permutation:
        """The order in which the jobs enter the line."""
        return np.asarray(self.orders[0])

    def copy(self) -> "LinePlan":
        return LinePlan(self.orders.copy(), None if self.units is None else self.units.copy())


_CONVERTED = WeakKeyDictionary[LinePlan, tuple[Ints, Plan]]()
"""The timer remembers its work under holds by the plan, so each must be converted only once."""


def as_plan(line: Line, plan: LinePlan) -> Plan:
    if not line.has(HOLDS):
        return _converted(line, plan)
    numbering, converted = _CONVERTED.get(plan, (None, None))
    if converted is None or numbering is not line.shop.operations.first_choices:
        converted = _converted(line, plan)
        _CONVERTED[plan] = line.shop.operations.first_choices, converted
    return converted


def _converted(line: Line, plan: LinePlan) -> Plan:
    """A common order is dispatched job by job, and any other machine by machine."""
    shop = line.shop
    if len(plan.orders) == 1:
        order = shop.operations_of(plan.sequence)
    else:
        cells = plan.orders, np.arange(line.machines)[:, None]
        order = line.operation_numbers[cells][line.operations[cells]]
    first_choices = shop.operations.first_choices[:-1]
    if line.units == line.machines:
        return Plan(order, first_choices)
    assert plan.units is not None, "a plan names the units where there are several"
    choices = line.choice_numbers[shop.operations.jobs, plan.units[line.operations]]
    return Plan(order, np.where(shop.operations.is_running, first_choices, choices))


def as_line_plan(line: Line, plan: Plan) -> LinePlan:
    """A job that skips a machine gets a place there by when its first operation is dispatched."""
    shop, units = line.shop, np.tile(line.rules.first_units[:-1], (line.jobs, 1))
    units[line.operations] = shop.operations.units[plan.choices]
    if not shop.operation_count:
        return LinePlan.common(np.arange(line.jobs), units)
    if is_job_by_job(shop, plan) or not line.rules.overtaking:
        return LinePlan.common(sequence_of(shop, plan), units)
    ranks = ranks_in(plan.order)
    turns = ranks[shop.is_first, None].repeat(line.machines, axis=1)
    turns[line.operations] = ranks
    return LinePlan(np.array([line.frozen_first(ascending(each)) for each in turns.T]), units)


def timetable_of(line: Line, plan: LinePlan) -> Timetable:
    """Raises `UntimeableError` if buffers or waits allow no timing of the plan."""
    return timetable(line.shop, as_plan(line, plan))


def quick_timetable_of(line: Line, plan: LinePlan) -> Timetable | None:
    return timetable_if_quickly_found(line.shop, as_plan(line, plan))


def listed_order_of(line: Line, plan: LinePlan) -> Permutation:
    """The order in which a schedule of this plan would list the jobs."""
    return listed_order(line.shop, timetable_of(line, plan))


def in_order_of_starts(line: Line, plan: LinePlan) -> LinePlan:
    """The same queues, merged so that neighbours in a machine's order are near in time."""
    starts = np.zeros(line.operations.shape, np.int64)
    starts[line.operations] = timetable_of(line, plan).starts
    moments = np.maximum.accumulate(np.maximum(starts, line.rules.releases[:, None]), axis=1)
    orders = enumerate(orders_in(line, plan))
    merged = [line.frozen_first(order[ascending(moments[order, k])]) for k, order in orders]
    return LinePlan(np.array(merged), units_in(line, plan).copy())


def units_in(line: Line, plan: LinePlan) -> Ints:
    """[job, machine]. Where a job skips a machine, it is any of its units."""
    if plan.units is not None:
        return plan.units
    return np.full((line.jobs, line.machines), np.arange(line.machines))


def orders_in(line: Line, plan: LinePlan) -> Ints:
    """A copy, with a row for each machine."""
    return np.full((line.machines, line.jobs), plan.orders)


def plan_of(line: Line, queues: Sequence[Ints]) -> LinePlan:
    """The plan with these jobs on each unit. Without overtaking, a common order must fit them."""
    rules = line.rules
    units = np.tile(rules.first_units[:-1], (line.jobs, 1))
    places = np.zeros((line.machines, line.jobs), np.int64)
    for unit, k in enumerate(line.machines_of_units.tolist()):
        units[queues[unit], k], places[k, queues[unit]] = unit, np.arange(len(queues[unit]))
    if not rules.overtaking:
        return LinePlan.common(common_order(queues, line.frozen_first(np.arange(line.jobs))), units)
    return LinePlan(np.array([line.frozen_first(ascending(row)) for row in places]), units)
