"""The machine that holds a plan back most, and how: a quick form of the bottleneck analysis."""

from fractions import Fraction

import numpy as np

from goulot.line import goals, what_if
from goulot.line.arrays import Floats
from goulot.line.critical_path import critical_path_time
from goulot.line.hours import working_time
from goulot.line.in_force import HOLDS, Rule
from goulot.line.model import Line
from goulot.line.objective import solution_of
from goulot.line.plan import Plan
from goulot.line.rules import CHANGEOVER_TIME, LATE_JOBS, MAKESPAN, MOVED_JOBS, TARDINESS
from goulot.line.timetable import Timetable

LOAD, CHANGEOVERS, WORKING_HOURS, BLOCKING = range(4)

_SUSPECTS, _CUT = 3, Fraction(1, 10)
_MOST_HELD_OPERATIONS = 3000
"""Above this, timing a line with holds again takes too long, and how busy a machine is decides."""
_NOTABLE = 0.25
"""Of a machine's load. Less lost time than this is not its main trouble."""


def limiting(line: Line, table: Timetable) -> tuple[int, int]:
    """For the first goal that a machine can change, and that is not 0 already."""
    open_goals = (g for g in line.goals if g != MOVED_JOBS and goals.of_table(line, table, g))
    goal = next(open_goals, MAKESPAN)
    spent = _time_spent(line, table)
    if goal == CHANGEOVER_TIME:
        return int((spent[CHANGEOVERS] * line.counts).argmax()), CHANGEOVERS

    k = _slowest(line.aiming_at(TARDINESS if goal == LATE_JOBS else goal), table, spent)
    cause = 1 + int(spent[1:, k].argmax())
    return k, cause if spent[cause, k] > _NOTABLE * spent[LOAD, k] else LOAD


def _time_spent(line: Line, table: Timetable) -> Floats:
    """[cause, machine], per unit. Closed time counts as far as another machine is open longer, and
    only for the part of the plan that the machine needs."""
    hours, span, rules = line.productive_hours, np.array([table.makespan]), line.rules
    opened, blocked = (
        np.full(line.units, float(span[0])),
        (table.leaves - table.ends).sum(axis=0, dtype=float),
    )
    if hours.opens.any():
        opened[:] = [working_time(hours, unit, span)[0] for unit in range(line.units)]
    opened = np.add.reduceat(opened, rules.first_units[:-1]) / line.counts + 1e-9
    load, changeovers = (
        each.sum(axis=0, dtype=float) / line.counts for each in (table.durations, table.changeovers)
    )
    closed = (load + changeovers) * (opened.max() / opened - 1)
    return np.array([load, changeovers, closed, blocked / line.counts * opened / max(span[0], 1)])


def _slowest(line: Line, table: Timetable, spent: Floats) -> int:
    """Of the busiest machines, the one on which a speed-up saves most in the same plan.

    Breaks make a makespan jump, so that one plan says little. How busy a machine is then decides.
    """
    busy = spent[:BLOCKING].sum(axis=0)
    busy /= max(busy.max(), 1e-9)
    jumps = line.rules.objective == MAKESPAN and line.has(Rule.BREAKS)
    if jumps or (line.has(HOLDS) and table.ends.size > _MOST_HELD_OPERATIONS):
        return int(busy.argmax())
    on_path = critical_path_time(line, table)
    if line.rules.objective == MAKESPAN and on_path.argmax() == busy.argmax():
        return int(busy.argmax())
    suspects = list(
        dict.fromkeys(
            [*(-busy).argsort(kind="stable")[: _SUSPECTS - 1].tolist(), int(on_path.argmax())]
        )
    )
    plan = Plan(table.orders if line.rules.overtaking else table.orders[:1], table.units)
    fine, factor = what_if.finer(line, _CUT)
    now = factor * goals.of_table(line, table, line.rules.objective)
    saved = np.array(
        [
            float(max(now - solution_of(what_if.faster(fine, k, _CUT), plan).value, 0))
            for k in suspects
        ]
    )
    return int(suspects[(saved / max(saved.max(), 1) + busy[suspects]).argmax()])
