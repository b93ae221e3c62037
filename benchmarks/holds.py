"""Buffers and waiting limits, over HTTP. Name the parts to run, or none for all."""

import sys
from functools import partial
from statistics import mean

import numpy as np

import goulot
from benchmarks.checker import blocking_makespan, no_wait_makespan
from benchmarks.generator import Shape, generate
from benchmarks.instances import DATA, job_correlated, read_table, taillard
from benchmarks.report import print_table, side_by_side
from benchmarks.server import serving

CHECKS = {"buffer": blocking_makespan, "max_wait": no_wait_makespan}


def solved(client: goulot.Client, times: np.ndarray, rule: str, seconds: float) -> goulot.Schedule:
    machines = [{"id": k, rule: 0} for k in range(times.shape[1])]
    options = {"method": "optimize", "time_limit_seconds": seconds, "include_gantt": False}
    schedule = client.solve({"processing_times": times, "machines": machines}, **options)
    order = [int(job[1:]) - 1 for job in schedule.sequence]
    assert sorted(order) == list(range(len(times)))
    assert CHECKS[rule](times, order) == schedule.makespan
    return schedule


def best_known(table: str) -> dict[str, int]:
    return {row["instance"]: int(row["best_known"]) for row in read_table(DATA / "bounds" / table)}


def blocking(client: goulot.Client) -> None:
    best, rows = best_known("taillard_blocking.csv"), []
    for each in list(taillard().values())[1::10]:
        schedule = solved(client, each.times, "buffer", 10)
        values = schedule.history[0].value, schedule.makespan
        rows.append((each.size, *(100 * (value / best[each.name] - 1) for value in values)))
    rows.append(("all", *(mean(row[column] for row in rows) for column in (1, 2))))
    print_table("Blocking, % above best known", ("size", "start", "10 s"), rows)


def no_wait(client: goulot.Client) -> None:
    best = best_known("taillard_no_wait.csv")
    runs = [(solved(client, i.times, "max_wait", 2), best[i.name]) for i in taillard().values()]
    row = (
        f"{mean(100 * (run.makespan / value - 1) for run, value in runs):.3f}",
        f"{mean(run.gap_percent for run, _ in runs):.3f}",
        sum(run.proven_optimal for run, _ in runs),
        mean(run.solve_seconds for run, _ in runs),
    )
    header = ("% above best known", "% above the bound", "proved of 120", "mean seconds")
    print_table("No-wait at 2 s", header, [row])


def other_times(client: goulot.Client) -> None:
    random, rows = np.random.default_rng(4), []
    for rule in CHECKS:
        for shape in ((60, 8), (300, 15)):
            times = job_correlated(random, shape)
            quick, slow = (solved(client, times, rule, seconds) for seconds in (0.5, 3))
            values = quick.history[0].value, quick.makespan, slow.makespan
            gaps = (100 * (value / slow.lower_bound - 1) for value in values)
            rows.append((f"`{rule}` 0", "{}×{}".format(*shape), *gaps))
    header = ("rule", "size", "start", "0.5 s", "3 s")
    print_table("Job-correlated times, % above the lower bound", header, rows)


def every_rule(client: goulot.Client) -> None:
    shapes = (Shape(200, 10, 8, releases=True), Shape(200, 10, 8, 3, True, True, True))
    released, held = (generate(shape, 0) for shape in shapes)
    rows = []
    for objective in ("makespan", "total_tardiness"):
        solve = partial(client.solve, objective=objective, include_gantt=False)
        ms = side_by_side(5, partial(solve, released), partial(solve, held))
        rows.append(
            (objective, *ms, ms[1] / ms[0], f"{solve(held, method='optimize').solve_seconds:.3f}")
        )
    header = ("objective", "no units or holds, ms", "every rule, ms", "ratio", "1 s search, s")
    print_table("`best_of` at 200×10", header, rows)


PARTS = {"blocking": blocking, "no-wait": no_wait, "other": other_times, "rules": every_rule}

if __name__ == "__main__":
    with serving() as server, goulot.Client(server.url) as connected:
        for part in sys.argv[1:] or PARTS:
            PARTS[part](connected)
