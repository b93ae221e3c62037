"""Johnson (1954): the rule that is optimal on two machines."""

from goulot.flow.johnson import johnson_order
from goulot.flow.line.model import Line
from goulot.shop.arrays import Permutation


def johnson(line: Line) -> Permutation:
    return johnson_order(line.work[:, 0], line.work[:, -1])
