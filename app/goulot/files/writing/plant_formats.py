"""Chooses the format of a plant workbook.

It is the lowest that holds the whole problem. An earlier release can then open all that it would
read rightly, and refuses the rest.
"""

from goulot.files.reading.plant.stated_format import OF_A_LINE, WITH_DEADLINES, WITH_ROUTES
from goulot.files.writing.plant_resources import has_coupling_fields
from goulot.schemas.problem import Operation, Problem, calendars_of, has_deadlines, has_routes


def format_for(problem: Problem) -> int:
    operations = (each for job in problem.jobs or () for each in job.operations or ())
    if (
        has_deadlines(problem)
        or problem.changeover_timing
        or any(calendar.extra_hours for _, calendar in calendars_of(problem))
        or any(map(_has_later_facts, operations))
    ):
        return WITH_DEADLINES
    return WITH_ROUTES if has_coupling_fields(problem) or has_routes(problem) else OF_A_LINE


def _has_later_facts(operation: Operation) -> bool:
    """Whether it reports its progress in a way that the earlier formats have no place for."""
    facts = operation.start, operation.start_at, operation.percent_done
    return (
        any(each is not None for each in facts)
        or operation.status == "interrupted"
        or (operation.status == "running" and operation.remaining_time is None)
    )
