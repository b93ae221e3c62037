"""A plan that is more than a sequence, as callers give it: as queues, or as its operations."""

from dataclasses import fields, is_dataclass
from typing import Annotated, Any

from pydantic import BeforeValidator, Field, StrictInt

from goulot.schemas.base import Id, Ids, Input, Number, Ordered, Output, UnitId, Whole
from goulot.schemas.moments import Moment
from goulot.schemas.resources import ResourceIds

LAST_PLACE = 2**31 - 1
Place = Annotated[StrictInt, Field(ge=1, le=LAST_PLACE), Whole]


class Queue(Input):
    """What one unit does, in order. A request takes a schedule's queues as they are."""

    machine: Id
    """The machine's id."""
    unit: UnitId | None = None
    """The unit's id. A request may leave it out where the machine has only one."""
    jobs: Ids
    """Job ids."""
    steps: Annotated[list[Place], Field(fail_fast=True)] | None = None
    """Where the problem is no flow line: for each of `jobs`, which step of its route is meant. A
    request needs them only if the machine could do several steps of one job."""
    dispatch_order: Annotated[list[Place], Field(fail_fast=True)] | None = None
    """This and the next two have an entry for each of `jobs`, like the fields of an operation."""
    batches: Annotated[list[Place], Field(fail_fast=True)] | None = None
    """On a machine with a `capacity`."""
    resources: Annotated[list[ResourceIds], Field(fail_fast=True)] | None = None
    """Where any operation needs one."""


BESIDE_JOBS = {
    "steps": "step",
    "dispatch_order": "dispatch_order",
    "batches": "batch",
    "resources": "resources",
}
"""The lists that a queue may have beside its jobs, each with its field in an operation."""

Queues = Annotated[list[Queue], Field(fail_fast=True)]


class PlannedOperation(Input):
    """One operation of a plan. A request takes a schedule's `operations` as they are.

    It needs `job`, `unit`, and one of `id`, `step` and `machine` that tells which operation it is.
    """

    job: Id
    """The job's id."""
    unit: UnitId
    """The unit that does it."""
    step: Place | None = None
    """Its place in the job's route, from 1."""
    id: Id | None = None
    """The operation's own id. It wins over `step`, since places shift when steps are dropped."""
    machine: Id | None = None
    """The machine of that unit."""
    start: Number | None = None
    """It starts then, or as soon after as the rules allow. Each unit takes its operations in the
    order of their starts, and without those in the order of the list."""
    start_at: Moment | None = None
    """The same as a date. It wins over `start`."""
    position: Place | None = None
    """Its place on its unit. It decides only between operations with the same start."""
    end: Number | None = None
    """It follows from the plan. In a baseline it gives the job's `old_end`."""
    end_at: Moment | None = None
    """The same as a date."""
    leaves: Number | None = None
    """Not used."""
    leaves_at: Moment | None = None
    """Not used."""
    changeover_time: Number | None = None
    """Not used."""
    changeover_start: Number | None = None
    """Not used."""
    changeover_start_at: Moment | None = None
    """Not used."""
    changeover_end: Number | None = None
    """Not used."""
    changeover_end_at: Moment | None = None
    """Not used."""
    from_family: Id | None = None
    """Not used."""
    family: Id | None = None
    """Not used."""
    resources: ResourceIds | None = None
    """Which resources meet its needs. A need that none of them fits takes whichever is free."""
    batch: Place | None = None
    """Operations on one unit with the same number form a batch. Without numbers, those do that
    have the same start. With neither, each joins the one before it if it fits and is ready."""
    dispatch_order: Place | None = None
    """Where operations want the same resource, the lowest gets it. Unless every record has one,
    the earliest start does."""


class Pin(Input):
    """Work that keeps the unit and the start that it has in the baseline."""

    job: Id
    """The job's id."""
    step: Place | None = None
    """One operation, by its place in the job's route. Default: all of the job's."""
    id: Id | None = None
    """One operation, by its own id. It wins over `step`."""


Pins = Annotated[list[Pin], Field(fail_fast=True)]


def _as_fields(value: Any) -> Any:
    """In Python, a schedule's records are dataclasses."""
    if not isinstance(value, dict) and is_dataclass(value):
        return {field.name: getattr(value, field.name) for field in fields(value)}
    return value


PlannedOperations = Annotated[
    list[Annotated[PlannedOperation, BeforeValidator(_as_fields)]], Field(fail_fast=True), Ordered
]


class PlanRecords(Output):
    """What the command needs of a file that holds a plan, such as a schedule or an offer."""

    operations: PlannedOperations
