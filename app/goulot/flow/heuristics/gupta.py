"""Gupta (1971): Johnson's rule on each job's least time over two adjacent machines."""

import numpy as np

from goulot.flow.johnson import two_groups
from goulot.flow.line.model import Line
from goulot.shop.arrays import Permutation


def gupta(line: Line) -> Permutation:
    times = line.work
    pairs = times[:, :-1] + times[:, 1:] if line.machines > 1 else times
    least = pairs.min(axis=1)
    return np.lexsort((line.totals, two_groups(times[:, 0] < times[:, -1], least, least)))
