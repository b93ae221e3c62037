"""`optimize` over HTTP, beside a peer. Name the parts to run, or none for all."""

import sys
from collections.abc import Iterable
from importlib.util import find_spec
from itertools import groupby
from statistics import mean

import numpy as np

import goulot
from benchmarks import scalar
from benchmarks.instances import DATA, Instance, job_correlated, large_vrf, log_normal, taillard
from benchmarks.report import print_table, side_by_side
from benchmarks.server import serving
from goulot.compiling.vector.lanes import LANES
from goulot.flow.engines.classic.insertion import find_best_moves, moves_for
from goulot.flow.engines.classic.narrow import narrowed
from goulot.flow.line.model import Line

# dogs-pfsp (Libralesso et al.) on the same 2 cores, its two best guides side by side:
# % above best known and proofs at 2 s, by Taillard class, and % at 10 s on the large VRF files.
PEER = {
    "20×5": (0.0, 10), "20×10": (0.0, 9), "20×20": (0.51, 0), "50×5": (0.0, 10),
    "50×10": (0.10, 6), "50×20": (1.08, 0), "100×5": (0.0, 10), "100×10": (0.47, 9),
    "100×20": (1.76, 0), "200×10": (1.61, 5), "200×20": (1.77, 1), "500×20": (0.88, 0),
    "all": (0.68, 60),
}  # fmt: skip
PEER_ON_VRF = 2.02


def solved(client: goulot.Client, times: np.ndarray, seconds: float) -> goulot.Schedule:
    """The makespan is checked by a plain loop that shares nothing with the product."""
    schedule = client.solve(
        times, method="optimize", time_limit_seconds=seconds, include_gantt=False
    )
    order = [int(job[1:]) - 1 for job in schedule.sequence]
    assert sorted(order) == list(range(len(times)))
    assert scalar.makespan(times, np.array(order)) == schedule.makespan
    return schedule


def score(client: goulot.Client, instance: Instance, seconds: float) -> tuple[float, bool]:
    schedule = solved(client, instance.times, seconds)
    assert schedule.lower_bound <= instance.best_known, f"false bound on {instance.name}"
    return instance.percent_above_best(schedule.makespan), schedule.proven_optimal


def on_taillard(client: goulot.Client) -> None:
    instances = list(taillard().values())
    quick, slow = ({i: score(client, i, seconds) for i in instances} for seconds in (0.1, 2))

    def row(size: str, group: Iterable[Instance]) -> tuple[object, ...]:
        group = list(group)
        above = [mean(scores[i][0] for i in group) for scores in (quick, slow)]
        return size, *above, PEER[size][0], sum(slow[i][1] for i in group), PEER[size][1]

    rows = [row(*group) for group in groupby(instances, lambda instance: instance.size)]
    header = ("size", "% at 0.1 s", "% at 2 s", "peer", "proved at 2 s", "peer")
    print_table("Taillard's 120, above best known", header, [*rows, row("all", instances)])


def on_vrf(client: goulot.Client) -> None:
    if not DATA.is_dir():
        print(f"\nVRF: skipped, no data in {DATA}")
        return
    rows = [(i.size, score(client, i, 10)[0], "") for i in large_vrf()]
    rows.append(("all", mean(row[1] for row in rows), PEER_ON_VRF))
    print_table("Large VRF files at 10 s", ("size", "% above best known", "peer"), rows)


def on_other_shapes(client: goulot.Client) -> None:
    random = np.random.default_rng(1)
    kinds = {
        "log-normal, one bottleneck": lambda shape: log_normal(random, shape, 50, 900, slow=True),
        "job-correlated": lambda shape: job_correlated(random, shape),
    }

    def gap_at(schedule: goulot.Schedule, seconds: float) -> float:
        history = schedule.history or []
        value = min(step.value for step in history if step.seconds <= seconds or step is history[0])
        return 100 * (value / schedule.lower_bound - 1)

    rows = []
    for kind, generate in kinds.items():
        for n, m in ((50, 10), (100, 20), (500, 20)):
            runs = [solved(client, generate((n, m)), 2) for _ in range(5)]
            gaps = (f"{mean(gap_at(run, at) for run in runs):.3f}" for at in (0, 0.1, 0.5, 2))
            proved = sum(run.proven_optimal for run in runs)
            rows.append((kind, f"{n}×{m}", *gaps, proved, mean(run.solve_seconds for run in runs)))
    header = ("times", "size", "start", "0.1 s", "0.5 s", "2 s", "proved of 5", "mean seconds")
    print_table("% above the final lower bound", header, rows)


def punctuality(client: goulot.Client) -> None:
    random, rows = np.random.default_rng(2), []
    for n, m, limit in ((20, 20, 0.05), (100, 20, 0.5), (2000, 50, 1), (10_000, 100, 20)):
        schedule = solved(client, random.integers(1, 100, (n, m)), limit)
        began = (schedule.history or [])[0].seconds
        rows.append((f"{n}×{m}", limit, began, 1000 * (schedule.solve_seconds - limit)))
    print_table("Time limits", ("size", "limit, s", "heuristics, s", "ms late"), rows)


def kernels(_: goulot.Client) -> None:
    times, sequence, calls = taillard()["ta081"].times, np.arange(100), 200
    in_seconds = times * 60 + np.random.default_rng(3).integers(60, size=times.shape)

    def vector(times: np.ndarray) -> object:
        narrow = narrowed(Line(times), scalar.makespan(times, sequence))
        moves = moves_for(narrow)
        moves.origins[:] = 6 * np.arange(LANES)
        return lambda: scalar.repeat(calls, find_best_moves, narrow, sequence, moves)

    heads, tails = np.zeros((2, 100, 20), np.int64)
    arguments = (times, sequence[:-1], 99, heads, tails)
    plain, *vectors = side_by_side(
        15,
        lambda: scalar.repeat(calls * LANES, scalar.best_insertion, *arguments),
        *map(vector, (times, in_seconds, in_seconds * 10**6 + 1)),
    )
    names = ("scalar", "16-bit lanes", "32-bit lanes (times × 60 + 0-59)", "64-bit lanes")
    rows = [
        (name, calls * LANES / ms / 1000, plain / ms, f"{vectors[0] / ms:.0%}")
        for name, ms in zip(names, (plain, *vectors), strict=True)
    ]
    header = ("kernel", "million reinsertions a second", "× scalar", "of 16-bit")
    print_table("Reinsertion at 100×20", header, rows)


def beside_cp_sat(client: goulot.Client) -> None:
    if not find_spec("pyjobshop"):
        print("\nCP-SAT: skipped; pip install '.[benchmarks]'")
        return
    from benchmarks.cp_sat import makespan

    rows = []
    for instance in map(taillard().__getitem__, ("ta011", "ta021", "ta051", "ta081")):
        theirs = makespan(instance.times, seconds=10)
        above = instance.percent_above_best(theirs) if theirs else "no schedule"
        ours = score(client, instance, 2)[0]
        rows.append((instance.name, instance.size, ours, above))
    header = ("instance", "size", "`optimize`, 2 s", "CP-SAT, 10 s")
    print_table("% above best known", header, rows)


def plot(client: goulot.Client) -> None:
    if not find_spec("matplotlib"):
        print("\nPlot: skipped; pip install '.[benchmarks]'")
        return
    from benchmarks.plot import quality_over_time

    sizes = ("50×20", "100×20", "200×20", "500×20")
    runs = {i: solved(client, i.times, 2) for i in taillard().values() if i.size in sizes}
    quality_over_time(runs, {size: PEER[size][0] for size in sizes})


PARTS = {
    "taillard": on_taillard,
    "vrf": on_vrf,
    "shapes": on_other_shapes,
    "limits": punctuality,
    "kernels": kernels,
    "cp-sat": beside_cp_sat,
    "plot": plot,
}

if __name__ == "__main__":
    with serving() as server, goulot.Client(server.url) as connected:
        for part in sys.argv[1:] or PARTS:
            PARTS[part](connected)
