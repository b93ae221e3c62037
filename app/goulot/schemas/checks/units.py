"""What must hold between a line's units and the details of its operations."""

from collections import Counter
from collections.abc import Iterator

from goulot.errors import Fault
from goulot.schemas.problem import Job, Operation, Problem, machines_of, unit_ids
from goulot.schemas.progress import units_for
from goulot.schemas.wording import nearest, pointer, shown, some


def unit_faults(problem: Problem) -> Iterator[Fault]:
    yield from _unit_ids(problem)
    detailed = [each for each in enumerate(problem.jobs or ()) if _has_details(each[1])]
    units = {machine.id: unit_ids(machine) for machine in machines_of(problem)} if detailed else {}
    for index, job in detailed:
        where = f"/problem/jobs/{index}"
        yield from _operations(job, f"{where}/operations", units)
        for name in repeated([attribute.name for attribute in job.attributes or ()]):
            yield Fault(f"{where}/attributes", f"job {job.id} has the attribute {name} twice")


def no_such_unit(unit: str, machine: str, units: list[str]) -> str:
    return f"machine {machine} has no unit {shown(unit)}; its units are {some(units)}"


def _has_details(job: Job) -> bool:
    return bool(job.operations or job.attributes)


def _unit_ids(problem: Problem) -> Iterator[Fault]:
    owners: dict[str, str] = {}
    for index, machine in enumerate(problem.machines or ()):
        where = pointer("problem", "machines", index)
        if machine.count and machine.units:
            yield Fault(where, f"machine {machine.id} has both count and units; give one")
        for number, unit in enumerate(unit_ids(machine)):
            owner = owners.get(unit)
            if owner and (machine.units or owner != machine.id):  # Else the machine is a duplicate.
                clash = " twice" if owner == machine.id else f", which machine {owner} has already"
                yield Fault(
                    f"{where}/units/{number}/id" if machine.units else where,
                    f"machine {machine.id} has the unit {shown(unit)}{clash}: "
                    "each unit needs its own id",
                )
            owners[unit] = machine.id


def _operations(job: Job, where: str, units: dict[str, list[str]]) -> Iterator[Fault]:
    visits = [each.machine for each in job.operations or ()] if job.processing_times else []
    for name in repeated(visits):
        advice = (
            "to come back to a machine, give each operation a time in place of processing_times"
        )
        yield Fault(where, f"job {job.id} has two operations on machine {name}; {advice}")
    for number, operation in enumerate(job.operations or ()):
        here, machine = f"{where}/{number}", operation.machine
        if machine not in units:
            message = f"job {job.id} has an operation on the unknown machine {shown(machine)}"
            yield Fault(f"{here}/machine", message + nearest(machine, units))
        elif machine in (job.skips or ()):
            yield Fault(here, f"job {job.id} skips machine {machine}, but has an operation on it")
        elif operation.eligible_units is not None or operation.unit_times:
            yield from _choice_of_units(job, operation, here, units_for(operation, units))


def _choice_of_units(
    job: Job, operation: Operation, where: str, units: list[str]
) -> Iterator[Fault]:
    subject, eligible = f"job {job.id} on machine {operation.machine}", operation.eligible_units
    timed = [each.unit for each in operation.unit_times or ()]
    if eligible == []:
        message = f"{subject} has no eligible unit; leave eligible_units out to allow all"
        yield Fault(f"{where}/eligible_units", message)
    for field, names in (("eligible_units", eligible or []), ("unit_times", timed)):
        for index, unit in enumerate(names):
            here = f"{where}/{field}/{index}"
            if unit not in units:
                cause = no_such_unit(unit, operation.machine, units)
                yield Fault(here, f"{field} of job {job.id}: {cause}")
            elif eligible and unit not in eligible:
                yield Fault(here, f"{subject} has a time for unit {unit}, which is not eligible")
    for unit in repeated(timed):
        yield Fault(f"{where}/unit_times", f"{subject} has two times for unit {unit}")


def repeated(names: list[str]) -> list[str]:
    if len(set(names)) == len(names):  # To count them takes much longer.
        return []
    return [name for name, count in Counter(names).items() if count > 1]
