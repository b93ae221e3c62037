"""Ham, as Han and Dejax (1990) give it: the line is taken as its first and its last half."""

from goulot.flow.johnson import two_groups
from goulot.flow.line.model import Line
from goulot.flow.line.objective import best
from goulot.shop.arrays import Permutation, ascending, descending


def ham(line: Line) -> Permutation:
    """The better of two orders: by the difference between the halves, and by Johnson's rule."""
    half = (line.machines + 1) // 2
    first, last = line.work[:, :half].sum(axis=1), line.work[:, -half:].sum(axis=1)
    return best(line, (descending(last - first), ascending(two_groups(first <= last, first, last))))
