"""Apparent tardiness cost with setups (Lee, Bhaskaran and Pinedo 1997), on the line's surrogate."""

from itertools import product

import numpy as np

from goulot.compiling.jit import kernel
from goulot.flow.annealing.surrogate import Surrogate, surrogate_of
from goulot.flow.line.model import Line
from goulot.flow.line.objective import best
from goulot.flow.line.rules import Rules
from goulot.shop.arrays import Floats, Ints, Permutation, ascending
from goulot.shop.changeovers import NONE_ROW, changeover_row
from goulot.shop.goals import origins

_SLACK_SCALES, _SETUP_SCALES = (3, 8, 20), (0.1, 0.3, 1.0)
"""A slack or a changeover of so many mean jobs makes a job e times less urgent. Every pair of these
is tried, and the best sequence wins."""
_LOOK_AHEAD = 150
"""The next job is overdue, or one of this many that are due first."""


def atcs(line: Line) -> Permutation:
    """The next job is the one with most weight per time, least slack and shortest changeover."""
    rules = line.rules
    dues = origins(rules, rules.objective)
    by_due = np.lexsort((line.totals, rules.releases, dues))
    surrogate = surrogate_of(line, by_due[ascending(rules.families[by_due, 0])])
    if not surrogate.changeovers.any():  # On several units, too, batches save time.
        surrogate = surrogate._replace(changeovers=rules.changeovers.times.mean(axis=1))
    mean, passage = max(float(surrogate.lengths.mean()), 1e-9), line.shortest.sum(axis=1)
    costs = np.log((surrogate.lengths + mean / 100) / (rules.weights + 1e-9))
    latest = (dues - passage).astype(float)
    scales = product(mean * np.array(_SLACK_SCALES), mean * np.array(_SETUP_SCALES))
    return best(
        line, (_dispatch(rules, surrogate, by_due.copy(), costs, latest, *each) for each in scales)
    )


@kernel
def _dispatch(
    rules: Rules,
    surrogate: Surrogate,
    order: Ints,
    costs: Floats,
    latest: Floats,
    slack_scale: float,
    setup_scale: float,
) -> Permutation:
    now = 0.0
    for placed in range(len(order)):
        least, chosen, delay = np.inf, placed, 0.0
        for i in range(placed, len(order)):
            job, row = order[i], NONE_ROW
            if i >= placed + _LOOK_AHEAD and latest[job] > now:
                break
            if placed:
                row = changeover_row(
                    rules.changeovers,
                    surrogate.families[order[placed - 1]],
                    surrogate.families[job],
                )
            lost = max(surrogate.changeovers[row], rules.releases[job] - now)
            cost = (
                costs[job] + min(max(latest[job] - now, 0) / slack_scale, 1e6) + lost / setup_scale
            )
            if cost < least:
                least, chosen, delay = cost, i, lost
        job = order[chosen]
        for i in range(chosen, placed, -1):
            order[i] = order[i - 1]
        order[placed], now = job, now + delay + surrogate.lengths[job]
    return order
