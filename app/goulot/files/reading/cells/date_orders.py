"""Which of a date's three numbers is its day, its month and its year."""

import re
from collections.abc import Iterable
from datetime import date

from dateutil.parser import parserinfo

from goulot.files.reading.advice import ambiguous, choice
from goulot.files.reading.context import Reading
from goulot.schemas.wording import shown

_NUMBERS = re.compile(
    r"(?P<first>\d\d?)(?P<mark>[-/.]) ?(?P<second>\d\d?)(?P=mark) ?(?P<third>\d+)", re.ASCII
)
"""Of a date that does not begin with a year in four digits."""
_WITH_SIGNS = re.compile(r"(\d+)年(\d+)月(\d+)日?")
_PLACES = {
    "day_first": ("third", "second", "first"),
    "month_first": ("third", "first", "second"),
    "year_first": ("first", "second", "third"),
}
"""Of the year, the month and the day."""
_CLEARLY_ODDER = 365
"""In days."""
_with_century = parserinfo().convertyear


class DateOrder:
    """A day over 12 in one date settles the order in the others."""

    def __init__(self, texts: Iterable[str], reading: Reading) -> None:
        self._reading = reading
        self._all = list(filter(None, map(_NUMBERS.match, texts)))
        self._orders = set()
        for found in self._all:
            if len(found["third"]) > 1:
                if int(found["first"]) > 12 or found["mark"] == ".":
                    self._orders.add("day_first")
                if int(found["second"]) > 12:
                    self._orders.add("month_first")
        self._orders = self._orders or reading.date_orders
        reading.date_orders = reading.date_orders or self._orders
        self._has_told = False

    def year_first(self, text: str) -> str:
        """The text with its date in ISO's order. Raises ValueError with what is wrong."""
        if signs := _WITH_SIGNS.search(text):
            year, month, day = map(int, signs.groups())
            year = _with_century(year) if len(signs[1]) == 2 else year
            rest = text[signs.end() :].lstrip()
            return f"{text[: signs.start()]}{year:04}-{month:02}-{day:02} {rest}".rstrip()
        if not (found := _NUMBERS.match(text)):
            return text
        order = self._order_of(found)
        if not (whole := _day(found, order)):
            if int(found[_PLACES[order][1]]) > 12:
                raise ValueError(f"is not a date with its {order.replace('_', ' ')}")
            raise ValueError("is not a date")
        rest = text[found.end() :]
        return f"{whole} {rest[1:].lstrip()}".rstrip() if rest[:1] == "." else f"{whole}{rest}"

    def _order_of(self, found: re.Match[str]) -> str:
        given = self._reading.options.date_order
        if given and (given != "year_first" or _may_begin_with_a_year(found)):
            return given
        if len(found["third"]) == 1:  # Nobody writes a year in one digit.
            if _may_begin_with_a_year(found):
                return "year_first"
            raise ValueError("has no year")
        if int(found["first"]) > 31 and _day(found, "year_first"):
            cause = f"{shown(found.string)} is a date only if it has its year first"
            raise ambiguous(cause, "date_order", "year_first")
        if len(self._orders) == 1:
            (order,) = self._orders
            self._tell(order, found.string)
            return order
        if int(found["first"]) == int(found["second"]):
            return "day_first"
        cause = f"{shown(found.string)} could have its day or its month first"
        raise ambiguous(cause, "date_order", "day_first", "month_first")

    def _tell(self, order: str, text: str) -> None:
        if self._has_told:
            return
        self._has_told = True
        self._reading.shown.setdefault("date_order", set()).add(order)
        self._reading.note(f"Dates have the {order.replace('_', ' ')}.")
        if order == "day_first" and self._may_have_the_year_first():
            self._reading.doubt(
                f"dates such as {shown(text)} were read with the day first, but could have the "
                "year first",
                "date_order",
                choice("day, month, year", "day_first"),
                choice("year, month, day", "year_first"),
            )

    def _may_have_the_year_first(self) -> bool:
        """The dates of a plan lie close to each other, and to its start."""
        as_read, other = (
            [_day(found, order) for found in self._all] for order in ("day_first", "year_first")
        )
        if as_read == other or not all(other):
            return False
        start = self._reading.options.start
        now = start.date() if start else date.today()

        def oddness(days: list[date | None]) -> int:
            distances = [(day - now).days for day in days if day] or [0]
            return max(map(abs, distances)) + 2 * (max(distances) - min(distances))

        return oddness(other) < oddness(as_read) + _CLEARLY_ODDER


def _may_begin_with_a_year(found: re.Match[str]) -> bool:
    return len(found["first"]) == 2 and len(found["third"]) <= 2


def _day(found: re.Match[str], order: str) -> date | None:
    if order == "year_first" and not _may_begin_with_a_year(found):
        return None
    year, month, day = found.group(*_PLACES[order])
    try:
        return date(_with_century(int(year), len(year) > 2), int(month), int(day))
    except (ValueError, OverflowError):
        return None
