"""What must hold for the facts about work in progress."""

from collections.abc import Iterator
from contextlib import suppress
from datetime import timedelta

from goulot.errors import Fault
from goulot.schemas.checks.line import twin_faults
from goulot.schemas.checks.units import no_such_unit
from goulot.schemas.moments import located
from goulot.schemas.problem import Job, Operation, Problem, machines_of, unit_ids
from goulot.schemas.wording import pointer, some

_FIELDS = {
    None: (),
    "done": ("end", "end_at", "leaves", "leaves_at", "unit"),
    "running": ("remaining_time", "unit"),
}
_ALL_FIELDS = {field for fields in _FIELDS.values() for field in fields}


def progress_faults(problem: Problem) -> Iterator[Fault]:
    units, occupants = dict[str, list[str]](), dict[str, str]()
    for index, job in enumerate(problem.jobs or ()):
        for number, operation in enumerate(job.operations or ()):
            if not operation.model_fields_set & {"status", *_ALL_FIELDS}:
                continue
            units = units or {each.id: unit_ids(each) for each in machines_of(problem)}
            if operation.machine not in units:
                continue
            where = pointer("problem", "jobs", index, "operations", number)
            yield from _facts(problem, job, operation, where, units[operation.machine])
            if operation.status == "running":
                yield from _running(job, operation, where, units, occupants)


def running_unit(operation: Operation, units: list[str]) -> str | None:
    choices = operation.eligible_units or units
    return operation.unit or (choices[0] if len(choices) == 1 else None)


def _facts(
    problem: Problem, job: Job, operation: Operation, where: str, units: list[str]
) -> Iterator[Fault]:
    subject, allowed = f"job {job.id} on machine {operation.machine}", _FIELDS[operation.status]
    has_ended = operation.status == "running" and operation.remaining_time == 0
    for field in sorted(_ALL_FIELDS - {*allowed, *("end", "end_at") * has_ended}):
        if getattr(operation, field) is not None:
            status = "running" if field == "remaining_time" else "done"
            status += " or running; to choose a unit, use eligible_units" * (field == "unit")
            yield Fault(
                f"{where}/{field}", f"{subject} has {field}, which needs the status {status}"
            )
    if operation.unit and operation.unit not in units:
        cause = no_such_unit(operation.unit, operation.machine, units)
        yield Fault(f"{where}/unit", f"job {job.id}: {cause}")
    yield from twin_faults(problem, operation, where, subject, "end", "leaves")
    end, leaves = (_since_start(problem, operation, field) for field in ("end", "leaves"))
    for field, time in (("end", end), ("leaves", leaves)):
        if time is not None and time > 0:
            field += "_at" * (getattr(operation, field) is None)
            message = f"{field} of {subject} is after time 0, which is now; facts lie in the past"
            yield Fault(f"{where}/{field}", message)
    if end is not None and leaves is not None and leaves < end - 1e-6:  # Times are rounded.
        yield Fault(where, f"{subject} leaves before its end")


def _since_start(problem: Problem, operation: Operation, field: str) -> float | None:
    if (moment := getattr(operation, f"{field}_at")) and problem.start:
        with suppress(ValueError):  # An unclear date has a fault of its own.
            start, moment = (located(each, problem.time_zone) for each in (problem.start, moment))
            return (moment - start) / timedelta(**{problem.time_unit or "minutes": 1})
    number: float | None = getattr(operation, field)
    return number


def _running(
    job: Job,
    operation: Operation,
    where: str,
    units: dict[str, list[str]],
    occupants: dict[str, str],
) -> Iterator[Fault]:
    machine, machines = operation.machine, list(units)
    subject, unit = (
        f"job {job.id} is running on machine {machine}",
        running_unit(operation, units[machine]),
    )
    if operation.remaining_time is None:
        yield Fault(f"{where}/remaining_time", f"{subject}, and so needs remaining_time")
    if not unit:
        yield Fault(f"{where}/unit", f"{subject}; give its unit: {some(units[machine])}")
    elif occupants.setdefault(unit, job.id) != job.id:
        yield Fault(where, f"{subject}, but job {occupants[unit]} is on unit {unit} too")
    for other in job.operations or ():
        if other.status and other.machine in machines[machines.index(machine) + 1 :]:
            yield Fault(
                where, f"{subject}, but is {other.status} on the later machine {other.machine}"
            )
