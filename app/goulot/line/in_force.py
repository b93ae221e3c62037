"""Which rules a line uses.

An engine or a fast path lists the rules that it handles, and gets only lines that use no other.
Every field of `Rules` is read here, so a new field cannot be added without saying when it is in
force; and a new rule is on nobody's list until someone puts it there.
"""

from collections.abc import Callable
from enum import Flag, auto

import numpy as np

from goulot.line.arrays import Ints
from goulot.line.rules import FLOW_TIME, MAKESPAN, TARDINESS, Rules


class Rule(Flag):
    """Anything that sets a line apart from the literature's flow shop."""

    FLOW_TIME = auto()
    TARDINESS = auto()
    AVAILABILITY = auto()
    RELEASES = auto()
    TRANSFERS = auto()
    SKIPS = auto()
    BREAKS = auto()
    CHANGEOVERS = auto()
    MACHINE_FAMILIES = auto()
    """A job's family differs between machines."""
    FROZEN = auto()
    UNITS = auto()
    UNEQUAL_UNITS = auto()
    """A job's time differs between the units of a machine, or some of them cannot do it."""
    OVERTAKING = auto()


NONE = Rule(0)
SUMS = Rule.FLOW_TIME | Rule.TARDINESS
"""The objectives that add up over the jobs."""

CLASSIC = Rule.AVAILABILITY
"""The literature's flow shop, but for machines that are free late."""
FIXED_LENGTHS = CLASSIC | Rule.RELEASES | Rule.TRANSFERS | Rule.CHANGEOVERS | Rule.MACHINE_FAMILIES
"""Under these, the objective is the longest path through a grid of fixed lengths."""

_OBJECTIVES = {MAKESPAN: NONE, FLOW_TIME: Rule.FLOW_TIME, TARDINESS: Rule.TARDINESS}


def _if(condition: object, rule: Rule) -> Rule:
    return rule if condition else NONE


def _has_machine_families(rules: Rules) -> bool:
    return bool(rules.changeovers.times.any() and (rules.families != rules.families[:, :1]).any())


def _per_unit(rules: Rules, per_machine: np.ndarray) -> np.ndarray:
    return np.repeat(per_machine, np.diff(rules.first_units), axis=1)


_READERS: dict[str, Callable[[Rules], Rule]] = {
    "objective": lambda rules: _OBJECTIVES[rules.objective],
    "overtaking": lambda rules: _if(rules.overtaking, Rule.OVERTAKING),
    "frozen": lambda rules: _if(len(rules.frozen), Rule.FROZEN),
    "visits": lambda rules: _if(not rules.visits.all(), Rule.SKIPS),
    "families": lambda rules: _if(_has_machine_families(rules), Rule.MACHINE_FAMILIES),
    "releases": lambda rules: _if(rules.releases.any(), Rule.RELEASES),
    "dues": lambda _: NONE,  # These two matter only through the objective.
    "weights": lambda _: NONE,
    "transfers": lambda rules: _if(rules.transfers.any(), Rule.TRANSFERS),
    "changeovers": lambda rules: _if(rules.changeovers.times.any(), Rule.CHANGEOVERS),
    "first_units": lambda rules: _if(np.diff(rules.first_units).max() > 1, Rule.UNITS),
    "eligible": lambda rules: _if(
        (rules.eligible != _per_unit(rules, rules.visits)).any(), Rule.UNEQUAL_UNITS
    ),
    "available": lambda rules: _if(rules.available.any(), Rule.AVAILABILITY),
    "initial_families": lambda _: NONE,  # It matters only through changeovers.
    "hours": lambda rules: _if(rules.hours.opens.any(), Rule.BREAKS),
}


def rules_in_force(times: Ints, rules: Rules) -> Rule:
    found = NONE
    for field in Rules._fields:
        found |= _READERS[field](rules)
    if Rule.UNITS in found:
        on_first_units = _per_unit(rules, times[:, rules.first_units[:-1]])
        found |= _if((times != on_first_units).any(), Rule.UNEQUAL_UNITS)
    return found
