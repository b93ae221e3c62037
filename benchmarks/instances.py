"""Benchmark instances. Taillard's are regenerated; other sets are read from a data folder."""

import csv
import json
import math
import os
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

HERE = Path(__file__).parent
DATA = Path(os.environ.get("BENCHMARK_DATA") or HERE.parents[1] / "shared" / "data")
PLANTS = DATA.parent / "plants"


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


def from_data(folder: str, pattern: str = "{}.txt") -> Iterator[tuple[dict[str, str], np.ndarray]]:
    """Each row of a set's table of bounds, with the numbers in its file."""
    for row in read_table(DATA / "bounds" / f"{folder}.csv"):
        path = DATA / folder / pattern.format(row["instance"])
        if path.exists():
            yield row, np.array(path.read_text().split(), np.int64)


def large_vrf() -> list[Instance]:
    return [
        Instance(row["instance"], numbers[3::2].reshape(numbers[:2]), int(row["best_known"]))
        for row, numbers in from_data("vrf", "{}_Gap.txt")
        if numbers[0] >= 100
    ]


def job_correlated(random: np.random.Generator, shape: tuple[int, int]) -> np.ndarray:
    """A job that is long on one machine is long on all, as when orders differ in quantity."""
    sizes = random.uniform(10, 90, (shape[0], 1))
    return (sizes * random.uniform(0.8, 1.2, shape)).round().astype(np.int64)


def log_normal(
    random: np.random.Generator, shape: tuple[int, int], mean: float, variance: float, *, slow: bool
) -> np.ndarray:
    """Han and Dejax's instances, rounded to integers. With `slow`, one machine is a bottleneck."""
    sigma_squared = math.log(1 + variance / mean**2)
    times = random.lognormal(math.log(mean) - sigma_squared / 2, math.sqrt(sigma_squared), shape)
    if slow:
        times[:, random.integers(shape[1])] *= random.choice([1.5, 2, 2.5, 3])
    return times.round().astype(np.int64)


@dataclass(frozen=True, eq=False)
class Hybrid(Instance):
    """With identical units at each machine."""

    counts: list[int]

    @property
    def problem(self) -> dict[str, object]:
        machines = [{"id": f"M{k + 1}", "count": count} for k, count in enumerate(self.counts)]
        return {"processing_times": self.times.tolist(), "machines": machines}


def hybrid() -> list[Hybrid]:
    found = []
    for row, numbers in from_data("hybrid"):
        (n, m), name, best = numbers[:2], row["instance"], int(row["best_known"])
        found.append(
            Hybrid(name, numbers[2 + m :].reshape(m, n).T, best, numbers[2 : 2 + m].tolist())
        )
    return found


@dataclass(frozen=True, eq=False)
class Plant:
    name: str
    problem: dict[str, Any]
    references: dict[str, float]
    """A good value for each objective."""


def plants() -> list[Plant]:
    """Ten made-up plants with families, skips, changeovers, due dates and two calendars."""
    references: dict[str, dict[str, float]] = {}
    for row in read_table(PLANTS / "references.csv"):
        references.setdefault(row["plant"], {})[row["objective"]] = float(row["reference"])
    return [
        Plant(name, json.loads((PLANTS / f"{name}.json").read_text("utf-8")), values)
        for name, values in references.items()
    ]
