"""Translates the fields of a real line into the solver's rules."""

from collections.abc import Iterator
from math import gcd

import numpy as np

from goulot.line.arrays import FOREVER, Flags, Floats, Ints
from goulot.line.rules import Rules
from goulot.schemas.moments import located
from goulot.schemas.problem import Job, Problem, allows_overtaking, job_ids, machines_of
from goulot.schemas.wording import some
from goulot.service.translate.calendars import edges_of_downtimes, lay_out_shifts, working_hours
from goulot.service.translate.families import Families
from goulot.service.translate.ticks import Scale
from goulot.service.translate.timeline import UNITS, Timeline
from goulot.service.translate.units import NumberOrDate, times_on_units, whole_units


class RealLine:
    """A problem's jobs and machines, on a scale that holds all their numbers and instants."""

    def __init__(self, problem: Problem, times: Floats) -> None:
        self.problem = problem
        self.jobs = problem.jobs or [
            Job.model_construct(id=job, processing_times=[]) for job in job_ids(problem)
        ]
        self.machines, self.units = machines_of(problem), whole_units(problem)
        self.families = Families(self.jobs, self.machines, self.units)
        self.timeline = None
        if problem.start:
            self.timeline = Timeline(located(problem.start, problem.time_zone), problem.time_zone)
        self._shifts = lay_out_shifts(self.units, self.machines, self.timeline)
        self._visits = self._find_visits()
        self.times, self._eligible = times_on_units(self.jobs, self.units, times, self._visits)

        self.numbers = np.append(self.times, np.fromiter(self._numbers(), np.float64))
        self.weights = np.array(
            [1 if job.weight is None else job.weight for job in self.jobs], float
        )
        self.weight_scale = Scale.fitting(self.weights)
        decimals = Scale.fitting(self.numbers).decimals
        decimal_tick = UNITS[problem.time_unit or "minutes"] // 10**decimals
        self.microseconds_per_tick: int = gcd(decimal_tick, *self._instants())
        self.scale = Scale(decimals, decimal_tick // self.microseconds_per_tick)

    @property
    def has_calendar(self) -> bool:
        return any(shifts is not None for shifts in self._shifts)

    def rules(self, objective: int, frozen: Ints) -> Rules:
        jobs, machines, units = self.jobs, self.machines, self.units
        dues = self._ticks([(job.due, job.due_at) for job in jobs], np.inf)
        return Rules(
            objective=objective,
            overtaking=allows_overtaking(self.problem),
            frozen=frozen,
            visits=self._visits,
            families=self.families.of_operations(),
            releases=self._ticks([(job.release, job.release_at) for job in jobs]).clip(0),
            dues=np.where(dues > self.scale.most_ticks, FOREVER, dues),
            weights=self.weight_scale.ticks(self.weights),
            transfers=self.scale.ticks([*(each.transfer_time or 0 for each in machines[:-1]), 0]),
            changeovers=self.families.changeovers(self.scale),
            first_units=np.r_[0, np.bincount([unit.machine for unit in units]).cumsum()],
            eligible=self._eligible,
            available=self._ticks([unit.available for unit in units]).clip(0),
            initial_families=self.families.initial(),
            hours=working_hours(units, self._shifts, self.microseconds_per_tick, self._ticks),
        )

    def unused_fields(self) -> Iterator[str]:
        problem, last = self.problem, self.machines[-1]
        if problem.time_zone and not problem.start:
            yield "time_zone has no effect without start"
        if last.transfer_time:
            yield f"transfer_time of the last machine, {last.id}, has no effect"
        if problem.calendar and all(unit.calendar is not problem.calendar for unit in self.units):
            yield "the problem's calendar has no effect, since every machine has its own"
        for k, machine in enumerate(self.machines):
            if named := {
                n for c in machine.changeovers or () for n in (c.from_family, c.to_family)
            }:
                named -= {unit.initial_family for unit in self.units if unit.machine == k}
            if unknown := sorted(named - self.families.in_use.keys()):
                names = some(unknown, most=5)
                yield f"changeovers of machine {machine.id} name families that no job has: {names}"

    def _find_visits(self) -> Flags:
        visits = np.ones((len(self.jobs), len(self.machines)), np.bool_)
        columns = {machine.id: k for k, machine in enumerate(self.machines)}
        for row, job in zip(visits, self.jobs, strict=True):
            if job.skips:
                row[[columns[machine] for machine in job.skips]] = False
        return visits

    def _points_in_time(self) -> Iterator[NumberOrDate]:
        for job in self.jobs:
            yield from ((job.release, job.release_at), (job.due, job.due_at))
        for unit in self.units:
            yield from (unit.available, *edges_of_downtimes(unit))

    def _numbers(self) -> Iterator[float]:
        yield from (number for number, _ in self._points_in_time() if number)
        for machine in self.machines:
            yield from (machine.transfer_time or 0, machine.default_changeover_time or 0)
            yield from (changeover.time for changeover in machine.changeovers or ())

    def _instants(self) -> Iterator[int]:
        if not self.timeline:
            return
        yield from (self.timeline.elapsed(moment) for _, moment in self._points_in_time() if moment)
        distinct = {id(shifts): shifts for shifts in self._shifts if shifts is not None}
        yield from (int(np.gcd.reduce(shifts, axis=None)) for shifts in distinct.values())

    def _ticks(self, points: list[NumberOrDate], default: float = 0) -> Ints:
        ticks = self.scale.ticks([default if number is None else number for number, _ in points])
        for index, (_, moment) in enumerate(points):
            if moment and self.timeline:
                ticks[index] = self.timeline.elapsed(moment) // self.microseconds_per_tick
        return ticks
