"""Slope indices: jobs whose times grow along the line go first."""

import numpy as np

from goulot.shop.arrays import Permutation, ascending
from goulot.shop.model import Line
from goulot.shop.objective import best


def palmer(line: Line) -> Permutation:
    """Palmer (1965): ascending Σ (m − 2k + 1)·t[k]."""
    return _by_slope(line, 1)


def hundal_rajgopal(line: Line) -> Permutation:
    """Hundal and Rajgopal (1988): Palmer's index and its two neighbours.

    Han and Dejax print a descending order, which reverses the slope and never helps.
    """
    return best(line, (_by_slope(line, offset) for offset in (1, 0, 2)))


def _by_slope(line: Line, offset: int) -> Permutation:
    k = np.arange(1, line.machines + 1)
    return ascending(line.work @ (line.machines - 2 * k + offset))
