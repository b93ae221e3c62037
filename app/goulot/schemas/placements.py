"""Finds which operation each record of a caller's plan means, and its place on its unit."""

import math
from collections.abc import Callable, Iterator, Sequence
from itertools import zip_longest
from operator import itemgetter
from typing import NamedTuple

from goulot.interruption import unless_abandoned
from goulot.schemas.network import Network
from goulot.schemas.plans import BESIDE_JOBS, PlannedOperation, Queue
from goulot.schemas.problem import (
    Operation,
    Problem,
    goes_by_operation,
    machine_choices,
)
from goulot.schemas.progress import starts_of
from goulot.schemas.wording import counted, nearest, shown, some


class Placement(NamedTuple):
    """An operation that is still to be planned, on the unit that a plan gives it."""

    operation: int
    """Its number in the `Network`."""
    unit: str
    record: PlannedOperation
    where: str
    """The pointer to that record."""


class UnclearError(Exception):
    """Its text says what a record names, and what is wrong with that."""


def records_of(
    network: Network, plan: Sequence[Queue | PlannedOperation], field: str
) -> Iterator[tuple[PlannedOperation, str]]:
    """Each with its pointer. Queues are a plan without starts, and their units must be known."""
    for index, part in enumerate(unless_abandoned(plan)):
        if isinstance(part, PlannedOperation):
            yield part, f"/{field}/{index}"
            continue
        unit = part.unit or network.units[part.machine][0]
        columns = {one: getattr(part, many) or () for many, one in BESIDE_JOBS.items()}
        for position, (job, *values) in enumerate(zip_longest(part.jobs, *columns.values())):
            record = PlannedOperation(job=job, unit=unit, **dict(zip(columns, values, strict=True)))
            yield record, f"/{field}/{index}/jobs/{position}"


def placements_of(
    network: Network, plan: Sequence[Queue | PlannedOperation], field: str
) -> list[Placement]:
    """Of a plan that has passed its checks. Facts outrank a plan, so what has begun is left out."""
    finder = Finder(network)
    found = ((finder.find(record), record, at) for record, at in records_of(network, plan, field))
    return [
        Placement(operation, record.unit, record, where)
        for operation, record, where in found
        if not network.has_begun(operation)
    ]


class Finder:
    """It looks operations up by an index of each job, since a route may be long."""

    def __init__(self, network: Network) -> None:
        self._network = network
        self._by_id: dict[int, dict[str, list[int]]] = {}
        self._by_machine: dict[int, dict[str, list[int]]] = {}

    def find(self, record: PlannedOperation) -> int:
        network, name = self._network, record.job
        if (job := network.job_numbers.get(name)) is None:
            raise UnclearError(f"the unknown job {shown(name)}")
        if (machine := network.machines_of_units.get(record.unit)) is None:
            hint = nearest(record.unit, network.machines_of_units)
            raise UnclearError(f"job {name} on the unknown unit {shown(record.unit)}{hint}")
        if record.machine not in (None, machine):
            raise UnclearError(
                f"job {name} on machine {record.machine}, but on unit {record.unit} of {machine}"
            )
        route = network.route(job)
        if record.id:
            found = self.with_id(job, record.id)
            if not found:
                raise UnclearError(f"the unknown operation {shown(record.id)} of job {name}")
            if len(found) == 1:
                return found[0]
        if record.step:
            if record.step > len(route):
                steps = counted(len(route), "step")
                raise UnclearError(f"step {record.step} of job {name}, which has {steps}")
            return route[record.step - 1]
        found = self.on_machine(job, machine)
        found = [each for each in found if not network.has_begun(each)] or found[:1]
        if not found:
            raise UnclearError(f"job {name} on machine {machine}, which it does not visit")
        if len(found) > 1:
            steps = some([str(network.step(each)) for each in found])
            raise UnclearError(
                f"job {name} on machine {machine}, which could be any of its steps {steps}; "
                "say which step it is"
            )
        return found[0]

    def with_id(self, job: int, name: str) -> list[int]:
        return self._index(self._by_id, job, lambda each: [each.id or ""]).get(name, [])

    def on_machine(self, job: int, machine: str) -> list[int]:
        return self._index(self._by_machine, job, machine_choices).get(machine, [])

    def _index(
        self,
        known: dict[int, dict[str, list[int]]],
        job: int,
        keys_of: Callable[[Operation], list[str]],
    ) -> dict[str, list[int]]:
        if job not in known:
            known[job] = {}
            for number in self._network.route(job):
                for key in keys_of(self._network.operations[number]):
                    known[job].setdefault(key, []).append(number)
        return known[job]


def by_unit(problem: Problem, placements: list[Placement]) -> dict[str, list[Placement]]:
    """Each unit's in its order. One without a start stays behind the one before it in the list."""
    queues: dict[str, list[tuple[tuple[float, float], Placement]]] = {}
    starts = starts_of(problem, [each.record for each in placements])
    for each, start in zip(placements, starts, strict=True):
        queue, record = queues.setdefault(each.unit, []), each.record
        if start is None:
            queue.append((queue[-1][0] if queue else (-math.inf, 0), each))
        else:  # An operation of no length goes before a longer one with the same start.
            queue.append(((start, record.position or record.end or 0), each))
    return {
        unit: [each for _, each in sorted(queue, key=itemgetter(0))]
        for unit, queue in queues.items()
    }


def by_operation(problem: Problem, queues: list[Queue]) -> bool:
    """Whether it takes more than a job and a machine to tell what these queues mean."""
    return goes_by_operation(problem) or any(queue.steps for queue in queues)
