"""The kinds of array that the solver passes around."""

from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from goulot.compiling.jit import inner_kernel

Ints: TypeAlias = NDArray[np.int64]
Floats: TypeAlias = NDArray[np.float64]
Flags: TypeAlias = NDArray[np.bool_]
Permutation: TypeAlias = NDArray[np.int64]
"""Job indices in the order in which they run."""

FOREVER = 2**61
"""Later than any time, with room to add one."""


def ascending(keys: Ints | Floats) -> Permutation:
    """Indices by ascending key; input order decides ties."""
    return keys.argsort(kind="stable")


def descending(keys: Ints) -> Permutation:
    """Indices by descending key; input order decides ties."""
    return ascending(-keys)


@inner_kernel
def copy_range(source: Ints | Floats, target: Ints | Floats, first: int, last: int) -> None:
    """A slice assignment would make a kernel allocate, and take seconds to compile."""
    for i in range(first, last):
        target[i] = source[i]
