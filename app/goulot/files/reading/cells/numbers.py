"""Numbers and durations as people write them."""

import math
import re
from collections.abc import Iterable
from datetime import date, datetime, time, timedelta
from functools import lru_cache

from goulot.files.reading.advice import ambiguous
from goulot.files.reading.context import Cell, Reading
from goulot.files.reading.vocabulary import SECONDS_PER, UNITS, key_of
from goulot.schemas.wording import shown

_GROUP = r"[ \xa0\u202f'’]"  # noqa: RUF001
_NUMBER = {
    decimal: re.compile(
        rf"[-+]?(\d*|[1-9]\d{{0,2}}(([{other}]|{_GROUP})\d{{3}})+)([{mark}]\d*)?([eE][-+]?\d{{1,3}})?",
        re.ASCII,
    )
    for decimal, mark, other in (("point", ".", ","), ("comma", ",", "."))
}
_CLOCK = re.compile(r"(\d{1,6}):([0-5]\d)(?::([0-5]\d(?:[.,]\d+)?))?", re.ASCII)
_PART = re.compile(r"([0-9][0-9.,]*)\s*([^\W\d_]+)\.?\s*")
_LONGEST = 40
_PLAIN = {0x2212: "-"} | {0xFF0C + i: chr(ord(",") + i) for i in range(14)}
"""The minus sign, and full-width digits and marks."""


@lru_cache(maxsize=4096)
def _readings(text: str) -> dict[str, float]:
    """Its value under each decimal mark that fits it."""
    text, values = text[: _LONGEST + 1].translate(_PLAIN), {}
    if len(text) <= _LONGEST and re.match(r"[-+]?[.,]?\d", text):
        for decimal, pattern in _NUMBER.items():
            if pattern.fullmatch(text):
                plain = re.sub(rf"{_GROUP}|[{',' if decimal == 'point' else '.'}]", "", text)
                values[decimal] = float(plain.replace(",", "."))
    return values


def _parts(text: str) -> list[tuple[str, str]]:
    """The numbers and units of `1h 30min`, `1h30` or `PT1H30M`."""
    text = re.sub(
        r"(h\s*[0-5]\d)$", r"\1min", " ".join(text[:99].lower().split()).removeprefix("pt")
    )
    parts = _PART.findall(text)
    whole = len(text) <= _LONGEST and not _PART.sub("", text)
    fits = whole and all(
        _readings(number) and UNITS.get(key_of(unit)) in SECONDS_PER for number, unit in parts
    )
    return [(number, UNITS[key_of(unit)]) for number, unit in parts] if fits else []


def is_amount(cell: Cell) -> bool:
    if isinstance(cell, str):
        return bool(_readings(cell) or _CLOCK.fullmatch(cell) or _parts(cell))
    return isinstance(cell, float | timedelta) or as_duration(cell) is not None


def rough_number(cell: Cell) -> float | None:
    """To judge a column by, whichever its decimal mark is."""
    return cell if isinstance(cell, float) else min(_readings(str(cell)).values(), default=None)


def is_no_time(cell: Cell) -> bool:
    return isinstance(cell, str) and cell.lower() in ("", "-", "–", "—", "--", "n/a", "na")


def has_own_unit(cell: Cell) -> bool:
    return not (isinstance(cell, float) or (isinstance(cell, str) and _readings(cell)))


def as_duration(cell: Cell) -> timedelta | None:
    """A spreadsheet holds a duration of over a day as a date just after its epoch."""
    if isinstance(cell, date) and cell.year <= 1900:
        moment = cell if isinstance(cell, datetime) else datetime.combine(cell, time())
        # Spreadsheets count a 29 February 1900 that never was.
        return moment - datetime(1899, 12, 31 if moment < datetime(1900, 3, 1) else 30)
    return cell if isinstance(cell, timedelta) else None


class Numbers:
    """Reads a file's numbers. Its clear cells settle what the mark means in the others."""

    def __init__(self, cells: Iterable[Cell], reading: Reading) -> None:
        self._reading = reading
        texts = {cell for cell in cells if isinstance(cell, str)}
        texts |= {number for text in texts if not _readings(text) for number, _ in _parts(text)}
        marks = {next(iter(found)) for found in map(_readings, texts) if len(found) == 1}
        self._decimal = reading.options.decimal or (marks.pop() if len(marks) == 1 else None)
        if self._decimal == "comma" or len(marks) > 1:
            reading.note("A comma in a number is its decimal mark.")

    def number(self, cell: Cell) -> float:
        """Raises ValueError with what is wrong with the cell."""
        values = _readings(cell) if isinstance(cell, str) else {}
        decimal = self._decimal
        if isinstance(cell, float):
            value = cell
        elif not values:
            raise ValueError("is not a number")
        elif decimal in values:
            value = values[decimal]
        elif self._reading.options.decimal:
            raise ValueError(f"is not a number with a decimal {decimal}")
        elif len(set(values.values())) == 1:
            value = next(iter(values.values()))
        elif self._reading.sheet.separator == "comma" and "," not in str(cell):
            value = values["point"]
        else:
            cause = (
                f"{shown(cell)} could be {' or '.join(f'{v:g}' for v in sorted(values.values()))}"
            )
            raise ambiguous(cause, "decimal", "point", "comma")
        if not math.isfinite(value):
            raise ValueError("is too large")
        return value

    def seconds(self, cell: Cell, stated_unit: str | None) -> float:
        """Of a cell that has its own unit."""
        if (duration := as_duration(cell)) is not None:
            self._reading.note("Cells formatted as times were read as durations.")
            return duration.total_seconds()
        if isinstance(cell, str) and (clock := _CLOCK.fullmatch(cell)):
            sixties = 60 * int(clock[1]) + int(clock[2])
            if clock[3]:
                return 60 * sixties + float(clock[3].replace(",", "."))
            return sixties * self._clock_step(
                cell, doubtful=sixties >= 12 * 60 or stated_unit in ("minutes", "seconds")
            )
        if isinstance(cell, str) and (parts := _parts(cell)):
            return sum(self.number(number) * SECONDS_PER[unit] for number, unit in parts)
        raise ValueError("is not a time")

    def _clock_step(self, cell: str, *, doubtful: bool) -> int:
        clock = self._reading.options.clock
        if not clock:
            if doubtful:
                cause = f"{shown(cell)} could be hours and minutes, or minutes and seconds"
                raise ambiguous(cause, "clock", "h:mm", "m:ss")
            self._reading.note(
                "Times such as 1:30 are hours and minutes. If not, set the option clock to m:ss."
            )
        return 1 if clock == "m:ss" else 60
