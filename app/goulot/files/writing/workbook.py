"""The plan as a workbook: a summary, the sequence, and each machine's list."""

import io
from collections.abc import Iterable, Iterator, Sequence
from datetime import datetime
from typing import Any

import xlsxwriter

from goulot.errors import refusal
from goulot.files.writing.dispatch import Value, attribute_columns, dispatch_list
from goulot.files.writing.rows import has_units, rows_of
from goulot.schemas.schedule import Schedule
from goulot.schemas.wording import delay_text, limiting_text

_MAX_ROWS = 1_048_575


def to_xlsx(schedule: Schedule) -> bytes:
    if len(schedule.gantt or ()) > _MAX_ROWS:
        message = f"a sheet holds {_MAX_ROWS:,} bars; export this plan as CSV"
        raise refusal("/gantt", message, "limit_exceeded")
    file = io.BytesIO()
    with xlsxwriter.Workbook(file, {"in_memory": True, "remove_timezone": True}) as book:
        summary = _add_sheet(book, "Summary", _summary(schedule), filtered=False)
        summary.set_column(0, 1, 24)
        _add_sheet(book, "Sequence", _sequence(schedule))
        _add_sheet(book, "Machines", dispatch_list(schedule))
    return file.getvalue()


def _add_sheet(
    book: Any, name: str, rows: Iterable[Sequence[Value]], *, filtered: bool = True
) -> Any:
    sheet = book.add_worksheet(name)
    heading = book.add_format({"bold": True, "bottom": 1})
    moment = book.add_format({"num_format": "ddd yyyy-mm-dd hh:mm"})
    for number, row in enumerate(rows):
        for column, value in enumerate(row):
            if isinstance(value, str):  # Plain `write` would make a formula of "=1+1".
                sheet.write_string(number, column, value, None if number else heading)
            elif isinstance(value, datetime):
                sheet.write_datetime(number, column, value, moment)
            elif value is not None:
                sheet.write_number(number, column, value)
    sheet.freeze_panes(1, 0)
    sheet.set_column(0, 7, 13)
    sheet.set_column(8, 10, 21)
    if filtered:
        sheet.autofilter(0, 0, number, len(row) - 1)
    return sheet


def _summary(schedule: Schedule) -> Iterator[Sequence[Value]]:
    figures: dict[str, Value] = {
        "limited by": limiting_text(schedule.limiting) if schedule.limiting else None,
        "makespan": schedule.makespan,
        "time unit": schedule.time_unit,
        "start": schedule.start_at,
        "end": schedule.end_at,
        "time zone": schedule.time_zone,
        "bottleneck": schedule.bottleneck.machine,
        "method": schedule.method,
        "objective": schedule.objective,
        "objective value": schedule.objective_value,
        "lower bound": schedule.lower_bound,
        "proven optimal": "yes" if schedule.proven_optimal else "no",
        "late jobs": len(schedule.late_jobs),
        "total tardiness": schedule.total_tardiness,
        "total flow time": schedule.total_flow_time,
        "changeover time": schedule.changeover_time,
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


def _sequence(schedule: Schedule) -> Iterator[Sequence[Value]]:
    dated, (names, attributes) = schedule.start_at is not None, attribute_columns(schedule)
    has_late = bool(schedule.late_jobs)
    headings = ["position", "job", "start", "end", "waiting", "due", "tardiness", "late"]
    yield [*headings, *["start_at", "end_at"] * dated, *["why late"] * has_late, *names]
    for position, job in enumerate(schedule.jobs, 1):
        times = [job.start, job.end, job.waiting, job.due, job.tardiness]
        late, moments = "yes" if job.tardiness else "no", [job.start_at, job.end_at] * dated
        yield [
            position,
            job.id,
            *times,
            late,
            *moments,
            *[delay_text(job)] * has_late,
            *attributes[job.id],
        ]
