"""Chen (1983): Johnson's rule on the two end machines, with the longest job in the middle."""

from goulot.flow.johnson import two_groups
from goulot.flow.line.model import Line
from goulot.shop.arrays import Permutation, ascending


def chen(line: Line) -> Permutation:
    first, last = line.work[:, 0], line.work[:, -1]
    keys = two_groups(first <= last, first, last)
    keys[line.totals.argmax()] = 0  # The first group's keys are below 0, and the second's above.
    return ascending(keys)
