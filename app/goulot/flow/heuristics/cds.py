"""Johnson's rule on the first k and the last k machines, for every k."""

from itertools import accumulate

import numpy as np

from goulot.flow.johnson import johnson_keys
from goulot.shop.arrays import Ints, Permutation, ascending
from goulot.shop.model import Line
from goulot.shop.objective import best


def cds(line: Line) -> Permutation:
    """Campbell, Dudek and Smith (1970): plain sums."""
    return best(line, map(ascending, _stage_keys(line)))


def ppe(line: Line) -> Permutation:
    """Park, Pegden and Enscore (1984): machines weigh more the nearer they are to an end."""
    return best(line, map(ascending, _stage_keys(line, np.arange(line.machines, 0, -1))))


def gupta_1976(line: Line) -> Permutation:
    """Gupta (1976): CDS, with ties settled by the later stages, then by the earlier ones."""
    keys = _stage_keys(line)
    all_tied = np.zeros(line.jobs, np.int64)
    by_earlier = accumulate(keys, _rank, initial=all_tied)
    by_later = reversed(list(accumulate(keys[::-1], _rank, initial=all_tied)))
    stages = zip(keys, by_earlier, by_later, strict=False)
    return best(line, (np.lexsort((earlier, later)) for _, earlier, later in stages))


def _stage_keys(line: Line, weights: Ints | int = 1) -> Ints:
    """[stage, job]: Johnson's sort keys for k = 1..m−1."""
    first = (line.work * weights).cumsum(axis=1)
    last = (line.work[:, ::-1] * weights).cumsum(axis=1)
    return johnson_keys(first.T[:-1], last.T[:-1])


def _rank(tie_breaks: Ints, keys: Ints) -> Ints:
    """Rank jobs by key, then by tie-break. Jobs equal in both share a rank."""
    by_key = np.unique_inverse(keys).inverse_indices
    return np.unique_inverse(by_key * len(keys) + tie_breaks).inverse_indices
