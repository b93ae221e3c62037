"""Hundal and Rajgopal (1988): the best of Palmer's index and its two neighbours."""

from goulot.flow.heuristics.palmer import by_slope
from goulot.flow.line.model import Line
from goulot.flow.line.objective import best
from goulot.shop.arrays import Permutation


def hundal_rajgopal(line: Line) -> Permutation:
    """Han and Dejax print a descending order, which reverses the slope and never helps."""
    return best(line, (by_slope(line, offset) for offset in (1, 0, 2)))
