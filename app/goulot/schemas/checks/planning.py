"""What must hold for a plan and pins that are kept with their problem.

Such a plan may lack operations, as a baseline may. But each record that it has must be one that
evaluate would take.
"""

from collections.abc import Iterator
from itertools import islice

from goulot.errors import MAX_FAULTS, Fault
from goulot.interruption import unless_abandoned
from goulot.schemas.baseline import BaselineFinder, operations_meant
from goulot.schemas.checks.line import unclear
from goulot.schemas.checks.queues import refuse_a_wrong_place, refuse_a_wrong_resource
from goulot.schemas.checks.replanning import overtaking_faults
from goulot.schemas.network import Network
from goulot.schemas.placements import Placement, UnclearError
from goulot.schemas.plans import Pin, PlannedOperation
from goulot.schemas.problem import Problem
from goulot.schemas.wording import nearest, shown


class KeptPlan:
    """It takes the records one by one, so that a reader can leave out those that do not fit."""

    def __init__(self, problem: Problem) -> None:
        self._problem, self._network = problem, Network(problem)
        self._finder = BaselineFinder(self._network)
        self._placements: dict[int, Placement] = {}
        self.records: list[PlannedOperation] = []
        """Those that were added, each with the step that its operation has now."""

    def has_job(self, name: str) -> bool:
        return name in self._network.job_numbers

    def add(self, record: PlannedOperation) -> PlannedOperation:
        """Returns the record as it is kept. Raises UnclearError if it does not fit."""
        network, number = self._network, self._find(record)
        for name in ("start_at", "end_at"):
            if (at := getattr(record, name)) and not (at.tzinfo and self._problem.start):
                for fault in unclear(self._problem, at, "", f"whose {name}"):
                    raise UnclearError(f"{network.name(number)}, {fault.message}")
        if not network.has_begun(number):
            refuse_a_wrong_place(network, number, record.unit, self._placements)
            refuse_a_wrong_resource(network, number, record)
        elif number in self._placements and number not in network.done:
            raise UnclearError(f"{network.name(number)} more than once")
        if record.step not in (None, step := network.step(number)):
            record = record.model_copy(update={"step": step})
        where = f"/plan/{len(self.records)}"
        self._placements[number] = Placement(number, record.unit, record, where)
        self.records.append(record)
        return record

    def _find(self, record: PlannedOperation) -> int:
        job, jobs = record.job, self._network.job_numbers
        if job not in jobs:
            raise UnclearError(f"the unknown job {shown(job)}{nearest(job, jobs)}")
        if (number := self._finder.find_if_there(record)) is None:
            if record.id:
                raise UnclearError(f"the unknown operation {shown(record.id)} of job {job}")
            raise UnclearError(f"job {job} on unit {record.unit}, whose machine it skips")
        if record.id:  # In a baseline an id may be unknown, if the job's operations have none.
            self._finder.find(record)
        return number

    def faults_of_order(self) -> Iterator[Fault]:
        network = self._network
        ahead = [each for n, each in self._placements.items() if not network.has_begun(n)]
        return overtaking_faults(self._problem, network, ahead, "plan")

    def lacking(self) -> list[str]:
        """The operations that are still to be planned, and have no record."""
        network = self._network
        numbers = (n for n in range(len(network.owners)) if n not in self._placements)
        return [network.name(number) for number in numbers if not network.has_begun(number)]

    def check_pin(self, pin: Pin) -> None:
        """Raises UnclearError if solve would not take it with this plan as its baseline."""
        network = self._network
        left = [each for each in operations_meant(network, pin) if not network.has_begun(each)]
        if left and not any(each in self._placements for each in left):
            raise UnclearError(f"{network.name(left[0])}, which the plan does not have")


def planning_faults(
    problem: Problem, plan: list[PlannedOperation] | None, pins: list[Pin]
) -> Iterator[Fault]:
    """The problem must have passed its checks."""
    if plan is None:
        if pins:
            yield Fault("/pinned", "pinned needs the plan whose units and starts it keeps")
        return
    kept = KeptPlan(problem)
    if faults := list(islice(_record_faults(kept, plan), MAX_FAULTS)):
        yield from faults
        return
    yield from kept.faults_of_order()
    for index, pin in enumerate(pins):
        try:
            kept.check_pin(pin)
        except UnclearError as error:
            yield Fault(f"/pinned/{index}", f"pinned names {error}")


def _record_faults(kept: KeptPlan, plan: list[PlannedOperation]) -> Iterator[Fault]:
    for index, record in enumerate(unless_abandoned(plan)):
        try:
            step = kept.add(record).step
        except UnclearError as error:
            yield Fault(f"/plan/{index}", f"plan has {error}")
            continue
        if step != record.step and not record.id:
            place = f"step {record.step} of job {record.job} on unit {record.unit}"
            yield Fault(f"/plan/{index}", f"plan has {place}, which does its step {step}")
