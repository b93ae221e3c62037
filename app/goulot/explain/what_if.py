"""A line with one machine changed."""

from fractions import Fraction

import numpy as np

from goulot.shop.arrays import FOREVER
from goulot.shop.hours import opened
from goulot.shop.model import Line
from goulot.shop.objective import UNTIMEABLE, solution_of
from goulot.shop.plan import Plan
from goulot.shop.rules import NO_FAMILY, ON_UNIT, in_finer_ticks


def value_on(changed: Line, plan: Plan, otherwise: int) -> int:
    """A plan that depends on a long pause, say, cannot be timed on a quicker line."""
    value = solution_of(changed, plan).value
    return otherwise if value == UNTIMEABLE else value


def finer(line: Line, cut: Fraction) -> tuple[Line, int]:
    """The line in ticks fine enough to keep cut times exact, as far as that cannot overflow."""
    factor = line.finer_by(cut.denominator)
    rules = line.given_rules and in_finer_ticks(line.rules, factor)
    return line.retimed(line.times * factor, rules), factor


def faster(line: Line, k: int, cut: Fraction) -> Line:
    """Or slower, if the cut is negative."""
    kept, times, units = 1 - cut, line.times.copy(), line.units_of(k)
    may_overflow = int(times[:, units].max() + 1) * max(kept.as_integer_ratio()) > FOREVER
    exact = times[:, units].astype(object if may_overflow else np.int64) * kept.numerator
    times[:, units] = np.asarray((exact + kept.denominator // 2) // kept.denominator, np.int64)
    return line.retimed(times, line.given_rules)


def without_changeovers(line: Line, k: int) -> Line | None:
    changeovers = line.rules.changeovers
    if not changeovers.times[:, k].any():
        return None
    times = changeovers.times * (np.arange(line.machines) != k)
    return line.retimed(
        line.times, line.rules._replace(changeovers=changeovers._replace(times=times))
    )


def without_breaks(line: Line, k: int) -> Line | None:
    hours, units = line.rules.hours, line.machines_of_units == k
    if not hours.opens[hours.last[units]].any():
        return None
    return line.retimed(line.times, line.rules._replace(hours=opened(hours, units)))


def with_extra_place(line: Line, k: int) -> Line | None:
    if line.rules.buffers[k] == FOREVER:
        return None
    buffers = line.rules.buffers + (np.arange(line.machines) == k)
    return line.retimed(line.times, line.rules._replace(buffers=buffers))


def with_extra_unit(line: Line, k: int, *, overtaking: bool) -> Line:
    """Like the quickest of the units that can do most jobs, but free and not set up."""
    rules, units = line.rules, line.units_of(k)
    refused = (~rules.eligible[:, units]).sum(axis=0)
    model = units.start + np.lexsort((line.times[:, units].sum(axis=0), refused))[0]
    columns, begun = np.insert(np.arange(line.units), units.stop, model), rules.begun.copy()
    begun[:, ON_UNIT] += begun[:, ON_UNIT] >= units.stop
    wider = rules._replace(
        overtaking=overtaking,
        begun=begun,
        first_units=rules.first_units + (np.arange(line.machines + 1) > k),
        eligible=rules.eligible.take(columns, axis=1),
        available=np.insert(rules.available, units.stop, 0),
        initial_families=np.insert(rules.initial_families, units.stop, NO_FAMILY),
        hours=rules.hours._replace(
            first=rules.hours.first[columns], last=rules.hours.last[columns]
        ),
    )
    return Line(line.times.take(columns, axis=1), wider)
