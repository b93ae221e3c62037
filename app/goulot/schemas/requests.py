"""The bodies of the solve, evaluate and bottlenecks requests."""

from collections.abc import Mapping, Sequence
from datetime import datetime
from typing import TYPE_CHECKING, Annotated, Any, Literal, TypedDict

from pydantic import Field, StrictBool, StrictInt
from typing_extensions import TypeAliasType

from goulot.flow.heuristics.table import HEURISTICS, default_portfolio
from goulot.schemas.base import Counted, Id, Ids, Input, Number, Ordered, Time, UnitId, Whole
from goulot.schemas.moments import Moment
from goulot.schemas.plans import (
    Pin,
    Pins,
    Place,
    PlannedOperation,
    PlannedOperations,
    Queue,
    Queues,
)
from goulot.schemas.problem import Attribute, Job, Problem
from goulot.schemas.schedule import TimedOperation

# Aliases become named enums in the spec, and so in generated clients.
if TYPE_CHECKING:
    HeuristicName = str
    MethodName = str
else:
    HeuristicName = TypeAliasType("HeuristicName", Literal[tuple(HEURISTICS)])
    MethodName = TypeAliasType(
        "MethodName", Literal[("best_of", "optimize", *HEURISTICS, "repair")]
    )
Direction = TypeAliasType("Direction", Literal["forward", "backward"])
PhdPivots = TypeAliasType("PhdPivots", Literal["all", "above_average"])
Objective = TypeAliasType("Objective", Literal["makespan", "total_flow_time", "total_tardiness"])
GOAL_NAMES = (
    "makespan",
    "total_flow_time",
    "total_tardiness",
    "late_jobs",
    "max_tardiness",
    "changeover_time",
    "moved_jobs",
)
"""In the order in which the solver numbers them."""
if TYPE_CHECKING:
    Goal = str
else:
    Goal = TypeAliasType("Goal", Literal[GOAL_NAMES])
Goals = Annotated[list[Goal], Field(min_length=1, fail_fast=True), Ordered]


class Request(Input):
    problem: Problem
    """The plant and its jobs."""
    objective: Objective = "makespan"
    """What to minimise. Default `makespan`. The two totals use the jobs' weights."""
    goals: Goals | None = None
    """In place of `objective`: what to minimise, most important first. A later goal only decides
    among plans that are equal on all earlier ones."""


class SolveRequest(Request):
    """A problem and how to sequence it."""

    method: MethodName = "best_of"
    """Default `best_of`."""
    portfolio: Annotated[list[HeuristicName], Field(min_length=1, fail_fast=True)] | None = None
    """What `best_of` tries and `optimize` starts from. Default `phd`, `cds`, `neh`, with
    `edd` for due dates and `forward_beam` for those and flow time. Changeovers add `batching`, and
    for due dates `atcs`. A problem that is no flow line takes none, and gets dispatching rules."""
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
    """For `optimize`: every job id, once. The answer is never worse than this sequence. With
    `goals` it may leave out new jobs, and it is what `moved_jobs` counts against."""
    initial_queues: Queues | None = None
    """For `optimize`, in place of `initial_sequence`: each unit's jobs."""
    include_gantt: StrictBool = True
    """Default true."""
    include_operations: StrictBool = False
    """Whether the schedule has a record for each operation. Default false."""
    baseline: PlannedOperations | None = None
    """The plan that the floor has: a schedule's `operations`. New jobs are missing from it, and
    finished and cancelled ones are passed over. The answer lists its `changes` against it."""
    pinned: Pins | None = None
    """These keep the baseline's unit and start, and the rest is planned around them."""
    freeze_until: Number | None = None
    """Pins what the baseline starts before then, except work on a unit that is down at its time."""
    freeze_until_at: Moment | None = None
    """The same as a date."""
    change_cost: Time | None = None
    """With a baseline: moving an operation to another unit, or out of its order, must save this
    much of the first goal. The default goes by the goal and by the usual time of an operation."""
    direction: Direction | None = None
    """`forward` (default), or `backward`: each operation starts as late as it can, while no job
    ends after both its forward end and its due date less `safety_time`."""
    safety_time: Time | None = None
    """For `backward`, in elapsed time. Default 0."""


class EvaluateRequest(Request):
    """A problem and the caller's own plan."""

    sequence: Ids | None = None
    """Every job id, once. Give this, `queues` or `plan`."""
    queues: Queues | None = None
    """Each unit's jobs, in order. A unit that is left out has none."""
    plan: PlannedOperations | None = None
    """In place of either: a schedule's `operations`, each with its unit and maybe its start."""
    initial_sequence: Ids | None = None
    """For the goal `moved_jobs`: the plan to count against."""
    initial_queues: Queues | None = None
    """The same as queues."""
    include_gantt: StrictBool = True
    """Default true."""
    include_operations: StrictBool = False
    """Whether the schedule has a record for each operation. Default false."""
    baseline: PlannedOperations | None = None
    """The plan that the floor has: a schedule's `operations`. New jobs are missing from it, and
    finished and cancelled ones are passed over. The answer lists its `changes` against it."""
    allow_violations: StrictBool | None = None
    """Whether to time a plan that cannot keep a waiting limit or a buffer, and list `violations`.
    Default false, and such a plan is refused."""
    direction: Direction | None = None
    """`forward` (default), or `backward`: each operation starts as late as it can, while no job
    ends after both its forward end and its due date less `safety_time`."""
    safety_time: Time | None = None
    """For `backward`, in elapsed time. Default 0."""


class AdvanceRequest(Request):
    """A problem, its plan, and how far to move the clock."""

    sequence: Ids | None = None
    """Every job id, once. Give this, `queues` or `plan`."""
    queues: Queues | None = None
    """Each unit's jobs, in order."""
    plan: PlannedOperations | None = None
    """In place of either: a schedule's `operations`, each with its unit and maybe its start."""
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
    plan: PlannedOperations | None = None
    """In place of either: a schedule's `operations`, each with its unit and maybe its start."""
    speedup_percent: Annotated[Number, Field(gt=0, le=100)] = 10
    """By how much a machine's processing times are cut in the what-if figures. Default 10."""
    time_limit_seconds: Annotated[Number, Field(gt=0)] | None = None
    """What has not been worked out by then is left out, with a warning. Default 10."""


class _BaselineRequest(Request):
    baseline: PlannedOperations
    """The plan that the floor has: a schedule's `operations`."""
    pinned: Pins | None = None
    """These keep the baseline's unit and start, and the rest is planned around them."""
    freeze_until: Number | None = None
    """Pins what the baseline starts before then, except work on a unit that is down at its time."""
    freeze_until_at: Moment | None = None
    """The same as a date."""


class MoveRequest(_BaselineRequest):
    """A planner's drag of one operation to another time or unit."""

    job: Id
    """The job's id."""
    step: Place | None = None
    """The operation's place in the job's route. Default: the first that has not begun."""
    id: Id | None = None
    """The operation's own id. It wins over `step`."""
    unit: UnitId | None = None
    """Where it is to run. Default: where the baseline has it."""
    start: Number | None = None
    """When it is to start. Give this or `start_at`."""
    start_at: Moment | None = None
    """The same as a date."""
    include_gantt: StrictBool = True
    """Default true."""
    include_operations: StrictBool = True
    """Default true, since the answer is the next baseline."""


class PromiseRequest(_BaselineRequest):
    """An enquiry: when could these jobs be delivered?"""

    jobs: Annotated[list[Annotated[Job, Counted]], Field(min_length=1)]
    """A new job, or an assembly with its parts. The problem does not have them."""
    time_limit_seconds: Annotated[Number, Field(gt=0)] | None = None
    """For all three offers together. Default 1."""


class ProblemExport(Request):
    """A problem to write as a plant workbook, and what to keep with it. Import gives back `plan`,
    `goals` and `pinned`, and an `objective` as the only goal."""

    plan: PlannedOperations | None = None
    """A schedule's `operations`. It may lack new jobs, as a baseline may."""
    pinned: Pins | None = None
    """As for solve. They need `plan`."""
    remarks: Annotated[list[Attribute], Field(max_length=100, fail_fast=True)] | None = None
    """Your own facts about the whole workbook. They have no effect, and import gives them back."""


PinsLike = Sequence[Pin | Mapping[str, Any]]
QueuesLike = Sequence[Queue | Mapping[str, Any]]
PlanLike = Sequence[TimedOperation | PlannedOperation | Mapping[str, Any]]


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
    goals: Sequence[str] | None
    include_gantt: bool
    include_operations: bool
    baseline: PlanLike | None
    pinned: PinsLike | None
    freeze_until: float | None
    freeze_until_at: datetime | str | None
    change_cost: float | None
    direction: Direction | None
    safety_time: float | None


class EvaluateOptions(TypedDict, total=False):
    initial_sequence: Sequence[str] | None
    initial_queues: QueuesLike | None
    queues: QueuesLike | None
    plan: PlanLike | None
    objective: Objective
    goals: Sequence[str] | None
    include_gantt: bool
    include_operations: bool
    baseline: PlanLike | None
    allow_violations: bool | None
    direction: Direction | None
    safety_time: float | None


class _BaselineOptions(TypedDict, total=False):
    pinned: PinsLike | None
    freeze_until: float | None
    freeze_until_at: datetime | str | None
    objective: Objective
    goals: Sequence[str] | None


class MoveOptions(_BaselineOptions, total=False):
    step: int | None
    id: str | None
    unit: str | None
    start: float | None
    start_at: datetime | str | None
    include_gantt: bool
    include_operations: bool


class PromiseOptions(_BaselineOptions, total=False):
    time_limit_seconds: float | None


class AdvanceOptions(TypedDict, total=False):
    queues: QueuesLike | None
    plan: PlanLike | None
    to: float | None
    to_at: datetime | str | None
    objective: Objective
    goals: Sequence[str] | None


class BottlenecksOptions(TypedDict, total=False):
    queues: QueuesLike | None
    plan: PlanLike | None
    objective: Objective
    goals: Sequence[str] | None
    speedup_percent: float
    time_limit_seconds: float | None


class ProblemExportOptions(TypedDict, total=False):
    plan: PlanLike | None
    goals: Sequence[str] | None
    pinned: PinsLike | None
    remarks: Sequence[Attribute | Mapping[str, str]] | None


def heuristics_of(request: SolveRequest) -> list[str]:
    """The heuristics that the request asks to run, each once."""
    if request.method in HEURISTICS:
        return [request.method]
    return list(dict.fromkeys(request.portfolio or default_heuristics(request)))


def default_heuristics(request: Request) -> list[str]:
    goal = next((name for name in goals_of(request) if name != "moved_jobs"), "makespan")
    has_changeovers = any(
        machine.default_changeover_time or any(each.time for each in machine.changeovers or ())
        for machine in request.problem.machines or ()
    )
    return default_portfolio(goal, has_changeovers=has_changeovers)


def goals_of(request: Request) -> list[str]:
    return request.goals or [request.objective]
