"""What must hold for a baseline, and for the fields that go with one."""

import re
from collections.abc import Container, Iterator
from graphlib import CycleError, TopologicalSorter
from itertools import islice, pairwise

from goulot.errors import MAX_FAULTS, Fault
from goulot.interruption import unless_abandoned
from goulot.schemas.baseline import BaselineFinder, operations_meant
from goulot.schemas.checks.line import twin_faults, unclear
from goulot.schemas.network import Network
from goulot.schemas.placements import Placement, UnclearError, by_unit
from goulot.schemas.plans import Pin, PlannedOperation
from goulot.schemas.problem import Problem, allows_overtaking, job_ids
from goulot.schemas.requests import MoveRequest, PromiseRequest, Request
from goulot.schemas.wording import nearest, shown, some

_NEED_A_BASELINE = "pinned", "freeze_until", "freeze_until_at"


def replanning_faults(request: Request) -> Iterator[Fault]:
    """The problem must have passed its checks."""
    fields, problem = vars(request), request.problem
    if "freeze_until" in fields:
        yield from twin_faults(problem, request, "", "the request", "freeze_until")
    if (baseline := fields.get("baseline")) is None:
        for name in (name for name in _NEED_A_BASELINE if fields.get(name) not in (None, [])):
            yield Fault(f"/{name}", f"{name} needs a baseline, the plan that the floor has")
        if fields.get("method") == "repair":
            yield Fault("/baseline", "the method repair needs a baseline, the plan to mend")
        return
    for name in ("initial_sequence", "initial_queues"):
        if baseline and fields.get(name):
            yield Fault(f"/{name}", f"give baseline or {name}, not both")
    network, placements = Network(problem), dict[int, Placement]()
    if faults := list(islice(_record_faults(problem, network, baseline, placements), MAX_FAULTS)):
        yield from faults
        return
    ahead = [each for each in placements.values() if not network.has_begun(each.operation)]
    yield from overtaking_faults(problem, network, ahead, "baseline")
    yield from _pin_faults(network, fields.get("pinned") or [], baseline, placements)
    if isinstance(request, MoveRequest):
        yield from _move_faults(network, request)


def _record_faults(
    problem: Problem,
    network: Network,
    baseline: list[PlannedOperation],
    placements: dict[int, Placement],
) -> Iterator[Fault]:
    """It fills in the placements as it goes."""
    finder = BaselineFinder(network)
    for index, record in enumerate(unless_abandoned(baseline)):
        where = f"/baseline/{index}"
        for name, moment in (("start_at", record.start_at), ("end_at", record.end_at)):
            if moment and not (moment.tzinfo and problem.start):
                yield from unclear(
                    problem, moment, f"{where}/{name}", f"{name} of job {record.job} in baseline"
                )
        try:
            number = finder.find_if_there(record)
        except UnclearError as error:
            yield Fault(where, f"baseline has {error}")
            continue
        if number in placements and number not in network.done:
            yield Fault(where, f"baseline has {network.name(number)} more than once")
        if number is not None:
            placements[number] = Placement(number, record.unit, record, where)


def overtaking_faults(
    problem: Problem, network: Network, placements: list[Placement], field: str
) -> Iterator[Fault]:
    if allows_overtaking(problem):
        return
    order, pairs = TopologicalSorter[str](), dict[tuple[str, str], Placement]()
    for unit, queue in by_unit(problem, placements).items():
        if not network.machines_by_id[network.machines_of_units[unit]].unlimited:
            pairs |= {(ahead.record.job, each.record.job): each for ahead, each in pairwise(queue)}
    for ahead, job in (pair for pair in pairs if pair[0] != pair[1]):
        order.add(job, ahead)
    try:
        order.prepare()
    except CycleError as error:
        circle = list(pairwise(error.args[1]))
        ways = [f"{a} before {b} on {pairs[a, b].unit}" for a, b in circle]
        yield Fault(
            pairs[circle[0]].where,
            f"{field} has job {some(ways, most=6)}, but jobs may not overtake; "
            "set the problem's overtaking to true, or keep one order",
        )


def _pin_faults(
    network: Network, pins: list[Pin], baseline: list[PlannedOperation], placed: Container[int]
) -> Iterator[Fault]:
    """A pin on work that has begun, or that only the baseline still has, is passed over."""
    old_work = (
        {(each.job, name) for each in baseline for name in (None, each.id)} if pins else set()
    )
    for index, pin in enumerate(pins):
        try:
            left = [each for each in operations_meant(network, pin) if not network.has_begun(each)]
        except UnclearError as error:
            is_gone = (pin.job, pin.id) in old_work and (
                pin.id or pin.job not in network.job_numbers
            )
            if not is_gone:
                yield Fault(f"/pinned/{index}", f"pinned names {error}")
            continue
        if left and not any(each in placed for each in left):
            message = f"{network.name(left[0])} is pinned, but the baseline does not have it"
            yield Fault(f"/pinned/{index}", message)


def _move_faults(network: Network, request: MoveRequest) -> Iterator[Fault]:
    if request.start is None and not request.start_at:
        yield Fault("/start", "start is required, or start_at in its place")
    yield from twin_faults(request.problem, request, "", "the request", "start")
    if request.unit and request.unit not in network.machines_of_units:
        hint = nearest(request.unit, network.machines_of_units)
        yield Fault("/unit", f"the move names the unknown unit {shown(request.unit)}{hint}")
    try:
        operations_meant(network, request)
    except UnclearError as error:
        field = "job" if request.job not in network.job_numbers else "id" if request.id else "step"
        yield Fault(f"/{field}", f"the move names {error}")


def in_the_enquiry(request: PromiseRequest, fault: Fault) -> Fault:
    """A fault of the problem with the enquiry's jobs, pointing to where the request has them."""
    found, known = (
        re.match(r"/problem/jobs/(\d+)(.*)", fault.pointer),
        len(job_ids(request.problem)),
    )
    if not found or int(found[1]) < known:
        return fault
    return Fault(f"/jobs/{int(found[1]) - known}{found[2]}", fault.message)


def enquiry_faults(request: PromiseRequest) -> Iterator[Fault]:
    for index, job in enumerate(request.jobs):
        for number, operation in enumerate(job.operations or ()):
            if operation.status:
                message = f"job {job.id} is an enquiry, and so nothing of it is {operation.status}"
                yield Fault(f"/jobs/{index}/operations/{number}/status", message)
