"""Sequences for the sweeps to start from. They move a job only a few places at a time, so the
rough shape of the plan must be right already."""

import numpy as np

from goulot.flow.bounds.alone import alone
from goulot.flow.line.model import Line
from goulot.shop.arrays import Floats, Permutation, ascending

_EDGE_JOBS = 1.3, 3.0
"""For each unit of the tightest machines, between so many jobs are chosen for either end."""
_NOISE = 0.25
"""The noise, in mean times, on the jobs' slopes and on their times around the tight machines."""


class Starts:
    """Palmer's order, between jobs that reach the tightest machines soonest and leave them last."""

    def __init__(self, line: Line) -> None:
        each, visits, counts = alone(line), line.rules.visits, line.counts
        self._counts, self._mean_time = counts, max(float(line.shortest[visits].mean()), 1)
        self._heads, self._tails = each.arrivals.astype(float), each.tails.astype(float)
        self._releases = line.rules.releases
        among_first = np.arange(line.jobs)[:, None] < counts
        waits = np.sort(self._heads, axis=0) + np.sort(self._tails, axis=0)
        self._tightness = (line.shortest.sum(axis=0) + (waits * among_first).sum(axis=0)) / counts
        places = np.linspace(1, -1, line.machines)
        self._slopes = line.work @ places / line.work_per_tick * counts.mean()

    def draw(self, random: np.random.Generator, variety: float) -> Permutation:
        """With a variety of 0, the machines and the jobs are judged without noise."""

        def noise(size: int) -> Floats:
            return variety * random.normal(size=size)

        slack = (self._tightness.max() - self._tightness) / self._mean_time
        weights = np.exp(noise(len(slack)) - slack)
        weights /= weights.sum()
        jobs = len(self._slopes)
        count = min(round(random.uniform(*_EDGE_JOBS) * float(weights @ self._counts)), jobs // 3)
        keys = self._slopes + _NOISE * self._mean_time * noise(jobs)
        scores = [
            times @ weights + _NOISE * self._mean_time * noise(jobs)
            for times in (self._heads, self._tails)
        ]
        ends: tuple[list[int], list[int]] = [], []
        first = random.integers(2)
        for turn in range(first, first + 2 * count):
            job = int(scores[turn % 2].argmin())
            ends[turn % 2].append(job)
            scores[0][job] = scores[1][job] = np.inf
        order = ascending(keys)
        middle = order[np.isfinite(scores[0][order])]
        sequence = np.r_[ends[0], middle, ends[1][::-1]].astype(np.int64)
        return self._not_before_release(sequence)

    def _not_before_release(self, sequence: Permutation) -> Permutation:
        turns = np.linspace(0, self._tightness.max(), len(sequence))
        return sequence[ascending(np.maximum(turns, self._releases[sequence]))]
