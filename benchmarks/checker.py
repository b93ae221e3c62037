"""Checks plans against their times. It shares nothing with the product."""

from itertools import pairwise

import numpy as np

import goulot


def makespan_of(times: np.ndarray, counts: list[int], schedule: goulot.Schedule) -> float:
    """Every operation is there once with its time, and overlaps no other of its job or unit."""
    spans: dict[tuple[str, str], list[tuple[float, float, int]]] = {}
    for each in schedule.operations or ():
        job, k = int(each.job[1:]) - 1, int(each.machine[1:]) - 1
        assert each.start >= 0
        assert each.end - each.start == times[job, k]
        assert each.unit in [f"{each.machine}/{number + 1}" for number in range(counts[k])]
        for owner in (("job", each.job), ("unit", each.unit)):
            spans.setdefault(owner, []).append((each.start, each.end, k))
    for (kind, _), own in spans.items():
        own.sort()
        assert all(earlier[1] <= later[0] for earlier, later in pairwise(own))
        assert kind == "unit" or [k for *_, k in own] == list(range(len(counts)))
    assert sum(kind == "job" for kind, _ in spans) == len(times)
    return max(end for own in spans.values() for _, end, _ in own)


def blocking_makespan(times: np.ndarray, order: list[int]) -> int:
    freed = [0] * (times.shape[1] + 1)
    for job in order:
        now = freed[0]
        for k, time in enumerate(times[job].tolist()):
            now = freed[k] = max(now + time, freed[k + 1])
    return freed[-2]


def no_wait_makespan(times: np.ndarray, order: list[int]) -> int:
    ends = np.zeros(times.shape[1], np.int64)
    for job in order:
        through = times[job].cumsum()
        ends = (ends - through + times[job]).max() + through
    return int(ends[-1])
