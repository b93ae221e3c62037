"""Seeded plants of many shapes, for which no constant of the search was tuned on a reference."""

from dataclasses import dataclass
from itertools import permutations
from typing import Any

import numpy as np

WEEKDAYS = ["mon", "tue", "wed", "thu", "fri"]
_ELAPSED_PER_WORKING_MINUTE = 168 / 80


@dataclass(frozen=True)
class Shape:
    jobs: int
    machines: int
    families: int = 0
    """With none, the line has no changeovers."""
    most_units: int = 1
    unequal_units: bool = False
    releases: bool = False
    holds: bool = False
    """Small buffers, a waiting limit, and loads that cannot pause."""
    uneven: bool = False
    """Machines whose loads differ up to threefold, as in the reference plants."""

    def __str__(self) -> str:
        traits = [
            f"{self.families} families" * bool(self.families),
            f"up to {self.most_units} {'unequal ' * self.unequal_units}units"
            * (self.most_units > 1),
            "releases" * self.releases,
            "buffers" * self.holds,
            "uneven loads" * self.uneven,
        ]
        return ", ".join([f"{self.jobs}×{self.machines}", *filter(None, traits)])


def generate(shape: Shape, seed: int) -> dict[str, Any]:
    """Two shifts on weekdays, and one machine on a shorter day. A family's jobs are alike."""
    random, n, m = np.random.default_rng(seed), shape.jobs, shape.machines
    counts = random.integers(1, shape.most_units + 1, m)
    families = random.integers(shape.families or n, size=n)
    usual = random.uniform(10, 60, (shape.families or n, m)) * counts
    if shape.uneven:
        usual *= random.uniform(0.5, 1.5, m)
    times = (usual[families] * random.uniform(0.5, 1.5, (n, 1))).round().astype(int)
    times[:, 1:] *= random.random((n, m - 1)) > 0.1
    span = _ELAPSED_PER_WORKING_MINUTE * (times.sum(axis=0) / counts).max()

    machines = [_machine(f"M{k + 1}", int(counts[k]), shape, random) for k in range(m)]
    machines[random.integers(m)]["calendar"] = _calendar("18:00")
    if shape.holds:
        for machine in machines[:-1:2]:
            machine["buffer"] = int(random.integers(4))
        machines[1] |= {"max_wait": 120, "on_break": "avoid"}
        machines[-1]["on_break"] = "continue"
    jobs = []
    for j, row in enumerate(times.tolist()):
        release = int(random.uniform(0, 0.6 * span)) * shape.releases
        due = int(release + 2 * sum(row) + random.uniform(0, span * (0.6 - 0.35 * shape.releases)))
        job = {"id": f"W{j + 1}", "processing_times": row, "release": release, "due": due}
        job["family"] = f"F{families[j]}"
        job["skips"] = [machines[k]["id"] for k in range(m) if not row[k]]
        job["operations"] = [
            {
                "machine": machine["id"],
                "eligible_units": [unit["id"] for unit in machine["units"][1:]],
            }
            for machine, time in zip(machines, row, strict=True)
            if time and len(machine.get("units", ())) > 1 and random.random() < 0.2
        ]
        jobs.append(job)
    line = {
        "start": "2027-03-01T06:00",
        "time_zone": "Europe/Paris",
        "calendar": _calendar("22:00"),
    }
    return line | {"machines": machines, "jobs": jobs}


def _machine(name: str, count: int, shape: Shape, random: np.random.Generator) -> dict[str, Any]:
    machine: dict[str, Any] = {"id": name}
    if shape.unequal_units:
        factors = random.choice([0.8, 1, 1.5], count).tolist()
        machine["units"] = [{"id": f"{name}.{u}", "time_factor": f} for u, f in enumerate(factors)]
    elif count > 1:
        machine["count"] = count
    if shape.families and (name == "M1" or random.random() < 0.4):
        machine["changeovers"] = [
            {"from_family": f"F{a}", "to_family": f"F{b}", "time": 5 * int(random.integers(2, 13))}
            for a, b in permutations(range(shape.families), 2)
        ]
    return machine


def _calendar(end: str) -> dict[str, Any]:
    return {"shifts": [{"days": WEEKDAYS, "start": "06:00", "end": end}]}
