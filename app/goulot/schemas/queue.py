"""A plan as the callers of a line with several units or overtaking see it."""

from typing import Annotated

from pydantic import Field

from goulot.schemas.base import Id, Ids, Input, UnitId


class Queue(Input):
    """What one unit does, in order. A request takes a schedule's queues as they are."""

    machine: Id
    """The machine's id."""
    unit: UnitId | None = None
    """The unit's id. A request may leave it out where the machine has only one."""
    jobs: Ids
    """Job ids."""


Queues = Annotated[list[Queue], Field(fail_fast=True)]
