"""Weekdays and times of day as people type them."""

import re
from datetime import date, datetime, timedelta

from goulot.files.reading.cells.numbers import as_duration
from goulot.files.reading.context import Cell, Json, as_text
from goulot.files.reading.vocabulary import WEEKDAYS, key_of

WEEK = ["mon", "tue", "wed", "thu", "fri", "sat", "sun"]

_THROUGH = r"\s*(?:[-–—~〜\uff5e至到]|\.\.|\s(?:to|through|until|bis|au|à|a|al|às)\s)\s*"
_AND = r"\s*(?:[,;/&+、\uff0c]|\s(?:and|und|et|y|e|i|ve)\s)\s*"
_CLOCK = re.compile(r"(\d\d?)(?:[:.h]?([0-5]\d)(?::([0-5]\d))?)? ?(h|uhr|[ap]\.?m\.?)?", re.ASCII)


def days_in(cell: Cell) -> list[str]:
    """As in `Mon-Fri`, `Mo, Mi`, `1-5` or `weekdays`. Raises ValueError if it is none of these."""
    text = as_text(cell)[:200].lower().replace("-feira", "")
    return [day for part in re.split(_AND, text) for day in _stretch(part.strip())]


def _stretch(text: str) -> list[str]:
    if named := _named(text):
        return named
    ends = [_named(each) for each in re.split(_THROUGH, text)]
    if list(map(len, ends)) == [1, 1]:
        first, last = (WEEK.index(day) for (day,) in ends)
        return (2 * WEEK)[first : first + (last - first) % 7 + 1]
    if (listed := list(map(_named, text.split()))) and all(listed):
        return [day for days in listed for day in days]
    raise ValueError("is not a list of weekdays, such as Mon-Fri")


def _named(text: str) -> list[str]:
    return (
        [WEEK[int(text) - 1]] if text in list("1234567") else WEEKDAYS.get(key_of(text), "").split()
    )


def clock_in(cell: Cell) -> str:
    """As `06:00`, from that, `6am`, `6h30`, `0600`, an hour's number, or a spreadsheet's time."""
    if isinstance(cell, float) and (0 < cell < 1):
        cell = timedelta(days=cell)
    if (duration := as_duration(cell)) is not None and duration <= timedelta(hours=48):
        seconds = round(duration.total_seconds())
        seconds -= 86400 * (seconds > 86400)
    elif not isinstance(cell, date | datetime) and (
        found := _CLOCK.fullmatch(as_text(cell).lower())
    ):
        hour, half = int(found[1]), (found[4] or "h")[0]
        hour = hour % 12 + 12 * (half == "p") if half in "ap" and hour <= 12 else hour
        seconds = 3600 * hour + 60 * int(found[2] or 0) + int(found[3] or 0)
    else:
        seconds = -1
    if not 0 <= seconds <= 86400:
        raise ValueError("is not a time of day, such as 06:00")
    return clock_text(seconds)


def clock_text(seconds: int) -> str:
    return f"{seconds // 3600:02}:{seconds // 60 % 60:02}" + f":{seconds % 60:02}" * bool(
        seconds % 60
    )


def spans_in(cell: Cell) -> list[Json]:
    """As in `06:00-14:00` or `8-12, 13-17`."""
    spans = [re.split(_THROUGH, part) for part in re.split(_AND, as_text(cell)[:200])]
    if any(len(ends) != 2 for ends in spans):
        raise ValueError("is not a stretch of the day, such as 06:00-14:00")
    return [{"start": clock_in(start), "end": clock_in(end)} for start, end in spans]


def shifts_in(text: str) -> list[Json]:
    """As in `Mon-Fri 06:00-22:00`."""
    split = re.fullmatch(r"(\D+|[1-7]-[1-7])[ :]+(\d.*)", text.strip()[:200])
    if not split:
        raise ValueError("is not a shift, such as Mon-Fri 06:00-22:00")
    return [{"days": days_in(split[1].rstrip(" :")), **span} for span in spans_in(split[2])]
