"""The changeovers that no plan can avoid."""

import numpy as np

from goulot.flow.line.in_force import Rule
from goulot.flow.line.model import Line
from goulot.shop.arrays import FOREVER, Ints
from goulot.shop.changeovers import DEFAULT_ROW, NO_FAMILY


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
    before, after = line.listed_changeovers
    matters = np.isin(before, sources) & np.isin(after, families) & (before != after)
    before, after = before[matters], after[matters]
    targets = families.searchsorted(after)

    # The default counts for a family unless the way from every other one is listed.
    is_all_listed = np.bincount(targets, minlength=len(families)) == len(sources) - 1
    least = np.where(is_all_listed, FOREVER, times[DEFAULT_ROW, k])
    np.minimum.at(least, targets, times[rows[before, after], k])
    return families, least % FOREVER  # The only family is entered from none.
