"""The machine that holds a plan back most, and how: a quick form of the bottleneck analysis."""

from fractions import Fraction

import numpy as np

from goulot.line import goals, what_if
from goulot.line.arrays import Floats, Ints, ascending
from goulot.line.bounds.alone import Alone, alone
from goulot.line.critical_path import critical_path_time
from goulot.line.hours import time_after, worked_when_done, working_time
from goulot.line.in_force import HOLDS, Rule
from goulot.line.model import Line
from goulot.line.objective import solution_of
from goulot.line.plan import plan_in
from goulot.line.rules import CHANGEOVER_TIME, LATE_JOBS, MAKESPAN, MOVED_JOBS, TARDINESS
from goulot.line.timetable import Timetable

LOAD, CHANGEOVERS, WORKING_HOURS, BLOCKING = range(4)

_SUSPECTS, _CUT = 3, Fraction(1, 10)
_MOST_HELD_OPERATIONS = 3000
"""Above this, timing a line with holds again takes too long, and how busy a machine is decides."""
_SAVING_FOR_SUMS, _FIRST_FOR_SUMS = 0.18, 0.14
"""Beside how busy a machine is. Planning again changes a sum far more than a makespan, so a saving
in the same plan counts little. And that plan hides what the first machine would save, unless it
waits for releases."""
_SAVING_WITH_BREAKS = 20
"""Over the square of the jobs. Breaks make a makespan jump, so that a saving in the same plan says
little, unless there are few other plans."""
_NOTABLE = 0.25
"""Of a machine's load. Less lost time than this is not its main trouble."""


def limiting(line: Line, table: Timetable, values: list[int]) -> tuple[int, int]:
    """For the first goal that a machine can change, and whose value is not 0 already."""
    if line.is_classic:
        return _slowest(line, table, line.loads + line.rules.available, 1), LOAD
    open_goals = (g for g, value in zip(line.goals, values, strict=True) if value)
    goal = next((each for each in open_goals if each != MOVED_JOBS), MAKESPAN)
    spent = _time_spent(line, table)
    if goal == CHANGEOVER_TIME:
        return int((spent[CHANGEOVERS] * line.counts).argmax()), CHANGEOVERS

    aimed = line.aiming_at(TARDINESS if goal == LATE_JOBS else goal)
    needs, weight = spent[:BLOCKING].sum(axis=0), 1 if goal == MAKESPAN else _SAVING_FOR_SUMS
    if goal == MAKESPAN and line.has(Rule.BREAKS):
        each, weight = alone(line), _SAVING_WITH_BREAKS / line.jobs**2
        needs = np.array([_end_if_never_idle(line, table, each, k) for k in range(line.machines)])
    k = _slowest(aimed, table, needs, weight)
    cause = 1 + int(spent[1:, k].argmax())
    return k, cause if spent[cause, k] > _NOTABLE * spent[LOAD, k] else LOAD


def _time_spent(line: Line, table: Timetable) -> Floats:
    """[cause, machine], per unit. Load includes the work before a unit is available. Closed time
    counts as far as another machine is open longer, and only for the part of the plan that the
    machine needs."""
    hours, firsts = line.productive_hours, line.rules.first_units[:-1]
    span = table.makespan
    # [unit]: its working time until it is available, and until the end.
    worked = np.column_stack([np.minimum(line.rules.available, span), np.full(line.units, span)])
    if hours.opens.any():
        worked = np.array([working_time(hours, unit, times) for unit, times in enumerate(worked)])
    earlier, opened = np.add.reduceat(worked.astype(float), firsts).T / line.counts + 1e-9
    load, changeovers, blocked = (
        each.sum(axis=0, dtype=float) / line.counts
        for each in (table.durations, table.changeovers, table.leaves - table.ends)
    )
    load += earlier
    closed = (load + changeovers) * (opened.max() / opened - 1)
    return np.array([load, changeovers, closed, blocked * opened / max(span, 1)])


def _end_if_never_idle(line: Line, table: Timetable, each: Alone, k: int) -> float:
    """Of the plan, if only machine k held jobs up, and its units shared the work evenly."""
    jobs = np.flatnonzero(line.operations[:, k])
    if not len(jobs):
        return 0
    jobs = jobs[ascending(each.arrivals[jobs, k])]
    lengths = table.durations[jobs, k] + table.changeovers[jobs, k]
    hours, ends = line.productive_hours, []
    for unit in range(line.units)[line.units_of(k)]:
        ready = np.maximum(each.arrivals[jobs, k], line.rules.available[unit])
        worked = worked_when_done(hours, unit, ready, lengths, int(line.counts[k]))
        ends.append(time_after(hours, unit, worked))
    return float(np.mean(ends) + each.tails[jobs, k].min())


def _slowest(line: Line, table: Timetable, needs: Floats | Ints, weight: float) -> int:
    """By the time that each machine needs, and with this weight by what a speed-up saves in the
    same plan."""
    scores = needs / max(needs.max(), 1e-9)
    if line.rules.objective != MAKESPAN and not line.has(Rule.RELEASES):
        scores[0] += _FIRST_FOR_SUMS
    suspects = _suspects(line, table, scores)
    if len(suspects) == 1:
        return suspects[0]
    plan, (fine, factor) = plan_in(line, table), what_if.finer(line, _CUT)
    now = factor * goals.of_table(line, table, line.rules.objective)
    values = (solution_of(what_if.faster(fine, k, _CUT), plan).value for k in suspects)
    saved = np.array([float(max(now - value, 0)) for value in values])
    return suspects[int((scores[suspects] + weight * saved / max(saved.max(), 1)).argmax())]


def _suspects(line: Line, table: Timetable, scores: Floats) -> list[int]:
    """For the makespan, the busiest is the only one if it also has most of the critical path."""
    busiest: list[int] = (-scores).argsort(kind="stable")[: _SUSPECTS - 1].tolist()
    if line.has(HOLDS) and table.ends.size > _MOST_HELD_OPERATIONS:
        return busiest[:1]
    on_path = int(critical_path_time(line, table).argmax())
    if line.rules.objective == MAKESPAN and on_path == busiest[0]:
        return busiest[:1]
    return list(dict.fromkeys([*busiest, on_path]))
