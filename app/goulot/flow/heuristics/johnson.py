"""Johnson's rule on its own, and the one-pass orders that imitate it."""

import numpy as np

from goulot.flow.johnson import johnson_order, two_groups
from goulot.shop.arrays import Permutation, ascending, descending
from goulot.shop.model import Line
from goulot.shop.objective import best


def johnson(line: Line) -> Permutation:
    """Johnson (1954): optimal on two machines."""
    return johnson_order(line.work[:, 0], line.work[:, -1])


def gupta(line: Line) -> Permutation:
    """Gupta (1971): the rule on a job's least time over two adjacent machines."""
    times = line.work
    pairs = times[:, :-1] + times[:, 1:] if line.machines > 1 else times
    least = pairs.min(axis=1)
    return np.lexsort((line.totals, two_groups(times[:, 0] < times[:, -1], least, least)))


def ham(line: Line) -> Permutation:
    """Ham: two orders on the first and the last half of the machines."""
    half = (line.machines + 1) // 2
    a, b = line.work[:, :half].sum(axis=1), line.work[:, -half:].sum(axis=1)
    return best(line, (descending(b - a), ascending(two_groups(a <= b, a, b))))


def chen(line: Line) -> Permutation:
    """Chen (1983): the rule on the first and last machines, with the longest job in the middle."""
    first, last = line.work[:, 0], line.work[:, -1]
    keys = two_groups(first <= last, first, last)
    keys[line.totals.argmax()] = 0
    return ascending(keys)
