"""The best of the bounds that are valid on a line."""

from goulot.line.bounds.classic import classic_bound
from goulot.line.bounds.machines import real_bound
from goulot.line.model import Line
from goulot.line.reduction import simplified
from goulot.line.rules import MAKESPAN


def lower_bound(line: Line) -> int:
    """The bounds that cost no more than a heuristic. Exact on one or two classic machines."""
    if not line.given_rules:
        return classic_bound(line)
    simple, in_real_time = simplified(line)
    bound = real_bound(simple)
    if line.rules.objective == MAKESPAN and not line.has_skips:  # A skip lets a job overtake.
        bound = max(bound, classic_bound(simple))
    return in_real_time(bound)
