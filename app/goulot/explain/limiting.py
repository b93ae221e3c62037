"""The machine that holds a plan back most, and how: a quick form of the bottleneck analysis."""

from fractions import Fraction

import numpy as np

from goulot.compiling.jit import lean_kernel
from goulot.explain import what_if
from goulot.explain.critical_path import critical_path_time
from goulot.flow.bounds.alone import Alone, alone
from goulot.shop import goals
from goulot.shop.arrays import FOREVER, Floats, Ints, ascending
from goulot.shop.hours import finish, working_time
from goulot.shop.in_force import HOLDS, Rule
from goulot.shop.model import Line
from goulot.shop.plan import plan_in
from goulot.shop.rules import (
    CHANGEOVER_TIME,
    LATE_JOBS,
    MAKESPAN,
    MOVED_JOBS,
    PAUSE,
    TARDINESS,
    Rules,
)
from goulot.shop.timing.operation import CURSOR, FREE, first_front, process
from goulot.shop.timing.timetable import Timetable

LOAD, CHANGEOVERS, WORKING_HOURS, BLOCKING = range(4)

_BUSIEST_SUSPECTS = 2
_CUT, _SWING = Fraction(1, 10), Fraction(1, 5)
"""By how much a suspect is made faster for the makespan, and both faster and slower for a sum."""
_MOST_HELD_OPERATIONS = 3000
"""Above this, timing a line with holds again takes too long, and how busy a machine is decides."""
_SWING_FOR_SUMS, _FIT_FOR_SUMS = 0.36, 0.65
"""Weights beside how busy a machine is. Planning again changes a sum far more than a makespan, so
what a change does to the same plan counts little."""
_SAVING_WITH_BREAKS = 20
"""Over the square of the jobs. Breaks make a makespan jump, so that a saving in the same plan says
little, unless there are few other plans."""
_NOTABLE = 0.25
"""Of a machine's load. Less lost time than this is not its main trouble."""


def limiting(line: Line, table: Timetable, values: list[int]) -> tuple[int, int]:
    """For the first goal that a machine can change, and whose value is not 0 already."""
    if line.is_classic:
        return _for_makespan(line, table, line.loads + line.rules.available, 1), LOAD
    open_goals = (g for g, value in zip(line.goals, values, strict=True) if value)
    goal = next((each for each in open_goals if each != MOVED_JOBS), MAKESPAN)
    spent = _time_spent(line, table)
    if goal == CHANGEOVER_TIME:
        return int((spent[CHANGEOVERS] * line.counts).argmax()), CHANGEOVERS

    aimed = line.aiming_at(TARDINESS if goal == LATE_JOBS else goal)
    needs = spent[:BLOCKING].sum(axis=0)
    if goal != MAKESPAN:
        k = _for_sum(aimed, table, needs)
    elif line.has(Rule.BREAKS):
        each = alone(line)
        ends = np.array([_end_if_never_idle(line, table, each, k) for k in range(line.machines)])
        k = _for_makespan(aimed, table, ends, _SAVING_WITH_BREAKS / line.jobs**2)
    else:
        k = _for_makespan(aimed, table, needs, 1)
    cause = 1 + int(spent[1:, k].argmax())
    return k, cause if spent[cause, k] > _NOTABLE * spent[LOAD, k] else LOAD


def _time_spent(line: Line, table: Timetable) -> Floats:
    """[cause, machine], per unit. Load includes the work before a unit is available. Closed time
    counts as far as another machine is open longer, and only for the part of the plan that the
    machine needs."""
    hours, firsts = line.rules.hours, line.rules.first_units[:-1]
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
    unused, after_hours = _around_breaks(line, table)
    load, opened = load + earlier, opened + after_hours
    closed = (load + changeovers) * (opened.max() / opened - 1) + unused
    return np.array([load, changeovers, closed, blocked * opened / max(span, 1)])


def _around_breaks(line: Line, table: Timetable) -> Floats:
    """Two rows of [machine], per unit, for work that cannot pause: the working time in which it
    waited for a shift that it fits, and the time for which it ran on after hours."""
    found, rules = np.zeros((2, line.machines)), line.rules
    for unit in np.flatnonzero(rules.on_break[line.machines_of_units] != PAUSE).tolist():
        k = line.machines_of_units[unit]
        jobs = rules.visits[:, k] & (table.units[:, k] == unit)
        ready = np.maximum(table.changed[jobs, k], table.arrivals[jobs, k])
        moments = np.array([ready, table.starts[jobs, k], table.ends[jobs, k]])
        worked = np.diff(working_time(rules.hours, unit, moments), axis=0)
        closed = np.diff(moments, axis=0) - worked
        found[:, k] += worked[0, closed[0] > 0].sum(), closed[1].sum()
    return np.asarray(found / line.counts)


def _end_if_never_idle(line: Line, table: Timetable, each: Alone, k: int) -> float:
    """Of the plan, if only machine k held jobs up."""
    jobs = np.flatnonzero(line.operations[:, k])
    if not len(jobs):
        return 0
    jobs, front = jobs[ascending(each.arrivals[jobs, k])], first_front(line.rules)
    end = _work_through(line.times, line.rules, table, each.arrivals, front, jobs, k)
    return float(end + each.tails[jobs, k].min())


@lean_kernel
def _work_through(
    times: Ints, rules: Rules, table: Timetable, arrivals: Ints, front: Ints, jobs: Ints, k: int
) -> int:
    """Each job with the changeover that it has in the plan, on the unit where it ends first."""
    last = 0
    for job in jobs:
        earliest = FOREVER, 0, 0
        for unit in range(rules.first_units[k], rules.first_units[k + 1]):
            if rules.eligible[job, unit] or unit == table.units[job, k]:
                free, at = front[FREE, unit], front[CURSOR, unit]
                free, at = finish(rules.hours, unit, at, free, table.changeovers[job, k])
                end, at = process(rules, k, unit, at, max(free, arrivals[job, k]), times[job, unit])
                if end < earliest[0]:
                    earliest = end, unit, at
        end, unit, at = earliest
        front[FREE, unit], front[CURSOR, unit], last = end, at, max(last, end)
    return last


def _for_makespan(line: Line, table: Timetable, needs: Floats | Ints, weight: float) -> int:
    """By the time that each machine needs, and with this weight by what a speed-up saves in the
    same plan."""
    scores = _shares(needs)
    if len(suspects := _suspects(line, table, scores)) == 1:
        return suspects[0]
    saved = _swing(line, table, suspects, [_CUT])
    return suspects[int((scores[suspects] + weight * _shares(saved)).argmax())]


def _for_sum(line: Line, table: Timetable, needs: Floats) -> int:
    """By the time that each machine needs, by how well the plan fits it, and by how much its speed
    matters in the same plan. A plan is made to fit its line, so a faster machine saves little in
    it, and a slower one tells more. But work that cannot pause may then fit no shift."""
    scores = _shares(needs) + _FIT_FOR_SUMS * _fit(line, table)
    if len(suspects := _suspects(line, table, scores)) == 1:
        return suspects[0]
    cuts = [_SWING] if line.has(Rule.UNBROKEN) else [_SWING, -_SWING]
    swing = _swing(line, table, suspects, cuts)
    return suspects[int((scores[suspects] + _SWING_FOR_SUMS * _shares(swing)).argmax())]


def _fit(line: Line, table: Timetable) -> Floats:
    """[machine]: 1 if the plan takes its shortest work first, and else less. A good plan for a sum
    leans toward that order on the machine that limits it."""
    work = table.durations[ascending(table.ends.max(axis=1))].astype(float)
    least, planned = (each.cumsum(axis=0).sum(axis=0) for each in (np.sort(work, axis=0), work))
    return np.asarray(least / np.maximum(planned, 1))


def _suspects(line: Line, table: Timetable, scores: Floats) -> list[int]:
    """For the makespan, the busiest is the only one if it also has most of the critical path."""
    busiest: list[int] = (-scores).argsort(kind="stable")[:_BUSIEST_SUSPECTS].tolist()
    if line.has(HOLDS) and table.ends.size > _MOST_HELD_OPERATIONS:
        return busiest[:1]
    on_path = int(critical_path_time(line, table).argmax())
    if line.rules.objective == MAKESPAN and on_path == busiest[0]:
        return busiest[:1]
    return list(dict.fromkeys([*busiest, on_path]))


def _swing(line: Line, table: Timetable, machines: list[int], cuts: list[Fraction]) -> Floats:
    """For each machine, in the same plan: what cuts of its times save, plus what negative ones
    cost. All cuts are of one size."""
    plan, (fine, factor) = plan_in(line, table), what_if.finer(line, cuts[0])
    now = factor * goals.of_table(line, table, line.rules.objective)

    def effect(k: int, cut: Fraction) -> float:
        saved = now - what_if.value_on(what_if.faster(fine, k, cut), plan, now)
        return float(max(saved if cut > 0 else -saved, 0))

    return np.array([sum(effect(k, cut) for cut in cuts) for k in machines])


def _shares(amounts: Floats | Ints) -> Floats:
    """Of the largest."""
    return np.asarray(amounts / max(amounts.max(), 1e-9))
