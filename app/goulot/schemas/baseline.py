"""Finds the operations that a baseline's records, a pin and a drag mean.

A baseline is older than the problem, so it may have work that the problem no longer has.
"""

from collections.abc import Sequence

from goulot.interruption import unless_abandoned
from goulot.schemas.network import Network
from goulot.schemas.placements import Finder, Placement, UnclearError
from goulot.schemas.plans import Pin, PlannedOperation
from goulot.schemas.problem import Problem, jobs_of, machine_choices
from goulot.schemas.requests import MoveRequest, PromiseRequest
from goulot.schemas.wording import counted, nearest, shown


class BaselineFinder(Finder):
    def find_if_there(self, record: PlannedOperation) -> int | None:
        """It is None for a job or an operation that is gone."""
        network = self._network
        if (machine := network.machines_of_units.get(record.unit)) is None:
            hint = nearest(record.unit, network.machines_of_units)
            raise UnclearError(f"job {record.job} on the unknown unit {shown(record.unit)}{hint}")
        if (job := network.job_numbers.get(record.job)) is None:
            return None
        if self._goes_by_machines(job) and not record.id:
            if machine in (network.jobs[job].skips or ()):
                return None
            if found := self.on_machine(job, machine):
                return found[0] if record.machine in (None, machine) else self.find(record)
        if record.id and not self.with_id(job, record.id):
            if any(network.operations[number].id for number in network.route(job)):
                return None
            record = record.model_copy(update={"id": None})
        number = self.find(record)
        if not (record.id or machine in machine_choices(network.operations[number])):
            raise UnclearError(
                f"step {network.step(number)} of job {record.job} on unit {record.unit}, but that "
                f"step is now done on machine {network.operations[number].machine}; if steps have "
                "been dropped or added, name the operations by their ids"
            )
        return number

    def _goes_by_machines(self, job: int) -> bool:
        """The steps of a job with `processing_times` shift with its skips, but its machines tell
        its operations apart, unless these have alternatives."""
        own = self._network.jobs[job]
        if not own.processing_times:
            return False
        return not (own.operations and any(each.alternatives for each in own.operations))


def placements_in(network: Network, baseline: list[PlannedOperation]) -> list[Placement]:
    """Of a baseline that has passed its checks, with what is running but not with what is done."""
    finder = BaselineFinder(network)
    found = zip(map(finder.find_if_there, unless_abandoned(baseline)), baseline, strict=True)
    return [
        Placement(number, record.unit, record, f"/baseline/{index}")
        for index, (number, record) in enumerate(found)
        if number is not None and number not in network.done
    ]


def operations_meant(network: Network, wish: Pin | MoveRequest) -> Sequence[int]:
    """One operation, or all of its job's if it names none."""
    if (job := network.job_numbers.get(wish.job)) is None:
        raise UnclearError(f"the unknown job {shown(wish.job)}")
    route = network.route(job)
    if wish.id:
        if not (found := Finder(network).with_id(job, wish.id)):
            raise UnclearError(f"the unknown operation {shown(wish.id)} of job {wish.job}")
        if len(found) == 1 or not wish.step:
            return found
    if wish.step and wish.step > len(route):
        raise UnclearError(
            f"step {wish.step} of job {wish.job}, which has {counted(len(route), 'step')}"
        )
    return route[wish.step - 1 : wish.step] if wish.step else route


def with_the_enquiry(request: PromiseRequest) -> Problem:
    """Its jobs come last."""
    jobs = [*jobs_of(request.problem), *request.jobs]
    return request.problem.model_copy(update={"jobs": jobs, "processing_times": None})
