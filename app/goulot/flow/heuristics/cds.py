"""Campbell, Dudek and Smith (1970): Johnson's rule on the first k and the last k machines."""

import numpy as np

from goulot.flow.johnson import johnson_keys
from goulot.flow.line.model import Line
from goulot.flow.line.objective import best_row
from goulot.shop.arrays import Ints, Permutation, ascending


def cds(line: Line) -> Permutation:
    """Each k is a stage, and gives one sequence. The best of them wins."""
    if line.machines == 1:
        return np.arange(line.jobs)
    sequences = ascending(stage_keys(line))
    return np.array(sequences[best_row(line, sequences)])


def stage_keys(line: Line, weights: Ints | int = 1) -> Ints:
    """[stage, job]: Johnson's sort keys for k = 1..m−1. The weights count from each end."""
    first = (line.work * weights).cumsum(axis=1)
    last = (line.work[:, ::-1] * weights).cumsum(axis=1)
    return johnson_keys(first.T[:-1], last.T[:-1])
