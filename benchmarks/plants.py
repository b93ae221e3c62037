"""Plants with families, shifts and due dates, over HTTP. Name the parts to run, or none for all."""

import sys
from dataclasses import replace
from itertools import product
from statistics import mean
from time import perf_counter
from typing import Any

import numpy as np

import goulot
from benchmarks.generator import WEEKDAYS, Shape, generate
from benchmarks.instances import plants
from benchmarks.report import print_table
from benchmarks.server import serving

OBJECTIVES = ("makespan", "total_tardiness")
OTHER_SHAPES = (
    Shape(120, 6, 40),
    Shape(150, 6, 8, releases=True),
    Shape(100, 5, 6, 3),
    Shape(80, 6, 5, holds=True),
)


def solved(
    client: goulot.Client, problem: dict[str, Any], seconds: float, **options: Any
) -> goulot.Schedule:
    search = {"method": "optimize", "time_limit_seconds": seconds} if seconds else {}
    return client.solve(problem, include_gantt=False, **search, **options)


def references(client: goulot.Client) -> None:
    def above(objective: str, seconds: float) -> float:
        return mean(
            100
            * (
                solved(client, plant.problem, seconds, objective=objective).objective_value
                / plant.references[objective]
                - 1
            )
            for plant in plants()
        )

    rows = [(each, *(above(each, seconds) for seconds in (0, 1, 10))) for each in OBJECTIVES]
    print_table("% above the references", ("objective", "`best_of`", "1 s", "10 s"), rows)


def other_shapes(client: goulot.Client) -> None:
    """The plants' seeds are not those on which the search was tuned."""

    def above(problem: dict[str, Any], objective: str) -> float:
        slow = solved(client, problem, 30, objective=objective).objective_value
        runs = (solved(client, problem, 1, objective=objective, seed=seed) for seed in range(5))
        return mean(100 * ((run.objective_value + 1) / (slow + 1) - 1) for run in runs)

    def of_shape(shape: Shape, objective: str) -> float:
        return mean(above(generate(shape, seed), objective) for seed in range(100, 108))

    rows = [(shape, *(of_shape(shape, each) for each in OBJECTIVES)) for shape in OTHER_SHAPES]
    rows.append(("all", *(mean(row[column] for row in rows) for column in (1, 2))))
    print_table("1 s, in % above 30 s", ("shape", *OBJECTIVES), rows)


def goals(client: goulot.Client) -> None:
    """The two requests take turns, so that the machine's changing speed favours neither."""
    lists = ("total_tardiness",), ("total_tardiness", "changeover_time", "makespan")
    found: dict[tuple[str, ...], list[tuple[float, float]]] = {names: [] for names in lists}
    for seed, plant, names in product(range(8), plants(), lists):
        run = solved(client, plant.problem, 1, goals=list(names), seed=seed)
        above = 100 * (run.total_tardiness / plant.references[names[0]] - 1)
        found[names].append((above, run.changeover_time))
    rows = [(", ".join(names), *np.mean(runs, axis=0)) for names, runs in found.items()]
    print_table("At 1 s, 8 seeds", ("goals", "tardiness, % above", "mean changeover time"), rows)
    losses = np.subtract(*found.values())[:, 0]
    print(f"The standard error of the difference is {losses.std() / len(losses) ** 0.5:.2f}.")


def limiting(client: goulot.Client) -> None:
    def agrees(problem: dict[str, Any], objective: str) -> bool:
        first = client.bottlenecks(problem, objective=objective).machines[0]
        return solved(client, problem, 0, objective=objective).limiting.machine == first.id

    shapes = Shape(40, 5, 5), Shape(60, 8, 4), Shape(30, 5, 4, 3), Shape(40, 6)
    sizes = [_shape_of(plant.problem) for plant in plants()]
    sets = {
        "the ten plants": [plant.problem for plant in plants()],
        "50 of their sizes": [generate(sizes[i % len(sizes)], i) for i in range(400, 450)],
    }
    for name, uneven in (("60 small, loads as uneven", True), ("60 small, even loads", False)):
        sets[name] = [generate(replace(shapes[i % 4], uneven=uneven), i) for i in range(300, 360)]
    sets["40 of the other shapes"] = [generate(OTHER_SHAPES[i % 4], i) for i in range(500, 540)]
    rows = [
        (name, *(sum(agrees(problem, each) for problem in problems) for each in OBJECTIVES))
        for name, problems in sets.items()
    ]
    print_table("`limiting` is ranked first", ("plants", *OBJECTIVES), rows)


def _shape_of(problem: dict[str, Any]) -> Shape:
    families = {job["family"] for job in problem["jobs"]}
    return Shape(len(problem["jobs"]), len(problem["machines"]), len(families), uneven=True)


def analysis_time(client: goulot.Client) -> None:
    times = np.random.default_rng(0).integers(1, 100, (2000, 500)).tolist()
    shifts = [{"days": WEEKDAYS, "start": "06:00", "end": "22:00"}]
    line = {"start": "2027-03-01T06:00", "time_zone": "UTC", "calendar": {"shifts": shifts}}
    rows = []
    for limit in (5, 20):
        began = perf_counter()
        client.bottlenecks(line | {"processing_times": times}, time_limit_seconds=limit)
        rows.append((limit, perf_counter() - began))
    print_table("Bottlenecks of 2,000×500 with shifts", ("limit, s", "answered in, s"), rows)


PARTS = {
    "references": references,
    "shapes": other_shapes,
    "goals": goals,
    "limiting": limiting,
    "analysis": analysis_time,
}

if __name__ == "__main__":
    with serving() as server, goulot.Client(server.url) as connected:
        for part in sys.argv[1:] or PARTS:
            PARTS[part](connected)
