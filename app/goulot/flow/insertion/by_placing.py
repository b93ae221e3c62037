"""Insertion with units, buffers or waits: place the rest of the sequence, job by job."""

import numpy as np

from goulot.compiling.jit import inner_kernel, kernel
from goulot.flow.line.rules import Rules, charge
from goulot.flow.line.timing.passage import Passage, extra_work_left, take_extra_work
from goulot.flow.line.timing.placing import place_job
from goulot.flow.line.timing.steps import ANY_UNIT, copy_front
from goulot.shop.arrays import FOREVER, Ints, Permutation


@kernel
def insert_by_placing(
    times: Ints,
    rules: Rules,
    ahead: Ints,
    passage: Passage,
    sequence: Permutation,
    job: int,
    first: int,
) -> int:
    """The earliest best position from `first` on. It uses up `ahead`, the line's first front."""
    pins, front = np.full(len(rules.transfers), ANY_UNIT), ahead.copy()
    cost_ahead, least, best = 0.0, np.inf, len(sequence)
    take_extra_work(passage)
    for position in range(len(sequence) + 1):
        copy_front(ahead, front)
        cost = cost_ahead if position >= first else np.inf
        for i in range(position - 1, len(sequence)):
            if cost >= least:
                break
            other = job if i < position else sequence[i]
            end, _ = place_job(times, rules, other, front, pins, passage)
            cost = _charge(rules, cost, other, end)
        if cost < least:
            least, best = cost, position
        for other in sequence[position : position + 1]:
            end, _ = place_job(times, rules, other, ahead, pins, passage)
            cost_ahead = _charge(rules, cost_ahead, other, end)
        if extra_work_left(passage) < 0:
            break
    return best


@inner_kernel
def _charge(rules: Rules, cost: float, job: int, end: int) -> float:
    """A job that does not fit the horizon is never free, even if it has no due date."""
    return charge(rules, cost, job, end) + (FOREVER if end > rules.horizon else 0)
