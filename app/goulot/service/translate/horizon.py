"""The time by which every plan of a problem must end."""

from typing import NamedTuple

from goulot.service.translate.ticks import Scale
from goulot.service.translate.timeline import HORIZON_YEARS, Timeline

_CALENDARS = (
    f"the {HORIZON_YEARS} years from start that calendars cover; check time_unit and the shifts"
)


class Horizon(NamedTuple):
    ticks: int
    name: str
    """It completes the sentence "The work would end beyond …"."""


def horizon_of(
    scale: Scale, timeline: Timeline | None, microseconds_per_tick: int, has_calendar: bool
) -> Horizon:
    limits = [Horizon(scale.most_ticks, "what stays exact; round the times or use a larger unit")]
    if timeline:
        limits.append(Horizon(timeline.end // microseconds_per_tick, "the year 9998"))
    if has_calendar:
        limits.append(Horizon(Timeline.calendar_end // microseconds_per_tick, _CALENDARS))
    return min(limits)
