"""How a time is worked out from the columns of a row."""

import math
from collections.abc import Sequence
from functools import cached_property, partial

from goulot.files.reading.advice import ambiguous, choice, unreadable
from goulot.files.reading.cells.flags import is_fixed
from goulot.files.reading.cells.headings import pieces_in
from goulot.files.reading.context import Cell, Reading, Row, as_text
from goulot.files.reading.tables.table import Column, Table
from goulot.files.reading.tables.values import Values
from goulot.files.reading.vocabulary import SECONDS_PER
from goulot.schemas.wording import shown

WORK = ("duration", "run_time", "unit_time", "batch_time", "rate", "time")
EXTRAS = ("setup", "cleanup")
OF_THE_QUANTITY = ("quantity", "factor", "base_quantity", "batch_size", "efficiency")
FLAGS = ("fixed_time", "per_piece")
UNIT_COLUMNS = ("duration_unit", "setup_unit", "unit_time_unit")

_OWN_UNITS = {"setup": "setup_unit", "run_time": "unit_time_unit", "unit_time": "unit_time_unit"}
_NEEDS_A_QUANTITY = {
    "rate": "counts pieces in a time",
    "piece": "is per piece",
    "batch": "is per batch",
}

Times = list[float | None]
"""One for each row. None is no time at all."""


def values_of(table: Table, others: Sequence[Column], reading: Reading) -> Values:
    """For a table of work. The `others` hold its remaining numbers and dates."""
    timed = table.all(*WORK, *EXTRAS, "transfer_time", "max_wait")
    shared = table.shared_units()
    times = {
        column: table.column(_OWN_UNITS.get(str(column.role), "-")) or shared
        for column in timed
        if column.per != "rate"
    }
    numbers = [c for c in timed if c not in times] + table.all(*OF_THE_QUANTITY)
    return Values(table, reading, times, [*numbers, *others], is_work=True)


def without_quantity(column: Column) -> str:
    return (
        f"column {column} {_NEEDS_A_QUANTITY[str(column.per)]}, so the table needs a column "
        "Quantity, or a second table with the orders"
    )


class Formula:
    """Setup + the work, for the quantity and at the efficiency, + cleanup."""

    def __init__(self, table: Table, values: Values, reading: Reading) -> None:
        self._table, self._values, self._reading = table, values, reading

    def total(self, columns: Sequence[Column]) -> Times:
        """Of an operation whose time these columns make up."""
        work = _sum([self.times(column) for column in columns if column.role in WORK])
        if efficiency := self._table.column("efficiency"):
            read = partial(self._share, efficiency)
            shares = self._table.each([efficiency], read)
            work = [time and time / share for time, share in zip(work, shares, strict=True)]
        extras = [self.times(column) for column in columns if column.role in EXTRAS]
        return _sum([*extras, work])

    def times(self, column: Column) -> Times:
        """What one column comes to for each row's quantity."""
        table, numbers = self._table, self._values.times(self._table, column)
        if not column.per:
            return numbers
        if not table.all("quantity"):
            raise unreadable(without_quantity(column))
        # Only a row with a number here needs a quantity, and not even that if its time is fixed.
        flags = self._fixed_rows(column)
        counted = [at for at, n in enumerate(numbers) if n is not None and not flags[at]]
        if len(counted) < len(numbers):
            table = Table(table.columns, [table.rows[at] for at in counted], table.has_headings)
        amounts = table.each(table.all(*OF_THE_QUANTITY), partial(self._amount, column))
        if column.per == "rate":
            period = self._period(column)
            for at, amount in zip(counted, amounts, strict=True):
                numbers[at] = amount / (numbers[at] or 1) * period
        else:
            for at, amount in zip(counted, amounts, strict=True):
                numbers[at] = (numbers[at] or 0) * amount
        return numbers

    def _amount(self, column: Column, row: Row) -> float:
        """How many of what the column's number is for: pieces, hundreds of them, or batches."""
        table, values = self._table, self._values
        pieces = math.prod(values.number(row, each) for each in self._multiplied)
        if column.per == "batch":
            if not (size := table.column("batch_size") or table.column("base_quantity")):
                raise unreadable(f"column {column} is per batch, but no column has a batch's size")
            return math.ceil(min(pieces / values.divisor(row, size), 1e18) - 1e-9)
        if column.per == "piece" and self._base:
            return pieces / values.divisor(row, self._base)
        return pieces / (column.pieces or (pieces_in(column.text) if column.per == "piece" else 1))

    @cached_property
    def _multiplied(self) -> list[Column]:
        return [*filter(None, [self._table.column("quantity")]), *self._table.all("factor")]

    @cached_property
    def _base(self) -> Column | None:
        return self._table.column("base_quantity")

    def _fixed_rows(self, column: Column) -> list[bool]:
        flag = next(iter(self._table.all(*FLAGS)), None)
        if not flag or column.per == "rate":
            return [False] * len(self._table.rows)
        words = self._reading.options.fixed_when or ()

        def read(cell: Cell) -> bool:
            if (found := is_fixed(cell, words, yes_is_fixed=flag.role == "fixed_time")) is None:
                texts = [as_text(each)[:200] for each in self._table.distinct(flag)]
                choices = (choice("this means fixed", text) for text in texts)
                raise unreadable(f"{shown(as_text(cell))} is not yes or no", "fixed_when", *choices)
            return found

        return self._table.each([flag], lambda row: self._values.read(row, flag, read))

    def _period(self, column: Column) -> float:
        """The time in which a rate counts, in the problem's unit."""
        if not (unit := column.unit or self._reading.options.time_unit):
            cause = f"column {column} does not say in which time it counts its pieces"
            raise ambiguous(cause, "time_unit", "hours", "minutes", "seconds")
        seconds = self._values.seconds_in(unit, f"column {column} counts pieces a day")
        return seconds / SECONDS_PER[self._values.unit]

    def _share(self, column: Column, row: Row) -> float:
        return 1 if row.at(column.index) == "" else self._values.share(row, column)


def _sum(parts: list[Times]) -> Times:
    total, *others = parts
    for other in others:
        total = [
            b if a is None else a if b is None else a + b for a, b in zip(total, other, strict=True)
        ]
    return total
