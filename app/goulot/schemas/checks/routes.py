"""What must hold for routes, and for the links between operations and jobs."""

from collections import Counter
from collections.abc import Iterator
from graphlib import CycleError, TopologicalSorter

from goulot.errors import Fault, refusal
from goulot.interruption import unless_abandoned
from goulot.schemas.checks.line import twin_faults
from goulot.schemas.checks.units import repeated
from goulot.schemas.flow_line import why_no_flow_line
from goulot.schemas.network import Network
from goulot.schemas.problem import (
    Job,
    Machine,
    Operation,
    Problem,
    job_ids,
    machine_choices,
    machines_of,
)
from goulot.schemas.wording import nearest, pointer, shown, walked

_FEW_LINKS, _LINKS_PER_OPERATION = 10**6, 10
"""Waiting for a job is a link to each of its last operations. A problem may have this many links
in all: the first figure, and the second for each operation."""


def shape_faults(problem: Problem) -> Iterator[Fault]:
    """Each job has one kind of times. All other checks rely on that."""
    for index, job in enumerate(problem.jobs or ()):
        if job.processing_times and not job.operations:
            continue
        where, operations = f"/problem/jobs/{index}", job.operations or []
        timed = [operation.time is not None for operation in operations]
        if job.processing_times:
            if any(timed):
                message = f"job {job.id} has processing_times, and so no operation may have a time"
                yield Fault(f"{where}/operations/{timed.index(True)}/time", message)
        elif not any(timed):
            message = f"job {job.id} needs processing_times, or operations that each have a time"
            yield Fault(f"{where}/processing_times", message)
        elif not all(timed):
            place = timed.index(False)
            subject = f"step {place + 1} of job {job.id} (on {operations[place].machine})"
            yield Fault(f"{where}/operations/{place}/time", f"{subject} needs a time")
        elif job.skips:
            message = f"job {job.id} has a route of its own, and so skips nothing; leave skips out"
            yield Fault(f"{where}/skips", message)
        elif not problem.machines:
            message = f"job {job.id} has a route of its own, and so the problem needs machines"
            yield Fault("/problem/machines", message)
            return


def route_faults(problem: Problem) -> Iterator[Fault]:
    """Of single machines, jobs and operations."""
    machines, jobs = {each.id: each for each in machines_of(problem)}, set(job_ids(problem))
    for index, machine in enumerate(problem.machines or ()):
        if machine.unlimited:
            yield from _unlimited(machine, pointer("problem", "machines", index))
    for index, job in enumerate(unless_abandoned(problem.jobs or ())):
        where, operations = f"/problem/jobs/{index}", job.operations or []
        yield from _after_jobs(job, job.after_jobs, jobs, where)
        ids = Counter(each.id for each in operations if each.id)
        if job.processing_times is None or any(each.after for each in operations):
            for name in (name for name, count in ids.items() if count > 1):
                message = f"job {job.id} has two operations with the id {shown(name)}"
                yield Fault(f"{where}/operations", message)
        for number, operation in enumerate(operations):
            if not operation.model_fields_set <= {"machine", "time", "id", "family"}:
                here = f"{where}/operations/{number}"
                subject = f"job {job.id} on machine {operation.machine}"
                yield from twin_faults(problem, operation, here, subject, "release")
                yield from _after(job, operation, ids, here)
                yield from _after_jobs(job, operation.after_jobs, jobs, here)
                yield from _machines(operation, subject, machines, here)


def network_faults(problem: Problem) -> Iterator[Fault]:
    """Of the routes as a whole. The single parts must have passed."""
    network = Network(problem)
    _refuse_too_many_links(network)
    if circle := _circle(network):
        yield circle
        return
    yield from _frozen_behind_a_part(problem, network)
    buffered = [k for k, each in enumerate(network.machines) if each.buffer is not None]
    if buffered and (reason := why_no_flow_line(problem)):
        yield Fault(
            pointer("problem", "machines", buffered[0], "buffer"),
            f"machine {network.machines[buffered[0]].id} has a buffer, which needs a flow line. "
            f"This is none, since {reason}",
        )


def _unlimited(machine: Machine, where: str) -> Iterator[Fault]:
    for field in ("count", "units", "changeovers", "default_changeover_time", "capacity", "tank"):
        if getattr(machine, field):
            message = f"machine {machine.id} is unlimited, and so can have no {field}"
            yield Fault(f"{where}/{field}", message)


def _after(job: Job, operation: Operation, ids: Counter[str], where: str) -> Iterator[Fault]:
    for index, name in enumerate(operation.after or ()):
        if name not in ids:
            hint = nearest(name, ids) or "; after takes the ids of the job's own operations"
            message = f"job {job.id} has no operation {shown(name)} to wait for{hint}"
            yield Fault(f"{where}/after/{index}", message)
    for name in repeated(operation.after or []):
        yield Fault(f"{where}/after", f"after of job {job.id} names {name} more than once")


def _after_jobs(job: Job, names: list[str] | None, jobs: set[str], where: str) -> Iterator[Fault]:
    for index, name in enumerate(names or ()):
        if name not in jobs:
            message = f"job {job.id} waits for the unknown job {shown(name)}"
            yield Fault(f"{where}/after_jobs/{index}", message)
    for name in repeated(names) if names else ():
        message = f"after_jobs of job {job.id} names job {name} more than once"
        yield Fault(f"{where}/after_jobs", message)


def _machines(
    operation: Operation, subject: str, machines: dict[str, Machine], where: str
) -> Iterator[Fault]:
    names = machine_choices(operation)
    for index, name in enumerate(names[1:]):
        if name not in machines:
            message = f"{subject} has the unknown machine {shown(name)} as an alternative"
            yield Fault(f"{where}/alternatives/{index}/machine", message + nearest(name, machines))
    for name in repeated(names):
        yield Fault(f"{where}/alternatives", f"{subject} has two times for machine {name}")
    if operation.setup_time and all(n in machines and machines[n].unlimited for n in names):
        message = f"{subject} has a setup_time, but an unlimited machine has no changeovers"
        yield Fault(f"{where}/setup_time", f"{message}; add it to the operation's time")


def _refuse_too_many_links(network: Network) -> None:
    operations, finals = range(len(network.operations)), network.final_operations
    most, links = _FEW_LINKS + _LINKS_PER_OPERATION * len(operations), 0
    for number in operations:
        links += len(network.own_predecessors[number])
        links += sum(len(finals[job]) for job in network.awaited_jobs(number))
        if links > most:
            message = (
                f"the problem has over {most:,} links between operations; let a job with many "
                "branches begin and end with one operation"
            )
            raise refusal(network.pointer(number), message, "limit_exceeded")


def _circle(network: Network) -> Fault | None:
    links = network.predecessors
    if all(before < number for number, own in enumerate(links) for before in own):
        return None
    try:
        TopologicalSorter(dict(enumerate(links))).prepare()
    except CycleError as error:
        circle = error.args[1][::-1]
        walk = walked(list(map(network.name, circle)))
        return Fault(network.pointer(circle[0]), f"the links form a circle: {walk}")
    return None


def _frozen_behind_a_part(problem: Problem, network: Network) -> Iterator[Fault]:
    """Otherwise a part could have to wait for the very assembly that waits for it."""
    ahead = network.finished_jobs()
    for index, name in enumerate(problem.frozen or ()):
        route = network.route(network.job_numbers[name])
        ahead.add(name)
        awaited = (each for number in route for each in network.predecessors[number])
        parts = (network.jobs[network.owners[n]].id for n in awaited if not network.has_begun(n))
        if part := next((part for part in parts if part not in ahead), None):
            yield Fault(
                pointer("problem", "frozen", index),
                f"the frozen job {name} waits for job {part}, which must be frozen ahead of it",
            )
