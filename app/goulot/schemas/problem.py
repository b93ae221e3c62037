"""The problem that a caller describes."""

from typing import Annotated, Literal

from pydantic import Field
from typing_extensions import TypeAliasType

from goulot.schemas.base import Counted, Id, Ids, Input, Number, Ordered, Time
from goulot.schemas.calendar import Calendar, Downtime
from goulot.schemas.moments import Moment, ZoneName

TimeUnit = TypeAliasType("TimeUnit", Literal["seconds", "minutes", "hours"])
Times = Annotated[list[Time], Field(min_length=1), Ordered, Counted]


class Changeover(Input):
    """The setup between two families. It may run before the job arrives."""

    from_family: Id
    to_family: Id
    time: Time


class Machine(Input):
    """A stage of the line."""

    id: Id
    calendar: Calendar | None = None
    """Replaces the problem's calendar."""
    downtimes: Annotated[list[Downtime], Field(fail_fast=True)] | None = None
    available_from: Number | None = None
    """It is busy with earlier work until then."""
    transfer_time: Time | None = None
    """Elapsed time after this machine, before the job's next operation. It passes in breaks too."""
    changeovers: Annotated[list[Changeover], Field(fail_fast=True)] | None = None
    default_changeover_time: Time | None = None
    """Between different families that `changeovers` does not list. Default 0."""
    initial_family: Id | None = None
    """What it is set up for. Without one, the first job needs no changeover."""


class Job(Input):
    """An order that passes through the line."""

    id: Id
    processing_times: Times
    """The job's time on each machine, in the order of the machines."""
    release: Number | None = None
    """Its earliest start. Default 0, which any earlier release means too."""
    release_at: Moment | None = None
    due: Number | None = None
    """When it should end. It may end later, and is then tardy."""
    due_at: Moment | None = None
    weight: Annotated[Number, Field(ge=0, le=10**9)] | None = None
    """In total flow time and total tardiness. Default 1."""
    family: Id | None = None
    """For changeovers. Default: its id."""
    skips: Ids | None = None
    """Machines that it bypasses, with no queue, changeover or transfer. Its time there is 0."""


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
    """An IANA name such as `Europe/Paris`: for shifts, and for date-times without an offset."""
    calendar: Calendar | None = None
    """For machines without their own. Default: always open."""
    frozen: Ids | None = None
    """Jobs that go first, in this order."""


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
