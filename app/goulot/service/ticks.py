"""Exact decimals: the caller's numbers become whole ticks, and ticks become numbers again."""

from dataclasses import dataclass
from fractions import Fraction

import numpy as np
from numpy.typing import NDArray

from goulot.line.model import Ints

Floats = NDArray[np.float64]

MAX_DECIMALS = 6


@dataclass(frozen=True)
class Scale:
    """One tick is 10 ** −decimals of the caller's unit."""

    decimals: int

    @classmethod
    def fitting(cls, values: Floats) -> "Scale":
        """The coarsest scale that holds every value, once rounded to six decimals."""
        left = _rounded(values[values != np.rint(values)], MAX_DECIMALS)
        return next(
            cls(decimals)
            for decimals in range(MAX_DECIMALS + 1)
            if decimals == MAX_DECIMALS or (_rounded(left, decimals) == left).all()
        )

    @property
    def per_unit(self) -> int:
        return int(10**self.decimals)

    @property
    def largest(self) -> float:
        """The largest figure that a JSON double still carries to the tick."""
        return (10**15 if self.decimals else 2**53 - 1) / self.per_unit

    def ticks(self, values: Floats) -> Ints:
        return np.rint(values * self.per_unit).astype(np.int64)

    def number(self, ticks: int | Fraction | np.int64) -> float:
        if isinstance(ticks, Fraction):
            return float(round(ticks / self.per_unit, MAX_DECIMALS))
        return int(ticks) / self.per_unit

    def numbers(self, ticks: Ints) -> list[float]:
        numbers: list[float] = (ticks.ravel() / self.per_unit).tolist()
        return numbers


def _rounded(values: Floats, decimals: int) -> Floats:
    """Values too large to have that many decimals stay as they are."""
    return np.where(abs(values) * 10**decimals < 10**15, values.round(decimals), values)
