"""What limits a line: for each machine, what a change to it would save of the objective."""

from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from functools import partial

import numpy as np

from goulot.line.critical_path import critical_path_time
from goulot.line.hours import opened, working_time
from goulot.line.in_force import FIXED_LENGTHS, Rule
from goulot.line.model import Line
from goulot.line.objective import UNTIMEABLE, solution_of
from goulot.line.plan import Plan
from goulot.line.rules import in_finer_ticks
from goulot.line.timetable import Timetable

Planner = Callable[[Line], Plan]


@dataclass(frozen=True)
class Diagnosis:
    """One machine's figures, in ticks. A saving may be a fraction of a tick."""

    machine: int
    starved: int
    on_critical_path: int
    saved_same_sequence: Fraction
    saved_resequenced: Fraction | None
    saved_without_changeovers: int | None
    saved_without_breaks: int | None


@dataclass(frozen=True, eq=False)
class Analysis:
    ranking: list[Diagnosis]
    best_plan: Plan
    """The best that was met for the unchanged line, and what it saves there."""
    saved_by_resequencing_alone: int


def analyse(
    line: Line, table: Timetable, cut: Fraction, planner: Planner, most_resequenced: int
) -> Analysis:
    """Rank the machines by what it saves to shorten their processing times by the share `cut`.

    Only the `most_resequenced` most promising machines are sequenced again.
    """
    plan = Plan(table.orders if line.rules.overtaking else table.orders[:1], table.units)
    machines, now = range(line.machines), _value(line, plan)
    on_path = critical_path_time(line, table)
    fine, ticks_per_tick = _finer(line, cut)

    def saving(k: int, *plans: Plan) -> Fraction:
        faster, unchanged = _faster(fine, k, cut), now * ticks_per_tick
        return now - Fraction(
            min(_value_or(unchanged, faster, each) for each in plans), ticks_per_tick
        )

    def saving_on(changed: Line | None) -> int | None:
        return now - _value_or(now, changed, plan) if changed else None

    # Shortening a machine that some critical path avoids leaves that path as long as it was.
    matters = on_path if line.keeps_to(FIXED_LENGTHS | Rule.FROZEN) else np.ones(line.machines)
    kept = [saving(k, plan) if matters[k] else Fraction(0) for k in machines]
    promising = sorted(machines, key=lambda k: (-kept[k], -line.loads[k]))[:most_resequenced]
    untailored = planner(line)
    tailored = {k: planner(_faster(fine, k, cut)) for k in promising}

    # A heuristic can be lucky on a slightly different line. Every machine shares in such luck,
    # so that it does not decide the ranking.
    common = min([plan, untailored, *tailored.values()], key=lambda each: _value(line, each))
    again = {k: saving(k, plan, common, own) for k, own in tailored.items()}

    diagnoses = [
        Diagnosis(
            machine=k,
            starved=_starved(line, table, k),
            on_critical_path=int(on_path[k]),
            saved_same_sequence=kept[k],
            saved_resequenced=again.get(k),
            saved_without_changeovers=saving_on(_without_changeovers(line, k)),
            saved_without_breaks=saving_on(_without_breaks(line, k)),
        )
        for k in machines
    ]
    ranking = sorted(diagnoses, key=_worth, reverse=True)
    return Analysis(ranking, common, now - _value(line, common))


def _value(line: Line, plan: Plan) -> int:
    return solution_of(line, plan).value


def _value_or(otherwise: int, line: Line, plan: Plan) -> int:
    """A plan that depends on a long pause, say, cannot be timed on a quicker line."""
    value = _value(line, plan)
    return otherwise if value == UNTIMEABLE else value


def _worth(found: Diagnosis) -> tuple[Fraction | int, ...]:
    return found.saved_resequenced or 0, found.saved_same_sequence, found.on_critical_path


def _starved(line: Line, table: Timetable, k: int) -> int:
    """Working time between being set up for a job and that job's arrival, on all its units."""
    starved = 0
    for unit in range(line.units)[line.units_of(k)]:
        on_it, worked = table.units[:, k] == unit, partial(working_time, line.rules.hours, unit)
        starved += int((worked(table.starts[on_it, k]) - worked(table.changed[on_it, k])).sum())
    return starved


def _finer(line: Line, cut: Fraction) -> tuple[Line, int]:
    """The line in ticks fine enough to keep cut times exact, as far as that cannot overflow."""
    factor = line.finer_by(cut.denominator)
    rules = line.given_rules and in_finer_ticks(line.rules, factor)
    return Line(line.times * factor, rules), factor


def _faster(line: Line, k: int, cut: Fraction) -> Line:
    kept, times, units = 1 - cut, line.times.copy(), line.units_of(k)
    exact = times[:, units].astype(object) * kept.numerator
    times[:, units] = np.asarray((exact + kept.denominator // 2) // kept.denominator, np.int64)
    return Line(times, line.given_rules)


def _without_changeovers(line: Line, k: int) -> Line | None:
    changeovers = line.rules.changeovers
    if not changeovers.times[:, k].any():
        return None
    times = changeovers.times * (np.arange(line.machines) != k)
    return Line(line.times, line.rules._replace(changeovers=changeovers._replace(times=times)))


def _without_breaks(line: Line, k: int) -> Line | None:
    hours, units = line.rules.hours, line.machines_of_units == k
    if not hours.opens[hours.last[units]].any():
        return None
    return Line(line.times, line.rules._replace(hours=opened(hours, units)))
