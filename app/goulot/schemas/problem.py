"""The problem that a caller describes."""

from collections.abc import Iterator
from typing import Annotated, Literal

from pydantic import Field, StrictBool, StrictInt
from typing_extensions import TypeAliasType

from goulot.schemas.base import Counted, Id, Ids, Input, Number, Ordered, Time, UnitId, Whole
from goulot.schemas.calendar import Calendar, Downtime
from goulot.schemas.moments import Day, Moment, ZoneName
from goulot.schemas.resources import Amount, Needs, Resource, ResourceIds, Resources

MOST_UNITS = 100
"""Of one machine."""
MOST_TRANSFER_BATCHES = 1000
MOST_ALTERNATIVES, MOST_LINKS = 200, 10_000
"""In one list."""

OnBreak = TypeAliasType("OnBreak", Literal["pause", "avoid", "continue"])
OperationStatus = TypeAliasType("OperationStatus", Literal["done", "running", "interrupted"])
ChangeoverTiming = TypeAliasType("ChangeoverTiming", Literal["early", "late"])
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
    """A work centre, or a stage of a line. An operation uses one of its units."""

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
    unlimited: StrictBool | None = None
    """Whether it does any number of operations at once, with no changeovers, like a subcontractor
    or a drying room. Its one unit has its id."""
    needs: Needs | None = None
    """The people and tools that each of its units needs in order to work."""
    capacity: Amount | None = None
    """A unit runs operations of one family together, as a batch whose sizes add up to at most
    this. They start and end together, and take the longest of their times."""
    tank: StrictBool | None = None
    """Whether a unit stays occupied until the operations that wait for its own have ended."""


class UnitTime(Input):
    """How long one unit takes for an operation."""

    unit: UnitId
    """The unit's id."""
    time: Time
    """In place of the job's time × the unit's `time_factor`."""


class Alternative(Input):
    """Another machine that can do an operation."""

    machine: Id
    """The machine's id."""
    time: Time
    """The operation's working time there."""


Links = Annotated[list[Id], Field(max_length=MOST_LINKS, fail_fast=True)]


class Operation(Input):
    """A step of a job's route. On a job with `processing_times`: the details of one visit."""

    machine: Id
    """The machine's id."""
    id: Id | None = None
    """Your own name for it, which the schedule's `operations` repeat. Unique within a route."""
    time: Time | None = None
    """Its working time on `machine`. A job without `processing_times` gives it for each one."""
    alternatives: (
        Annotated[list[Alternative], Field(max_length=MOST_ALTERNATIVES, fail_fast=True)] | None
    ) = None
    """Other machines that can do it. `eligible_units` and `unit_times` may name their units."""
    after: Links | None = None
    """The ids of the job's own operations that it waits for. Default: the one before it. With an
    empty list it waits for none, so that branches may run at once."""
    after_jobs: Links | None = None
    """Other jobs that it waits for."""
    release: Number | None = None
    """It starts no earlier: its material arrives then, or a subcontractor collects."""
    release_at: Moment | None = None
    """The same as a date."""
    setup_time: Time | None = None
    """A fixed setup. It adds to the changeover before it, and counts as changeover everywhere."""
    setup_done: Time | None = None
    """How much of `setup_time` has been done on `unit`. It counts only if it is next there."""
    transfer_time: Time | None = None
    """In place of the machine's."""
    max_wait: Time | None = None
    """In place of the machine's. On a job's last operation, it binds the jobs that wait for it."""
    eligible_units: Annotated[list[UnitId], Field(fail_fast=True)] | None = None
    """The units that can do it. Default: all."""
    unit_times: Annotated[list[UnitTime], Field(fail_fast=True)] | None = None
    """Times for single units. It does not rule out the others."""
    family: Id | None = None
    """For this machine's changeovers, in place of the job's family."""
    status: OperationStatus | None = None
    """At time 0 it is `done`, `running` or `interrupted`. The rest of an interrupted one may run on
    any eligible unit. What it waits for counts as done, unless both are running."""
    end: Number | None = None
    """When it ended. Transfer time and `max_wait` count from there. Without it, the job has arrived
    at its next machine. An end after time 0 means that it is running until then."""
    end_at: Moment | None = None
    """The same as a date."""
    leaves: Number | None = None
    """If it has ended, and the job stayed on the unit after `end`: when its transfer began."""
    leaves_at: Moment | None = None
    """The same as a date."""
    remaining_time: Time | None = None
    """If it is running or interrupted: the working time that it still needs. A running one with 0
    has ended, and the job is still on the unit."""
    unit: UnitId | None = None
    """Where it is running, was done or interrupted, or is being set up. It is needed for the first
    and the last of these, if several units could do it."""
    needs: Needs | None = None
    """These add to those of the machine that does it."""
    size: Amount | None = None
    """What it takes of a machine's `capacity`. Default 1."""
    transfer_batches: Annotated[StrictInt, Field(ge=1, le=MOST_TRANSFER_BATCHES), Whole] | None = (
        None
    )
    """It passes its lot on in this many equal parts. The job's next operation may start once the
    first has arrived, and starts late enough never to wait for another."""
    resources: ResourceIds | None = None
    """If it is running: which resources meet those of its needs that have substitutes."""
    start: Number | None = None
    """When it really began. For a running one it may stand in for `remaining_time`."""
    start_at: Moment | None = None
    """The same as a date."""
    percent_done: Annotated[Number, Field(ge=0, le=100)] | None = None
    """How much of its time has been worked. It too may stand in for `remaining_time`."""


class Attribute(Input):
    """A fact about a job, such as its customer. It has no effect on the plan."""

    name: Id
    """Unique within the job."""
    value: Annotated[str, Field(strict=True, max_length=1000)]
    """Any text."""


class Job(Input):
    """An order. It has either `processing_times`, or `operations` that each have a `time`."""

    id: Id
    """Unique among the jobs."""
    processing_times: Times | None = None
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
    """Its whole route, in order. With `processing_times`: details for some of its machines."""
    after_jobs: Links | None = None
    """The jobs that it waits for, such as an assembly's parts."""
    attributes: Annotated[list[Attribute], Field(max_length=100, fail_fast=True)] | None = None
    """Passed through to the schedule's `jobs` and to the exports."""
    deadline: Number | None = None
    """When it must end. That outranks every goal. If it is missed, `violations` says so."""
    deadline_at: Moment | None = None
    """The same as a date."""


class Problem(Input):
    """A plant and its jobs. Give exactly one of `processing_times` and `jobs`."""

    processing_times: Annotated[list[Times], Field(min_length=1), Ordered] | None = None
    """One row per job and one column per machine. The jobs are named J1, J2, …"""
    jobs: Annotated[list[Annotated[Job, Counted]], Field(min_length=1)] | None = None
    """Named jobs."""
    machines: Annotated[list[Annotated[Machine, Counted]], Field(min_length=1)] | None = None
    """In the order of the `processing_times`. Default: M1, M2, … Routes need them named."""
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
    several units or the problem has routes, else false."""
    resources: Resources | None = None
    """The people and tools that `needs` name."""
    changeover_timing: ChangeoverTiming | None = None
    """`early` (default): as soon as the unit is free. `late`: right before its operation."""


def is_plain(problem: Problem) -> bool:
    """Whether it has only ids and processing times."""
    plain = {"processing_times", "jobs", "machines", "id", "time_unit"}
    parts: list[Input] = [problem, *(problem.jobs or ()), *(problem.machines or ())]
    return all(part.model_fields_set <= plain for part in parts)


def rows(problem: Problem) -> list[list[float]]:
    """Each job's `processing_times`. They are empty for a job with a route of its own."""
    return problem.processing_times or [job.processing_times or [] for job in problem.jobs or ()]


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


def jobs_of(problem: Problem) -> list[Job]:
    return problem.jobs or [
        Job.model_construct(id=job, processing_times=times)
        for job, times in zip(job_ids(problem), rows(problem), strict=True)
    ]


def machine_choices(operation: Operation) -> list[str]:
    """Its own machine, and then the alternatives."""
    if not operation.alternatives:
        return [operation.machine]
    return [operation.machine, *[each.machine for each in operation.alternatives]]


def has_left(operation: Operation) -> bool:
    """Whether it is `running` with `leaves`: it has ended and has left its unit. Unlike `done`,
    that does not finish a running operation which it waits for."""
    gives_leaves = operation.leaves is not None or operation.leaves_at is not None
    return operation.status == "running" and gives_leaves


ROUTE_FIELDS = frozenset(
    (
        *("time", "alternatives", "after", "after_jobs", "release", "release_at"),
        *("setup_time", "setup_done", "transfer_time", "max_wait"),
    )
)
"""The fields of an operation that a matrix of jobs and machines has no place for."""


def has_routes(problem: Problem) -> bool:
    """Whether it uses any field of routes. They may still happen to be a flow line."""
    return any(machine.unlimited for machine in problem.machines or ()) or any(
        job.after_jobs or any(map(_has_route_fields, job.operations or ()))
        for job in problem.jobs or ()
    )


def _has_route_fields(operation: Operation) -> bool:
    """Generated clients send an empty list for a list that was not set."""
    given = ROUTE_FIELDS & operation.model_fields_set
    return operation.after is not None or any(
        getattr(operation, name) not in (None, []) for name in given
    )


def first_coupling(problem: Problem) -> str | None:
    """Needs, batches, tanks and transfer batches tie an operation to more than its unit and its
    route. This says where the problem first has one, as in "machine M has needs"."""
    for machine in problem.machines or ():
        for field in ("needs", "capacity", "tank"):
            if getattr(machine, field):
                return f"machine {machine.id} has {field}"
    for job in problem.jobs or ():
        for operation in job.operations or ():
            if operation.needs or (operation.transfer_batches or 1) > 1:
                field = "needs" if operation.needs else "transfer_batches"
                return f"job {job.id} has an operation with {field}"
    return None


def goes_by_operation(problem: Problem) -> bool:
    """Whether it has fields that a matrix of jobs and machines has no place for."""
    return has_routes(problem) or first_coupling(problem) is not None


def has_deadlines(problem: Problem) -> bool:
    return any(job.deadline is not None or job.deadline_at for job in problem.jobs or ())


def allows_overtaking(problem: Problem) -> bool:
    if problem.overtaking is None:
        has_units = any(len(unit_ids(machine)) > 1 for machine in problem.machines or ())
        return has_units or has_routes(problem)
    return problem.overtaking


def calendars_of(problem: Problem) -> Iterator[tuple[str, Calendar]]:
    """All that a problem states, each with its owner's name for a message."""
    if problem.calendar:
        yield "the problem", problem.calendar
    for machine in problem.machines or ():
        if machine.calendar:
            yield f"machine {machine.id}", machine.calendar
        yield from ((f"unit {u.id}", u.calendar) for u in machine.units or () if u.calendar)
    yield from ((f"resource {r.id}", r.calendar) for r in problem.resources or () if r.calendar)


def has_hours(problem: Problem, resource: Resource) -> bool:
    """Whether its calendar ever changes its count. One that does not needs no dates."""
    calendar = resource.calendar
    if not calendar:
        return False
    has_dates = calendar.closed_dates or calendar.extra_hours or problem.holidays
    return calendar.shifts is not None or bool(has_dates)
