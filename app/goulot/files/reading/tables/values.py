"""A table's cells as the values of a problem. A bad cell is refused with its place."""

from collections.abc import Callable, Iterable, Mapping
from datetime import date, datetime, time, timedelta
from typing import TypeVar

from goulot.errors import InvalidInputError
from goulot.files.reading.advice import ambiguous, choice, placed, unreadable
from goulot.files.reading.cells.dates import Dates, is_date
from goulot.files.reading.cells.flags import is_a_mark
from goulot.files.reading.cells.headings import unknown_unit
from goulot.files.reading.cells.measured import Measured
from goulot.files.reading.cells.names import fault_in, name_in, squeezed
from goulot.files.reading.cells.numbers import Numbers, as_duration, has_own_unit, is_no_time
from goulot.files.reading.context import Cell, Reading, Row, as_text
from goulot.files.reading.excerpts import note_bad_cell
from goulot.files.reading.tables.table import Column, Table
from goulot.files.reading.vocabulary import ROLES, SECONDS_PER, UNITS, key_of, mentions, words_of
from goulot.schemas.wording import shown

T = TypeVar("T")

_SERIAL_DATES = range(40_000, 60_000)
"""As a spreadsheet counts days: from 2009 to 2064."""
_MOST_AS_A_SHARE = 3
_EPOCH = datetime(1899, 12, 30)


class Values:
    def __init__(
        self,
        table: Table,
        reading: Reading,
        times: Mapping[Column, Column | None],
        others: Iterable[Column],
        unit: str | None = None,
        *,
        is_work: bool = False,
    ) -> None:
        """`times` has each column of times, and the column that gives its units. The `others` hold
        numbers or dates. `unit` is the problem's, if another table has settled that. If the
        times are those of work, a day among them is a working day."""
        self._table, self._reading, self._unit_columns = table, reading, times
        self._is_work = is_work
        others = list(others)
        cells = [cell for column in others for cell in table.distinct(column)]
        self._dates = Dates(cells, reading)
        self._numbers = Numbers(
            cells + [c for column in times for c in table.distinct(column)], reading
        )
        has_days = any(column.unit == "days" for column in others if column.per == "rate")
        self.unit = self._choose_unit(unit, "hours" if has_days and not times else "minutes")

    def times(self, table: Table, column: Column) -> list[float | None]:
        """One for each row, with None where it has no time."""
        marks = {squeezed(mark) for mark in self._reading.options.no_time or ()}

        def read(row: Row) -> float | None:
            cell = row.at(column.index)
            if is_no_time(cell) or (marks and squeezed(as_text(cell)) in marks):
                return None
            if column.role == "time" and is_a_mark(cell):
                self.read(row, column, _refuse_mark)
            return self.divisor(row, column) if column.per == "rate" else self.time(row, column)

        return table.each([column, self._unit_columns.get(column)], read)

    def seconds_in(self, unit: str, cause: str) -> float:
        """Of a unit. `cause` says where the file has it."""
        if unit != "days":
            return SECONDS_PER[unit]
        if not (hours := self._reading.options.hours_per_day):
            choices = (choice(f"{each} hours", each) for each in ("8", "7.5", "16", "24"))
            raise ambiguous(f"{cause}, so how long is a working day?", "hours_per_day", *choices)
        return hours * SECONDS_PER["hours"]

    def time(self, row: Row, column: Column) -> float:
        return self._amount(
            row, column, lambda cell: self._duration(cell, self._unit_at(row, column))
        )

    def number(self, row: Row, column: Column) -> float:
        return self._amount(row, column, self._numbers.number)

    def divisor(self, row: Row, column: Column) -> float:
        def read(cell: Cell) -> float:
            if number := self._numbers.number(cell.rstrip("% ") if isinstance(cell, str) else cell):
                return number
            raise ValueError("must be above 0")

        return self._amount(row, column, read)

    def share(self, row: Row, column: Column) -> float:
        """Written like 0.85, 85 or 85 %."""
        number = self.divisor(row, column)
        return number / 100 if number > _MOST_AS_A_SHARE else number

    def whole(self, row: Row, column: Column) -> int:
        def read(cell: Cell) -> float:
            if (number := self._numbers.number(cell)).is_integer():
                return number
            raise ValueError("is not a whole number")

        return int(self._amount(row, column, read))

    def name(self, row: Row, column: Column) -> str:
        return self.read(row, column, lambda cell: name_in(cell, self._reading))

    def when(self, row: Row, column: Column) -> date | float:
        """A date, or a time from the start of the plan."""
        found = self.read(row, column, lambda cell: self._when(cell, column))
        if isinstance(found, date):
            self._reading.needs_start = True
            self._reading.needs_zone |= not (isinstance(found, datetime) and found.tzinfo)
        return found

    def read(self, row: Row, column: Column, read: Callable[[Cell], T]) -> T:
        """`read` raises ValueError with what is wrong with the cell."""
        cell = row.at(column.index)
        try:
            if fault := fault_in(cell):
                raise unreadable(fault)
            return read(cell)
        except ValueError as error:
            where = self._reading.place(column.row_number(row), str(column))
            where += column.elsewhere(row)
            note_bad_cell(self._reading, row, column, where)
            if isinstance(error, InvalidInputError):
                raise placed(error, where) from None
            what = f"{shown(as_text(cell))} {error}" if cell != "" else "the cell is empty"
            raise unreadable(f"{where}: {what}") from None

    def _amount(self, row: Row, column: Column, value_of: Callable[[Cell], float]) -> float:
        def read(cell: Cell) -> float:
            if (value := value_of(cell)) < 0:
                raise ValueError("is negative")
            return value

        return self.read(row, column, read)

    def _duration(self, cell: Cell, unit: str | None) -> float:
        if isinstance(cell, Measured):
            if cell.unit != unit:
                self._reading.note("Numbers whose format shows a unit were read in that unit.")
            unit, cell = cell.unit, float(cell)
        if has_own_unit(cell):
            return self._numbers.seconds(cell, unit) / SECONDS_PER[self.unit]
        number = self._numbers.number(cell)
        if unit and unit != self.unit:
            seconds = self.seconds_in(unit, "the time has the unit 'days'")
            return number * seconds / SECONDS_PER[self.unit]
        return number

    def _when(self, cell: Cell, column: Column) -> date | float:
        if is_date(cell) and as_duration(cell) is None:
            return self._dates.read(cell)
        if has_own_unit(cell) and ":" in as_text(cell):
            raise ValueError("has no date; give a date, or the time from the start as a number")
        if not (has_own_unit(cell) or column.unit) and (moment := self._serial_date(cell, column)):
            return moment
        self._reading.note(f"Numbers in column {column} count from time 0.")
        if column.unit == "days":
            return round(self._duration(self._numbers.number(cell) * 24, "hours"), 6)
        if isinstance(cell, str) and has_own_unit(cell) and cell.startswith("-"):
            return -round(self._duration(cell[1:], column.unit), 6)
        return round(self._duration(cell, column.unit), 6)

    def _serial_date(self, cell: Cell, column: Column) -> date | None:
        days, are_dates = self._numbers.number(cell), self._reading.options.serial_dates
        if int(days) not in _SERIAL_DATES or are_dates is False:
            return None
        if are_dates:
            moment = _EPOCH + timedelta(seconds=round(days * 86400))
            return moment.date() if moment.time() == time() else moment
        choices = choice("times from the start", "false"), choice("dates", "true")
        if "date" in words_of(column.text):
            cause = f"{shown(as_text(cell))} looks like a spreadsheet's number for a date"
            raise unreadable(cause, "serial_dates", *reversed(choices))
        cause = f"numbers in column {column} were read as times, but could be a spreadsheet's dates"
        self._reading.doubt(cause, "serial_dates", *choices)
        return None

    def _unit_at(self, row: Row, column: Column) -> str | None:
        units = self._unit_columns[column]
        if not (text := (as_text(row.at(units.index)) if units else "") or column.unit):
            return None
        unit = UNITS.get(key_of(text))
        if unit not in SECONDS_PER and not (unit and self._is_work):
            raise ValueError(f"has the unit {shown(text)}, which is not seconds, minutes or hours")
        return unit

    def _choose_unit(self, settled: str | None, usual: str) -> str:
        """The one unit that the file states, if there is one and the caller names no other."""
        reading, (units, bare) = self._reading, self._stated_units()
        if wanted := reading.options.time_unit:
            bare = []
        elif bare and (others := {*units, settled or "minutes"} - {"minutes"}):
            stated = " and ".join(sorted({*units, *others}))
            cause = f"some times are in {stated}, but those in column {bare[0]} have no unit"
            raise ambiguous(cause, "time_unit", "minutes", "hours", "seconds")
        unit = wanted or settled or (units[0] if len(units) == 1 else usual)
        unit = "hours" if unit == "days" else unit
        if bare and (word := self._word_for_a_unit(bare)):
            cause = f"{shown(word)} is no known unit, and the times were read as minutes"
            reading.doubt(cause, "time_unit", "minutes", "hours", "seconds")
        elif bare:
            reading.note("Times without a unit are minutes. If not, set the option time_unit.")
        elif units and not settled:
            reading.note(
                f"The file's times are in {' and '.join(units)}, and the problem's in {unit}."
            )
        return unit

    def _stated_units(self) -> tuple[list[str], list[Column]]:
        """And the columns that have numbers without one."""
        stated, bare = set[str | None](), []
        for column, units in self._unit_columns.items():
            own, cells = set[str | None](), self._table.cells(column)
            unit_cells = self._table.cells(units) if units else [""] * len(cells)
            seen = set()
            for row, cell, unit_cell in zip(self._table.rows, cells, unit_cells, strict=True):
                if isinstance(cell, Measured):  # A format may only repeat the stated unit.
                    if cell.unit == UNITS.get(key_of(as_text(unit_cell)), column.unit):
                        own.add(cell.unit)
                elif unit_cell not in seen and cell not in ("", "0", 0) and not has_own_unit(cell):
                    seen.add(unit_cell)
                    own.add(self.read(row, column, lambda _, r=row, c=column: self._unit_at(r, c)))  # type: ignore[misc]
                    if not units:
                        break
            stated |= own
            bare += [column] * (None in own)
        return sorted(filter(None, stated)), bare

    def _word_for_a_unit(self, bare: list[Column]) -> str | None:
        """In brackets, at the end of every heading, or in a column of units."""
        if word := next(filter(None, (unknown_unit(column.text) for column in bare)), None):
            return word
        table, endings = self._table, {tuple(words_of(c.text).split()[1:][-1:]) for c in bare}
        for (word,) in filter(None, endings) if len(bare) > 1 and len(endings) == 1 else ():
            if word.isalpha() and word not in ROLES and not mentions("processes", word):
                return word
        cells = [cell for column in table.all("duration_unit") for cell in table.sample(column, 1)]
        return as_text(cells[0]) if cells and not table.all("quantity") else None


def _refuse_mark(cell: Cell) -> None:
    not_there = choice("the machine does not do that job", as_text(cell))
    raise unreadable(f"{shown(cell)} is not a time", "no_time", not_there)
