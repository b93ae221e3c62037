"""Requests that ask for work or answers out of all proportion: `python -m benchmarks.runaways`.

Each goes to a fresh server, so that its peak memory is its own. What a request takes beyond its
`solve_seconds` is the time for reading it and for writing the answer.
"""

import json
from collections.abc import Iterator
from pathlib import Path
from time import perf_counter
from typing import Any

import numpy as np

import goulot
from benchmarks.report import print_table, side_by_side
from benchmarks.server import serving

Json = dict[str, Any]

_NIGHT_UNIT = Path(__file__).parents[1] / "tests/service/faults/night_unit.json"
_DAYS = ["mon", "tue", "wed", "thu", "fri"]
_DATED = {"start": "2027-03-01T06:00", "time_zone": "Europe/Paris"}
_SHIFTS = _DATED | {"calendar": {"shifts": [{"days": _DAYS, "start": "06:00", "end": "22:00"}]}}


def _times(jobs: int, machines: int) -> list[list[int]]:
    return np.random.default_rng(0).integers(1, 100, (jobs, machines)).tolist()


def _line(jobs: int, machines: int, **each_machine: object) -> Json:
    listed = [{"id": f"M{k + 1}", **each_machine} for k in range(machines)]
    return {"processing_times": _times(jobs, machines), "machines": listed}


def _search(problem: Json, seconds: float) -> Json:
    options = {"method": "optimize", "time_limit_seconds": seconds, "include_gantt": False}
    return {"problem": problem} | options


def many_families(families: int = 2900, machines: int = 50) -> Json:
    """Each machine lists the changeovers from some of the families to the next."""
    problem = _line(families, machines, default_changeover_time=20)
    for k, machine in enumerate(problem["machines"]):
        machine["changeovers"] = [
            {"from_family": f"J{j + 1}", "to_family": f"J{(j + 1) % families + 1}", "time": 5}
            for j in range(k, families, machines)
        ]
    return problem


def many_downtimes(downtimes: int = 5000) -> Json:
    """Each of the 100 units has all of its machine's."""
    listed = [{"start": 100 * number, "end": 100 * number + 7} for number in range(downtimes)]
    return _line(200, 1, count=100, downtimes=listed)


def late_release(units: int, shifts: list[Json]) -> Json:
    job = {"id": "A", "processing_times": [5], "release": 2_500_000}
    problem = {"calendar": {"shifts": shifts}, "machines": [{"id": "M", "count": units}]}
    return {"problem": _DATED | problem | {"jobs": [job]}}


def one_minute_shifts() -> list[Json]:
    starts = (divmod(14 * number, 60) for number in range(100))
    return [
        {"days": _DAYS, "start": f"{hour:02}:{minute:02}", "end": f"{hour:02}:{minute + 1:02}"}
        for hour, minute in starts
    ]


def schedule_with_attributes() -> Json:
    """Four jobs with 100 kB of attributes each, and 400 bars."""
    attributes = [{"name": f"note {number}", "value": "x" * 1000} for number in range(100)]
    jobs = [
        {"id": f"J{j}", "processing_times": times, "attributes": attributes}
        for j, times in enumerate(_times(4, 100))
    ]
    return json.loads(goulot.solve({"jobs": jobs}).to_json())


def _cases() -> Iterator[tuple[str, str, Json]]:
    solve, holds = "/v1/solve", _line(1000, 10, count=3, buffer=2, max_wait=120) | _SHIFTS
    yield "1,000×10 with 3 units, buffers, waits and shifts", solve, _search(holds, 0.1)
    yield "2,900 families on 50 machines", solve, _search(many_families(), 1)
    yield "5,000 downtimes on 100 units", solve, _search(many_downtimes(), 1)
    buffers = {"problem": _line(2000, 10, buffer=2), "time_limit_seconds": 1}
    yield "Bottlenecks of 2,000×10 with buffers", "/v1/bottlenecks", buffers
    yield (
        "A bare matrix of 10,000×100",
        solve,
        _search({"processing_times": _times(10_000, 100)}, 1),
    )
    shifts = _SHIFTS["calendar"]["shifts"]
    yield "One late release on 100 units with shifts", solve, late_release(100, shifts)
    yield (
        "The same, 100 one-minute shifts on 50 units",
        solve,
        late_release(50, one_minute_shifts()),
    )
    yield (
        "CSV of 400 bars with 100 kB of attributes",
        "/v1/export?format=csv",
        schedule_with_attributes(),
    )


def _measure(name: str, route: str, request: Json) -> list[object]:
    body, headers = json.dumps(request), {"Content-Type": "application/json"}
    with serving() as server:
        began = perf_counter()
        response = server.http.post(route, content=body, headers=headers)
        seconds, megabytes = perf_counter() - began, round(server.megabytes())
    answer = response.json() if "json" in response.headers["Content-Type"] else {}
    result = answer.get("code") or f"{len(response.content) / 10**6:.1f} MB"
    limit, solving = request.get("time_limit_seconds", ""), answer.get("solve_seconds", "")
    return [name, result, limit, solving, seconds, megabytes]


def _night_unit() -> list[object]:
    request, without = (json.loads(_NIGHT_UNIT.read_bytes()) for _ in range(2))
    del without["problem"]["machines"][0]["max_wait"]
    with serving() as server:

        def solve(body: Json) -> None:
            server.http.post("/v1/solve", json=body).raise_for_status()

        held, free = side_by_side(9, lambda: solve(request), lambda: solve(without))
    return [held, free, held / free]


if __name__ == "__main__":
    header = ["request", "answer", "limit, s", "solve_seconds", "in all, s", "peak MB"]
    print_table("Requests out of proportion", header, (_measure(*case) for case in _cases()))
    header = ["with max_wait, ms", "without, ms", "ratio"]
    print_table("100 jobs, and a unit that works only at night", header, [_night_unit()])
