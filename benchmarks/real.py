"""Real lines and the other objectives, over HTTP. Name the parts to run, or none for all."""

import sys
from collections.abc import Iterable, Iterator
from itertools import pairwise, permutations
from statistics import mean
from typing import Any

import numpy as np

import goulot
from benchmarks.instances import DATA, from_data, read_table, taillard
from benchmarks.report import print_table, side_by_side
from benchmarks.server import serving

Json = dict[str, Any]
Case = tuple[str, Json, int]
"""A name, a problem and its best known value."""


def sdst() -> Iterator[Case]:
    for row, numbers in from_data("sdst"):
        n, m = numbers[:2]
        times, setups = np.split(numbers[2:], [n * m])
        machines = [
            {
                "id": f"M{k + 1}",
                "changeovers": [
                    {"from_family": f"J{a + 1}", "to_family": f"J{b + 1}", "time": matrix[a][b]}
                    for a, b in permutations(range(n), 2)
                ],
            }
            for k, matrix in enumerate(setups.reshape(m, n, n).tolist())
        ]
        problem = {"processing_times": times.reshape(n, m).tolist(), "machines": machines}
        yield row["instance"], problem, int(row["best_known"])


def flow_time() -> Iterator[Case]:
    instances = taillard()
    for row in read_table(DATA / "bounds" / "taillard_flow_time.csv"):
        if row["instance"].endswith("1"):
            problem = {"processing_times": instances[row["instance"]].times.tolist()}
            yield row["instance"], problem, int(row["best_known"])


def tardiness() -> Iterator[Case]:
    for row, numbers in from_data("tardiness"):
        n, m = numbers[:2]
        dues, times = numbers[2 : 2 + n].tolist(), numbers[2 + n :].reshape(n, m).tolist()
        jobs = [{"id": f"J{j + 1}", "processing_times": times[j], "due": dues[j]} for j in range(n)]
        yield row["instance"], {"jobs": jobs}, int(row["best_known"])


def with_every_feature(random: np.random.Generator, n: int, m: int) -> Json:
    def calendar(start: str, end: str) -> Json:
        shift = {"days": ["mon", "tue", "wed", "thu", "fri"], "start": start, "end": end}
        return {"shifts": [shift], "closed_dates": ["2027-03-29"]}

    def job(j: int) -> Json:
        times, skipped = random.integers(1, 100, m).tolist(), int(random.integers(2 * m))
        if skipped < m:
            times[skipped] = 0
        release = int(random.integers(40 * n))
        return {
            "id": f"J{j + 1}",
            "processing_times": times,
            "skips": [f"M{skipped + 1}"] if skipped < m else [],
            "release": release,
            "due": release + int(random.integers(1000, 100 * n)),
            "weight": int(random.integers(1, 5)),
            "family": f"F{random.integers(8)}",
        }

    def machine(k: int) -> Json:
        down = int(random.integers(50 * n))
        return {
            "id": f"M{k + 1}",
            "calendar": calendar("05:00", "23:00") if k % 3 == 0 else None,
            "downtimes": [{"start": down, "end": down + 240}],
            "available_from": int(random.integers(100)),
            "transfer_time": int(random.integers(20)) if k < m - 1 else 0,
            "default_changeover_time": 20,
            "initial_family": "F0",
            "changeovers": [
                {"from_family": f"F{a}", "to_family": f"F{b}", "time": int(random.integers(40))}
                for a, b in permutations(range(6), 2)
            ],
        }

    return {
        "start": "2027-03-22T06:00",
        "time_zone": "Europe/Paris",
        "calendar": calendar("06:00", "22:00"),
        "frozen": ["J1", "J2"],
        "jobs": [job(j) for j in range(n)],
        "machines": [machine(k) for k in range(m)],
    }


def retimed(problem: Json, sequence: list[str]) -> dict[str, int]:
    """A plain loop that shares nothing with the product, for the three benchmark sets."""
    rows = problem.get("processing_times") or [job["processing_times"] for job in problem["jobs"]]
    assert sorted(sequence) == sorted(f"J{j + 1}" for j in range(len(rows)))
    dues = {job["id"]: job["due"] for job in problem.get("jobs", [])}
    setups = {
        (k, each["from_family"], each["to_family"]): each["time"]
        for k, machine in enumerate(problem.get("machines", []))
        for each in machine["changeovers"]
    }
    free, ends = [0] * len(rows[0]), {}
    for before, job in pairwise([None, *sequence]):
        for k, time in enumerate(rows[int(job[1:]) - 1]):
            ready = free[k] + setups.get((k, before, job), 0)
            free[k] = ends[job] = max(ready, ends.get(job, 0)) + time
    return {
        "makespan": free[-1],
        "total_flow_time": sum(ends.values()),
        "total_tardiness": sum(max(ends[job] - due, 0) for job, due in dues.items()),
    }


def quality(client: goulot.Client, title: str, cases: Iterable[Case], objective: Any) -> None:
    rows = []
    for name, problem, best in cases:
        schedule = client.solve(
            problem, method="optimize", objective=objective, time_limit_seconds=10
        )
        assert schedule.lower_bound <= best, f"false bound on {name}"
        assert retimed(problem, schedule.sequence)[objective] == schedule.objective_value
        start = (schedule.history or [])[0].value
        rows.append(
            (name, *(100 * (value / best - 1) for value in (start, schedule.objective_value)))
        )
    rows.append(("mean", *(mean(row[column] for row in rows) for column in (1, 2))))
    print_table(f"{title}: % above best known", ("instance", "best_of", "optimize, 10 s"), rows)


def cost_of_features(client: goulot.Client) -> None:
    real = with_every_feature(np.random.default_rng(0), 200, 10)
    plain = [job["processing_times"] for job in real["jobs"]]

    def row(objective: Any) -> tuple[object, ...]:
        plain_ms, real_ms = side_by_side(
            9,
            lambda: goulot.solve(plain, include_gantt=False),
            lambda: goulot.solve(real, objective=objective, include_gantt=False),
        )
        found = client.solve(real, method="optimize", objective=objective, time_limit_seconds=1)
        gain = 100 * (1 - found.objective_value / (found.history or [])[0].value)
        return objective, plain_ms, real_ms, real_ms / plain_ms, f"{found.solve_seconds:.3f}", gain

    header = (
        "objective",
        "plain, ms",
        "real, ms",
        "ratio",
        "optimize for 1 s took",
        "and gained, %",
    )
    rows = map(row, ("makespan", "total_flow_time", "total_tardiness"))
    print_table("best_of in process at 200×10, with every feature and with none", header, rows)


PARTS = {
    "features": cost_of_features,
    "sdst": lambda client: quality(client, "Changeovers", sdst(), "makespan"),
    "flow": lambda client: quality(client, "Flow time", flow_time(), "total_flow_time"),
    "tardiness": lambda client: quality(client, "Tardiness", tardiness(), "total_tardiness"),
}

if __name__ == "__main__":
    with serving() as server, goulot.Client(server.url) as connected:
        for part in sys.argv[1:] or PARTS if DATA.is_dir() else ["features"]:
            PARTS[part](connected)
