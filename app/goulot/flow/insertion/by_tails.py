"""Taillard's heads and tails, with changeovers and releases: all positions in O(nm)."""

import numpy as np

from goulot.compiling.jit import inner_kernel, lean_kernel
from goulot.flow.insertion.workspace import Workspace, remember
from goulot.flow.line.rules import Rules
from goulot.shop.arrays import FOREVER, Ints, Permutation
from goulot.shop.changeovers import NONE_ROW, changeover_row
from goulot.shop.timing.operation import FREE


@lean_kernel
def insert_by_tails(
    times: Ints, rules: Rules, sequence: Permutation, job: int, space: Workspace
) -> tuple[int, float]:
    """The best position and its makespan. To explore, the one with most slack wins a tie."""
    n, m = len(sequence), times.shape[1]
    _fill_heads(times, rules, sequence, space)
    _fill_tails(times, rules, sequence[::-1], space)
    changeovers, family, own = rules.changeovers, rules.families[job, 0], times[job]
    least, least_paths, where = FOREVER, 0, 0
    for i in range(n + 1):
        row = _row_into(rules, sequence, i, job, space)
        before = changeovers.times[row] if i else space.front[0]
        row = NONE_ROW
        if i < n:
            row = changeover_row(changeovers, family, rules.families[sequence[i], 0])
        heads, after, tails = space.fronts[i, FREE], changeovers.times[row], space.tails[n - i]
        end, makespan, paths = rules.releases[job], tails[m], 0
        for k in range(np.uint64(m)):
            end = max(end, heads[k] + before[k]) + own[k]
            path = end + after[k] + tails[k]
            makespan, paths = max(makespan, path), paths + path
            if makespan > least:
                break
        if makespan < least or (space.explores and makespan == least and paths < least_paths):
            least, least_paths, where = makespan, paths, i
    return where, float(least)


@inner_kernel
def _row_into(rules: Rules, sequence: Permutation, i: int, job: int, space: Workspace) -> int:
    """For `job` at position i. At the start each machine has its own family, and so no one row
    fits: that case fills `space.front[0]`."""
    changeovers, family = rules.changeovers, rules.families[job, 0]
    if i:
        return changeover_row(changeovers, rules.families[sequence[i - 1], 0], family)
    for k, before in enumerate(rules.initial_families):
        space.front[0, k] = changeovers.times[changeover_row(changeovers, before, family), k]
    return NONE_ROW


@inner_kernel
def _fill_heads(times: Ints, rules: Rules, sequence: Permutation, space: Workspace) -> None:
    for i in range(remember(space.timed, sequence), len(sequence)):
        job = sequence[i]
        row, own = _row_into(rules, sequence, i, job, space), times[job]
        before = rules.changeovers.times[row] if i else space.front[0]
        heads, next_heads = space.fronts[i, FREE], space.fronts[i + 1, FREE]
        end = rules.releases[job]
        for k in range(np.uint64(len(own))):
            end = next_heads[k] = max(end, heads[k] + before[k]) + own[k]


@inner_kernel
def _fill_tails(times: Ints, rules: Rules, backwards: Permutation, space: Workspace) -> None:
    m = times.shape[1]
    for i in range(remember(space.tailed, backwards), len(backwards)):
        job, row = backwards[i], NONE_ROW
        if i:
            following = rules.families[backwards[i - 1], 0]
            row = changeover_row(rules.changeovers, rules.families[job, 0], following)
        after, own = rules.changeovers.times[row], times[job]
        tails, next_tails, tail = space.tails[i], space.tails[i + 1], 0
        for step in range(m):
            k = np.uint64(m - 1 - step)
            tail = next_tails[k] = max(tail, tails[k] + after[k]) + own[k]
        next_tails[m] = max(tails[m], rules.releases[job] + tail)
