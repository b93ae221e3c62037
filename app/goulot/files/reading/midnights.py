"""The edges of days on which the clocks change at midnight.

A date without a time becomes a midnight. Santiago and Cairo skip one each year, and Havana repeats
one, so that the bare time would be refused.
"""

from datetime import UTC, datetime, time, tzinfo
from typing import Any

from goulot.files.reading.context import Json, Reading
from goulot.schemas.zones import zone_named


def settle_midnights(problem: Json, reading: Reading) -> None:
    """Replace each midnight that the problem's zone skips or repeats by its day's first instant."""
    if (name := problem.get("time_zone")) in (None, "UTC"):
        return
    zone, days = zone_named(name), set()
    unseen: list[Any] = [problem]
    while unseen:
        part = unseen.pop()
        for key, value in part.items() if isinstance(part, dict) else enumerate(part):
            if isinstance(value, (dict, list)):
                unseen.append(value)
            elif isinstance(value, datetime) and _is_an_unclear_midnight(value, zone):
                first = value.replace(tzinfo=zone).astimezone(UTC).astimezone(zone)
                part[key] = datetime.fromisoformat(first.isoformat())
                days.add(value.date())
    reading.note_all(
        f"The clocks in {name} change at midnight, which was read as the first instant of the day",
        sorted(days),
    )


def _is_an_unclear_midnight(moment: datetime, zone: tzinfo) -> bool:
    return (
        moment.tzinfo is None
        and moment.time() == time()
        and zone.utcoffset(moment) != zone.utcoffset(moment.replace(fold=1))
    )
