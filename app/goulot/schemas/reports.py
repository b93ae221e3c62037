"""The other answers: bottlenecks, methods, health and errors."""

from datetime import datetime

from goulot.errors import Fault
from goulot.schemas.base import Output
from goulot.schemas.files import ColumnReading, Doubt, Excerpt
from goulot.schemas.plans import PlannedOperation, Queue
from goulot.schemas.problem import Problem
from goulot.schemas.schedule import Bottleneck, Change, TimedOperation, Violation


class MachineAnalysis(Output):
    """How much one machine limits the line."""

    id: str
    """The machine's id."""
    rank: int
    """1 for the machine most worth improving."""
    load: float
    """The sum of its processing times."""
    utilization: float
    """Load as a share of its working time, from 0 to 1."""
    changeover_time: float
    """The sum of its changeovers."""
    starved: float
    """Working time spent waiting for a job, up to its last operation."""
    critical_path_share: float
    """Its share of one critical path, from 0 to 1."""
    saved_same_sequence: float
    """The objective value saved if it ran faster and the sequence stayed."""
    saved_resequenced: float | None = None
    """The same after sequencing again. On very large lines, given for the top machines only."""
    saved_without_changeovers: float | None = None
    """If it has changeovers: what the same sequence would save without them."""
    saved_without_breaks: float | None = None
    """If it has a calendar or downtimes: what the same sequence would save if it never closed."""
    saved_with_extra_unit: float | None = None
    """What one more unit like its best would save, after planning again."""
    saved_with_extra_buffer: float | None = None
    """If it has a `buffer`: what one more place there would save, after planning again."""


class ResourceAnalysis(Output):
    """How much a crew, a person or a tool limits the plan."""

    id: str
    """The resource's id."""
    rank: int
    """1 for the resource of which one more saves most."""
    load: float
    """The sum of amount × time over all its work."""
    utilization: float
    """Load as a share of what there is of it, from 0 to 1."""
    waited_for: float
    """The working time for which units had work and waited for it."""
    saved_with_extra_unit: float | None = None
    """What one more in each of its shifts would save, after planning again."""
    saved_without_breaks: float | None = None
    """What the same plan would save if it had its highest count at all hours."""


class BottleneckReport(Output):
    """The machines, ranked by what a speed-up would save, and the resources."""

    sequence: list[str]
    """The order of the jobs that was analysed."""
    queues: list[Queue] | None = None
    """With several units or overtaking: the plan that was analysed."""
    makespan: float
    """Of that plan."""
    objective: str
    """The goal in which the savings are measured."""
    objective_value: float
    """Its value for that plan."""
    speedup_percent: float
    """How much faster each machine was made."""
    bottleneck: Bottleneck
    """The machine with most load per unit, which need not rank first."""
    saved_by_resequencing_alone: float
    """The part of each `saved_resequenced` that needs no faster machine."""
    better_sequence: list[str] | None = None
    """The sequence that saves it, if there is such a part and a sequence says all of the plan."""
    better_queues: list[Queue] | None = None
    """In place of that sequence, with several units or overtaking."""
    machines: list[MachineAnalysis]
    """The one most worth improving comes first."""
    resources: list[ResourceAnalysis] | None = None
    """If the problem has any. The one of which one more saves most comes first."""
    warnings: list[str]
    """What was left out, or had no effect."""
    solve_seconds: float
    """The time spent on the analysis."""


class Advanced(Output):
    """A problem and its plan as they stand at a later time, if all went to plan."""

    problem: Problem
    """Its time 0 is that time. Finished jobs stay in it, marked as done."""
    sequence: list[str] | None = None
    """The jobs that are left, unless the plan is `queues`."""
    queues: list[Queue] | None = None
    """With several units or overtaking: what is left for each unit."""
    plan: list[PlannedOperation] | None = None
    """If the request has a `plan`, or the problem has routes: what is left, with its starts."""


class DelayedJob(Output):
    """A job that an offer makes end later."""

    job: str
    """The job's id."""
    end: float
    """With the offer."""
    old_end: float
    """Without it."""
    late: bool
    """Whether it then ends after its due date."""
    end_at: datetime | None = None
    """Its end as a date."""
    old_end_at: datetime | None = None
    """Its old end as a date."""


class Offer(Output):
    """The earliest end that was found for an enquiry under one policy."""

    policy: str
    """`nothing_moves`: every other operation keeps its unit and start. `nobody_late`: no other job
    ends after both its due date and its old end. `rush`: only pins and deadlines are kept."""
    end: float
    """When the last of the enquiry's jobs ends."""
    end_at: datetime | None = None
    """The same as a date."""
    delayed_jobs: list[DelayedJob]
    """The most delayed comes first."""
    operations: list[TimedOperation]
    """The whole plan. To accept the offer, add the jobs to the problem and keep this baseline."""
    changes: list[Change]
    """Against the request's baseline."""
    violations: list[Violation]
    """The rules that this plan does not keep, such as a deadline of the enquiry itself."""


class Promise(Output):
    """When an enquiry could be delivered, and at whose cost."""

    offers: list[Offer]
    """`nothing_moves`, `nobody_late` and `rush`. None ends later than the one before it."""
    warnings: list[str]
    """What was mended in the baseline, rounded, or had no effect."""
    solve_seconds: float
    """The time spent on the offers."""


class MethodInfo(Output):
    """A method that `solve` accepts."""

    name: str
    """What `method` and `portfolio` call it."""
    description: str
    """How it works, in a sentence."""
    source: str
    """Who published it."""
    cost: str
    """Its running time for n jobs and m machines."""
    max_jobs: int | None = None
    """Its own size limit, if it has one besides the service's."""
    max_machines: int | None = None
    """The same for the number of machines."""


class Health(Output):
    """The answer to a health check."""

    status: str
    """`ok` or `ready`."""


class ErrorDetails(Output):
    """An error, as RFC 9457 problem details."""

    type: str
    """Always `about:blank`: use `code`."""
    title: str
    """The name of the HTTP status."""
    status: int
    """The HTTP status."""
    detail: str
    """The message of the first fault."""
    code: str
    """Stable across releases; the wording of messages is not."""
    errors: list[Fault]
    """The first 20 faults."""
    doubts: list[Doubt] | None = None
    """Of a file that was refused: the options with which it may be read."""
    columns: list[ColumnReading] | None = None
    """Of such a file, as far as they were understood."""
    excerpts: list[Excerpt] | None = None
    """Of such a file's sheets, with the option `excerpt_rows`."""
