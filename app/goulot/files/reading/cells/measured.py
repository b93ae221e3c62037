"""A number that a spreadsheet shows with a unit of time."""

from typing import Self


class Measured(float):
    """Only a reader of times looks at the unit. As an id or a quantity, it is the bare number."""

    __slots__ = ("unit",)
    unit: str

    def __new__(cls, number: float, unit: str) -> Self:
        measured = super().__new__(cls, number)
        measured.unit = unit
        return measured

    def __reduce__(self) -> tuple[type[Self], tuple[float, str]]:
        return type(self), (float(self), self.unit)

    # A set or a cache of cells must not take 2 hours for 2 minutes, or for a bare 2.
    def __eq__(self, other: object) -> bool:
        return isinstance(other, Measured) and self.__reduce__() == other.__reduce__()

    def __ne__(self, other: object) -> bool:
        return not self == other

    def __hash__(self) -> int:
        return hash((float(self), self.unit))
