"""Work in progress as the state in which the jobs and the units start."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np

from goulot.schemas.checks.progress import running_unit
from goulot.schemas.problem import Job, Machine, Operation, unit_ids
from goulot.schemas.progress import latest_begun
from goulot.service.translate.calendars import downtimes_of
from goulot.service.translate.units import NumberOrDate, WholeUnit
from goulot.shop.arrays import FOREVER, Ints
from goulot.shop.hours import time_after, working_time
from goulot.shop.rules import (
    AT_MACHINE,
    CONTINUE,
    DEADLINE,
    DURATION,
    END,
    NOWHERE,
    ON_UNIT,
    START,
    Rules,
)

Ticks = Callable[[list[NumberOrDate]], Ints]


@dataclass(frozen=True)
class Fact:
    """A job's running operation, or else its last done one."""

    job: int
    machine: int
    operation: Operation
    unit: int
    """`NOWHERE` if it is done."""

    @property
    def points_in_time(self) -> list[NumberOrDate]:
        each = self.operation
        return [(each.end, each.end_at), (each.leaves, each.leaves_at), (each.remaining_time, None)]

    @property
    def has_end(self) -> bool:
        return self.points_in_time[0] != (None, None)


def facts_of(jobs: list[Job], machines: list[Machine], units: list[WholeUnit]) -> Iterator[Fact]:
    columns = {machine.id: k for k, machine in enumerate(machines)}
    numbers: dict[str | None, int] = {unit.id: number for number, unit in enumerate(units)}
    for j, job in enumerate(jobs):
        if job.operations and (operation := latest_begun(job, columns)):
            k, unit = columns[operation.machine], NOWHERE
            if operation.status == "running":
                unit = numbers[running_unit(operation, unit_ids(machines[k]))]
            yield Fact(j, k, operation, unit)


def apply(
    fact: Fact, rules: Rules, units: list[WholeUnit], ticks: Ticks, downtimes: dict[int, Ints]
) -> int:
    """Change the rules in place. Return the time by which its limit wants the job to go on."""
    job, k, unit = fact.job, fact.machine, fact.unit
    goes_on = bool(rules.visits[job].any())
    transfer = int(rules.transfers[k]) * goes_on
    ended, left, remaining = ticks(fact.points_in_time).tolist()
    if unit != NOWHERE:
        start, left = _run(rules, k, unit, remaining, downtimes_of(units[unit], downtimes))
        ended = ended if fact.has_end else left
        rules.begun[job, [START, DURATION]] = start, remaining
        rules.available[unit] = max(rules.available[unit], left)
        rules.initial_families[unit] = rules.families[job, k]
    elif fact.points_in_time[1] != (None, None):
        ended = min(ended, left)
    else:
        left = ended = ended if fact.has_end else -transfer

    arrival, limit = left + transfer, min(ended + transfer + int(rules.max_waits[k]), FOREVER)
    rules.begun[job, [AT_MACHINE, ON_UNIT, END]] = k, unit, left if unit == NOWHERE else ended
    rules.releases[job], rules.entered[job] = max(arrival, 0), 0
    if not goes_on or rules.max_waits[k] == FOREVER:
        limit = FOREVER
    has_nowhere_to_wait = goes_on and unit == NOWHERE and rules.buffers[k] == 0 and arrival > 0
    rules.begun[job, DEADLINE] = min(limit, arrival) if has_nowhere_to_wait else limit
    return int(limit)


def _run(rules: Rules, k: int, unit: int, remaining: int, downtimes: Ints) -> tuple[int, int]:
    """When what is left of an operation starts and ends. It has begun, so it pauses if it must."""
    since, (down, up) = int(rules.available[unit]), downtimes.T
    is_down = since or ((down < up) & (down < remaining) & (up > 0)).any()
    if not remaining or (rules.on_break[k] == CONTINUE and not is_down):
        return 0, remaining
    before = int(working_time(rules.hours, unit, np.array([since]))[0])
    first, last = (time_after(rules.hours, unit, before + work) for work in (1, remaining))
    return first - 1, last
