"""All operations of a problem in one list, with what each of them waits for."""

from collections.abc import Iterable, Sequence
from functools import cached_property
from graphlib import TopologicalSorter
from itertools import chain

from goulot.interruption import unless_abandoned
from goulot.schemas.problem import (
    Job,
    Machine,
    Operation,
    Problem,
    has_left,
    jobs_of,
    machines_of,
    unit_ids,
)
from goulot.schemas.resources import Need, options_of
from goulot.schemas.wording import pointer


class Network:
    """Operations are numbered from 0, job by job in the order of each route, done ones too.

    The problem must have passed the checks on its single jobs. Its links may still form a circle.
    """

    def __init__(self, problem: Problem) -> None:
        self.jobs, self.machines = jobs_of(problem), machines_of(problem)
        self.operations: list[Operation] = []
        self.times: list[float] = []
        """[operation]: on its own `machine`."""
        self.owners: list[int] = []
        """[operation]: its job."""
        self._firsts = [0]
        plain = [Operation(machine=machine.id) for machine in self.machines]
        for number, job in enumerate(unless_abandoned(self.jobs)):
            operations, times = _route_of(job, plain)
            self.operations += operations
            self.times += times
            self.owners += [number] * len(operations)
            self._firsts.append(len(self.operations))

    def route(self, job: int) -> range:
        return range(self._firsts[job], self._firsts[job + 1])

    def step(self, operation: int) -> int:
        return operation - self._firsts[self.owners[operation]] + 1

    def name(self, number: int) -> str:
        """For a message."""
        operation, job = self.operations[number], self.jobs[self.owners[number]]
        own = f"operation {operation.id}" if operation.id else f"step {self.step(number)}"
        return f"{own} of job {job.id} (on {operation.machine})"

    def pointer(self, number: int) -> str:
        """To the operation, or to its job if that does not list it."""
        job = self.owners[number]
        listed = enumerate(self.jobs[job].operations or ())
        place = next((i for i, each in listed if each is self.operations[number]), None)
        return pointer("problem", "jobs", job, *(() if place is None else ("operations", place)))

    @cached_property
    def job_numbers(self) -> dict[str, int]:
        return {job.id: number for number, job in enumerate(self.jobs)}

    @cached_property
    def units(self) -> dict[str, list[str]]:
        """The ids of each machine's units."""
        return {machine.id: unit_ids(machine) for machine in self.machines}

    @cached_property
    def machines_of_units(self) -> dict[str, str]:
        return {unit: machine for machine, units in self.units.items() for unit in units}

    @cached_property
    def machines_by_id(self) -> dict[str, Machine]:
        return {machine.id: machine for machine in self.machines}

    def needs(self, number: int, machine: str) -> list[Need]:
        """Those of an operation on this machine: first the machine's, and then its own."""
        return [*(self.machines_by_id[machine].needs or ()), *(self.operations[number].needs or ())]

    def unfit_resources(self, number: int, machines: list[str], names: list[str]) -> list[str]:
        """Those that meet none of an operation's needs, on any of these machines."""
        needs = (need for machine in machines for need in self.needs(number, machine))
        options = {name for need in needs for name in options_of(need)}
        return [name for name in names if name not in options]

    def stated_family(self, number: int) -> str | None:
        """Operations may share a batch if this is equal."""
        return self.operations[number].family or self.jobs[self.owners[number]].family

    @cached_property
    def own_predecessors(self) -> list[Sequence[int]]:
        """[operation]: those of its own job that it waits for."""
        found: list[Sequence[int]] = []
        for route in map(self.route, range(len(self.jobs))):
            ids = {self.operations[number].id: number for number in route}
            for number in route:
                if (after := self.operations[number].after) is None:
                    found.append((number - 1,) if number > route.start else ())
                else:
                    found.append([ids[name] for name in after])
        return found

    @cached_property
    def final_operations(self) -> list[list[int]]:
        """[job]: those that none of its others wait for. Waiting for them is waiting for all."""
        awaited = set(chain.from_iterable(self.own_predecessors))
        routes = map(self.route, range(len(self.jobs)))
        return [[number for number in route if number not in awaited] for route in routes]

    def awaited_jobs(self, number: int) -> list[int]:
        """A job's own `after_jobs` go to those of its operations that wait for no other."""
        names = self.operations[number].after_jobs or []
        if (of_job := self.jobs[self.owners[number]].after_jobs) and not self.own_predecessors[
            number
        ]:
            names = list(dict.fromkeys([*names, *of_job]))
        return [self.job_numbers[name] for name in names]

    @cached_property
    def predecessors(self) -> list[Sequence[int]]:
        """[operation]: all that it waits for directly."""
        found = self.own_predecessors.copy()
        for number, (operation, job) in enumerate(zip(self.operations, self.owners, strict=True)):
            if operation.after_jobs or self.jobs[job].after_jobs:
                parts = (self.final_operations[each] for each in self.awaited_jobs(number))
                found[number] = [*found[number], *chain.from_iterable(parts)]
        return found

    def marked(self, *statuses: str) -> list[int]:
        """Those that state one of these, whatever follows from the others."""
        return [number for number, each in enumerate(self.operations) if each.status in statuses]

    @cached_property
    def running(self) -> set[int]:
        return set(self.marked("running")) - self.done

    @cached_property
    def interrupted(self) -> set[int]:
        """They are still to be planned, but no longer wait for anything."""
        return set(self.marked("interrupted")) - self.done

    @cached_property
    def past(self) -> dict[int, int]:
        """All that a begun operation waits for, each with one that shows it to be over. A running
        operation does not show that of another which is running."""
        running = self.marked("running")
        finished = self.awaited_by(self.marked("done", "interrupted"))
        return self.awaited_by(running, passing_over=running) | finished

    def awaited_by(self, witnesses: list[int], passing_over: Iterable[int] = ()) -> dict[int, int]:
        """All that these wait for, directly or not, each with one of them that does."""
        found, stack = dict[int, int](), [(number, number) for number in witnesses]
        passed_over = set(passing_over)
        while stack:
            number, witness = stack.pop()
            for before in self.predecessors[number]:
                if before not in found and before not in passed_over:
                    found[before] = witness
                    stack.append((before, witness))
        return found

    def is_fed_in_parts(self, before: int, after: int) -> bool:
        """Whether both ends of a link are running, and transfer batches go along it."""
        is_split = (self.operations[before].transfer_batches or 1) > 1
        is_own = self.owners[before] == self.owners[after]
        return is_split and is_own and self.running.issuperset((before, after))

    @cached_property
    def links_behind_running(self) -> list[tuple[int, int]]:
        """Those that lead on from a running operation through others that have begun. Each comes
        after the links that lead to it."""
        onward: dict[int, list[int]] = {}
        for after in sorted(self.done | self.running):
            for before in self.predecessors[after]:
                onward.setdefault(before, []).append(after)
        stack, links = sorted(self.running), dict[int, list[int]]()
        while stack:
            before = stack.pop()
            for after in onward.pop(before, ()):
                links.setdefault(after, []).append(before)
                stack.append(after)
        order = TopologicalSorter(links).static_order()
        return [(before, after) for after in order for before in links.get(after, ())]

    @cached_property
    def done(self) -> set[int]:
        left = (number for number in self.marked("running") if has_left(self.operations[number]))
        return {*self.marked("done"), *left, *self.past}

    def has_begun(self, operation: int) -> bool:
        return operation in self.done or operation in self.running

    def finished_jobs(self) -> set[str]:
        touched = {self.owners[number] for number in self.done}
        return {self.jobs[job].id for job in touched if self.done.issuperset(self.route(job))}


def _route_of(job: Job, plain: list[Operation]) -> tuple[list[Operation], list[float]]:
    """With their times. `plain` has an operation without any details for each machine."""
    listed, times = job.operations or [], job.processing_times
    if times is None:
        return listed, [each.time or 0 for each in listed]
    if not (listed or job.skips):
        return plain, times
    details, skips = {each.machine: each for each in listed}, set(job.skips or ())
    visited = [k for k, each in enumerate(plain) if each.machine not in skips]
    return [details.get(plain[k].machine, plain[k]) for k in visited], [times[k] for k in visited]
