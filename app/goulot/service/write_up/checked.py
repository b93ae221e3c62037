"""Puts a plan through the last check, and raises the alarm if it fails."""

import logging
from collections.abc import Sequence

import numpy as np

from goulot.errors import GoulotError, failure
from goulot.last_check.faults import Operations, first_fault
from goulot.schemas.requests import GOAL_NAMES
from goulot.service.translate.instance import Instance
from goulot.service.write_up.timed import timed
from goulot.settings import SolverSettings
from goulot.shop.goals import of_table
from goulot.shop.hours import working_time
from goulot.shop.in_force import Rule
from goulot.shop.plan import Plan
from goulot.shop.timing.timetable import Timetable

_log = logging.getLogger(__name__)


class Failures:
    """How many plans have failed the check in this process. The service shows it as a metric."""

    count = 0


def checked(instance: Instance, plan: Plan) -> Timetable:
    """The timing of a plan that has no other to give way to."""
    table = timed(instance, plan)
    if fault := fault_in(instance, table):
        raise no_valid_plan(fault)
    return table


def fault_in(instance: Instance, table: Timetable, bounds: Sequence[int] = ()) -> str | None:
    """A fault is Goulot's own, so it is logged and counted."""
    fault = first_fault(instance.demands, _operations(instance, table))
    for goal, bound in zip(instance.line.goals, bounds, strict=False):
        if not fault and bound > of_table(instance.line, table, goal):
            fault = f"its {GOAL_NAMES[goal]} is below the lower bound"
    if fault:
        Failures.count += 1
        _log.error("A plan failed the last check", extra={"fault": fault})
        if SolverSettings.read().strict_checks:
            raise RuntimeError(f"a plan failed the last check: {fault}")
    return fault


def gave_way(fault: str) -> str:
    return (
        f"the best plan failed the last check, and the best that passes is given: {fault}. "
        "That is a fault in Goulot; please report it"
    )


def no_valid_plan(fault: str) -> GoulotError:
    message = (
        f"the plan failed the last check: {fault}. That is a fault in Goulot; please report it"
    )
    return failure("internal_error", message)


def _operations(instance: Instance, table: Timetable) -> Operations:
    """What is running comes first, and then each machine's jobs in its order."""
    line = instance.line
    machines, positions = line.rules.visits[
        table.orders, np.arange(line.machines)[:, None]
    ].nonzero()
    jobs = table.orders[machines, positions]
    if len(line.running[0]):
        jobs, machines = map(np.append, line.running, (jobs, machines))
    cells = jobs * line.machines + machines
    units, starts, ends = (each.take(cells) for each in (table.units, table.starts, table.ends))
    worked = ends - starts
    if line.has(Rule.BREAKS):
        calendars = line.rules.hours.first[units]
        by_calendar = calendars.argsort(kind="stable")
        for same in np.split(by_calendar, np.flatnonzero(np.diff(calendars[by_calendar])) + 1):
            if len(same):
                edges = np.array([starts[same], ends[same]])
                worked[same] = np.diff(
                    working_time(line.rules.hours, units[same[0]], edges), axis=0
                )[0]
    return Operations(
        jobs=instance.places_in_problem[jobs],
        machines=machines,
        units=units,
        taken=table.freed.take(cells),
        starts=starts,
        ends=ends,
        leaves=table.leaves.take(cells),
        worked=worked,
        ticks_per_unit=instance.scale.per_unit,
    )
