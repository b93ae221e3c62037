"""How far each job of a problem has got."""

from contextlib import suppress
from datetime import timedelta
from functools import cache

from goulot.schemas.base import Input
from goulot.schemas.moments import located
from goulot.schemas.network import Network
from goulot.schemas.plans import PlannedOperation
from goulot.schemas.problem import (
    Job,
    Operation,
    Problem,
    goes_by_operation,
    has_left,
    machine_choices,
    machine_ids,
)


def latest_begun(job: Job, columns: dict[str, int]) -> Operation | None:
    """Its last operation that has a status. `columns` numbers the machines."""
    begun = (each for each in job.operations or () if each.status and each.machine in columns)
    return max(begun, key=lambda each: columns[each.machine], default=None)


def past_machines(problem: Problem) -> dict[str, list[str]]:
    """For each begun job of a line: the machines on which it is running or done."""
    machines = machine_ids(problem)
    columns = {name: k for k, name in enumerate(machines)}
    latest = {job.id: latest_begun(job, columns) for job in problem.jobs or () if job.operations}
    return {
        job: machines[: columns[each.machine] + (each.status != "interrupted")]
        for job, each in latest.items()
        if each
    }


def finished_jobs(problem: Problem) -> set[str]:
    if goes_by_operation(problem):
        return Network(problem).finished_jobs()
    past, columns = past_machines(problem), {name: k for k, name in enumerate(machine_ids(problem))}
    return {
        job.id
        for job in problem.jobs or ()
        if job.id in past
        and columns.keys() <= {*past[job.id], *(job.skips or ())}
        and (latest := latest_begun(job, columns))
        and (latest.status == "done" or has_left(latest))
    }


def has_facts(job: Job) -> bool:
    return any(each.status for each in job.operations or ())


def begun_network(problem: Problem) -> Network:
    """It has at least the jobs that have begun, of which there must be one. The others are left
    out where that breaks no link, since they may be many."""
    begun = list(filter(has_facts, problem.jobs or ()))
    if any(job.after_jobs or any(op.after_jobs for op in job.operations or ()) for job in begun):
        return Network(problem)
    return Network(problem.model_copy(update={"jobs": begun}))


def ends_later(problem: Problem, operation: Operation) -> bool:
    """Whether the `end` that it states is after time 0."""
    return (since_start(problem, operation, "end") or 0) > 0


def since_start(problem: Problem, owner: Input, field: str) -> float | None:
    """An instant in the problem's unit of time, from a field or from its twin that is a date."""
    if (moment := getattr(owner, f"{field}_at")) and problem.start:
        with suppress(ValueError):  # An unclear date has a fault of its own.
            elapsed = located(moment, problem.time_zone) - located(problem.start, problem.time_zone)
            return elapsed / _one_of(problem.time_unit or "minutes")
    number: float | None = getattr(owner, field)
    return number


def starts_of(problem: Problem, records: list[PlannedOperation]) -> list[float | None]:
    """`since_start` for each record's start. The problem's own start is located only once."""
    if problem.start:
        zone, unit = problem.time_zone, _one_of(problem.time_unit or "minutes")
        with suppress(ValueError):
            origin = located(problem.start, zone)
            return [
                (located(moment, zone) - origin) / unit if (moment := each.start_at) else each.start
                for each in records
            ]
    return [since_start(problem, each, "start") for each in records]


@cache
def _one_of(time_unit: str) -> timedelta:
    return timedelta(**{time_unit: 1})


def unit_of(operation: Operation, units: dict[str, list[str]]) -> str | None:
    """Where it is running or being set up, if that is clear. `units` has each machine's."""
    choices = operation.eligible_units or units_for(operation, units)
    return operation.unit or (choices[0] if len(choices) == 1 else None)


def units_for(operation: Operation, units: dict[str, list[str]]) -> list[str]:
    """Those of its machine and of its alternatives, eligible or not."""
    return [unit for machine in machine_choices(operation) for unit in units.get(machine, ())]
