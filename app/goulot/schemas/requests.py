"""The bodies of the solve, evaluate and bottlenecks requests."""

from collections.abc import Mapping, Sequence
from datetime import datetime
from typing import TYPE_CHECKING, Annotated, Any, Literal, TypedDict

from pydantic import Field, StrictBool, StrictInt
from typing_extensions import TypeAliasType

from goulot.heuristics.table import DEFAULT_PORTFOLIOS, HEURISTICS
from goulot.schemas.base import Ids, Input, Number, Time, Whole
from goulot.schemas.moments import Moment
from goulot.schemas.problem import Problem
from goulot.schemas.queue import Queue, Queues

# Aliases become named enums in the spec, and so in generated clients.
if TYPE_CHECKING:
    HeuristicName = str
    MethodName = str
else:
    HeuristicName = TypeAliasType("HeuristicName", Literal[tuple(HEURISTICS)])
    MethodName = TypeAliasType("MethodName", Literal[("best_of", "optimize", *HEURISTICS)])
PhdPivots = TypeAliasType("PhdPivots", Literal["all", "above_average"])
Objective = TypeAliasType("Objective", Literal["makespan", "total_flow_time", "total_tardiness"])


class Request(Input):
    problem: Problem
    objective: Objective = "makespan"
    """What to minimise. Default `makespan`. The two totals use the jobs' weights."""


class SolveRequest(Request):
    """A problem and how to sequence it."""

    method: MethodName = "best_of"
    """Default `best_of`."""
    portfolio: Annotated[list[HeuristicName], Field(min_length=1, fail_fast=True)] | None = None
    """What `best_of` tries and `optimize` starts from. Default `phd`, `cds`, `neh`, with
    `edd` for tardiness and `forward_beam` for both totals."""
    phd_pivots: PhdPivots | None = None
    """Whether PHD tries `all` machines as its pivot (the default) or those loaded above average."""
    time_limit_seconds: Annotated[Number, Field(gt=0)] | None = None
    """For `optimize`: how long to solve. Default 1, unless `max_iterations` is given."""
    max_iterations: Annotated[StrictInt, Field(ge=1, le=2**31 - 1), Whole] | None = None
    """For `optimize`: a fixed amount of work, about 0.2 ms each. It makes the answer repeatable."""
    seed: Annotated[StrictInt, Field(ge=0, le=2**53 - 1), Whole] | None = None
    """For `optimize`. Default 0."""
    threads: Annotated[StrictInt, Field(ge=1, le=64), Whole] | None = None
    """For `optimize`. Default: the cores that the service may use, up to 8."""
    initial_sequence: Ids | None = None
    """For `optimize`: every job id, once. The answer is never worse than this sequence."""
    initial_queues: Queues | None = None
    """For `optimize`, in place of `initial_sequence`: each unit's jobs."""
    include_gantt: StrictBool = True
    """Default true."""
    include_operations: StrictBool = False
    """Whether the schedule has a record for each operation. Default false."""


class EvaluateRequest(Request):
    """A problem and the caller's own plan."""

    sequence: Ids | None = None
    """Every job id, once. Give this or `queues`."""
    queues: Queues | None = None
    """Each unit's jobs, in order. A unit that is left out has none."""
    include_gantt: StrictBool = True
    """Default true."""
    include_operations: StrictBool = False
    """Whether the schedule has a record for each operation. Default false."""


class AdvanceRequest(Request):
    """A problem, its plan, and how far to move the clock."""

    sequence: Ids | None = None
    """Every job id, once. Give this or `queues`."""
    queues: Queues | None = None
    """Each unit's jobs, in order."""
    to: Time | None = None
    """The time that becomes time 0. Give this or `to_at`."""
    to_at: Moment | None = None
    """The same as a date."""


class BottlenecksRequest(Request):
    """A problem whose machines are to be ranked."""

    sequence: Ids | None = None
    """The sequence to analyse. Default: the one that `best_of` finds."""
    queues: Queues | None = None
    """In place of `sequence`: each unit's jobs."""
    speedup_percent: Annotated[Number, Field(gt=0, le=100)] = 10
    """By how much a machine's processing times are cut in the what-if figures. Default 10."""


QueuesLike = Sequence[Queue | Mapping[str, Any]]


class SolveOptions(TypedDict, total=False):
    """The keyword arguments of `goulot.solve` and `Client.solve`: see `SolveRequest`."""

    method: str
    portfolio: list[str] | None
    phd_pivots: PhdPivots | None
    time_limit_seconds: float | None
    max_iterations: int | None
    seed: int | None
    threads: int | None
    initial_sequence: Sequence[str] | None
    initial_queues: QueuesLike | None
    objective: Objective
    include_gantt: bool
    include_operations: bool


class EvaluateOptions(TypedDict, total=False):
    queues: QueuesLike | None
    objective: Objective
    include_gantt: bool
    include_operations: bool


class AdvanceOptions(TypedDict, total=False):
    queues: QueuesLike | None
    to: float | None
    to_at: datetime | str | None
    objective: Objective


class BottlenecksOptions(TypedDict, total=False):
    queues: QueuesLike | None
    objective: Objective
    speedup_percent: float


def heuristics_of(request: SolveRequest) -> list[str]:
    """The heuristics that the request asks to run, each once."""
    if request.method in HEURISTICS:
        return [request.method]
    return list(dict.fromkeys(request.portfolio or DEFAULT_PORTFOLIOS[request.objective]))
