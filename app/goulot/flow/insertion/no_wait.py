"""On a line without waits a job is a rigid block, and the makespan adds up over neighbours."""

import numpy as np

from goulot.interruption import while_there_is_time
from goulot.shop.arrays import Ints, Permutation


class Delays:
    """From one job's start to that of the next. One more job, of no length, opens and closes the
    sequence, so the makespan is the length of a tour (Wismer 1972)."""

    def __init__(self, times: Ints) -> None:
        times = np.vstack([times, 0 * times[:1]])
        self._ends = np.ascontiguousarray(times.cumsum(axis=1).T)
        self._starts = self._ends - times.T

    def after(self, job: int) -> Ints:
        return np.asarray((self._ends[:, job, None] - self._starts).max(axis=0))

    def before(self, job: int) -> Ints:
        return np.asarray((self._ends - self._starts[:, job, None]).max(axis=0))


def insert_all(times: Ints, order: Permutation) -> Permutation:
    """Insert the jobs of `order` in turn, each at the earliest position of least makespan."""
    delays, tour, legs = Delays(times), np.full(2, len(times)), np.zeros(1, np.int64)
    for job in while_there_is_time(order.tolist()):
        there, on = delays.before(job)[tour[:-1]], delays.after(job)[tour[1:]]
        i = int((there + on - legs).argmin())
        tour, legs = np.insert(tour, i + 1, job), np.r_[legs[:i], there[i], on[i], legs[i + 1 :]]
    return np.append(tour[1:-1], order[len(tour) - 2 :])
