"""The best of the bounds that are valid on a line."""

from goulot.flow.bounds.changeovers import least_changeover_time
from goulot.flow.bounds.classic import classic_bound
from goulot.flow.bounds.machines import real_bound
from goulot.flow.line.in_force import FIXED_LENGTHS, Rule
from goulot.flow.line.model import Line
from goulot.flow.reduction import gains_by_overtaking, simplified, without_overtaking
from goulot.shop.goals import joined
from goulot.shop.model import CHANGEOVER_TIME, MOVED_JOBS

_ONE_ORDER = FIXED_LENGTHS | Rule.BREAKS | Rule.UNBROKEN | Rule.BUFFERS | Rule.WAITS
"""The classic bounds still hold under these rules, which only delay a common order. They do not
hold with skips, for one, which let a job overtake."""


def lower_bound(line: Line) -> int:
    """The bounds that cost no more than a heuristic. Exact on one or two classic machines."""
    if not line.given_rules:
        return classic_bound(line)
    if line.has(Rule.LATER_GOALS):
        return joined([lower_bound(line.aiming_at(goal)) for goal in line.goals])
    if line.rules.objective == CHANGEOVER_TIME:
        return sum(least_changeover_time(line, k) for k in range(line.machines))
    if line.rules.objective == MOVED_JOBS:
        return 0
    simple, in_real_time = simplified(
        line if gains_by_overtaking(line) else without_overtaking(line)
    )
    bound = real_bound(simple)
    if simple.keeps_to(_ONE_ORDER):
        bound = max(bound, classic_bound(simple))
    return in_real_time(bound)
