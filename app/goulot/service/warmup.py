"""Compiles every kernel, or loads it from the cache, by using it once."""

from goulot.heuristics.table import HEURISTICS
from goulot.schemas.parse import parse_call
from goulot.schemas.requests import BottlenecksRequest, SolveRequest
from goulot.search.optimize import rehearse
from goulot.service.bottlenecks import bottlenecks
from goulot.service.solve import solve


def warm_up() -> None:
    # Kernels are compiled for each integer width, which the size of the times selects.
    for magnitude in (1, 10**10):
        times = [[magnitude * time for time in row] for row in ([5, 9], [2, 8], [7, 3])]
        solve(parse_call(SolveRequest, times, portfolio=list(HEURISTICS)))
        bottlenecks(parse_call(BottlenecksRequest, times))
    rehearse()
