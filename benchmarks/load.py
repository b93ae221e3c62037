"""The service under load, on loopback. Name the parts to run, or none for all."""

import asyncio
import json
import sys
import tempfile
import time
from collections import Counter
from contextlib import ExitStack, suppress
from statistics import median

import httpx
import numpy as np

import goulot
from benchmarks.instances import taillard
from benchmarks.report import print_table
from benchmarks.server import GOULOT_SERVE, GOULOT_WORKER, Server, free_port, running, serving

INSTANCES = taillard()
JSON = {"Content-Type": "application/json"}


def request_for(name: str, **options: object) -> bytes:
    problem = {"processing_times": INSTANCES[name].times.tolist()}
    return json.dumps({"problem": problem, **options}).encode()


async def crowd(server: Server, clients: int, seconds: float) -> tuple[Counter[str], list[float]]:
    """The answers by kind, and the server's memory each second."""
    search = {"method": "optimize", "time_limit_seconds": 0.2}
    calls = [
        *[("/v1/solve", request_for("ta001"))] * 10,
        *[("/v1/solve", request_for("ta081"))] * 5,
        *[("/v1/solve", request_for("ta111"))] * 2,
        ("/v1/solve", request_for("ta051", **search)),
        ("/v1/bottlenecks", request_for("ta041")),
        ("/v1/runs", request_for("ta021", **search)),
    ]
    answers, memory, end = Counter[str](), [], time.monotonic() + seconds

    async def client(seed: int) -> None:
        random = np.random.default_rng(seed)
        async with httpx.AsyncClient(base_url=server.url, timeout=60, trust_env=False) as http:
            while time.monotonic() < end:
                path, body = calls[random.integers(len(calls))]
                response = await http.post(path, content=body, headers=JSON)
                pause = response.headers.get("Retry-After")
                answers[f"{response.status_code}{' with Retry-After' if pause else ''}"] += 1
                await asyncio.sleep(float(pause or 0))

    async def watch() -> None:
        while time.monotonic() < end:
            memory.append(server.megabytes("VmRSS"))
            await asyncio.sleep(1)

    await asyncio.gather(watch(), *map(client, range(clients)))
    return answers, memory


def mixed() -> None:
    rows = []
    for queue in (64, 8):
        with serving(queue_size=queue) as server:
            answers, memory = asyncio.run(crowd(server, 64, 60))
        quarters = " → ".join(f"{median(part):.0f}" for part in np.array_split(memory, 4))
        rows.append(
            (queue, ", ".join(f"{n:,} × {kind}" for kind, n in sorted(answers.items())), quarters)
        )
    print_table("64 clients for 60 s", ("queue size", "answers", "median MB, by quarter"), rows)


def beside_a_search() -> None:
    small = request_for("ta001")

    def latencies(server: Server) -> list[float]:
        found = []
        for _ in range(500):
            began = time.perf_counter()
            server.http.post("/v1/solve", content=small, headers=JSON).raise_for_status()
            found.append(1000 * (time.perf_counter() - began))
            time.sleep(0.002)
        return found

    rows = []
    with serving() as server, goulot.Client(server.url) as client:
        latencies(server)
        for name in ("ta051", "ta111"):
            idle, busy = [], []
            for _ in range(4):
                idle += latencies(server)
                run = client.start_run(
                    INSTANCES[name].times, method="optimize", time_limit_seconds=600
                )
                busy += latencies(server)
                assert client.stop_run(run.id).status == "stopped"
            p99 = [float(np.percentile(each, 99)) for each in (idle, busy)]
            rows.append((INSTANCES[name].size, *p99, p99[1] / p99[0]))
    header = ("background search", "idle p99, ms", "p99 beside it, ms", "ratio")
    print_table("Solves of 20×5", header, rows)


def workers() -> None:
    def batch(count: int) -> float:
        with ExitStack() as stack:
            store = {"data_dir": stack.enter_context(tempfile.TemporaryDirectory()), "cores": 1}
            for _ in range(count):
                stack.enter_context(running(GOULOT_WORKER, **store))
            server = stack.enter_context(serving(**store, worker=False))
            client = stack.enter_context(goulot.Client(server.url))
            time.sleep(5)  # For the workers to load their kernels.
            options = {"method": "optimize", "max_iterations": 8000, "threads": 1}
            began = time.time()
            for _ in range(12):
                client.start_run(INSTANCES["ta051"].times, **options)
            while len(runs := client.list_runs(status="completed").runs) < 12:
                time.sleep(1)  # Watching closely would take CPU from the workers.
            return max(run.finished_at.timestamp() for run in runs if run.finished_at) - began

    one, two = np.median([[batch(1), batch(2)] for _ in range(3)], axis=0)
    print_table(
        "12 runs of 8,000 iterations",
        ("1 worker, s", "2 workers, s", "ratio"),
        [(one, two, one / two)],
    )


def refusals() -> None:
    bodies = {
        "100,000 brackets deep": b"[" * 100_000,
        "10 million empty lists": b"[" + b"[]," * 10**7 + b"[]]",
        "2 million empty lists": b"[" + b"[]," * 1_999_000 + b"[]]",
        "40 MB": b" " * 40 * 2**20,
    }
    with serving() as server:

        def row(name: str) -> tuple[object, ...]:
            began = time.perf_counter()
            status = server.http.post("/v1/solve", content=bodies[name], headers=JSON).status_code
            return name, status, time.perf_counter() - began, round(server.megabytes())

        rows = [("none", "", "", round(server.megabytes())), *map(row, bodies)]
    print_table("Refusals", ("body", "status", "seconds", "peak MB so far"), rows)


def start_up() -> None:
    def seconds(cache: str) -> tuple[float, float]:
        began, url = time.perf_counter(), f"http://127.0.0.1:{(port := free_port())}"

        def until(method: str, path: str, body: object = None) -> float:
            while True:
                with suppress(httpx.TransportError):
                    if http.request(method, url + path, json=body).is_success:
                        return time.perf_counter() - began
                time.sleep(0.1)

        with (
            running(GOULOT_SERVE, port=port, cache_dir=cache),
            httpx.Client(timeout=300, trust_env=False) as http,
        ):
            example = {
                "problem": {"processing_times": [[5, 9, 3], [2, 8, 6], [7, 10, 2], [4, 7, 5]]}
            }
            return until("POST", "/v1/solve", example), until("GET", "/readyz")

    with tempfile.TemporaryDirectory() as cache:
        rows = [(name, *seconds(cache)) for name in ("empty", "filled")]
    print_table("Seconds from the start", ("cache", "the README's example", "ready"), rows)


PARTS = {part.__name__: part for part in (mixed, beside_a_search, workers, refusals, start_up)}

if __name__ == "__main__":
    for name in sys.argv[1:] or PARTS:
        PARTS[name]()
