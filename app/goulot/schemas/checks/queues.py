"""What must hold for queues, or for a list of operations, to be a plan of a problem."""

from collections.abc import Callable, Container, Iterator, Sequence
from functools import partial
from graphlib import CycleError, TopologicalSorter
from itertools import islice, pairwise

from goulot.errors import MAX_FAULTS, Fault
from goulot.schemas.checks.batches import batch_faults
from goulot.schemas.checks.line import unclear
from goulot.schemas.checks.units import no_such_unit
from goulot.schemas.network import Network
from goulot.schemas.placements import (
    Finder,
    Placement,
    UnclearError,
    by_operation,
    by_unit,
    records_of,
)
from goulot.schemas.plans import BESIDE_JOBS, PlannedOperation, Queue
from goulot.schemas.problem import (
    Problem,
    allows_overtaking,
    job_ids,
    machine_choices,
    machines_of,
    unit_ids,
)
from goulot.schemas.progress import past_machines, units_for
from goulot.schemas.wording import counted, nearest, pointer, shown, some


def queue_faults(
    problem: Problem, queues: list[Queue], field: str, *, leaves_out_new: bool
) -> Iterator[Fault]:
    """Each step relies on the one before, so only the first that finds faults reports."""
    if by_operation(problem, queues):
        unknown = list(islice(_unknown_units(problem, queues, field), MAX_FAULTS))
        yield from unknown or _record_faults(problem, queues, field, leaves_out_new=leaves_out_new)
        return
    ahead = without_the_past(problem, queues)
    steps: tuple[tuple[Callable[..., Iterator[Fault]], list[Queue]], ...] = (
        (_unknown_units, queues),
        (partial(_wrong_operations, leaves_out_new=leaves_out_new), queues),
        (_frozen_not_first, ahead),
        (_overtaking, ahead),
    )
    for step, its_queues in steps:
        faults = step(problem, its_queues, field)
        if first := next(faults, None):
            yield first
            yield from faults
            return


def plan_faults(problem: Problem, plan: list[PlannedOperation]) -> Iterator[Fault]:
    for index, record in enumerate(plan):
        if record.start_at and not (record.start_at.tzinfo and problem.start):
            subject = f"start_at of job {record.job} in plan"
            yield from unclear(problem, record.start_at, f"/plan/{index}/start_at", subject)
    yield from _record_faults(problem, plan, "plan", leaves_out_new=False)


def _record_faults(
    problem: Problem, plan: Sequence[Queue | PlannedOperation], field: str, *, leaves_out_new: bool
) -> Iterator[Fault]:
    network, placements, faults = Network(problem), dict[int, Placement](), list[Fault]()
    finder, named = Finder(network), set[str]()
    for record, where in records_of(network, plan, field):
        named.add(record.job)
        try:
            if not network.has_begun(number := finder.find(record)):
                refuse_a_wrong_place(network, number, record.unit, placements)
                refuse_a_wrong_resource(network, number, record)
                placements[number] = Placement(number, record.unit, record, where)
        except UnclearError as error:
            faults.append(Fault(where, f"{field} has {error}"))
            if len(faults) == MAX_FAULTS:
                break
    missing = [
        number
        for number, job in enumerate(network.owners)
        if not (number in placements or network.has_begun(number))
        and (network.jobs[job].id in named or not leaves_out_new)
    ]
    if missing and not faults:
        names = some(list(map(network.name, missing[:6])), most=5)
        message = f"{field} is missing {counted(len(missing), 'operation')}: {names}"
        faults.append(Fault(pointer(field), message))
    faults = faults or list(islice(batch_faults(network, placements.values(), field), MAX_FAULTS))
    yield from faults or _faults_of_order(problem, network, list(placements.values()), field)


def refuse_a_wrong_resource(network: Network, number: int, record: PlannedOperation) -> None:
    machine = network.machines_of_units[record.unit]
    if record.resources and (wrong := network.unfit_resources(number, [machine], record.resources)):
        raise UnclearError(
            f"{network.name(number)} with the resource {shown(wrong[0])}, which meets none of its "
            f"needs on machine {machine}"
        )


def refuse_a_wrong_place(network: Network, number: int, unit: str, placed: Container[int]) -> None:
    operation = network.operations[number]
    if number in placed:
        raise UnclearError(f"{network.name(number)} more than once")
    is_its_machine = network.machines_of_units[unit] in machine_choices(operation)
    if not is_its_machine or unit not in (operation.eligible_units or [unit]):
        allowed = some(operation.eligible_units or units_for(operation, network.units))
        raise UnclearError(f"{network.name(number)} on unit {unit}, but only {allowed} can do it")


def _faults_of_order(
    problem: Problem, network: Network, placements: list[Placement], field: str
) -> Iterator[Fault]:
    if allows_overtaking(problem) and not problem.frozen:
        return
    unlimited = {machine.id for machine in network.machines if machine.unlimited}
    queues = [
        Queue(machine=network.machines_of_units[unit], jobs=[each.record.job for each in queue])
        for unit, queue in by_unit(problem, placements).items()
        if unit not in unlimited
    ]
    faults = list(islice(_frozen_not_first(problem, queues, field), MAX_FAULTS))
    for fault in faults or _overtaking(problem, queues, field):
        yield Fault(pointer(field), fault.message)


def without_the_past(problem: Problem, queues: list[Queue]) -> list[Queue]:
    """Facts outrank a plan, so it does not matter where it has what is done or running."""
    if not (past := past_machines(problem)):
        return queues
    return [
        queue.model_copy(
            update={"jobs": [j for j in queue.jobs if queue.machine not in past.get(j, ())]}
        )
        for queue in queues
    ]


def _unknown_units(problem: Problem, queues: list[Queue], field: str) -> Iterator[Fault]:
    units, seen = {each.id: unit_ids(each) for each in machines_of(problem)}, set[str]()
    for index, queue in enumerate(queues):
        where, machine = pointer(field, index), queue.machine
        whose = f"{field} has a queue" + (f" with job {queue.jobs[0]}" if queue.jobs else "")
        if machine not in units:
            hint = nearest(machine, units)
            yield Fault(
                f"{where}/machine", f"{whose} on the unknown machine {shown(machine)}{hint}"
            )
            continue
        unit = queue.unit or units[machine][0]
        if not queue.unit and len(units[machine]) > 1:
            message = f"{whose} on machine {machine}, but not its unit: {some(units[machine])}"
            yield Fault(f"{where}/unit", message)
        elif unit not in units[machine]:
            yield Fault(
                f"{where}/unit", f"{whose}, but {no_such_unit(unit, machine, units[machine])}"
            )
        elif unit in seen:
            yield Fault(where, f"{field} has two queues for unit {unit} of machine {machine}")
        for name in BESIDE_JOBS:
            if (listed := getattr(queue, name)) and len(listed) != len(queue.jobs):
                sizes = f"{counted(len(queue.jobs), 'job')} but {len(listed):,} in {name}"
                message = f"{field} has a queue on machine {machine} with {sizes}"
                yield Fault(f"{where}/{name}", message)
        seen.add(unit)


def _wrong_operations(
    problem: Problem, queues: list[Queue], field: str, *, leaves_out_new: bool
) -> Iterator[Fault]:
    ids, jobs = job_ids(problem), problem.jobs or []
    skipped = {(job.id, machine) for job in jobs for machine in job.skips or ()}
    eligible = {(j.id, o.machine): o.eligible_units for j in jobs for o in j.operations or ()}
    past = {
        (job, machine) for job, machines in past_machines(problem).items() for machine in machines
    }
    known, queued = set(ids), {machine.id: set[str]() for machine in machines_of(problem)}
    for index, queue in enumerate(queues):
        machine, unit = queue.machine, queue.unit
        for position, job in enumerate(queue.jobs):
            allowed, cause = eligible.get((job, machine)), ""
            if job not in known:
                cause = f"the unknown job {shown(job)} on machine {machine}"
            elif job in queued[machine]:
                cause = f"job {job} on machine {machine} more than once"
            elif (job, machine) in skipped:
                cause = f"job {job} on machine {machine}, which it skips"
            elif allowed and unit and unit not in allowed and (job, machine) not in past:
                cause = f"job {job} on unit {unit} of machine {machine}, but only "
                cause += f"{some(allowed)} can do it"
            if cause:
                yield Fault(pointer(field, index, "jobs", position), f"{field} has {cause}")
            queued[machine].add(job)
    skipped |= past
    if leaves_out_new:
        named = set().union(*queued.values())
        ids = [job for job in ids if job in named]
    for machine, there in queued.items():
        if missing := [job for job in ids if job not in there and (job, machine) not in skipped]:
            message = f"{field} is missing {counted(len(missing), 'job')} on machine {machine}"
            yield Fault(pointer(field), f"{message}: {some(missing)}")


def _frozen_not_first(problem: Problem, queues: list[Queue], field: str) -> Iterator[Fault]:
    ranks = {job: rank for rank, job in enumerate(problem.frozen or ())}
    for index, queue in enumerate(queues if ranks else ()):
        for ahead, job in pairwise(queue.jobs):
            if ranks.get(job, len(ranks)) < ranks.get(ahead, len(ranks)):
                yield Fault(
                    pointer(field, index, "jobs"),
                    f"{field} has the frozen job {job} behind job {ahead} on machine "
                    f"{queue.machine}; frozen jobs go first, in their order",
                )


def _overtaking(problem: Problem, queues: list[Queue], field: str) -> Iterator[Fault]:
    if allows_overtaking(problem):
        return
    places = dict.fromkeys(pairwise(problem.frozen or ()), "in frozen")
    for queue in queues:
        places |= dict.fromkeys(pairwise(queue.jobs), f"on machine {queue.machine}")
    order = TopologicalSorter[str]()
    for ahead, job in (pair for pair in places if pair[0] != pair[1]):
        order.add(job, ahead)
    try:
        order.prepare()
    except CycleError as error:
        circle = [f"{a} before {b} {places[a, b]}" for a, b in pairwise(error.args[1])]
        yield Fault(
            pointer(field),
            f"{field} has job {some(circle, most=6)}, but jobs may not overtake; "
            "set the problem's overtaking to true, or keep one order",
        )
