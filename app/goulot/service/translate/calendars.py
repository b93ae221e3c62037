"""Shifts and downtimes as the intervals in which each unit works."""

from collections.abc import Callable

import numpy as np

from goulot.errors import refusal
from goulot.line.arrays import Ints
from goulot.line.hours import Hours, gaps, hours_of
from goulot.schemas.problem import Problem, machine_ids
from goulot.service.translate.sizes import refuse_if_huge
from goulot.service.translate.timeline import HORIZON_YEARS, Timeline
from goulot.service.translate.units import NumberOrDate, WholeUnit


def lay_out_shifts(
    units: list[WholeUnit], problem: Problem, timeline: Timeline | None
) -> list[Ints | None]:
    """Each unit's shifts in microseconds. Equal calendars share one array."""
    laid_out: dict[str, Ints] = {}
    keys: dict[int, str] = {}
    found: list[Ints | None] = []
    size, machines = 0, machine_ids(problem)
    for unit in units:
        if not ((calendar := unit.calendar) and timeline):
            found.append(None)
            continue
        key = keys.get(id(calendar)) or keys.setdefault(id(calendar), calendar.model_dump_json())
        if is_new := key not in laid_out:
            laid_out[key] = timeline.shifts(calendar, problem.holidays or [])
        where, machine = unit.calendar_pointer, machines[unit.machine]
        if not len(laid_out[key]):
            owner = f"machine {machine}" if unit.id == machine else f"unit {unit.id} of {machine}"
            message = f"has no working time in the {HORIZON_YEARS} years from start"
            raise refusal(where, f"the calendar of {owner} {message}")
        size += laid_out[key].size if is_new or unit.downtimes else 0
        refuse_if_huge(size, where, "the calendars have too many separate shifts")
        found.append(laid_out[key])
    return found


def working_hours(
    units: list[WholeUnit],
    all_shifts: list[Ints | None],
    microseconds_per_tick: int,
    ticks: Callable[[list[NumberOrDate]], Ints],
) -> Hours:
    """After the calendars end, units count as open. No schedule that far is accepted."""
    intervals, shared = [], dict[tuple[int, bool], Ints]()
    for unit, shifts in zip(units, all_shifts, strict=True):
        key = id(shifts), unit.continues
        if not unit.downtimes and key in shared:
            intervals.append(shared[key])
            continue
        closed = down = ticks(edges_of_downtimes(unit)).reshape(-1, 2)
        if shifts is not None:
            breaks = gaps(shifts).clip(max=Timeline.calendar_end + microseconds_per_tick)
            closed = np.vstack([closed, breaks // microseconds_per_tick])
        working, running = gaps(closed), gaps(down if unit.continues else closed)
        limits = running[running[:, 1].searchsorted(working[:, 1]), 1]
        intervals.append(np.column_stack([working, limits]))
        if not unit.downtimes:
            shared[key] = intervals[-1]
    return hours_of(intervals)


def edges_of_downtimes(unit: WholeUnit) -> list[NumberOrDate]:
    return [
        edge
        for down in unit.downtimes
        for edge in ((down.start, down.start_at), (down.end, down.end_at))
    ]
