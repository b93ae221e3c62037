"""The sweeps, and the bounds that they stop at."""

import numpy as np
import pytest

import goulot
from benchmarks.checker import makespan_of
from benchmarks.instances import Hybrid, hybrid
from goulot.flow.engines.hybrid import sweep
from goulot.flow.line.timing import dispatch
from goulot.schemas.parse import parse_call
from goulot.schemas.requests import SolveRequest
from goulot.service.translate.request import translate
from tests.support import batches, needs_data

PLAIN = {"include_gantt": False, "include_operations": True, "method": "optimize"}


def random_line(seed):
    random = np.random.default_rng(seed)
    n, m = random.integers(1, 40), random.integers(1, 6)
    times = random.integers(random.choice([2, 100, 10**11]), size=(n, m))
    counts = random.integers(1, random.choice([2, 4, 40]) + 1, m).tolist()
    machines = [
        {"id": f"M{k}", "count": count, "transfer_time": k, "available_from": 7 * (k % 2)}
        for k, count in enumerate(counts)
    ]
    jobs = []
    for j, row in enumerate(times.tolist()):
        skips = [f"M{k}" for k in range(m) if not row[k]][1:]
        jobs.append({"id": j, "processing_times": row, "release": j % 5, "skips": skips})
    problem = {"machines": machines, "jobs": jobs, "overtaking": True}
    return translate(parse_call(SolveRequest, problem)).line


@batches(150, count=1)
def test_the_orders_of_a_sweep_reach_its_makespan(seeds):
    for seed in seeds:
        line = random_line(seed)
        first, _ = dispatch.by_arrival(line, np.arange(line.jobs))
        sweeper = sweep.sweeper_for(line, np.random.default_rng(seed))
        sweep.start_from(line, sweeper, first.orders)
        weights = sweeper.windows.state[0]
        weights.sharpness, weights.heat = 3 / (line.times.mean() + 1), 0.03
        sweep.sweep(sweeper, 21, 0)
        assert (np.sort(sweeper.best, axis=1) == np.arange(line.jobs)).all()
        assert dispatch.in_orders(line, sweeper.best)[1].max() <= sweeper.state[0].best, seed


def test_a_balanced_line_ends_well_below_the_heuristics():
    line = Hybrid("balanced", np.random.default_rng(1).integers(1, 100, (60, 12)), 0, [3] * 12)
    schedule = goulot.solve(line.problem, max_iterations=500, **PLAIN)
    assert makespan_of(line.times, line.counts, schedule) == schedule.makespan
    assert schedule.makespan < 0.94 * schedule.history[0].value


@needs_data
def test_no_bound_exceeds_a_best_known_makespan():
    assert all(goulot.solve(each.problem).lower_bound <= each.best_known for each in hybrid())


@needs_data
@pytest.mark.parametrize("size", ["160_5", "160_10", "200_10", "240_10"])
def test_it_stops_when_it_meets_a_stage_bound(size):
    (line,) = (each for each in hybrid() if size in each.name)
    schedule = goulot.solve(line.problem, max_iterations=50_000, threads=2, **PLAIN)
    assert makespan_of(line.times, line.counts, schedule) == line.best_known
    assert schedule.stop_reason == "proven_optimal"
