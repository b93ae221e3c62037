"""PHD, the bottleneck heuristic of Han and Dejax (1990)."""

import numpy as np

from goulot.flow.johnson import johnson_keys
from goulot.flow.line.model import Line
from goulot.flow.line.objective import best_row
from goulot.shop.arrays import Permutation, ascending, descending


def phd(line: Line) -> Permutation:
    return phd_with_pivot(line)[0]


def phd_with_pivot(line: Line, *, above_average: bool = False) -> tuple[Permutation, int]:
    """Johnson's rule on the mean times before and after a pivot machine; the best pivot wins."""
    pivots = descending(line.loads).tolist()
    if above_average:
        total = sum(line.loads.tolist())
        pivots = [k for k in pivots if int(line.loads[k]) * line.machines > total] or pivots[:1]

    # An end machine has nothing on one side, and stands in for that side itself.
    through = line.work.cumsum(axis=1).T
    upstream, downstream = through - line.work.T, line.totals - through
    upstream[0], downstream[-1] = line.work[:, 0], line.work[:, -1]

    # Both means are multiplied by both counts, so that they compare in exact integers.
    before = np.maximum(np.arange(line.machines), 1)[:, None]
    keys = johnson_keys(upstream * before[::-1], downstream * before)
    sequences = ascending(keys[pivots])
    winner = best_row(line, sequences)
    return sequences[winner].copy(), pivots[winner]
