"""The plan as a workbook: a summary, the sequence, changes, all bars, and the lists to print."""

from collections.abc import Iterator, Sequence

from goulot.errors import refusal
from goulot.files.writing.dispatch import attribute_columns, dispatch_list
from goulot.files.writing.replanning_lists import replanning_figures, replanning_lists
from goulot.files.writing.resource_lists import (
    MOST_LISTS,
    MOST_ROWS,
    are_too_many,
    work_by_resource,
)
from goulot.files.writing.rows import has_units, rows_of
from goulot.files.writing.sheets import MAX_ROWS, Value, Workbook
from goulot.files.writing.work_lists import deadline_of, due_of, work_lists
from goulot.schemas.schedule import Schedule
from goulot.schemas.wording import delay_text, limiting_text

_TWINNED = ("start", "end", "waiting", "due")
"""Where a plan has dates, these numbers are for programs, and are hidden from people."""


def to_xlsx(schedule: Schedule) -> bytes:
    if len(schedule.gantt or ()) >= MAX_ROWS:
        message = f"a sheet holds {MAX_ROWS - 1:,} bars; export this plan as CSV"
        raise refusal("/gantt", message, "limit_exceeded")
    book, hidden = Workbook(), _TWINNED * bool(schedule.start_at)
    book.add("Summary", _summary(schedule), filtered=False)
    book.add("Sequence", _sequence(schedule), hidden=hidden)
    for name, entries in (lists := replanning_lists(schedule)).items():
        book.add(name, entries)
    if schedule.gantt is not None:
        book.add("Machines", dispatch_list(schedule), hidden=hidden)
    for name, title, rows in work_lists(schedule, ("Summary", "Sequence", "Machines", *lists)):
        book.add(name, rows, title=title, filtered=False)
    return book.close()


def _summary(schedule: Schedule) -> Iterator[Sequence[Value]]:
    figures: dict[str, Value] = {
        "limited by": limiting_text(schedule.limiting) if schedule.limiting else None,
        "makespan": schedule.makespan,
        "time unit": schedule.time_unit,
        "start": schedule.start_at,
        "end": schedule.end_at,
        "time zone": schedule.time_zone,
        "bottleneck": schedule.bottleneck.machine,
        "method": schedule.method or None,
        "objective": schedule.objective,
        "objective value": schedule.objective_value,
        "lower bound": schedule.lower_bound,
        "proven optimal": "yes" if schedule.proven_optimal else "no",
        "late jobs": len(schedule.late_jobs),
        "total tardiness": schedule.total_tardiness,
        "total flow time": schedule.total_flow_time,
        "changeover time": schedule.changeover_time,
        **replanning_figures(schedule),
    }
    yield ["figure", "value"]
    yield from ([name, value] for name, value in figures.items() if value is not None)
    for number, goal in enumerate((schedule.goals or [])[1:], 2):
        yield [f"goal {number}: {goal.name}", goal.value]
    yield from (["warning", warning] for warning in schedule.warnings)
    yield []
    with_units, blocks = has_units(schedule), any(each.blocked_time for each in schedule.machines)
    yield [
        "machine",
        *["unit"] * with_units,
        "load",
        "changeovers",
        "idle",
        "utilization",
        *["blocked"] * blocks,
    ]
    for machine, unit in rows_of(schedule):
        times = [unit.load, unit.changeover_time, unit.idle]
        yield [
            machine,
            *[unit.id] * with_units,
            *times,
            unit.utilization,
            *[unit.blocked_time] * blocks,
        ]
    if schedule.resources:
        yield []
        yield from _resource_summary(schedule)


def _resource_summary(schedule: Schedule) -> Iterator[Sequence[Value]]:
    yield ["resource", "load", "utilization"]
    yield from ((each.id, each.load, each.utilization) for each in schedule.resources or ())
    if are_too_many(work_by_resource(schedule)):
        most = f"{MOST_LISTS} lists or {MOST_ROWS:,} rows"
        yield ["warning", f"The resources have no work lists, since those would be over {most}."]


def _sequence(schedule: Schedule) -> Iterator[Sequence[Value]]:
    dated, (names, attributes) = schedule.start_at is not None, attribute_columns(schedule)
    has_late = bool(schedule.late_jobs)
    headings = ["position", "job", "start", "end", "waiting", "due", "tardiness", "late"]
    has_families, has_dates = (
        any(job.family for job in schedule.jobs),
        any(job.due_at for job in schedule.jobs),
    )
    has_deadlines = any(job.deadline is not None for job in schedule.jobs)
    has_old_ends = any(job.old_end is not None for job in schedule.jobs)
    yield [
        *headings,
        *["start_at", "end_at"] * dated,
        *["old end"] * has_old_ends,
        *["due date"] * has_dates,
        *["deadline"] * has_deadlines,
        *["family"] * has_families,
        *["why late"] * has_late,
        *names,
    ]
    for position, job in enumerate(schedule.jobs, 1):
        times = [job.start, job.end, job.waiting, job.due, job.tardiness]
        late, moments = "yes" if job.tardiness else "no", [job.start_at, job.end_at] * dated
        yield [
            position,
            job.id,
            *times,
            late,
            *moments,
            *[job.old_end_at or job.old_end] * has_old_ends,
            *[due_of(job)] * has_dates,
            *[deadline_of(job)] * has_deadlines,
            *[job.family] * has_families,
            *[delay_text(job)] * has_late,
            *attributes[job.id],
        ]
