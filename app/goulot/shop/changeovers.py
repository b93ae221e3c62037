"""The time that a machine needs between two families."""

from typing import NamedTuple

import numpy as np

from goulot.compiling.jit import inner_kernel
from goulot.compiling.references import by_reference
from goulot.compiling.vector.intrinsics import index
from goulot.shop.arrays import Flags, Ints

NO_FAMILY = -1
NONE_ROW, DEFAULT_ROW = 0, 1
"""The rows of `Changeovers.times` for no changeover, and for a pair that no machine lists."""


@by_reference
class Changeovers(NamedTuple):
    """The families that some machine lists a time for have the lowest numbers. There may be
    thousands of others, which take the default time and need no entry."""

    rows: Ints
    """[from, to] for the listed families: a row of `times`."""
    times: Ints
    """[row, machine]"""
    used: Flags
    """[machine]: whether it may have any changeover that takes time."""


def no_changeovers(machines: int) -> Changeovers:
    times = np.zeros((DEFAULT_ROW + 1, machines), np.int64)
    return Changeovers(np.zeros((0, 0), np.int64), times, np.zeros(machines, np.bool_))


def changeover_rows(changeovers: Changeovers, before: Ints, after: Ints) -> Ints:
    """`changeover_row` for arrays of families."""
    rows, is_listed = (
        np.where(before == after, NONE_ROW, DEFAULT_ROW),
        np.maximum(before, after) < len(changeovers.rows),
    )
    rows[is_listed] = changeovers.rows[before[is_listed], after[is_listed]]
    return rows


@inner_kernel
def changeover_row(changeovers: Changeovers, before: int, after: int) -> int:
    """The row of `Changeovers.times` for a change from one family to another."""
    if before == NO_FAMILY:
        return NONE_ROW
    if max(before, after) < len(changeovers.rows):
        return int(changeovers.rows[index(before), index(after)])
    return NONE_ROW if before == after else DEFAULT_ROW
