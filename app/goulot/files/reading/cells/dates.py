"""Dates as people write them."""

import re
from collections.abc import Iterable
from contextlib import suppress
from datetime import date, datetime, timedelta, timezone
from functools import cache, cached_property

from dateutil import parser

from goulot.files.reading.advice import ambiguous, choice
from goulot.files.reading.cells.date_orders import DateOrder
from goulot.files.reading.context import Cell, Reading, as_text
from goulot.files.reading.vocabulary import WEEKDAYS, key_of
from goulot.schemas.wording import shown

_COMPACT = re.compile(r"20\d\d(0[1-9]|1[0-2])[0-3]\d")
_IN_NUMBERS = re.compile(r"\d([-/.]) ?\d+\1 ?\d|\d年\d+月")
_MONTH = re.compile("jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec")
_DIGIT = re.compile(r"\d")
_ISO = re.compile(
    r"\d{4}-\d\d-\d\d(?P<time>[T ]\d\d:\d\d(:\d\d(\.\d{1,6})?)?(Z|[-+]\d\d:[0-5]\d)?)?", re.ASCII
)
_NAMED_OFFSET = re.compile(
    rf"\(?(?<![a-z/-])(?!{_MONTH.pattern}|[ap]m)(?:[a-z]{{2,5}}|z) ?(?P<sign>[-+−]) ?(?=\d)"
    r"(?:(?P<hours>\d\d?)(?::?(?P<minutes>[0-5]\d))?(?![\d:]|[-/.,]\d)\)?)?",
    re.ASCII | re.IGNORECASE,
)
"""As in `UTC+2`. The parser would take it as POSIX does, for two hours behind UTC."""
_SPAN = re.compile(
    r"(?P<day>.*?[ T])(?P<start>\d\d?:\d\d(?P<seconds>:\d\d(\.\d+)?)?( ?[ap]m)?)(?P<dash> ?- ?)"
    r"(?P<end>(?P<hour>\d\d?)(?P<colon>:?)(?P<minute>[0-5]\d)?(?P<half> ?[ap]m)?)",
    re.ASCII | re.IGNORECASE,
)
_WEEKDAY = re.compile(r"([^\W\d]{2,12})[.,]* +(?=\d+[-/.] ?\d)")
_FURTHEST_WEST = 12
"""No zone is more hours behind UTC."""
_MEANINGS = {
    "offset": "an offset from UTC",
    "end": "the end of a span",
    "start": "the start of a span",
}


def is_date(cell: Cell) -> bool:
    if isinstance(cell, float):
        return 2e7 < cell < 2.1e7 and bool(_COMPACT.fullmatch(as_text(cell)))
    if not isinstance(cell, str):
        return isinstance(cell, date)
    return len(cell) < 60 and bool(
        _IN_NUMBERS.search(cell)
        or _COMPACT.fullmatch(cell)
        or (_MONTH.search(cell.lower()) and _DIGIT.search(cell))
    )


class Dates:
    """Reads a file's dates. What one of them leaves open, the others may settle."""

    def __init__(self, cells: Iterable[Cell], reading: Reading) -> None:
        self._reading = reading
        self._texts = {_without_weekday(cell) for cell in cells if isinstance(cell, str)}
        self._order = DateOrder(self._texts, reading)
        self._parse = cache(self._parse_text)
        self._has_doubted_a_span = False

    def read(self, cell: Cell) -> date:
        """A `datetime` if the cell has a time of day. Raises ValueError with what is wrong."""
        found = cell if isinstance(cell, date) else self._parse(as_text(cell))
        if not 1980 <= found.year <= 9999:
            raise ValueError(f"is in the year {found.year}")
        return found

    def _parse_text(self, text: str) -> date:
        plain = self._order.year_first(_without_weekday(text))
        if (span := _SPAN.fullmatch(plain)) and self._may_be_a_span(span):
            meaning = self._meaning_of(text, span)
            if meaning != "offset":
                return _edge_of(span, meaning)
        return _parsed(plain)

    def _may_be_a_span(self, span: re.Match[str]) -> bool:
        """Programs write an offset after a `T`, after seconds, after a space or without a colon."""
        is_a_programs = (
            span["day"].endswith("T")
            or span["seconds"]
            or span["dash"] == " -"
            or (span["minute"] and not span["colon"])
            or self._reading.is_exact
        )
        return _is_no_offset(span) or not is_a_programs

    @cached_property
    def _has_spans(self) -> bool:
        return any(map(_is_no_offset, filter(None, map(_SPAN.fullmatch, self._texts))))

    def _meaning_of(self, text: str, span: re.Match[str]) -> str:
        if given := self._reading.options.time_spans:
            if given == "offset" and _is_no_offset(span):
                cause = f"{shown(text)} ends with a span of time, since no zone has that offset"
                raise ambiguous(cause, "time_spans", "end", "start")
            return given
        meanings = ["end", "start"] if self._has_spans or _is_no_offset(span) else [*_MEANINGS]
        if not self._has_doubted_a_span:
            self._has_doubted_a_span = True
            self._reading.doubt(
                f"the two times in {shown(text)} were read as {_MEANINGS[meanings[0]]}",
                "time_spans",
                *(choice(_MEANINGS[each], each) for each in meanings),
            )
        return meanings[0]


def _without_weekday(text: str) -> str:
    """Behind one, the parser would take the month first without asking."""
    found = _WEEKDAY.match(text)
    return text[found.end() :] if found and key_of(found[1]) in WEEKDAYS else text


def _is_no_offset(span: re.Match[str]) -> bool:
    return int(span["hour"]) > _FURTHEST_WEST or bool(span["half"])


def _edge_of(span: re.Match[str], edge: str) -> date:
    """A span such as 22:00-06:00 ends on the next day."""
    start = _parsed(span["day"] + span["start"])
    hour = "00" if span["hour"] == "24" else span["hour"].zfill(2)
    end = _parsed(f"{span['day']}{hour}:{span['minute'] or '00'}{span['half'] or ''}")
    if edge == "start":
        return start
    return end + timedelta(days=end <= start and end.year < 9999)


def _parsed(text: str) -> date:
    if iso := _ISO.fullmatch(text):  # This is far faster than the parser.
        with suppress(ValueError):
            return (datetime if iso["time"] else date).fromisoformat(text)
    text, offsets = _NAMED_OFFSET.subn(_bare_offset, text)
    try:
        # What the text leaves out comes from the default, so two defaults reveal it.
        one, other = (
            parser.parse(text, default=default, tzinfos=_zone)
            for default in (datetime(2000, 1, 1), datetime(2004, 3, 3, 1))
        )
    except (ValueError, ArithmeticError):
        raise ValueError("is not a date") from None
    if offsets and not one.tzinfo:
        raise ValueError("has an offset, but no time of day")
    if one.date() != other.date():
        raise ValueError("is not a whole date")
    return one if one == other else one.date()


def _bare_offset(found: re.Match[str]) -> str:
    if not found["hours"]:
        raise ValueError("has an offset that is not written like +02:00")
    sign = "+" if found["sign"] == "+" else "-"
    return f" {sign}{found['hours']:0>2}:{found['minutes'] or '00'}"


def _zone(name: str | None, offset: int | None) -> timezone | None:
    if name and offset is None:
        raise ValueError(name)  # Abbreviations such as CST name several zones.
    return None if offset is None else timezone(timedelta(seconds=offset))
