"""Reruns Tables I-IV of Han and Dejax (1990): PHD against CDS on log-normal instances."""

from itertools import product
from typing import NamedTuple

import numpy as np

import goulot
from benchmarks.instances import log_normal
from benchmarks.report import print_table

BINS = ("CDS by over 2 %", "CDS by up to 2 %", "equal", "PHD by up to 2 %", "PHD by over 2 %")
INSTANCES_PER_SIZE = 50
SMALL = list(product((5, 7, 10), (6, 10, 15)))
LARGE = [*product((7, 10, 15, 20), (10, 15, 20)), *product((25, 30), (30, 40, 50))]


class Table(NamedTuple):
    name: str
    mean: float
    variance: float
    has_bottleneck: bool
    paper_totals: tuple[int, ...]


TABLES = (
    Table("I", 20, 40, False, (86, 164, 92, 76, 32)),
    Table("II", 20, 25, True, (5, 116, 321, 424, 34)),
    Table("III", 30, 35, True, (2, 101, 313, 482, 2)),
    Table("IV", 40, 25, True, (0, 104, 321, 473, 2)),
)


def bin_of(times: np.ndarray, pivots: str) -> int:
    schedule = goulot.solve(times, portfolio=["phd", "cds"], phd_pivots=pivots, include_gantt=False)
    phd, cds = (candidate.makespan for candidate in schedule.candidates)
    indicator = 100 * (cds - phd) / min(cds, phd)
    return (indicator >= -2) + (indicator >= 0) + (indicator > 0) + (indicator > 2)


def main() -> None:
    random = np.random.default_rng(1990)
    totals = []
    for table in TABLES:
        pivots = "above_average" if table.has_bottleneck else "all"
        rows = []
        for m, n in LARGE if table.has_bottleneck else SMALL:
            instances = (
                log_normal(random, (n, m), table.mean, table.variance, slow=table.has_bottleneck)
                for _ in range(INSTANCES_PER_SIZE)
            )
            rows.append((m, n, *np.bincount([bin_of(t, pivots) for t in instances], minlength=5)))
        print_table(f"Table {table.name}", ("m", "n", *BINS), rows)
        pairs = zip(np.sum(rows, axis=0)[2:], table.paper_totals, strict=True)
        totals.append((table.name, *(f"{ours} ({paper})" for ours, paper in pairs)))
    print_table("Totals, with the paper's in brackets", ("table", *BINS), totals)


if __name__ == "__main__":
    main()
