"""Park, Pegden and Enscore (1984): CDS, with more weight on the machines near each end."""

import numpy as np

from goulot.flow.heuristics.cds import stage_keys
from goulot.flow.line.model import Line
from goulot.flow.line.objective import best
from goulot.shop.arrays import Permutation, ascending


def ppe(line: Line) -> Permutation:
    return best(line, map(ascending, stage_keys(line, np.arange(line.machines, 0, -1))))
