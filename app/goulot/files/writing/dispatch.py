"""The dispatch list: what each machine does, in order."""

import csv
import io
from collections.abc import Iterator
from datetime import datetime

from goulot.schemas.schedule import Schedule
from goulot.schemas.wording import plain_number

Value = str | float | datetime | None


def dispatch_list(schedule: Schedule) -> Iterator[list[Value]]:
    """Its headings, then a row for each bar."""
    dated = schedule.start_at is not None
    headings = ["machine", "position", "job", "kind", "start", "end", "duration", "critical"]
    yield [*headings, *["start_at", "end_at"] * dated]
    machines = {machine.id: k for k, machine in enumerate(schedule.machines)}
    positions = {job: number for number, job in enumerate(schedule.sequence, 1)}
    for bar in sorted(schedule.gantt or (), key=lambda bar: (machines[bar.machine], bar.start)):
        duration, critical = round(bar.end - bar.start, 6), "yes" if bar.critical else "no"
        what: list[Value] = [bar.machine, positions[bar.job], bar.job, bar.kind]
        yield [*what, bar.start, bar.end, duration, critical, *[bar.start_at, bar.end_at] * dated]


def to_csv(schedule: Schedule) -> bytes:
    """With a byte-order mark, without which Excel misreads accents."""
    text = io.StringIO()
    csv.writer(text).writerows([*map(_field, row)] for row in dispatch_list(schedule))
    return text.getvalue().encode("utf-8-sig")


def _field(value: Value) -> str:
    if isinstance(value, str):  # An apostrophe keeps a spreadsheet from running it as a formula.
        return f"'{value}" if value.lstrip().startswith(("=", "+", "-", "@")) else value
    if isinstance(value, datetime):
        return value.isoformat()
    return "" if value is None else plain_number(value)
