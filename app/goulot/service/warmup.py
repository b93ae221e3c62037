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

    shift = {"days": ["mon"], "start": "06:00", "end": "14:00"}
    plant = {"start": "2027-01-04T06:00", "time_zone": "UTC", "calendar": {"shifts": [shift]}}
    machines = [{"id": "A", "default_changeover_time": 1}, {"id": "B"}]
    problem = {"processing_times": [[5, 9], [2, 8], [7, 3]], "machines": machines, **plant}
    for objective in ("makespan", "total_flow_time"):
        bottlenecks(parse_call(BottlenecksRequest, problem, objective=objective))
        solve(parse_call(SolveRequest, problem, objective=objective))
