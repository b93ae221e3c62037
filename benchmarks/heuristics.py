"""Each heuristic's mean deviation on Taillard's 120 instances, solved over HTTP."""

from statistics import mean

import goulot
from benchmarks.instances import taillard
from benchmarks.report import print_table
from benchmarks.server import serving

# Ruiz and Maroto (2005), against the best-known makespans of that time.
PUBLISHED = {
    "palmer": 10.74,
    "gupta": 17.21,
    "cds": 9.96,
    "ra": 11.58,
    "hundal_rajgopal": 9.69,
    "neh": 3.33,
}
NOT_COMPARED = ("johnson", "optimize", "edd", "forward_beam")


def main() -> None:
    instances = taillard().values()
    rows = []
    with serving() as server, goulot.Client(server.url) as client:
        for name in (m.name for m in client.methods() if m.name not in NOT_COMPARED):
            solved = {i: client.solve(i.times, method=name, include_gantt=False) for i in instances}
            deviation = mean(i.percent_above_best(s.makespan) for i, s in solved.items())
            largest = mean(1000 * s.solve_seconds for i, s in solved.items() if i.size == "500×20")
            rows.append((f"`{name}`", deviation, PUBLISHED.get(name, ""), largest))
    header = ("method", "% above best known", "published", "ms at 500×20")
    print_table("Taillard's 120 instances", header, sorted(rows, key=lambda row: row[1]))


if __name__ == "__main__":
    main()
