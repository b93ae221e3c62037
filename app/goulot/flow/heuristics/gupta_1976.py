"""Gupta (1976): CDS, with ties settled by the later stages, and then by the earlier ones."""

from itertools import accumulate

import numpy as np

from goulot.flow.heuristics.cds import stage_keys
from goulot.flow.line.model import Line
from goulot.flow.line.objective import best
from goulot.shop.arrays import Ints, Permutation


def gupta_1976(line: Line) -> Permutation:
    keys = stage_keys(line)
    all_tied = np.zeros(line.jobs, np.int64)
    by_earlier = accumulate(keys, _rank, initial=all_tied)
    by_later = reversed(list(accumulate(keys[::-1], _rank, initial=all_tied)))
    stages = zip(keys, by_earlier, by_later, strict=False)
    return best(line, (np.lexsort((earlier, later)) for _, earlier, later in stages))


def _rank(tie_breaks: Ints, keys: Ints) -> Ints:
    """Rank jobs by key, then by tie-break. Jobs equal in both share a rank."""
    by_key = np.unique_inverse(keys).inverse_indices
    return np.unique_inverse(by_key * len(keys) + tie_breaks).inverse_indices
