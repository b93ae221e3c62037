"""The rows of a chart or a list: one for each unit."""

from typing import NamedTuple

from goulot.schemas.schedule import Bar, Schedule, UnitSummary


class Row(NamedTuple):
    machine: str
    unit: UnitSummary

    @property
    def label(self) -> str:
        name = self.unit.id
        return name if name.startswith(self.machine) else f"{self.machine} · {name}"


def rows_of(schedule: Schedule) -> list[Row]:
    """A schedule that was stored before there were units has a row for each machine."""
    return [Row(each.id, unit) for each in schedule.machines for unit in each.units or [each]]


def row_numbers(schedule: Schedule) -> dict[tuple[str, str], int]:
    return {(row.machine, row.unit.id): number for number, row in enumerate(rows_of(schedule))}


def row_of(bar: Bar) -> tuple[str, str]:
    return bar.machine, bar.unit or bar.machine


def has_units(schedule: Schedule) -> bool:
    """Whether a unit's id says anything that its machine's does not."""
    return any(row.unit.id != row.machine for row in rows_of(schedule))
