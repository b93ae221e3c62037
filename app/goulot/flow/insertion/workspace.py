"""The working memory of an insertion. What the last call timed is kept for the next one."""

from typing import NamedTuple

import numpy as np

from goulot.compiling.jit import inner_kernel
from goulot.compiling.references import by_reference
from goulot.compiling.vector.lanes import LANES
from goulot.compiling.vector.memory import aligned_zeros
from goulot.flow.line.in_force import CLASSIC, SUMS, Rule
from goulot.flow.line.model import Line
from goulot.shop.arrays import Floats, Ints, Permutation
from goulot.shop.timing.operation import first_front

BY_TAILS = CLASSIC | Rule.RELEASES | Rule.CHANGEOVERS
_BARE = CLASSIC | SUMS | Rule.RELEASES | Rule.TRANSFERS
_MONOTONE = _BARE | Rule.SKIPS | Rule.BREAKS | Rule.UNBROKEN


@by_reference
class Workspace(NamedTuple):
    by_tails: bool
    bare: bool
    """Whether every operation just follows the one before it, for a fixed time."""
    monotone: bool
    """One more job never lets another end sooner. Changeovers can break that."""
    explores: bool
    """Whether ties go to a promising or random position, and not to the earliest."""
    timed: Permutation
    """The jobs behind `fronts`, followed by −1."""
    fronts: Ints
    """[position, row, machine]: before the job at that position."""
    costs: Floats
    """[position]: the objective of the jobs before it."""
    tailed: Permutation
    """The jobs behind `tails`, last job first, followed by −1."""
    tails: Ints
    """[jobs from the end, machine]. One more column has the longest path from a release."""
    front: Ints
    free: Floats
    """[machine, lane]"""
    lane_costs: Floats
    cursors: Ints
    """[machine]: an interval of its hours near the lanes' times."""
    follows_job: Ints
    """[machine]: a bit for each lane in which the inserted job was the last one there."""


def workspace_for(line: Line, *, explores: bool) -> Workspace:
    n, m = line.times.shape
    fronts = np.zeros((n + 1, 3, m), np.int64)
    fronts[0] = first_front(line.rules)
    return Workspace(
        by_tails=line.keeps_to(BY_TAILS),
        bare=line.keeps_to(_BARE),
        monotone=line.keeps_to(_MONOTONE),
        explores=explores,
        timed=np.full(n + 1, -1),
        fronts=fronts,
        costs=np.zeros(n + 1),
        tailed=np.full(n + 1, -1),
        tails=np.zeros((n + 1, m + 1), np.int64),
        front=fronts[0].copy(),
        free=aligned_zeros((m, LANES), np.float64),
        lane_costs=aligned_zeros((LANES,), np.float64),
        cursors=np.zeros(m, np.int64),
        follows_job=np.zeros(m, np.int64),
    )


@inner_kernel
def remember(known: Permutation, sequence: Permutation) -> int:
    """Make `known` this sequence. Return how many of its first jobs were there already."""
    same = 0
    while same < len(sequence) and known[same] == sequence[same]:
        same += 1
    for i in range(same, len(sequence)):
        known[i] = sequence[i]
    known[len(sequence)] = -1
    return same
