"""Numbers and durations as people write them."""

import math
import re
from collections.abc import Iterable
from datetime import date, datetime, time, timedelta
from functools import lru_cache

from goulot.files.reading.advice import ambiguous
from goulot.files.reading.cells.measured import Measured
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
_SIMPLE = re.compile(r"\d{1,20}(?:([.,])(?:\d\d?|\d{4,19}))?", re.ASCII)
"""Most numbers are like this. Three digits after the mark could be thousands."""
_BEGINS_A_NUMBER = re.compile(r"[-+\u2212\uff0d]?[.,\uff0c\uff0e]?\d")
_BEGINS_A_PART = re.compile(r"\s*(?:[pP][tT])?[0-9]")
_BEGINS_AN_AMOUNT = re.compile(
    rf"(?!\d+[-/])(?:{_BEGINS_A_NUMBER.pattern}|{_BEGINS_A_PART.pattern})"
)
"""This rules out most names and dates at once."""
_CLOCK = re.compile(r"(\d{1,6}):([0-5]\d)(?::([0-5]\d(?:[.,]\d+)?))?", re.ASCII)
_PART = re.compile(r"([0-9][0-9.,]*)\s*([^\W\d_]+)\.?\s*")
_LONGEST = 40
_PLAIN = {0x2212: "-"} | {0xFF0C + i: chr(ord(",") + i) for i in range(14)}
"""The minus sign, and full-width digits and marks."""


@lru_cache(maxsize=4096)
def _readings(text: str) -> dict[str, float]:
    """Its value under each decimal mark that fits it."""
    if simple := _SIMPLE.fullmatch(text):
        if simple[1] == ",":
            return {"comma": float(text.replace(",", "."))}
        return {"point": float(text)} if simple[1] else dict.fromkeys(_NUMBER, float(text))
    values = {}
    if len(text) <= _LONGEST and _BEGINS_A_NUMBER.match(text):
        text = text if text.isascii() else text.translate(_PLAIN)
        for decimal, pattern in _NUMBER.items():
            if pattern.fullmatch(text):
                plain = re.sub(rf"{_GROUP}|[{',' if decimal == 'point' else '.'}]", "", text)
                values[decimal] = float(plain.replace(",", "."))
    return values


@lru_cache(maxsize=4096)
def _parts(text: str) -> list[tuple[str, str]]:
    """The numbers and units of `1h 30min`, `1h30` or `PT1H30M`."""
    if not (_BEGINS_A_PART.match(text) and _PART.search(text, 0, 99)):
        return []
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
        return bool(_BEGINS_AN_AMOUNT.match(cell)) and bool(
            _SIMPLE.fullmatch(cell) or _readings(cell) or _CLOCK.fullmatch(cell) or _parts(cell)
        )
    return isinstance(cell, (float, timedelta)) or as_duration(cell) is not None


def rough_number(cell: Cell) -> float | None:
    """To judge a column by, whichever its decimal mark is."""
    return cell if isinstance(cell, float) else min(_readings(str(cell)).values(), default=None)


def is_no_time(cell: Cell) -> bool:
    return isinstance(cell, str) and cell.lower() in ("", "-", "–", "—", "--", "n/a", "na")


def has_own_unit(cell: Cell) -> bool:
    if isinstance(cell, float):
        return isinstance(cell, Measured)
    return not (isinstance(cell, str) and _readings(cell))


def as_duration(cell: Cell) -> timedelta | None:
    """A spreadsheet holds a duration of over a day as a date just after its epoch."""
    if isinstance(cell, date) and cell.year <= 1900:
        moment = cell if isinstance(cell, datetime) else datetime.combine(cell, time())
        # Spreadsheets count a 29 February 1900 that never was.
        return moment - datetime(1899, 12, 31 if moment < datetime(1900, 3, 1) else 30)
    return cell if isinstance(cell, timedelta) else None


def _marks_shown_by(text: str) -> list[str]:
    """The decimal marks of those of its numbers that can be read in only one way."""
    if "." not in text and "," not in text and text.isascii():
        return []
    whole = _readings(text)
    numbers = [whole] if whole else [_readings(number) for number, _ in _parts(text)]
    return [mark for found in numbers if len(found) == 1 for mark in found]


class Numbers:
    """Reads a file's numbers. Its clear cells settle what the mark means in the others."""

    def __init__(self, cells: Iterable[Cell], reading: Reading) -> None:
        self._reading = reading
        texts = {cell for cell in cells if isinstance(cell, str)}
        marks = {mark for text in texts for mark in _marks_shown_by(text)}
        reading.shown.setdefault("decimal", set()).update(marks)
        self._decimal = reading.options.decimal or (marks.pop() if len(marks) == 1 else None)
        if self._decimal == "comma" or len(marks) > 1:
            reading.note("A comma in a number is its decimal mark.")

    def number(self, cell: Cell) -> float:
        """Raises ValueError with what is wrong with the cell."""
        values = _readings(cell) if isinstance(cell, str) else {}
        decimal = self._decimal
        if isinstance(cell, float):
            value = float(cell)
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
