"""Times that depend on an order's quantity: for a piece, for a batch, or as a rate."""

import math
from collections.abc import Iterable

from goulot.files.reading.advice import ambiguous, choice, unreadable
from goulot.files.reading.cells.headings import pieces_in
from goulot.files.reading.cells.numbers import rough_number
from goulot.files.reading.context import Reading, Row
from goulot.files.reading.detection.setups import machine_and_role
from goulot.files.reading.tables.table import Column, Table
from goulot.files.reading.tables.values import Values
from goulot.files.reading.vocabulary import SECONDS_PER

_SAMPLE = 300
_MORE_PIECES, _LONGER = 2, 1.3
"""Orders of so many times the quantity should take at least this much longer."""
_TINY = 0.1
"""Of the quantity. A number below that is more like the time of one piece."""


class Quantities:
    def __init__(self, table: Table, timed: Iterable[Column], reading: Reading) -> None:
        """Settles the `per` of each column of times."""
        self._reading, timed = reading, list(timed)
        self.quantity, self._base = table.column("quantity"), table.column("base_quantity")
        self._batch = table.column("batch_size") or self._base
        open_ones = [c for c in timed if not c.per or (c.per == "batch" and not self._batch)]
        per = self._per_where_unstated(table, open_ones) if self.quantity and open_ones else None
        for column in open_ones:
            column.per = per
        scaled = [column for column in timed if column.per]
        if scaled and not self.quantity:
            raise _without_quantity(table, scaled, timed)
        for column in (c for c in scaled if c.per == "rate"):
            if (column.unit or reading.options.time_unit) not in SECONDS_PER:
                cause = f"column {column} does not say in which time it counts its pieces"
                if column.unit:
                    raise unreadable(
                        f"column {column} counts pieces a day, which has no fixed length"
                    )
                raise ambiguous(cause, "time_unit", "hours", "minutes", "seconds")
        reading.note_all(f"The quantity in column {self.quantity} counts for", scaled)
        pers = {column.per for column in scaled}
        used = (
            self.quantity if pers else None,
            self._base if "piece" in pers else None,
            self._batch if "batch" in pers else None,
        )
        self.columns = list(filter(None, used))

    def time(self, row: Row, column: Column, values: Values) -> float:
        if not (column.per and self.quantity):
            return values.time(row, column)
        pieces = values.number(row, self.quantity)
        if column.per == "rate":
            unit = column.unit or self._reading.options.time_unit or "hours"
            return (
                pieces / values.divisor(row, column) * SECONDS_PER[unit] / SECONDS_PER[values.unit]
            )
        if column.per == "batch" and self._batch:
            batches = min(pieces / values.divisor(row, self._batch), 1e18)
            return values.time(row, column) * math.ceil(batches - 1e-9)
        base = values.divisor(row, self._base) if self._base else pieces_in(column.text)
        return values.time(row, column) * pieces / base

    def _per_where_unstated(self, table: Table, columns: list[Column]) -> str | None:
        reading, choices = (
            self._reading,
            [choice("one piece", "piece"), choice("the whole order", "order")],
        )
        if reading.options.times_per:
            return "piece" if reading.options.times_per == "piece" else None
        if any(column.per for column in columns):
            cause = "some times are for a batch, but no column has its size, so each order is one"
            reading.doubt(cause, "times_per", *reversed(choices))
        elif table.is_by_item and not all(
            column.role == "duration" and column.mapped for column in columns
        ):
            cause = f"an item's times, as in column {columns[0]}, were read as those of one piece"
            reading.doubt(cause, "times_per", *choices)
            return "piece"
        elif not reading.is_exact and (why := self._sign_of_pieces(table, columns)):
            cause = f"the times were read as those of the whole order, but {why}"
            reading.doubt(cause, "times_per", *reversed(choices))
        else:
            reading.note(
                "Times are for the whole order. If not, set the option times_per to piece."
            )
        return None

    def _sign_of_pieces(self, table: Table, columns: list[Column]) -> str | None:
        assert self.quantity
        for column in (column for column in columns if not column.mapped):
            if machine_and_role(column.name)[1] in ("unit_time", "run_time"):
                return f"column {column} could be the time of one piece"
        sizes = sorted(
            (pieces, sum(rough_number(row.at(column.index)) or 0 for column in columns))
            for row in table.rows[:_SAMPLE]
            if (pieces := rough_number(row.at(self.quantity.index)))
        )
        if not (third := (len(sizes) + 1) // 3) or any(column.mapped for column in columns):
            return None
        (few, short), (many, long) = (
            map(sum, zip(*each, strict=True)) for each in (sizes[:third], sizes[-third:])
        )
        if many >= _MORE_PIECES * few and long < min(_LONGER * short, _TINY * many):
            return f"they are small, and do not grow with column {self.quantity}"
        return None


def _without_quantity(table: Table, scaled: list[Column], timed: list[Column]) -> Exception:
    spare = [c for c in table.all(None, "attribute") if c not in timed and table.is_numeric(c)]
    role = "time" if scaled[0].role in (None, "time") else "duration"
    as_they_are = choice("they are whole times", *(f"{role}={c.reference}" for c in scaled))
    what = {"rate": "counts pieces in a time", "piece": "is per piece", "batch": "is per batch"}
    return unreadable(
        f"column {scaled[0]} {what[str(scaled[0].per)]}, so the table needs a column Quantity",
        "column",
        *(column.as_("quantity", "this is it") for column in spare),
        *[as_they_are] * (not scaled[0].mapped),
    )
