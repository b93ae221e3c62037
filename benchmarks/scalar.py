"""The yardstick for speed: Taillard's insertion as a plain scalar Numba loop."""

from collections.abc import Callable

import numpy as np
from numba import njit


@njit
def best_insertion(
    times: np.ndarray, sequence: np.ndarray, job: int, heads: np.ndarray, tails: np.ndarray
) -> tuple[int, int]:
    n, m = len(sequence), times.shape[1]
    tails[n] = 0
    for i in range(n):
        j = n - 1 - i
        head = tail = 0
        for k in range(m):
            head = max(head, heads[i, k]) + times[sequence[i], k]
            heads[i + 1, k] = head
        for k in range(m - 1, -1, -1):
            tail = max(tail, tails[j + 1, k]) + times[sequence[j], k]
            tails[j, k] = tail
    least, where = 2**62, 0
    for i in range(n + 1):
        end = span = 0
        for k in range(m):
            end = max(end, heads[i, k]) + times[job, k]
            span = max(span, end + tails[i, k])
        if span < least:
            least, where = span, i
    return least, where


@njit
def neh(times: np.ndarray, order: np.ndarray) -> np.ndarray:
    n, m = times.shape
    heads, tails = np.zeros((n + 1, m), np.int64), np.zeros((n + 1, m), np.int64)
    sequence = np.empty(n, np.int64)
    for placed in range(n):
        _, where = best_insertion(times, sequence[:placed], order[placed], heads, tails)
        for i in range(placed, where, -1):
            sequence[i] = sequence[i - 1]
        sequence[where] = order[placed]
    return sequence


@njit
def makespan(times: np.ndarray, order: np.ndarray) -> int:
    free = np.zeros(times.shape[1] + 1, np.int64)
    for job in order:
        for k in range(times.shape[1]):
            free[k + 1] = max(free[k], free[k + 1]) + times[job, k]
    return free[-1]


@njit
def repeat(calls: int, kernel: Callable[..., object], *arguments: object) -> None:
    """Call a kernel from compiled code, so that Python's overhead is not measured."""
    for _ in range(calls):
        kernel(*arguments)
