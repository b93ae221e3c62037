"""The service's speed, as ratios to yardsticks measured in the same run."""

import json
import math
import sys
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from itertools import pairwise
from time import perf_counter, sleep

import httpx
import numpy as np
from fastapi import FastAPI

from benchmarks import scalar
from benchmarks.instances import taillard
from benchmarks.report import print_table, side_by_side
from benchmarks.server import Server, serving
from goulot.flow.heuristics.neh import neh
from goulot.flow.line.model import Line
from goulot.shop.arrays import descending

empty_app = FastAPI()
EMPTY_SERVER = (
    sys.executable,
    "-c",
    "import os, uvicorn; uvicorn.run('benchmarks.speed:empty_app',"
    " port=int(os.environ['GOULOT_PORT']), http='h11', log_level='warning')",
)


@empty_app.get("/readyz")
@empty_app.post("/empty")
async def empty() -> dict[str, str]:
    return {}


def body_of(times: np.ndarray) -> dict[str, object]:
    return {"problem": {"processing_times": times.tolist()}}


def random_body(jobs: int, machines: int) -> dict[str, object]:
    return body_of(np.random.default_rng(0).integers(1, 100, (jobs, machines)))


def solve(server: Server, body: object) -> httpx.Response:
    return server.http.post("/v1/solve", json=body).raise_for_status()


def ratios(server: Server) -> None:
    instances = taillard()
    line = Line(instances["ta111"].times)
    small, large = body_of(instances["ta001"].times), body_of(line.times)
    plain_neh = partial(scalar.neh, line.times, descending(line.totals))
    assert (plain_neh() == neh(line)).all()

    ours, plain = side_by_side(50, lambda: neh(line), plain_neh)
    rows = [("NEH 500×20", ours, "scalar Numba NEH", plain, ours / plain)]

    with serving(EMPTY_SERVER) as bare:
        ours, nothing = side_by_side(
            500, lambda: solve(server, small).json(), lambda: bare.http.post("/empty").json()
        )
    rows.append(("`best_of` 20×5 over HTTP", ours, "empty POST", nothing, ours / nothing))

    bodies = [large, solve(server, large).json()]
    ours, one_neh, coding = side_by_side(
        40,
        lambda: solve(server, large).json(),
        lambda: neh(line),
        lambda: json.loads(json.dumps(bodies)),
    )
    name = "`best_of` 500×20 with Gantt over HTTP"
    rows.append((name, ours, "NEH + bare JSON", one_neh + coding, ours / (one_neh + coding)))
    budget = 3 * one_neh + coding
    rows.append(("the same", ours, "3 × NEH + bare JSON", budget, ours / budget))
    print_table("Ratios", ("measured", "ms", "yardstick", "ms", "ratio"), rows)


def growth(server: Server) -> None:
    sizes = (1250, 2500, 5000)
    times = side_by_side(7, *(partial(solve, server, random_body(n, 20)) for n in sizes))
    exponents = ["", *(math.log2(b / a) for a, b in pairwise(times))]
    rows = zip(sizes, times, exponents, strict=True)
    print_table("`best_of` with Gantt, 20 machines", ("jobs", "ms", "exponent of n"), rows)
    print(f"\nPeak memory of the server: {server.megabytes():.0f} MB")


def health_under_load(server: Server) -> None:
    rows = []
    for jobs, machines in ((5_000, 20), (10_000, 100)):
        body, waits = json.dumps(random_body(jobs, machines)), []
        with ThreadPoolExecutor() as pool:
            solves = [pool.submit(server.http.post, "/v1/solve", content=body) for _ in range(2)]
            while not all(future.done() for future in solves):
                began = perf_counter()
                server.http.get("/healthz").raise_for_status()
                waits.append(1000 * (perf_counter() - began))
                sleep(0.005)
        assert all(future.result().is_success for future in solves)
        rows.append((f"{jobs}×{machines}", np.median(waits), max(waits), round(server.megabytes())))
    print_table("`/healthz` during two solves", ("size", "median ms", "worst ms", "peak MB"), rows)


def main() -> None:
    with serving() as server:
        ratios(server)
        growth(server)
        health_under_load(server)


if __name__ == "__main__":
    main()
