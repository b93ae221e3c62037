"""Dates as people write them."""

import re
from collections.abc import Iterable
from datetime import date, datetime
from functools import cache

from dateutil import parser, tz

from goulot.files.reading.advice import ambiguous
from goulot.files.reading.context import Cell, Reading, as_text
from goulot.schemas.wording import shown

_COMPACT = re.compile(r"20\d\d(0[1-9]|1[0-2])[0-3]\d")
_TWO_FIRST = re.compile(r"(\d\d?)([-/.]) ?(\d\d?)\2 ?\d\d", re.ASCII)
_DATE = re.compile(
    r"\d+([-/.]) ?\d+\1 ?\d+|\d+年\d+月|(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)", re.I
)


def is_date(cell: Cell) -> bool:
    text = as_text(cell)
    return len(text) < 60 and bool(
        _COMPACT.fullmatch(text) or (_DATE.search(text) and re.search(r"\d", text))
    )


class Dates:
    """Reads a file's dates. A day over 12 in one of them settles the order in the others."""

    def __init__(self, cells: Iterable[Cell], reading: Reading) -> None:
        self._reading = reading
        pairs = [found for cell in set(cells) if (found := _TWO_FIRST.match(as_text(cell)))]
        self._orders = {"day_first" for found in pairs if int(found[1]) > 12 or found[2] == "."}
        self._orders |= {"month_first" for found in pairs if int(found[3]) > 12}
        self._orders = self._orders or reading.date_orders
        reading.date_orders = reading.date_orders or self._orders
        self._parse = cache(self._parse_text)

    def read(self, cell: Cell) -> date:
        """A `datetime` if the cell has a time of day. Raises ValueError with what is wrong."""
        found = cell if isinstance(cell, date) else self._parse(as_text(cell))
        if not 1980 <= found.year <= 9999:
            raise ValueError(f"is in the year {found.year}")
        return found

    def _parse_text(self, text: str) -> date:
        text = re.sub(r"(\d+)年(\d+)月(\d+)日?", r"\1-\2-\3 ", text)
        pair = _TWO_FIRST.match(text)
        day_first = bool(pair and self._order(text, pair) == "day_first")
        if pair and int(pair[3 if day_first else 1]) > 12:  # The parser would swap them unasked.
            raise ValueError(f"is not a date with its {'day' if day_first else 'month'} first")
        try:
            # What the text leaves out comes from the default, so two defaults reveal it.
            one, other = (
                parser.parse(text, default=default, dayfirst=day_first, tzinfos=_zone)
                for default in (datetime(2000, 1, 1), datetime(2004, 3, 3, 1))
            )
        except (ValueError, ArithmeticError):
            raise ValueError("is not a date") from None
        if one.date() != other.date():
            raise ValueError("is not a whole date")
        return one if one == other else one.date()

    def _order(self, text: str, pair: re.Match[str]) -> str:
        if order := self._reading.options.date_order:
            return order
        if len(self._orders) == 1:
            (found,) = self._orders
            self._reading.note(f"Dates have the {found.replace('_', ' ')}.")
            return found
        if int(pair[1]) == int(pair[3]):
            return "day_first"
        cause = f"{shown(text)} could have its day or its month first"
        raise ambiguous(cause, "date_order", "day_first", "month_first")


def _zone(name: str | None, offset: int | None) -> tz.tzoffset | None:
    if name and offset is None:
        raise ValueError(name)  # Abbreviations such as CST name several zones.
    return None if offset is None else tz.tzoffset(None, offset)
