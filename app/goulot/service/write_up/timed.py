"""Times a plan for an answer, or refuses it with the cause."""

from goulot.errors import refusal
from goulot.line.plan import Plan
from goulot.line.timetable import Timetable, UntimeableError
from goulot.line.timing import timetable
from goulot.service.translate.instance import Instance
from goulot.service.translate.timeline import HORIZON_YEARS, UNITS, Timeline
from goulot.service.write_up.infeasible import refuse_what_no_calendar_permits, why_untimeable


def timed(instance: Instance, plan: Plan) -> Timetable:
    try:
        table = timetable(instance.line, plan)
    except UntimeableError as error:
        raise why_untimeable(instance, error) from None

    real, makespan = instance.real, table.makespan
    limits = {"what stays exact; round the times or use a larger unit": instance.scale.most_ticks}
    if real and real.timeline:
        tick = real.microseconds_per_tick
        limits["the year 9998"] = real.timeline.end // tick
        if real.has_calendar:
            calendars = f"the {HORIZON_YEARS} years from start that calendars cover"
            end = limits[f"{calendars}; check time_unit and the shifts"] = (
                Timeline.calendar_end // tick
            )
            if makespan > end:
                refuse_what_no_calendar_permits(instance, table, end, 24 * UNITS["hours"] // tick)
    horizon = min(limits, key=limits.__getitem__)
    if makespan > limits[horizon]:
        message = f"the work does not fit the horizon: it would end beyond {horizon}"
        raise refusal("/problem", message, "limit_exceeded")
    return table
