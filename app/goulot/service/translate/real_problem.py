"""What any problem beyond a bare matrix has: its scale, its plant and its jobs' dates."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cached_property
from itertools import chain
from math import gcd

import numpy as np

from goulot.schemas.moments import located
from goulot.schemas.problem import Problem, calendars_of, jobs_of, machines_of
from goulot.service.translate.calendars import (
    edges_of,
    edges_of_downtimes,
    lay_out_shifts,
    working_hours,
)
from goulot.service.translate.families import Families
from goulot.service.translate.horizon import Horizon, horizon_of
from goulot.service.translate.sizes import refuse_if_huge
from goulot.service.translate.supply import lay_out_crews, supply_of
from goulot.service.translate.ticks import Scale
from goulot.service.translate.timeline import UNITS, Timeline
from goulot.service.translate.units import NumberOrDate, WholeUnit
from goulot.shop.arrays import FOREVER, Floats, Ints, offsets_of
from goulot.shop.couplings import Supply
from goulot.shop.hours import Hours
from goulot.shop.model import AVOID, CONTINUE, PAUSE, Jobs, Plant
from goulot.shop.progress import none_begun

_MINUTE = UNITS["minutes"]
_ON_BREAK = {None: PAUSE, "pause": PAUSE, "avoid": AVOID, "continue": CONTINUE}


class RealProblem:
    """A problem's jobs and machines, on a scale that holds all their numbers and instants."""

    def __init__(
        self,
        problem: Problem,
        places: list[int],
        units: list[WholeUnit],
        times: Floats,
        also: list[NumberOrDate],
        part_times: Sequence[float] = (),
    ) -> None:
        """`places` has each machine's in the request. The scale holds the operations' `times`, and
        all in `also` too. It holds the `part_times` of transfer batches as far as it can."""
        self.problem, self.places, self._also = problem, places, also
        self.jobs, self.machines, self.units = jobs_of(problem), machines_of(problem), units
        self.families = Families(self.jobs, self.machines, self.units)
        self.timeline = None
        if problem.start:
            self.timeline = Timeline(located(problem.start, problem.time_zone), problem.time_zone)
        self.shifts = lay_out_shifts(self.units, problem, self.timeline)
        self._downtimes = edges_of_downtimes(self.units)
        self.resources = problem.resources or []
        self._crews = lay_out_crews(problem, self.timeline)
        self._absences = [edges_of(each.downtimes or []) for each in self.resources]
        self.numbers = np.append(times, np.fromiter(self._numbers(), np.float64))
        self.weights = np.array(
            [1 if job.weight is None else job.weight for job in self.jobs], float
        )
        self.weight_scale = Scale.fitting(self.weights)
        decimals = Scale.fitting(np.append(self.numbers, part_times)).decimals
        decimal_tick = UNITS[problem.time_unit or "minutes"] // 10**decimals
        self.microseconds_per_tick: int = gcd(decimal_tick, *self._instants())
        self.scale = Scale(decimals, decimal_tick // self.microseconds_per_tick)

    @property
    def has_calendar(self) -> bool:
        return any(shifts is not None for shifts in (*self.shifts, *self._crews))

    @cached_property
    def supply(self) -> Supply:
        absences = list(map(self.ticks, self._absences))
        return supply_of(self.resources, self._crews, absences, self.microseconds_per_tick)

    @cached_property
    def downtimes(self) -> dict[int, Ints]:
        """Their edges in ticks, as `downtimes_of` takes them."""
        return {key: self.ticks(edges) for key, edges in self._downtimes.items()}

    @property
    def horizon(self) -> Horizon:
        return horizon_of(self.scale, self.timeline, self.microseconds_per_tick, self.has_calendar)

    def job_table(self, jobs: Ints, first_operations: Ints) -> Jobs:
        """These jobs as they would be if none had begun."""
        chosen = [self.jobs[job] for job in jobs.tolist()]
        dues = self.ticks([(job.due, job.due_at) for job in chosen], np.inf)
        releases = self.ticks([(job.release, job.release_at) for job in chosen]).clip(0)
        is_finished = first_operations[1:] == first_operations[:-1]
        return Jobs(
            first_operations=first_operations,
            families=self.families.of_jobs()[jobs],
            releases=releases,
            entered=releases.copy(),
            dues=np.where(is_finished | (dues > self.scale.most_ticks), FOREVER, dues),
            weights=self.weight_scale.ticks(self.weights[jobs]),
            begun=none_begun(len(jobs)),
        )

    def plant(self, *, is_line: bool) -> Plant:
        """As it would be if nothing were running. Nothing follows the last machine of a line."""
        machines, units = self.machines, self.units
        transfers = self.scale.ticks([machine.transfer_time or 0 for machine in machines])
        max_waits = self.limits([machine.max_wait for machine in machines])
        if is_line:
            transfers[-1], max_waits[-1] = 0, FOREVER
        return Plant(
            first_units=self.first_units,
            transfers=transfers,
            on_break=np.array([_ON_BREAK[machine.on_break] for machine in machines]),
            buffers=self._buffers(is_line=is_line),
            max_waits=max_waits,
            changeovers=self.families.changeovers(self.scale),
            available=self.ticks([unit.available for unit in units]).clip(0),
            initial_families=self.families.initial(),
            hours=working_hours(units, self.shifts, self.microseconds_per_tick, self.downtimes),
            sliver=max(min(_MINUTE // self.microseconds_per_tick, self.scale.per_unit), 1),
            horizon=self.horizon.ticks,
        )

    @cached_property
    def scheduled_hours(self) -> Hours | None:
        """The units' hours if they were never down. It is None if none has a downtime."""
        if not self._downtimes:
            return None
        units = [replace(unit, downtimes=[]) for unit in self.units]
        return working_hours(units, self.shifts, self.microseconds_per_tick, self.downtimes)

    @cached_property
    def first_units(self) -> Ints:
        return offsets_of(np.bincount([unit.machine for unit in self.units]))

    def _buffers(self, *, is_line: bool) -> Ints:
        """One that holds every job is no limit."""
        sizes = np.array([FOREVER if m.buffer is None else m.buffer for m in self.machines])
        sizes[sizes >= len(self.jobs)] = FOREVER
        if is_line:
            sizes[-1] = FOREVER
        entries = int((sizes % FOREVER).sum()) * len(self.jobs)
        refuse_if_huge(
            entries, "/problem/machines", "the buffers have too many places for the jobs"
        )
        return sizes

    def limits(self, times: list[float | None]) -> Ints:
        """Waiting limits. One that is absent, or too long ever to matter, is `FOREVER`."""
        waits = self.ticks([(time, None) for time in times], np.inf)
        return np.where(waits > self.scale.most_ticks, FOREVER, waits)

    def _points_in_time(self) -> Iterator[NumberOrDate]:
        for job in self.jobs:
            yield from ((job.release, job.release_at), (job.due, job.due_at))
            yield job.deadline, job.deadline_at
        yield from (unit.available for unit in self.units)
        for edges in (*self._downtimes.values(), *self._absences):
            yield from edges
        for _, calendar in calendars_of(self.problem):
            yield from edges_of(calendar.extra_hours or ())
        yield from self._also

    def _numbers(self) -> Iterator[float]:
        yield from (number for number, _ in self._points_in_time() if number)
        for machine in self.machines:
            yield from (machine.transfer_time or 0, machine.default_changeover_time or 0)
            yield machine.max_wait or 0
            yield from (changeover.time for changeover in machine.changeovers or ())

    def _instants(self) -> Iterator[int]:
        may_pause = self.has_calendar or any(self._downtimes) or any(self._absences)
        operations = (each for job in self.jobs for each in job.operations or ())
        limits = chain((each.max_wait for each in self.machines), (o.max_wait for o in operations))
        if may_pause and any(limit is not None for limit in limits):
            yield _MINUTE
        if not self.timeline:
            return
        yield from (self.timeline.elapsed(moment) for _, moment in self._points_in_time() if moment)
        distinct = {id(shifts): shifts for shifts in self.shifts if shifts is not None}
        distinct |= {id(shifts): shifts for crews in self._crews for _, shifts in crews or ()}
        yield from (int(np.gcd.reduce(shifts, axis=None)) for shifts in distinct.values())

    def ticks(self, points: list[NumberOrDate], default: float = 0) -> Ints:
        ticks = self.scale.ticks([default if number is None else number for number, _ in points])
        if timeline := self.timeline:
            tick, dated = self.microseconds_per_tick, [moment is not None for _, moment in points]
            ticks[dated] = [timeline.elapsed(moment) // tick for _, moment in points if moment]
        return ticks
