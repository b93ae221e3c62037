"""Keeps the units of a busy machine on their families while an order is searched.

The usual choice of unit looks at one job. But a changeover on the busiest machine delays all the
jobs behind it, and a rule that makes one lightly leaves a search few good orders to find.
"""

import numpy as np

from goulot.line.in_force import HOLDS, SUMS, Rule
from goulot.line.model import Line
from goulot.moves.pace import pace_of

_ADDED = 12
"""To `Rules.reluctance` over all machines, which share it by their prices."""


def sparing_changeovers(line: Line) -> Line:
    """The same line, with the same plans. The makespan gains nothing by this, and nor does a line
    that holds jobs, where one that waits for its unit blocks another."""
    if not (line.has(Rule.UNITS) and line.has(Rule.CHANGEOVERS) and line.has(SUMS)):
        return line
    if line.has(HOLDS):
        return line
    prices = pace_of(line, np.arange(line.jobs)).prices
    shares = np.add.reduceat(prices, line.rules.first_units[:-1]) / prices.sum()
    reluctance = line.rules.reluctance + np.rint(_ADDED * shares).astype(np.int64)
    return line.retimed(line.times, line.rules._replace(reluctance=reluctance))
