"""Compiles every kernel, or loads it from the cache, by using it once."""

import gc
import logging
import time
from functools import partial
from itertools import product
from threading import Event, Thread

from goulot.collecting import collecting_rarely
from goulot.compiling.kernel_cache import forget_old_versions
from goulot.compiling.sharing import Step, help_with, run_with_a_helper
from goulot.flow.engines.blocking import engine as blocking
from goulot.flow.engines.classic import engine as classic
from goulot.flow.engines.hybrid import engine as hybrid
from goulot.flow.engines.no_wait import engine as no_wait
from goulot.flow.engines.permutation import engine as permutation
from goulot.flow.heuristics.table import HEURISTICS
from goulot.routes.engines import WARM_UPS
from goulot.schemas.parse import parse_call
from goulot.schemas.requests import BottlenecksRequest, SolveRequest
from goulot.service.bottlenecks import bottlenecks
from goulot.service.solve import solve

_log = logging.getLogger(__name__)

_FIRST_PAUSE_SECONDS, _LONGEST_PAUSE_SECONDS = 30, 900
"""After a failure the warm-up is tried again, since a lack of memory, say, may pass."""


class Kernels:
    """The warm-up of a process that lives long, and how far it has come."""

    def __init__(self) -> None:
        self.ready = Event()
        self._failure: str | None = None

    def warm_up_aside(self) -> None:
        Thread(target=self._insist, name="warm-up", daemon=True).start()

    def why_not_ready(self) -> str | None:
        if self.ready.is_set():
            return None
        if self._failure:
            return f"the kernels failed to compile: {self._failure}"
        return "the kernels are still compiling"

    def _insist(self) -> None:
        _log.info("Loading the kernels; the first start compiles them, for a minute or two")
        pause = _FIRST_PAUSE_SECONDS
        while True:
            try:
                warm_up()
                break
            except Exception as error:
                _log.exception("The kernels failed to compile; the next try is in %s s", pause)
                self._failure = " ".join(f"{type(error).__name__}: {error}".split())[:200]
            time.sleep(pause)
            pause = min(2 * pause, _LONGEST_PAUSE_SECONDS)
        gc.freeze()  # Numba leaves a large heap, which every full collection would walk again.
        self.ready.set()
        _log.info("The kernels are ready")


def warm_up() -> None:
    with collecting_rarely():  # Numba would spend a tenth of its time on that.
        run_with_a_helper(_STEPS, __name__)
    forget_old_versions()


def _solve_plain_lines() -> None:
    # Kernels are compiled for each integer width, which the size of the times selects.
    solve(parse_call(SolveRequest, [[5, 9], [2, 8]]))  # The most usual request must not wait.
    for magnitude in (1, 10**10):
        times = [[magnitude * time for time in row] for row in ([5, 9], [2, 8], [7, 3])]
        solve(parse_call(SolveRequest, times, portfolio=list(HEURISTICS)))
        bottlenecks(parse_call(BottlenecksRequest, times))


def _solve_real_lines() -> None:
    shift = {"days": ["mon"], "start": "06:00", "end": "14:00"}
    plant = {"start": "2027-01-04T06:00", "time_zone": "UTC", "calendar": {"shifts": [shift]}}
    for objective, more in product(
        ("makespan", "total_flow_time"), ({}, {"count": 2}, {"buffer": 1, "max_wait": 9})
    ):
        machines = [{"id": "A", "default_changeover_time": 1, **more}, {"id": "B"}]
        problem = {"processing_times": [[5, 9], [2, 8], [7, 3]], "machines": machines, **plant}
        late = [{"id": j, "processing_times": [5, 9], "due": 1} for j in "AB"]
        goals = ["late_jobs", "moved_jobs"]
        solve(
            parse_call(
                SolveRequest,
                {"jobs": late, "machines": machines},
                goals=goals,
                initial_sequence=["A"],
            )
        )
        bottlenecks(parse_call(BottlenecksRequest, problem, objective=objective))
        solve(parse_call(SolveRequest, problem, objective=objective))


def _solve_routes() -> None:
    route = [{"machine": "A", "time": 1}] * 2
    jobs = [{"id": "J", "operations": route, "due": 0}]
    solve(parse_call(SolveRequest, {"machines": [{"id": "A"}], "jobs": jobs}))


def _solve_with_resources() -> None:
    machines = [{"id": "A", "needs": [{"resource": "R"}]}]
    problem = {"processing_times": [[1]], "machines": machines, "resources": [{"id": "R"}]}
    solve(parse_call(SolveRequest, problem))


def _replan() -> None:
    machines = [{"id": "A", "needs": [{"resource": "R"}]}]
    jobs = [{"id": name, "processing_times": [1], "due": 9} for name in "JK"]
    problem = {"jobs": jobs, "machines": machines, "resources": [{"id": "R"}]}
    baseline = [{"job": "J", "unit": "A", "start": 0}]
    solve(
        parse_call(SolveRequest, problem, method="repair", baseline=baseline, direction="backward")
    )


_STEPS: tuple[Step, ...] = (
    _solve_plain_lines,
    _solve_real_lines,
    permutation.warm_up_the_rest,
    hybrid.warm_up,
    blocking.warm_up,
    no_wait.warm_up,
    *reversed(WARM_UPS),
    _solve_routes,
    _solve_with_resources,
    _replan,
    permutation.warm_up_annealing,
    *(partial(classic.warm_up, longest_time) for longest_time in (10**10, 10**6, 10**2)),
)
"""The short ones are in the middle, so that neither process waits long for the other at the end."""

if __name__ == "__main__":
    with collecting_rarely():
        help_with(_STEPS)
