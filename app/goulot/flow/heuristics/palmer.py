"""Palmer (1965): jobs whose times grow along the line go first."""

import numpy as np

from goulot.flow.line.model import Line
from goulot.shop.arrays import Permutation, ascending


def palmer(line: Line) -> Permutation:
    return by_slope(line, 1)


def by_slope(line: Line, offset: int) -> Permutation:
    """The jobs by ascending Σ (m − 2k + offset)·t[k], over the machines k = 1..m."""
    k = np.arange(1, line.machines + 1)
    return ascending(line.work @ (line.machines - 2 * k + offset))
