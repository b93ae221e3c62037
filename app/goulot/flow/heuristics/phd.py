"""PHD, the bottleneck heuristic of Han and Dejax (1990)."""

from goulot.flow.johnson import johnson_keys
from goulot.flow.line.model import Line
from goulot.flow.line.objective import value
from goulot.interruption import while_there_is_time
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

    def around(k: int) -> Permutation:
        before, after = max(k, 1), max(line.machines - 1 - k, 1)
        # Both means are multiplied by both counts, so that they compare in exact integers.
        return ascending(johnson_keys(upstream[k] * after, downstream[k] * before))

    return min(
        ((around(k), k) for k in while_there_is_time(pivots)),
        key=lambda found: value(line, found[0]),
    )
