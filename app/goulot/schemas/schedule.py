"""The answer to solve and evaluate."""

from dataclasses import dataclass
from datetime import datetime
from typing import Annotated, TypeVar

from pydantic import ConfigDict, Field, TypeAdapter, with_config

from goulot.schemas.base import Output

T = TypeVar("T")
Many = Annotated[list[T], Field(fail_fast=True)]
"""A schedule is also the input of export, where a million faults must not all be collected."""


class Bottleneck(Output):
    """The most loaded machine; the first one on a tie."""

    machine: str
    load: float
    utilization: float


class Candidate(Output):
    """What one method found."""

    method: str
    makespan: float
    objective_value: float
    pivot_machine: str | None = None
    """For PHD: the pivot of its best sequence, which need not be the most loaded machine."""


class Period(Output):
    start: float
    end: float


class MachineSummary(Output):
    """How one machine spends the makespan."""

    id: str
    load: float
    """The sum of its processing times."""
    idle: float
    """Working time that is neither processing nor changeover."""
    utilization: float
    """Load as a share of its working time, from 0 to 1."""
    working_time: float
    """The part of the makespan in which it can work."""
    changeover_time: float
    closed: Many[Period] | None = None
    """With Gantt data: its breaks and downtimes, and the time before it is available."""


class JobSummary(Output):
    """One job's way through the line."""

    id: str
    start: float
    end: float
    waiting: float
    """Time in queues and breaks between its start and its end."""
    tardiness: float
    """How long after its due date it ends; 0 if it is on time or has none."""
    due: float | None = None
    start_at: datetime | None = None
    end_at: datetime | None = None


class Improvement(Output):
    """The moment at which a search reached a better objective value."""

    seconds: float
    """Since the solve began."""
    value: float


class Progress(Improvement):
    """An improvement as it happens, with the sequence that achieves it."""

    lower_bound: float
    sequence: list[str]


# A schedule holds up to a million bars. Slots take a fraction of a model's time and memory.
@with_config(ConfigDict(use_attribute_docstrings=True, allow_inf_nan=False))
@dataclass(slots=True)
class Bar:
    """One bar of the Gantt chart. Work that pauses for a break has several."""

    job: str
    machine: str
    kind: str
    """`processing` or `changeover`."""
    start: float
    end: float
    critical: bool
    """Whether any delay to it delays the makespan."""
    start_at: datetime | None = None
    end_at: datetime | None = None


_BARS = TypeAdapter(list[Bar])
_BARS_AT_ONCE = 10_000


class Schedule(Output):
    """A sequence with its timing."""

    method: str
    """The method that produced the sequence; `given` for the caller's own."""
    sequence: Many[str]
    makespan: float
    """C_max: the end of the last operation."""
    objective: str
    objective_value: float
    lower_bound: float
    """No common-order schedule has a smaller objective value."""
    gap_percent: float
    """How far the objective value is above the lower bound, as a percentage of the bound."""
    proven_optimal: bool
    total_flow_time: float
    """The sum of weight × (end − release)."""
    total_tardiness: float
    """The sum of weight × tardiness."""
    late_jobs: Many[str]
    changeover_time: float
    """On all machines together."""
    time_unit: str | None = None
    time_zone: str | None = None
    start_at: datetime | None = None
    """The instant of time 0. Fields that end in `_at` are there if the problem has a `start`."""
    end_at: datetime | None = None
    bottleneck: Bottleneck
    candidates: Many[Candidate]
    machines: Many[MachineSummary]
    jobs: Many[JobSummary]
    """In the order of the sequence."""
    gantt: Many[Bar] | None = None
    """Job by job. Absent when `include_gantt` is false."""
    history: Many[Improvement] | None = None
    """For `optimize`: its starting value and each improvement."""
    stop_reason: str | None = None
    """For `optimize`: `proven_optimal`, `time_limit`, `max_iterations` or `stopped`."""
    warnings: Many[str]
    solve_seconds: float

    def to_json(self) -> str:
        """Bars are encoded in batches: the encoder holds the GIL, and health checks must get in."""
        if not self.gantt:
            return super().to_json()
        batches = (
            _BARS.dump_json(self.gantt[first : first + _BARS_AT_ONCE], exclude_none=True)[1:-1]
            for first in range(0, len(self.gantt), _BARS_AT_ONCE)
        )
        rest = self.model_dump_json(exclude_none=True, exclude={"gantt"})
        return f'{rest[:-1]},"gantt":[{b",".join(batches).decode()}]}}'
