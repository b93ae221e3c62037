"""Which rules a line uses.

An engine or a fast path lists the rules that it handles, and gets only lines that use no other.
Every field of `Rules` is read here, so a new field cannot be added without saying when it is in
force; and a new rule is on nobody's list until someone puts it there.
"""

from collections.abc import Callable
from enum import Flag, auto

import numpy as np

from goulot.flow.line.rules import Rules
from goulot.shop.arrays import FOREVER, Ints
from goulot.shop.model import FLOW_TIME, MAKESPAN, TARDINESS
from goulot.shop.progress import NOWHERE


class Rule(Flag):
    """Anything that sets a line apart from the literature's flow shop."""

    FLOW_TIME = auto()
    TARDINESS = auto()
    OTHER_OBJECTIVE = auto()
    LATER_GOALS = auto()
    AVAILABILITY = auto()
    RELEASES = auto()
    TRANSFERS = auto()
    SKIPS = auto()
    BREAKS = auto()
    UNBROKEN = auto()
    """Some machine has breaks, and its processing cannot pause."""
    CHANGEOVERS = auto()
    MACHINE_FAMILIES = auto()
    """A job's family differs between machines."""
    FROZEN = auto()
    UNITS = auto()
    UNEQUAL_UNITS = auto()
    """A job's time differs between the units of a machine, or some of them cannot do it."""
    OVERTAKING = auto()
    BUFFERS = auto()
    WAITS = auto()
    BEGUN = auto()
    """A job that has begun holds a unit or a place in a buffer, or may wait only so long. Any other
    work in progress comes down to skips, releases and availability."""


NONE = Rule(0)
SUMS = Rule.FLOW_TIME | Rule.TARDINESS
"""The objectives that add up over the jobs."""

GOALS = Rule.OTHER_OBJECTIVE | Rule.LATER_GOALS
"""With these, the jobs' ends and one number no longer say how good a plan is."""
HOLDS = Rule.BUFFERS | Rule.WAITS | Rule.BEGUN
"""Under these, an operation's times depend on the job's later ones."""

QUEUES = Rule.UNITS | Rule.OVERTAKING
"""With these, a plan is more than a sequence."""

CLASSIC = Rule.AVAILABILITY
"""The literature's flow shop, but for machines that are free late."""
FIXED_LENGTHS = CLASSIC | Rule.RELEASES | Rule.TRANSFERS | Rule.CHANGEOVERS | Rule.MACHINE_FAMILIES
"""Under these, the objective is the longest path through a grid of fixed lengths."""

_OBJECTIVES = {MAKESPAN: NONE, FLOW_TIME: Rule.FLOW_TIME, TARDINESS: Rule.TARDINESS}


def _if(condition: object, rule: Rule) -> Rule:
    return rule if condition else NONE


def _has_machine_families(rules: Rules) -> bool:
    return bool(rules.changeovers.times.any() and (rules.families != rules.families[:, :1]).any())


def _is_held_already(rules: Rules) -> bool:
    machines = rules.begun["machine"][rules.visits.any(axis=1)]
    limits = np.minimum(rules.buffers, rules.max_waits)
    return bool((limits[machines[machines != NOWHERE]] < FOREVER).any())


def _per_unit(rules: Rules, per_machine: np.ndarray) -> np.ndarray:
    return np.repeat(per_machine, np.diff(rules.first_units), axis=1)


_READERS: dict[str, Callable[[Rules], Rule]] = {
    "objective": lambda rules: _OBJECTIVES.get(rules.objective, Rule.OTHER_OBJECTIVE),
    "later_goals": lambda rules: _if(len(rules.later_goals), Rule.LATER_GOALS),
    "initial_places": lambda _: NONE,  # It matters only through a goal.
    "overtaking": lambda rules: _if(rules.overtaking, Rule.OVERTAKING),
    "frozen": lambda rules: _if(len(rules.frozen), Rule.FROZEN),
    "visits": lambda rules: _if(not rules.visits.all(), Rule.SKIPS),
    "families": lambda rules: _if(_has_machine_families(rules), Rule.MACHINE_FAMILIES),
    "releases": lambda rules: _if(rules.releases.any(), Rule.RELEASES),
    "entered": lambda _: NONE,  # These three matter only through the objective.
    "dues": lambda _: NONE,
    "weights": lambda _: NONE,
    "begun": lambda rules: _if(_is_held_already(rules), Rule.BEGUN),
    "on_break": lambda rules: _if(rules.on_break.any() and rules.hours.opens.any(), Rule.UNBROKEN),
    "buffers": lambda rules: _if((rules.buffers < FOREVER).any(), Rule.BUFFERS),
    "max_waits": lambda rules: _if((rules.max_waits < FOREVER).any(), Rule.WAITS),
    "holds": lambda _: NONE,  # It only repeats the last two, for kernels.
    "sliver": lambda _: NONE,  # It matters only through waits.
    "transfers": lambda rules: _if(rules.transfers.any(), Rule.TRANSFERS),
    "changeovers": lambda rules: _if(rules.changeovers.times.any(), Rule.CHANGEOVERS),
    "changeover_penalties": lambda _: NONE,  # A plan may use any units.
    "first_units": lambda rules: _if(np.diff(rules.first_units).max() > 1, Rule.UNITS),
    "eligible": lambda rules: _if(
        (rules.eligible != _per_unit(rules, rules.visits)).any(), Rule.UNEQUAL_UNITS
    ),
    "available": lambda rules: _if(rules.available.any(), Rule.AVAILABILITY),
    "initial_families": lambda _: NONE,  # It matters only through changeovers.
    "hours": lambda rules: _if(rules.hours.opens.any(), Rule.BREAKS),
    "horizon": lambda _: NONE,  # Every plan's value comes from `objective`, which enforces it.
}


def rules_in_force(times: Ints, rules: Rules) -> Rule:
    found = NONE
    for field in Rules._fields:
        found |= _READERS[field](rules)
    if Rule.UNITS in found:
        on_first_units = _per_unit(rules, times[:, rules.first_units[:-1]])
        found |= _if((times != on_first_units).any(), Rule.UNEQUAL_UNITS)
    return found
