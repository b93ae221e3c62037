"""The best of the bounds that are valid on a line."""

from goulot.line.bounds.classic import classic_bound
from goulot.line.bounds.machines import real_bound
from goulot.line.in_force import FIXED_LENGTHS, Rule
from goulot.line.model import Line
from goulot.line.reduction import gains_by_overtaking, simplified, without_overtaking

_ONE_ORDER = FIXED_LENGTHS | Rule.BREAKS | Rule.UNBROKEN | Rule.BUFFERS | Rule.WAITS
"""These only delay a common order. A skip, for one, lets a job overtake."""


def lower_bound(line: Line) -> int:
    """The bounds that cost no more than a heuristic. Exact on one or two classic machines."""
    if not line.given_rules:
        return classic_bound(line)
    simple, in_real_time = simplified(
        line if gains_by_overtaking(line) else without_overtaking(line)
    )
    bound = real_bound(simple)
    if simple.keeps_to(_ONE_ORDER):
        bound = max(bound, classic_bound(simple))
    return in_real_time(bound)
