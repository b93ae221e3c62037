"""The problem that a caller describes."""

from typing import Annotated, Literal

from pydantic import Field, StrictBool, StrictInt
from typing_extensions import TypeAliasType

from goulot.schemas.base import Counted, Id, Ids, Input, Number, Ordered, Time, UnitId, Whole
from goulot.schemas.calendar import Calendar, Downtime
from goulot.schemas.moments import Day, Moment, ZoneName

MOST_UNITS = 100
"""Of one machine."""

OnBreak = TypeAliasType("OnBreak", Literal["pause", "avoid", "continue"])
OperationStatus = TypeAliasType("OperationStatus", Literal["done", "running"])
TimeUnit = TypeAliasType("TimeUnit", Literal["seconds", "minutes", "hours"])
Times = Annotated[list[Time], Field(min_length=1), Ordered, Counted]


class Changeover(Input):
    """The setup between two families. It may run before the job arrives."""

    from_family: Id
    """That of the job before."""
    to_family: Id
    """That of the job after."""
    time: Time
    """The working time that it takes."""


class Unit(Input):
    """One of a machine's parallel units. What it does not state, it takes from the machine."""

    id: UnitId
    """Unique among all the units of the problem."""
    time_factor: Annotated[Number, Field(ge=0.001, le=1000)] | None = None
    """Multiplies the processing times: 2 is half as fast. Default 1."""
    calendar: Calendar | None = None
    """Replaces the machine's calendar."""
    downtimes: Annotated[list[Downtime], Field(fail_fast=True)] | None = None
    """These add to the machine's."""
    available_from: Number | None = None
    """It is busy with earlier work until then."""
    available_from_at: Moment | None = None
    """The same as a date."""
    initial_family: Id | None = None
    """What it is set up for."""


class Machine(Input):
    """A stage of the line. A job uses one of its units."""

    id: Id
    """Unique among the machines."""
    count: Annotated[StrictInt, Field(ge=1, le=MOST_UNITS), Whole] | None = None
    """A number of identical units, named like `CNC/1`. With neither this nor `units`, the one unit
    has the machine's id."""
    units: (
        Annotated[list[Unit], Field(min_length=1, max_length=MOST_UNITS, fail_fast=True)] | None
    ) = None
    """Units that have names of their own, or differ."""
    calendar: Calendar | None = None
    """Replaces the problem's calendar."""
    downtimes: Annotated[list[Downtime], Field(fail_fast=True)] | None = None
    """Times in which none of its units can work."""
    available_from: Number | None = None
    """It is busy with earlier work until then."""
    available_from_at: Moment | None = None
    """The same as a date."""
    transfer_time: Time | None = None
    """Elapsed time after this machine, before the job's next operation. It passes in breaks too."""
    changeovers: Annotated[list[Changeover], Field(fail_fast=True)] | None = None
    """The times between pairs of families."""
    default_changeover_time: Time | None = None
    """Between different families that `changeovers` does not list. Default 0."""
    initial_family: Id | None = None
    """What it is set up for. Without one, the first job needs no changeover."""
    on_break: OnBreak | None = None
    """What processing does at a break. `pause` (default): it stops and resumes. `avoid`: it needs
    one unbroken stretch of working time. `continue`: it starts in working time and runs on
    unattended, but must fit between downtimes. Changeovers always pause."""
    buffer: Annotated[StrictInt, Field(ge=0, le=2**31 - 1), Whole] | None = None
    """How many jobs that have left it may wait for their next operation at once. With 0, a job
    blocks its unit until it can go on. Default: any number."""
    max_wait: Time | None = None
    """The longest time from a job's end here, plus `transfer_time`, to its next start. Earlier
    operations start later to meet it. Default: any time."""


class UnitTime(Input):
    """How long one unit takes for an operation."""

    unit: UnitId
    """The unit's id."""
    time: Time
    """In place of the job's time × the unit's `time_factor`."""


class Operation(Input):
    """The details of a job's visit to one machine."""

    machine: Id
    """The machine's id."""
    id: Id | None = None
    """Your own name for it, which the schedule's `operations` repeat."""
    eligible_units: Annotated[list[UnitId], Field(fail_fast=True)] | None = None
    """The units that can do it. Default: all."""
    unit_times: Annotated[list[UnitTime], Field(fail_fast=True)] | None = None
    """Times for single units. It does not rule out the others."""
    family: Id | None = None
    """For this machine's changeovers, in place of the job's family."""
    status: OperationStatus | None = None
    """At time 0 it is `done` or `running`, and the job's earlier operations are done."""
    end: Number | None = None
    """When it ended, at or before time 0. Transfer time and `max_wait` count from there. Without
    it, the job has arrived at its next machine."""
    end_at: Moment | None = None
    """The same as a date."""
    leaves: Number | None = None
    """If it is done, and the job stayed on the unit after `end`: when its transfer began."""
    leaves_at: Moment | None = None
    """The same as a date."""
    remaining_time: Time | None = None
    """If it is running: the working time that it still needs. With 0 it has ended, and the job is
    still on the unit."""
    unit: UnitId | None = None
    """Where it is running or was done. A running one needs it if several units could do it."""


class Attribute(Input):
    """A fact about a job, such as its customer. It has no effect on the plan."""

    name: Id
    """Unique within the job."""
    value: Annotated[str, Field(strict=True, max_length=1000)]
    """Any text."""


class Job(Input):
    """An order that passes through the line."""

    id: Id
    """Unique among the jobs."""
    processing_times: Times
    """The job's time on each machine, in the order of the machines."""
    release: Number | None = None
    """Its earliest start. Default 0, which any earlier release means too."""
    release_at: Moment | None = None
    """The same as a date."""
    due: Number | None = None
    """When it should end. It may end later, and is then tardy."""
    due_at: Moment | None = None
    """The same as a date."""
    weight: Annotated[Number, Field(ge=0, le=10**9)] | None = None
    """In total flow time and total tardiness. Default 1."""
    family: Id | None = None
    """For changeovers. Default: its id."""
    skips: Ids | None = None
    """Machines that it bypasses, with no queue, changeover or transfer. Its time there is 0."""
    operations: Annotated[list[Operation], Field(fail_fast=True)] | None = None
    """Details for some of its machines."""
    attributes: Annotated[list[Attribute], Field(max_length=100, fail_fast=True)] | None = None
    """Passed through to the schedule's `jobs` and to the exports."""


class Problem(Input):
    """A flow line and its jobs. Give exactly one of `processing_times` and `jobs`."""

    processing_times: Annotated[list[Times], Field(min_length=1), Ordered] | None = None
    """One row per job and one column per machine. The jobs are named J1, J2, …"""
    jobs: Annotated[list[Annotated[Job, Counted]], Field(min_length=1)] | None = None
    """Named jobs."""
    machines: Annotated[list[Annotated[Machine, Counted]], Field(min_length=1)] | None = None
    """The machines in the order in which jobs visit them. Default: M1, M2, …"""
    time_unit: TimeUnit | None = None
    """Of every number that is a time. Default `minutes`."""
    start: Moment | None = None
    """The instant of time 0. Calendars and fields that end in `_at` need it."""
    time_zone: ZoneName | None = None
    """An IANA name such as `Europe/Paris`, or a Windows one such as `Romance Standard Time`: for
    shifts, and for date-times without an offset."""
    calendar: Calendar | None = None
    """For machines without their own. Default: always open."""
    holidays: Annotated[list[Day], Field(fail_fast=True)] | None = None
    """Dates on which no shift starts on any machine, whichever calendar it has."""
    frozen: Ids | None = None
    """Jobs that go first, in this order, on whichever units they use."""
    overtaking: StrictBool | None = None
    """Whether the order of the jobs may differ between machines. Default: true if any machine has
    several units, else false."""


def is_plain(problem: Problem) -> bool:
    """Whether it has only ids and processing times."""
    plain = {"processing_times", "jobs", "machines", "id", "time_unit"}
    parts: list[Input] = [problem, *(problem.jobs or ()), *(problem.machines or ())]
    return all(part.model_fields_set <= plain for part in parts)


def rows(problem: Problem) -> list[list[float]]:
    return problem.processing_times or [job.processing_times for job in problem.jobs or ()]


def job_ids(problem: Problem) -> list[str]:
    if problem.jobs:
        return [job.id for job in problem.jobs]
    return [f"J{number}" for number in range(1, len(rows(problem)) + 1)]


def machine_ids(problem: Problem) -> list[str]:
    if problem.machines:
        return [machine.id for machine in problem.machines]
    return [f"M{number}" for number in range(1, len(rows(problem)[0]) + 1)]


def machines_of(problem: Problem) -> list[Machine]:
    return problem.machines or [Machine(id=name) for name in machine_ids(problem)]


def unit_ids(machine: Machine) -> list[str]:
    if machine.count:
        return [f"{machine.id}/{number}" for number in range(1, machine.count + 1)]
    return [unit.id for unit in machine.units or ()] or [machine.id]


def allows_overtaking(problem: Problem) -> bool:
    if problem.overtaking is None:
        return any(len(unit_ids(machine)) > 1 for machine in problem.machines or ())
    return problem.overtaking
