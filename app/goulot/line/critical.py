"""The operations that hold up the makespan."""

import numpy as np

from goulot.jit import kernel
from goulot.line.model import Flags, Ints
from goulot.line.timing import Timetable


def critical_operations(table: Timetable) -> Flags:
    """[position, machine]: whether any delay to the operation delays the makespan."""
    return _critical(table.starts, table.ends)


def critical_path_time(table: Timetable) -> Ints:
    """The time that one critical path spends on each machine.

    Where paths fork, the one that stays on its machine is followed, from the last operation back.
    """
    return _path_time(table.starts, table.ends)


@kernel
def _critical(starts: Ints, ends: Ints) -> Flags:
    n, m = starts.shape
    critical = np.zeros((n, m), np.bool_)
    critical[-1, -1] = True
    for i in range(n - 1, -1, -1):
        for k in range(m - 1, -1, -1):
            if critical[i, k] and i > 0 and ends[i - 1, k] == starts[i, k]:
                critical[i - 1, k] = True
            if critical[i, k] and k > 0 and ends[i, k - 1] == starts[i, k]:
                critical[i, k - 1] = True
    return critical


@kernel
def _path_time(starts: Ints, ends: Ints) -> Ints:
    spent = np.zeros(starts.shape[1], np.int64)
    i, k = starts.shape[0] - 1, starts.shape[1] - 1
    while k >= 0:
        spent[k] += ends[i, k] - starts[i, k]
        if i > 0 and ends[i - 1, k] == starts[i, k]:
            i -= 1
        else:
            k -= 1
    return spent
