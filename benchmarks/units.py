"""Parallel machines and overtaking, over HTTP. Name the parts to run, or none for all."""

import sys
from itertools import groupby, product
from statistics import mean

import numpy as np

import goulot
from benchmarks.checker import makespan_of
from benchmarks.instances import Hybrid, hybrid, plants
from benchmarks.report import print_table, side_by_side
from benchmarks.server import Server, serving


def solved(server: Server, line: Hybrid, seconds: float) -> goulot.Schedule:
    options = {"time_limit_seconds": seconds, "include_gantt": False, "include_operations": True}
    with goulot.Client(server.url) as client:
        schedule = client.solve(line.problem, method="optimize", **options)
    assert makespan_of(line.times, line.counts, schedule) == schedule.makespan
    return schedule


def size(server: Server) -> None:
    """It goes first, since a process's peak memory never falls."""
    random, rows = np.random.default_rng(0), []
    for jobs in (200, 500, 2000):
        line = Hybrid("", random.integers(1, 100, (jobs, 20)), 0, [5] * 20)
        (ms,) = side_by_side(
            3,
            lambda p=line.problem: server.http.post(
                "/v1/solve", json={"problem": p}
            ).raise_for_status(),
        )
        rows.append((jobs, ms / 1000, round(server.megabytes())))
    print_table("`best_of` on 20 machines of 5 units", ("jobs", "seconds", "peak MB"), rows)


def public(server: Server) -> None:
    lines = sorted(hybrid(), key=lambda line: len(line.counts))
    quick, slow = ({line: solved(server, line, seconds) for line in lines} for seconds in (1, 10))
    assert all(slow[line].lower_bound <= line.best_known for line in lines)

    def row(name: object, group: list[Hybrid]) -> tuple[object, ...]:
        start = mean(line.percent_above_best(quick[line].history[0].value) for line in group)
        above = (mean(i.percent_above_best(at[i].makespan) for i in group) for at in (quick, slow))
        return name, start, *above, sum(slow[line].proven_optimal for line in group)

    rows = [row(m, list(group)) for m, group in groupby(lines, lambda line: len(line.counts))]
    header = ("machines", "start", "1 s", "10 s", "proved at 10 s")
    print_table("% above best known", header, [*rows, row("all 24", lines)])


def other_counts(server: Server) -> None:
    """A machine's times grow with its units, so that no one machine decides the makespan."""
    random, rows = np.random.default_rng(7), []
    for n, m, fewest, most in ((80, 10, 1, 3), (100, 15, 2, 2), (150, 10, 4, 6), (300, 8, 2, 12)):
        counts = random.integers(fewest, most + 1, m)
        line = Hybrid("", random.integers(1, 100, (n, m)) * counts, 0, counts.tolist())
        quick, slow = solved(server, line, 1), solved(server, line, 5)
        values = quick.history[0].value, quick.makespan, slow.makespan
        gaps = (100 * (value / slow.lower_bound - 1) for value in values)
        rows.append((line.size, f"{fewest}-{most}", *gaps))
    print_table("% above the lower bound", ("size", "units", "start", "1 s", "5 s"), rows)


def beside_cp_sat(server: Server) -> None:
    from benchmarks.cp_sat import hybrid_makespan

    rows = []
    for line in (each for each in hybrid() if each.size in ("40×15", "80×10", "160×20")):
        theirs, _ = hybrid_makespan(line.times, line.counts, seconds=10)
        values = solved(server, line, 1).makespan, theirs
        rows.append((line.size, *map(line.percent_above_best, values)))
    print_table("% above best known", ("size", "`optimize`, 1 s", "CP-SAT, 10 s"), rows)


def small_lines(server: Server) -> None:
    """Too large to prove by search, but small enough for CP-SAT."""
    from benchmarks.cp_sat import hybrid_makespan

    random, reached = np.random.default_rng(3), []
    for _ in range(100):
        n, m = random.integers(5, 11), random.integers(2, 5)
        line = Hybrid("", random.integers(1, 30, (n, m)), 0, random.integers(1, 4, m).tolist())
        line.counts[random.integers(m)] = 2
        optimum, is_proved = hybrid_makespan(line.times, line.counts, seconds=1)
        if is_proved:
            schedule = solved(server, line, 0.2)
            assert schedule.lower_bound <= optimum <= schedule.makespan
            reached.append(schedule.makespan == optimum)
    header = ("optima from CP-SAT", "reached in 0.2 s")
    print_table("5 to 10 jobs", header, [(len(reached), sum(reached))])


def overtaking(server: Server) -> None:
    """A second's search is noisy, so both kinds take turns, with several seeds."""
    rows, options = [], {"method": "optimize", "include_gantt": False}
    with goulot.Client(server.url) as client:
        for objective in ("makespan", "total_tardiness"):
            above: dict[bool, list[float]] = {False: [], True: []}
            for seed, plant, allowed in product(range(3), plants(), above):
                problem = plant.problem | {"overtaking": allowed}
                found = client.solve(problem, objective=objective, seed=seed, **options)
                above[allowed].append(100 * found.objective_value / plant.references[objective])
            rows.append((objective, *(mean(each) - 100 for each in above.values())))
    header = ("objective", "one order", "with overtaking")
    print_table("The ten plants at 1 s, % above their references", header, rows)


PARTS = {
    "size": size,
    "public": public,
    "counts": other_counts,
    "cp-sat": beside_cp_sat,
    "small": small_lines,
    "overtaking": overtaking,
}

if __name__ == "__main__":
    with serving() as running:
        for part in sys.argv[1:] or PARTS:
            PARTS[part](running)
