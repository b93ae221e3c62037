"""Exact decimals: the caller's numbers become whole ticks, and ticks become numbers again."""

from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from goulot.shop.arrays import Floats, Ints

MAX_DECIMALS = 6


@dataclass(frozen=True)
class Scale:
    """One tick is 10 ** −decimals of the caller's unit, divided by `parts`."""

    decimals: int
    parts: int = 1
    """For instants that are no decimal of the unit: 06:20 is a third of an hour past six."""

    @classmethod
    def fitting(cls, values: Floats) -> "Scale":
        """The coarsest scale that holds every value, once rounded to six decimals."""
        if not len(left := values[values != np.rint(values)]):
            return cls(0)
        left = _rounded(left, MAX_DECIMALS)
        return next(
            cls(decimals)
            for decimals in range(MAX_DECIMALS + 1)
            if decimals == MAX_DECIMALS or (_rounded(left, decimals) == left).all()
        )

    @cached_property
    def per_unit(self) -> int:
        return int(10**self.decimals * self.parts)

    @property
    def most_ticks(self) -> int:
        """The most that a JSON double still carries to the tick."""
        return 10**15 if self.per_unit > 1 else 2**53 - 1

    def ticks(self, values: ArrayLike) -> Ints:
        """Values beyond `most_ticks` stay beyond it, but do not overflow."""
        far = 2 * self.most_ticks / self.per_unit
        whole = np.rint(np.minimum(np.maximum(values, -far), far) * 10**self.decimals)
        return np.asarray(whole.astype(np.int64) * self.parts)

    def count_rounded(self, values: Floats) -> int:
        """The last bits of a double are the noise of the caller's arithmetic, as in 0.1 + 0.2."""
        if not len(values := values[values != np.rint(values)]):
            return 0
        return int(
            (abs(_rounded(values, self.decimals) - values) > 4 * np.spacing(abs(values))).sum()
        )

    def number(self, ticks: int | Fraction | np.int64) -> float:
        """What is no decimal gets six places, unless those would show a little as nothing."""
        if self.parts == 1 and type(ticks) is not Fraction:  # isinstance is slow for a Fraction.
            return int(ticks) / self.per_unit
        exact = (ticks if isinstance(ticks, Fraction) else Fraction(int(ticks))) / self.per_unit
        return float(round(exact, MAX_DECIMALS) or exact)

    def numbers(self, ticks: Ints) -> list[float]:
        values = ticks.ravel() / self.per_unit
        if self.parts > 1:
            values = np.where(abs(values) < 1e-6, values, _rounded(values, MAX_DECIMALS))
        numbers: list[float] = values.tolist()
        return numbers


def _rounded(values: Floats, decimals: int) -> Floats:
    """Values too large to have that many decimals stay as they are."""
    return np.where(abs(values) * 10**decimals < 10**15, values.round(decimals), values)
