"""Insertion with units, buffers or waits: place the rest of the sequence, job by job."""

import numpy as np

from goulot.jit import kernel
from goulot.line.arrays import Ints, Permutation
from goulot.line.operation import ANY_UNIT, copy_front
from goulot.line.placing import place_job
from goulot.line.rules import Rules, charge


@kernel
def insert_by_placing(
    times: Ints,
    rules: Rules,
    ahead: Ints,
    passage: Ints,
    sequence: Permutation,
    job: int,
    first: int,
) -> int:
    """The earliest best position from `first` on. It uses up `ahead`, the line's first front."""
    pins, front = np.full(len(rules.transfers), ANY_UNIT), ahead.copy()
    cost_ahead, least, best = 0.0, np.inf, 0
    for position in range(len(sequence) + 1):
        copy_front(ahead, front)
        cost = cost_ahead if position >= first else np.inf
        for i in range(position - 1, len(sequence)):
            if cost >= least:
                break
            other = job if i < position else sequence[i]
            end, _ = place_job(times, rules, other, front, pins, passage)
            cost = charge(rules, cost, other, end)
        if cost < least:
            least, best = cost, position
        for other in sequence[position : position + 1]:
            end, _ = place_job(times, rules, other, ahead, pins, passage)
            cost_ahead = charge(rules, cost_ahead, other, end)
    return best
