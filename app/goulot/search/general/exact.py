"""Branch and bound for a real line of few jobs, by appending one job at a time."""

from typing import NamedTuple

import numpy as np

from goulot.jit import inner_kernel, lean_kernel
from goulot.line.arrays import Floats, Ints, Permutation
from goulot.line.model import Line
from goulot.line.operation import FAMILY, FREE, first_front, run_job
from goulot.line.rules import MAKESPAN, NO_FAMILY, Rules, charge
from goulot.vector.lanes import Array, record


class Tree(NamedTuple):
    state: Array
    path: Permutation
    """The placed jobs, then the open ones."""
    best: Permutation
    tried: Ints
    """[depth]: the place in `path` from which the last child's job was swapped."""
    fronts: Ints
    costs: Floats
    scratch: Ints


def tree_for(line: Line, sequence: Permutation, cutoff: int) -> Tree:
    """The search is over when its depth falls below 0."""
    n, front = line.jobs, first_front(line.rules)
    state = record(depth=np.int64, cutoff=np.float64)
    state[0] = (0, cutoff)
    fronts, tried = np.tile(front, (n + 1, 1, 1)), np.full(n + 1, -1)
    return Tree(
        state, sequence.copy(), sequence.copy(), tried, fronts, np.zeros(n + 1), fronts[:2].copy()
    )


@lean_kernel
def explore(times: Ints, rules: Rules, tree: Tree, budget: int) -> int:
    """Lower the cutoff to each better sequence met. Return the work, in vector steps."""
    state, path, (n, m), work = tree.state[0], tree.path, times.shape, 0
    while work < budget and state.depth >= 0:
        depth, place = state.depth, tree.tried[state.depth]
        if place >= 0:
            path[depth], path[place] = path[place], path[depth]
        place = tree.tried[depth] = max(place + 1, depth)
        if place == n:
            state.depth -= 1
            continue
        path[depth], path[place] = path[place], path[depth]
        end = run_job(times, rules, path[depth], tree.fronts[depth], tree.fronts[depth + 1])
        tree.costs[depth + 1] = charge(rules, tree.costs[depth], path[depth], end)
        work += 2 * (n - depth) * m
        if _bound(times, rules, tree, depth + 1) >= state.cutoff:
            continue
        if depth + 1 < n:
            state.depth, tree.tried[depth + 1] = depth + 1, -1
        else:
            state.cutoff = tree.costs[n]
            for i in range(n):
                tree.best[i] = path[i]
    return work


@inner_kernel
def _bound(times: Ints, rules: Rules, tree: Tree, placed: int) -> float:
    """As if each open job came next, with no changeover. And each machine has its work to do."""
    bound, front, relaxed = tree.costs[placed], tree.fronts[placed], tree.scratch[0]
    for k in range(times.shape[1]):
        for row in range(len(front)):
            relaxed[row, k] = NO_FAMILY if row == FAMILY else front[row, k]
        if rules.objective == MAKESPAN:
            work = 0
            for job in tree.path[placed:]:
                work += times[job, k]
            bound = max(bound, front[FREE, k] + work if work else 0)
    for job in tree.path[placed:]:
        bound = charge(rules, bound, job, run_job(times, rules, job, relaxed, tree.scratch[1]))
    return float(bound)
