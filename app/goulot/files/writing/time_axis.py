"""The marks on a chart's time axis: round numbers, or round hours of the plant's clock."""

import math
from collections.abc import Iterator
from contextlib import suppress
from datetime import datetime, timedelta

from goulot.files.reading.vocabulary import SECONDS_PER
from goulot.schemas.schedule import Schedule
from goulot.schemas.wording import plain_number
from goulot.schemas.zones import zone_named

_MINUTES = (1, 5, 15, 30, 60, 120, 240, 360, 720, 1440, 2880, 10_080, 40_320, 161_280, 525_600)


def ticks(schedule: Schedule, most: int) -> list[tuple[float, str]]:
    """Each time with its label."""
    span = schedule.makespan
    if not 1e-6 <= span <= 1e18:
        return [(0, "0")]
    if schedule.start_at:
        with suppress(OverflowError, LookupError, ValueError):  # A caller may have edited these.
            return list(_on_the_clock(schedule, schedule.start_at, most))
    power = 10.0 ** math.floor(math.log10(span / most))
    step = next(power * factor for factor in (1, 2, 5, 10, 20) if span / (power * factor) <= most)
    return [(step * number, plain_number(step * number)) for number in range(int(span / step) + 1)]


def _on_the_clock(schedule: Schedule, start: datetime, most: int) -> Iterator[tuple[float, str]]:
    unit = timedelta(seconds=SECONDS_PER[schedule.time_unit or "minutes"])
    zone = zone_named(schedule.time_zone) if schedule.time_zone else start.tzinfo
    least = schedule.makespan * unit / most
    step = min(each for minutes in _MINUTES if (each := timedelta(minutes=minutes)) >= least)
    local = start.astimezone(zone) if start.tzinfo else start
    midnight = local.replace(hour=0, minute=0, second=0, microsecond=0)
    first = math.ceil((local - midnight) / step)
    for number in range(first, first + most + 1):
        moment = midnight + number * step  # On the wall clock, whenever that changes.
        time = (moment.timestamp() - start.timestamp()) / unit.total_seconds()
        if 0 <= time <= schedule.makespan:
            yield (
                time,
                f"{moment:%a %H:%M}" if moment.hour or moment.minute else f"{moment:%a %d %b}",
            )
