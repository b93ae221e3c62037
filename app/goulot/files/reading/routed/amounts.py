"""Amounts and counts. Their ranges are checked while reading, so that a fault names its cell."""

from goulot.files.reading.context import Row
from goulot.files.reading.tables.table import Column
from goulot.files.reading.tables.values import Values

_LEAST_AMOUNT, _MOST_AMOUNT = 0.000001, 10**9


def checked_amount(number: float) -> float:
    """Raises ValueError unless it can be a need's amount, a size or a capacity."""
    if not _LEAST_AMOUNT <= number <= _MOST_AMOUNT:
        raise ValueError(f"needs an amount from {_LEAST_AMOUNT:f} to {_MOST_AMOUNT:,}")
    return number


def amount_at(values: Values, row: Row, column: Column) -> float:
    number = values.number(row, column)
    return values.read(row, column, lambda _: checked_amount(number))


def count_at(values: Values, row: Row, column: Column, least: int, most: int) -> int:
    count = values.whole(row, column)

    def check(_: object) -> int:
        if not least <= count <= most:
            raise ValueError(f"is not from {least} to {most:,}")
        return count

    return values.read(row, column, check)
