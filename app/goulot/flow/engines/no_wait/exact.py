"""Branch and bound on the assignment, lowest bound first (after Carpaneto and Toth 1980).

A tour cannot have all legs of a shorter cycle. So each child bars one of them, and fixes the
ones before it. The lowest open bound holds for every sequence, and rises as the search goes on.
"""

import heapq
from itertools import count
from typing import NamedTuple

import numpy as np

from goulot.flow.engines.no_wait.assignment import BARRED, Assignment, assign, cycles_of
from goulot.flow.line.plan import LinePlan
from goulot.search.worker import CALL, Steps, Worker
from goulot.shop.arrays import Ints

_BYTES_PER_JOB = 25


class _Node(NamedTuple):
    bound: int
    number: int
    found: Assignment
    barred: list[tuple[int, int]]


def sequence_of(tour: Ints) -> LinePlan:
    """The last job stands for the start and the end."""
    return LinePlan.common(np.roll(tour, -int(tour.argmax()))[1:])


def proof(delays: Ints, root: Assignment, worker: Worker) -> Steps:
    """It ends with a proof, or when it has used up the worker's memory."""
    own, jobs, numbers = delays.copy(), np.arange(len(delays)), count()
    nodes = [_Node(int(delays[jobs, root.successors].sum()), next(numbers), root, [])]
    while nodes and len(nodes) < worker.memory / (_BYTES_PER_JOB * len(jobs) + 1000):
        bound, _, parent, barred = heapq.heappop(nodes)
        worker.proved(min(bound, worker.best.value))
        cycles, fixed = cycles_of(parent.successors), parent.fixed.copy()
        if len(cycles) == 1:
            worker.found(sequence_of(np.array(cycles[0])), bound)
        for leg in barred:
            own[leg] = BARRED
        work = CALL + 30 * len(jobs)
        for job in min(([job for job in cycle if not fixed[job]] for cycle in cycles), key=len):
            leg = int(parent.predecessors[job]), job
            child = parent._replace(
                successors=parent.successors.copy(),
                predecessors=parent.predecessors.copy(),
                prices=parent.prices.copy(),
                fixed=fixed.copy(),
            )
            own[leg], child.successors[leg[0]], child.predecessors[job] = BARRED, -1, -1
            work += CALL // 2 + assign(own, child, leg[0])
            if (length := int(own[jobs, child.successors].sum())) < worker.best.value:
                heapq.heappush(nodes, _Node(length, next(numbers), child, [*barred, leg]))
            own[leg], fixed[job] = delays[leg], True
        for leg in barred:
            own[leg] = delays[leg]
        if not nodes:
            worker.proved(worker.best.value)
        yield work
