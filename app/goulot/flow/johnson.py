"""Johnson's rule, on which both the heuristics and the two-machine bound rest."""

import numpy as np

from goulot.shop.arrays import Ints, Permutation, ascending

_ABOVE_ANY_TIME = 2**62


def two_groups(early: np.ndarray, rising: Ints, falling: Ints) -> Ints:
    """Sort keys that put the `early` jobs first by `rising`, then the rest by falling `falling`."""
    return np.where(early, rising - _ABOVE_ANY_TIME, _ABOVE_ANY_TIME - falling)


def johnson_keys(a: Ints, b: Ints) -> Ints:
    """The order of sign(a − b) / min(a, b), without its division by zero."""
    return two_groups(a < b, a, b)


def johnson_order(a: Ints, b: Ints) -> Permutation:
    """Jobs with a < b first, by ascending a; then the others by descending b."""
    return ascending(johnson_keys(a, b))
