"""The changeovers that no plan can avoid."""

import numpy as np

from goulot.line.arrays import FOREVER, Ints
from goulot.line.in_force import Rule
from goulot.line.model import Line
from goulot.line.rules import DEFAULT_ROW, NO_FAMILY


def least_changeover_time(line: Line, k: int) -> int:
    """Each family is entered from another at least once, unless a unit starts with it."""
    families, entries = cheapest_entries(line, k, np.flatnonzero(line.rules.visits[:, k]))
    initial = line.rules.initial_families[line.units_of(k)]
    paid = np.sort(entries[~np.isin(families, initial)])
    return int(paid[: max(len(paid) - int((initial == NO_FAMILY).sum()), 0)].sum())


def cheapest_entries(line: Line, k: int, jobs: Ints) -> tuple[Ints, Ints]:
    """The families of some jobs at a machine, and the least time to change to each of them."""
    rules, (rows, times, _) = line.rules, line.rules.changeovers
    if not line.has(Rule.CHANGEOVERS):
        return rules.frozen[:0], rules.frozen[:0]
    initial = rules.initial_families[line.units_of(k)]
    families = np.unique(rules.families[jobs, k])
    sources = np.union1d(rules.families[rules.visits[:, k], k], initial[initial != NO_FAMILY])
    listed = sources[sources < len(rows)]
    least = np.full(len(families), times[DEFAULT_ROW, k])
    if targets := int((families < len(rows)).sum()):
        among = times[rows[np.ix_(listed, families[:targets])], k]
        among[listed[:, None] == families[:targets]] = FOREVER
        by_default = times[DEFAULT_ROW, k] if len(listed) < len(sources) else FOREVER
        least[:targets] = np.minimum(among.min(axis=0), by_default)
    return families, least % FOREVER  # The only family is entered from none.
