"""A sheet's values and its marks, put together as rows of cells."""

import re
import unicodedata
from datetime import date, datetime, time, timedelta
from functools import lru_cache, partial
from typing import Any

from python_calamine import CalamineSheet

from goulot.files.reading.cells.measured import Measured
from goulot.files.reading.formats.marks import MERGED, Marks, TooManyCellsError
from goulot.files.reading.formats.number_formats import unit_shown

_ODS_DURATION = re.compile(r"PT(\d{2,6})H(\d\d)M(\d\d(?:\.\d+)?)S", re.ASCII)
"""From 24 hours on, the reader passes these on as text."""
_EPOCH_1904 = datetime(1904, 1, 1)
_WIDE = 256
"""Beyond this column, a row ends with its last value. One far cell then widens only its own row."""


class Rows:
    """Those that hold anything. Rows and columns count from 0."""

    def __init__(self, sheet: CalamineSheet, marks: Marks, max_cells: int) -> None:
        self._name, self._max_cells = sheet.name, max_cells
        filled = [corner for corner in (sheet.start, sheet.end) if corner]
        corners = [*marks.faults, *((marks.gaps.original(r), c) for r, c in filled)] or [(0, 0)]
        rows, columns = zip(*corners, strict=True)
        self._bottom, self.left, self._right = max(rows), min(columns), max(columns)
        self._width: int = self._right - self.left + 1
        self.cells: dict[int, list[Any]] = {}
        """By row. The first is that of the column `left`."""

        self._check_size(sheet.height)
        self._read_values(sheet, marks)
        self._add_units(marks)
        for (row, column), fault in marks.faults.items():
            self._put(row, column, fault)
        for first, last in sheet.merged_cell_ranges or marks.merged:
            self._spread(first, last)

    @property
    def size(self) -> int:
        return len(self.cells) * self._width

    def _check_size(self, height: int) -> None:
        if height * self._width > self._max_cells:
            raise TooManyCellsError(self._name, self._bottom, self._right)

    def _read_values(self, sheet: CalamineSheet, marks: Marks) -> None:
        top, left = sheet.start or (0, self.left)
        before, least = [""] * (left - self.left), min(self._width, _WIDE)
        # Equal cells become one object, which is sent and held only once.
        converted = lru_cache(2**16, typed=True)(partial(_cell, marks.counts_from_1904))
        for row, values in enumerate(sheet.to_python(), top):
            if not (filled := len(values) - values.count("")):
                continue
            if len(values) > _WIDE and filled == _WIDE - values[:_WIDE].count(""):
                del values[_WIDE:]
            cells = before + [each if type(each) is float else converted(each) for each in values]
            cells += [""] * (least - len(cells))
            self.cells[marks.gaps.original(row) if marks.gaps else row] = cells

    def _add_units(self, marks: Marks) -> None:
        measured = lru_cache(2**16)(Measured)
        for (row, column), number_format in marks.formats.items():
            number = self._at(row, column)
            if number and isinstance(number, float) and (unit := unit_shown(number_format, number)):
                self._put(row, column, measured(number, unit))

    def _spread(self, first: tuple[int, int], last: tuple[int, int]) -> None:
        """A merged cell holds for each of its rows. Across columns, text is a title over them."""
        (top, left), value = first, self._at(*first)
        across = range(left + 1, min(last[1], self._right) + 1) if isinstance(value, float) else ()
        for row in range(top, min(last[0], self._bottom) + 1):
            if value != self._at(row, left):
                self._put(row, left, value)
            for column in across:
                self._put(row, column, MERGED)

    def _at(self, row: int, column: int) -> Any:
        cells, index = self.cells.get(row, ()), column - self.left
        return cells[index] if 0 <= index < len(cells) else ""

    def _put(self, row: int, column: int, value: Any) -> None:
        if row not in self.cells:
            self._check_size(len(self.cells) + 1)
            self.cells[row] = [""] * min(self._width, _WIDE)
        cells, index = self.cells[row], column - self.left
        cells += [""] * (index + 1 - len(cells))
        cells[index] = value


def _cell(counts_from_1904: bool, value: Any) -> str | float | timedelta | date:
    match value:
        case str() if long := _ODS_DURATION.fullmatch(value):
            return timedelta(hours=int(long[1]), minutes=int(long[2]), seconds=float(long[3]))
        case str():
            return unicodedata.normalize("NFC", value)
        case bool():
            return str(value).upper()
        case time():  # This is a duration of under a day.
            return timedelta(0, value.second, value.microsecond, 0, value.minute, value.hour)
        case date() if counts_from_1904 and value.year == _EPOCH_1904.year:
            # A duration of over a day is held as a date just after the epoch.
            moment = value if isinstance(value, datetime) else datetime.combine(value, time())
            return _to_the_second(moment) - _EPOCH_1904
        case datetime():
            return _to_the_second(value)
        case date() | timedelta():
            return value
    return float(value)


def _to_the_second(moment: datetime) -> datetime:
    """A spreadsheet holds a fraction of a day, which misses a whole second by a little."""
    if not moment.microsecond:
        return moment
    nearest = (min(moment, datetime(9999, 1, 1)) + timedelta(milliseconds=500)).replace(
        microsecond=0
    )
    return nearest if abs(nearest - moment) < timedelta(milliseconds=5) else moment
