"""The problem as the solver sees it."""

from dataclasses import dataclass
from functools import cached_property
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

Ints: TypeAlias = NDArray[np.int64]
Flags: TypeAlias = NDArray[np.bool_]
Permutation: TypeAlias = NDArray[np.int64]
"""Job indices in the order in which they run."""


@dataclass(frozen=True, eq=False)
class Line:
    """Jobs that visit every machine in order, all in one common sequence."""

    times: Ints
    """[job, machine], C-contiguous."""

    @property
    def jobs(self) -> int:
        return len(self.times)

    @property
    def machines(self) -> int:
        return int(self.times.shape[1])

    @cached_property
    def loads(self) -> Ints:
        """The work on each machine."""
        return np.asarray(self.times.sum(axis=0))

    @cached_property
    def totals(self) -> Ints:
        """The work on each job."""
        return np.asarray(self.times.sum(axis=1))

    @cached_property
    def horizon(self) -> int:
        """No sequence takes longer: each step of a critical path enters a job or a machine."""
        return int(self.times.max(axis=1).sum() + self.times.max(axis=0).sum())


def ascending(keys: Ints) -> Permutation:
    """Indices by ascending key; input order decides ties."""
    return keys.argsort(kind="stable")


def descending(keys: Ints) -> Permutation:
    """Indices by descending key; input order decides ties."""
    return ascending(-keys)
