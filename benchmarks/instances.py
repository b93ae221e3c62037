"""Benchmark instances. Taillard's are regenerated; other sets are read from a data folder."""

import csv
import math
import os
from dataclasses import dataclass
from pathlib import Path

import numpy as np

HERE = Path(__file__).parent
DATA = Path(os.environ.get("BENCHMARK_DATA") or HERE.parents[1] / "shared" / "data")


@dataclass(frozen=True, eq=False)
class Instance:
    name: str
    times: np.ndarray
    best_known: int

    @property
    def size(self) -> str:
        return "{}×{}".format(*self.times.shape)

    def percent_above_best(self, value: float) -> float:
        return 100 * (value - self.best_known) / self.best_known


def read_table(path: Path) -> list[dict[str, str]]:
    lines = path.read_text(encoding="utf-8").splitlines()
    return list(csv.DictReader(line for line in lines if not line.startswith("#")))


def taillard() -> dict[str, Instance]:
    return {
        row["instance"]: Instance(
            row["instance"],
            _taillard_times(int(row["jobs"]), int(row["machines"]), int(row["seed"])),
            int(row["best_known"]),
        )
        for row in read_table(HERE / "taillard.csv")
    }


def _taillard_times(jobs: int, machines: int, seed: int) -> np.ndarray:
    times = []
    for _ in range(jobs * machines):
        seed = seed * 16807 % 2147483647
        times.append(1 + seed * 99 // 2147483647)
    return np.array(times).reshape(machines, jobs).T.copy()


def log_normal(
    random: np.random.Generator, shape: tuple[int, int], mean: float, variance: float, *, slow: bool
) -> np.ndarray:
    """Han and Dejax's instances, rounded to integers. With `slow`, one machine is a bottleneck."""
    sigma_squared = math.log(1 + variance / mean**2)
    times = random.lognormal(math.log(mean) - sigma_squared / 2, math.sqrt(sigma_squared), shape)
    if slow:
        times[:, random.integers(shape[1])] *= random.choice([1.5, 2, 2.5, 3])
    return times.round().astype(np.int64)
