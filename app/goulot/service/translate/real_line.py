"""Translates the fields of a real line into the solver's rules."""

from collections.abc import Iterator
from datetime import datetime
from math import gcd

import numpy as np

from goulot.errors import refusal
from goulot.line.arrays import FOREVER, Floats, Ints
from goulot.line.hours import Hours, gaps, hours_of
from goulot.line.rules import DEFAULT_ROW, NO_FAMILY, NONE_ROW, Changeovers, Rules
from goulot.schemas.moments import located
from goulot.schemas.problem import Job, Machine, Problem, job_ids, machine_ids
from goulot.schemas.wording import pointer, some
from goulot.service.translate.ticks import Scale
from goulot.service.translate.timeline import HORIZON_YEARS, UNITS, Timeline

_MOST_ENTRIES = 10**7
"""In one table: of changeovers, or of working intervals."""


class RealLine:
    """A problem's jobs and machines, on a scale that holds all their numbers and instants."""

    def __init__(self, problem: Problem, times: Floats) -> None:
        self.jobs = problem.jobs or [
            Job.model_construct(id=job, processing_times=[]) for job in job_ids(problem)
        ]
        self.machines = problem.machines or [Machine(id=name) for name in machine_ids(problem)]
        self.timeline = problem.start and Timeline(
            located(problem.start, problem.time_zone), problem.time_zone
        )
        self._shifts = list(self._lay_out_shifts(problem))

        self.numbers = np.append(times, np.fromiter(self._numbers(), np.float64))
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
        jobs, machines, ticks = self.jobs, self.machines, self.scale.ticks
        visits = np.ones((len(jobs), len(machines)), np.bool_)
        columns = {machine.id: k for k, machine in enumerate(machines)}
        for row, job in zip(visits, jobs, strict=True):
            if job.skips:
                row[[columns[machine] for machine in job.skips]] = False
        dues = self._either([(job.due, job.due_at) for job in jobs], np.inf)
        changeovers, families = self._changeovers()
        return Rules(
            objective=objective,
            overtaking=False,
            frozen=frozen,
            first_units=np.arange(len(machines) + 1),
            eligible=visits,
            visits=visits,
            releases=self._either([(job.release, job.release_at) for job in jobs], 0).clip(0),
            dues=np.where(dues > self.scale.most_ticks, FOREVER, dues),
            weights=self.weight_scale.ticks(self.weights),
            families=np.array([[families[_family(job)]] for job in jobs]).repeat(len(machines), 1),
            available=ticks([machine.available_from or 0 for machine in machines]).clip(0),
            transfers=ticks([*(machine.transfer_time or 0 for machine in machines[:-1]), 0]),
            initial_families=np.array(
                [families.get(m.initial_family, NO_FAMILY) for m in machines]
            ),
            changeovers=changeovers,
            hours=self._hours(),
        )

    def _numbers(self) -> Iterator[float]:
        for job in self.jobs:
            yield from (job.release or 0, job.due or 0)
        for machine in self.machines:
            yield machine.available_from or 0
            yield from (machine.transfer_time or 0, machine.default_changeover_time or 0)
            yield from (changeover.time for changeover in machine.changeovers or ())
            for downtime in machine.downtimes or ():
                yield from (downtime.start or 0, downtime.end or 0)

    def _instants(self) -> Iterator[int]:
        if not self.timeline:
            return
        moments = [moment for job in self.jobs for moment in (job.release_at, job.due_at)]
        for machine in self.machines:
            moments += [
                at for down in machine.downtimes or () for at in (down.start_at, down.end_at)
            ]
        yield from (self.timeline.elapsed(moment) for moment in moments if moment)
        distinct = {id(shifts): shifts for shifts in self._shifts if shifts is not None}
        yield from (int(np.gcd.reduce(shifts, axis=None)) for shifts in distinct.values())

    def _either(self, pairs: list[tuple[float | None, datetime | None]], default: float) -> Ints:
        """In ticks, from times that are each given as a number or as a date."""
        ticks = self.scale.ticks([default if number is None else number for number, _ in pairs])
        for index, (_, moment) in enumerate(pairs):
            if moment and self.timeline:
                ticks[index] = self.timeline.elapsed(moment) // self.microseconds_per_tick
        return ticks

    def _lay_out_shifts(self, problem: Problem) -> Iterator[Ints | None]:
        laid_out: dict[str, Ints] = {}
        keys: dict[int, str] = {}
        size = 0
        for k, machine in enumerate(self.machines):
            calendar = machine.calendar or problem.calendar
            if not (calendar and self.timeline):
                yield None
                continue
            key = keys.get(id(calendar)) or keys.setdefault(
                id(calendar), calendar.model_dump_json()
            )
            if is_new := key not in laid_out:
                laid_out[key] = self.timeline.shifts(calendar)
            where = pointer("problem", *(("machines", k) if machine.calendar else ()), "calendar")
            if not len(laid_out[key]):
                message = f"has no working time in the {HORIZON_YEARS} years from start"
                raise refusal(where, f"the calendar of machine {machine.id} {message}")
            size += laid_out[key].size if is_new or machine.downtimes else 0
            _refuse_if_huge(size, where, "the calendars have too many separate shifts")
            yield laid_out[key]

    def _hours(self) -> Hours:
        """After the calendars end, machines count as open. No schedule that far is accepted."""
        intervals, shared = [], dict[int, Ints]()
        for machine, shifts in zip(self.machines, self._shifts, strict=True):
            if not machine.downtimes and id(shifts) in shared:
                intervals.append(shared[id(shifts)])
                continue
            pairs = [
                pair
                for down in machine.downtimes or ()
                for pair in ((down.start, down.start_at), (down.end, down.end_at))
            ]
            closed = self._either(pairs, 0).reshape(-1, 2)
            if shifts is not None:
                breaks = gaps(shifts).clip(max=Timeline.calendar_end + self.microseconds_per_tick)
                closed = np.vstack([closed, breaks // self.microseconds_per_tick])
            intervals.append(gaps(closed))
            if not machine.downtimes:
                shared[id(shifts)] = intervals[-1]
        return hours_of(intervals)

    def _changeovers(self) -> tuple[Changeovers, dict[str | None, int]]:
        """Also each family's number. Changeovers that no job can need are left out."""
        in_use = dict.fromkeys(map(_family, self.jobs))
        needed = [
            (k, changeover)
            for k, machine in enumerate(self.machines)
            for changeover in machine.changeovers or ()
            if changeover.to_family in in_use
            and (
                changeover.from_family in in_use or changeover.from_family == machine.initial_family
            )
        ]
        listed = dict.fromkeys(name for _, c in needed for name in (c.from_family, c.to_family))
        initial = dict.fromkeys(m.initial_family for m in self.machines if m.initial_family)
        numbers: dict[str | None, int] = {
            name: i for i, name in enumerate(listed | in_use | initial)
        }

        size = len(listed)
        pairs = [numbers[c.from_family] * size + numbers[c.to_family] for _, c in needed]
        distinct, row_of = np.unique_inverse(np.array(pairs, np.int64))
        entries = max(size**2, len(distinct) * len(self.machines))
        _refuse_if_huge(entries, "/problem/machines", "the changeovers name too many families")

        rows = np.where(np.eye(size, dtype=np.bool_), NONE_ROW, DEFAULT_ROW)
        defaults = self.scale.ticks([m.default_changeover_time or 0 for m in self.machines])
        times = np.vstack([0 * defaults, defaults])[
            np.r_[NONE_ROW, DEFAULT_ROW, rows.flat[distinct]]
        ]
        rows.flat[distinct] = 2 + np.arange(len(distinct))
        times[2 + row_of, [k for k, _ in needed]] = self.scale.ticks([c.time for _, c in needed])
        return Changeovers(rows, times), numbers


def unused_fields(problem: Problem) -> Iterator[str]:
    machines = problem.machines or []
    if problem.time_zone and not problem.start:
        yield "time_zone has no effect without start"
    if machines and machines[-1].transfer_time:
        yield f"transfer_time of the last machine, {machines[-1].id}, has no effect"
    if problem.calendar and machines and all(machine.calendar for machine in machines):
        yield "the problem's calendar has no effect, since every machine has its own"
    families = set(map(_family, problem.jobs) if problem.jobs else job_ids(problem))
    for machine in machines:
        named = {name for c in machine.changeovers or () for name in (c.from_family, c.to_family)}
        if unknown := sorted(named - families - {machine.initial_family or ""}):
            names = some(unknown, most=5)
            yield f"changeovers of machine {machine.id} name families that no job has: {names}"


def _family(job: Job) -> str:
    return job.family or job.id


def _refuse_if_huge(entries: int, where: str, cause: str) -> None:
    if entries > _MOST_ENTRIES:
        message = f"{cause}: their table would have over {_MOST_ENTRIES:,} entries"
        raise refusal(where, message, "limit_exceeded")
