"""Insertion on a line with several units: place the rest of the sequence, job by job."""

import numpy as np

from goulot.jit import kernel
from goulot.line.arrays import Ints, Permutation
from goulot.line.operation import ANY_UNIT, copy_front, place_job
from goulot.line.rules import Rules, charge


@kernel
def insert_by_placing(
    times: Ints, rules: Rules, first_front: Ints, sequence: Permutation, job: int
) -> int:
    """The earliest best position behind the frozen jobs."""
    pins = np.full(len(rules.transfers), ANY_UNIT)
    ahead, front, units = first_front.copy(), first_front.copy(), pins.copy()
    cost_ahead, least, best = 0.0, np.inf, 0
    for position in range(len(sequence) + 1):
        copy_front(ahead, front)
        cost = cost_ahead if position >= len(rules.frozen) else np.inf
        for i in range(position - 1, len(sequence)):
            if cost >= least:
                break
            other = job if i < position else sequence[i]
            cost = charge(rules, cost, other, place_job(times, rules, other, front, pins, units)[0])
        if cost < least:
            least, best = cost, position
        for other in sequence[position : position + 1]:
            end, _ = place_job(times, rules, other, ahead, pins, units)
            cost_ahead = charge(rules, cost_ahead, other, end)
    return best
