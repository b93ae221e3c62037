"""Picks the writer for a format."""

from collections.abc import Callable
from typing import NamedTuple

from goulot.errors import refusal
from goulot.files.writing.chart import to_svg
from goulot.files.writing.dispatch import to_csv
from goulot.files.writing.workbook import to_xlsx
from goulot.schemas.schedule import Schedule
from goulot.schemas.wording import shown


class Format(NamedTuple):
    media_type: str
    write: Callable[[Schedule], bytes]


FORMATS = {
    "csv": Format("text/csv", to_csv),
    "xlsx": Format("application/vnd.openxmlformats-officedocument.spreadsheetml.sheet", to_xlsx),
    "svg": Format("image/svg+xml", to_svg),
}


def export(schedule: Schedule, format: str) -> bytes:
    if schedule.gantt is None:
        raise refusal("/gantt", "the schedule has no Gantt data; solve with include_gantt true")
    jobs, machines = set(schedule.sequence), {machine.id for machine in schedule.machines}
    for index, bar in enumerate(schedule.gantt):
        if bar.job not in jobs or bar.machine not in machines:
            names = f"job {shown(bar.job)} and machine {shown(bar.machine)}"
            raise refusal(
                f"/gantt/{index}", f"a bar has {names}, but the schedule lacks one of them"
            )
    return FORMATS[format].write(schedule)
