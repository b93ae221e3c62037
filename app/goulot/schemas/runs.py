"""Background runs."""

from datetime import datetime
from typing import Annotated, Literal

from pydantic import Field, StrictBool

from goulot.schemas.base import Input, Output
from goulot.schemas.requests import SolveRequest
from goulot.schemas.schedule import Schedule

QUEUED, RUNNING, COMPLETED, STOPPED, FAILED = "queued", "running", "completed", "stopped", "failed"
UNFINISHED = (QUEUED, RUNNING)
RUN_ID = r"[0-9a-f]{32}"


class RunRequest(SolveRequest):
    """The body of solve, with a longer limit on its time."""

    callback_url: Annotated[str, Field(strict=True, max_length=2000)] | None = None
    """Gets a signed POST when the run ends. Its host must be one that the operator allows."""
    include_schedule_in_callback: StrictBool = True
    """Default true. Without it the POST is small, and the receiver gets the run by its id."""


class RunError(Output):
    """Why a run failed."""

    code: str
    """As for any error, or `worker_crashed`."""
    message: str
    """The cause, for a person."""


class Run(Output):
    """A solve in the background."""

    id: str
    """32 hexadecimal digits. Later runs have greater ones."""
    status: str
    """`queued`, `running`, `completed`, `stopped` or `failed`."""
    created_at: datetime
    """When it was accepted."""
    started_at: datetime | None = None
    """When a worker first took it."""
    finished_at: datetime | None = None
    """When it ended, however it did."""
    objective_value: float | None = None
    """Of the best schedule so far."""
    callback_status: str | None = None
    """With a `callback_url`: `pending`, `delivered` or `failed`."""
    error: RunError | None = None
    """If it failed: why."""
    schedule: Schedule | None = None
    """The best so far. Lists and events leave it out."""


class RunPage(Output):
    """Runs, newest first."""

    runs: list[Run]
    """Without their schedules."""
    next_cursor: str | None = None
    """If there are more: the `cursor` of the next page."""


class RunFilter(Input):
    status: Literal["queued", "running", "completed", "stopped", "failed"] | None = None
    """Only the runs in this state."""
    limit: Annotated[int, Field(ge=1, le=200)] = 50
    """Runs on a page. Default 50."""
    cursor: Annotated[str, Field(pattern=f"^{RUN_ID}$")] | None = None
    """The last page's `next_cursor`."""
