"""Earliest due date."""

import numpy as np

from goulot.flow.line.model import Line
from goulot.shop.arrays import Permutation


def edd(line: Line) -> Permutation:
    """Jackson (1955). Jobs without a due date go last, and the earlier release wins a tie."""
    return np.lexsort((line.rules.releases, line.rules.dues))
