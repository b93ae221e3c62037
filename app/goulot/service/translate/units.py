"""A problem's units, each with what it takes from its machine."""

from dataclasses import dataclass
from datetime import datetime

import numpy as np

from goulot.schemas.calendar import Calendar, Downtime
from goulot.schemas.problem import Job, Problem, Unit, machines_of, unit_ids
from goulot.schemas.wording import pointer
from goulot.shop.arrays import Flags, Floats

NumberOrDate = tuple[float | None, datetime | None]


@dataclass(frozen=True)
class WholeUnit:
    id: str
    machine: int
    time_factor: float
    calendar: Calendar | None
    calendar_pointer: str
    downtimes: list[list[Downtime]]
    """Its machine's list and its own, where they have one. Many units may share a long list."""
    continues: bool
    """Whether its processing runs on in breaks."""
    available: NumberOrDate
    initial_family: str | None


def whole_units(problem: Problem) -> list[WholeUnit]:
    found, usual = [], problem.calendar or (Calendar() if problem.holidays else None)
    for k, machine in enumerate(machines_of(problem)):
        for number, name in enumerate(unit_ids(machine)):
            unit = machine.units[number] if machine.units else _AS_ITS_MACHINE
            owner: tuple[int | str, ...] = ("machines", k) if machine.calendar else ()
            if unit.calendar:
                owner = ("machines", k, "units", number)
            waits = unit if unit.available_from_at or unit.available_from is not None else machine
            found.append(
                WholeUnit(
                    id=name,
                    machine=k,
                    time_factor=unit.time_factor or 1,
                    calendar=unit.calendar or machine.calendar or usual,
                    calendar_pointer=pointer("problem", *owner, "calendar"),
                    downtimes=[each for each in (machine.downtimes, unit.downtimes) if each],
                    continues=machine.on_break == "continue",
                    available=(waits.available_from, waits.available_from_at),
                    initial_family=unit.initial_family or machine.initial_family,
                )
            )
    return found


_AS_ITS_MACHINE = Unit(id="any")


def times_on_units(
    jobs: list[Job], units: list[WholeUnit], times: Floats, visits: Flags
) -> tuple[Floats, Flags]:
    """[job, unit]: the processing times, and whether the unit can do the job. No unit can do
    an operation that is done or running, since that is not left to plan."""
    machines = np.array([unit.machine for unit in units])
    columns = {unit.id: column for column, unit in enumerate(units)}
    with np.errstate(over="ignore"):
        times = times.take(machines, axis=1) * [unit.time_factor for unit in units]
    eligible = visits.take(machines, axis=1)
    for j, job in enumerate(jobs):
        for operation in job.operations or ():
            for each in operation.unit_times or ():
                times[j, columns[each.unit]] = each.time
            if chosen := [columns[unit] for unit in operation.eligible_units or ()]:
                eligible[j, machines == machines[chosen[0]]] = False
                eligible[j, chosen] = visits[j, machines[chosen[0]]]
    return np.where(eligible, times, 0), eligible
