"""Keeps the units of a busy machine on their families while an order is searched.

The usual choice of unit looks at one job. But a changeover on the busiest machine delays all the
jobs behind it, and a rule that makes one lightly leaves a search few good orders to find.

What is added is the same for all but the shortest changeovers. Otherwise a new family would take
the unit that is quickest to change over, even in the middle of another family's batch.
"""

import numpy as np

from goulot.flow.annealing.surrogate import surrogate_of
from goulot.flow.line.in_force import HOLDS, SUMS, Rule
from goulot.flow.line.model import Line

_TOTAL = 12
"""The penalties of all machines add up to so many mean changeovers. Each machine gets a share by
its price."""


def sparing_changeovers(line: Line) -> Line:
    """The same line, with the same plans. The makespan gains nothing by this, and nor does a line
    that holds jobs, where one that waits for its unit blocks another."""
    if not (line.has(Rule.UNITS) and line.has(Rule.CHANGEOVERS) and line.has(SUMS)):
        return line
    if line.has(HOLDS):
        return line
    prices = surrogate_of(line, np.arange(line.jobs)).prices
    shares = np.add.reduceat(prices, line.rules.first_units[:-1]) / prices.sum()
    table = line.rules.changeovers.times
    means = table.sum(axis=0, dtype=float) / np.count_nonzero(table, axis=0).clip(1)
    changeover_penalties = np.rint(_TOTAL * shares * means).astype(np.int64)
    return line.with_aims(changeover_penalties=changeover_penalties)
