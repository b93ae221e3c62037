"""Takes weekly hours out of others."""

from collections.abc import Iterator

from goulot.files.reading.cells.hours import WEEK, clock_text
from goulot.files.reading.context import Json

ALWAYS: Json = {"days": WEEK, "start": "00:00", "end": "24:00"}

_DAY = 86400


def without(shifts: list[Json], breaks: list[Json]) -> list[Json]:
    """What is left of a night after a break belongs to the day on which it then starts."""
    left = [stretch for shift in shifts for stretch in _stretches(shift)]
    for first, last in (stretch for each in breaks for stretch in _stretches(each)):
        for week in (-7 * _DAY, 0, 7 * _DAY):
            pieces = (((a, min(b, first + week)), (max(a, last + week), b)) for a, b in left)
            left = [(a, b) for pair in pieces for a, b in pair if a < b]
    days: dict[tuple[str, str], dict[str, None]] = {}
    for start, end in left:
        hours = clock_text(start % _DAY), clock_text(end % _DAY or _DAY)
        days.setdefault(hours, {})[WEEK[start // _DAY % 7]] = None
    return [{"days": list(own), "start": start, "end": end} for (start, end), own in days.items()]


def longest(shifts: list[Json]) -> int:
    """In seconds."""
    return max(end - start for shift in shifts for start, end in _stretches(shift))


def _stretches(shift: Json) -> Iterator[tuple[int, int]]:
    """In seconds from Monday morning."""
    start, end = (
        sum(
            int(part) * seconds
            for part, seconds in zip(shift[edge].split(":"), (3600, 60, 1), strict=False)
        )
        for edge in ("start", "end")
    )
    for day in map(WEEK.index, shift["days"]):
        yield day * _DAY + start, day * _DAY + end + _DAY * (end <= start)
