"""Warnings about fields that have no effect, or less than a caller may think."""

from collections.abc import Iterator
from statistics import median_low

from goulot.schemas.calendar import Calendar
from goulot.schemas.network import Network
from goulot.schemas.plans import PlannedOperation
from goulot.schemas.problem import Problem
from goulot.schemas.progress import starts_of
from goulot.schemas.wording import some
from goulot.service.translate.begun import meets_a_downtime
from goulot.service.translate.calendars import downtimes_of
from goulot.service.translate.real_problem import RealProblem
from goulot.service.translate.ticks import MAX_DECIMALS
from goulot.service.translate.work import Work


def remarks_on_a_line(real: RealProblem) -> Iterator[str]:
    last = real.machines[-1]
    limits = {
        "transfer_time": last.transfer_time or None,
        "buffer": last.buffer,
        "max_wait": last.max_wait,
    }
    for field in (field for field, value in limits.items() if value is not None):
        yield f"{field} of the last machine, {last.id}, has no effect"


def remarks_on_routes(network: Network) -> Iterator[str]:
    operations, owners = network.operations, network.owners
    implied = {
        network.jobs[owners[number]].id
        for number, witness in network.past.items()
        if owners[number] != owners[witness] and not operations[number].status
    }
    if implied:
        names = some(sorted(implied))
        yield f"these jobs count as done, since one that waits for them has begun: {names}"
    awaited = {name for job in network.jobs for name in job.after_jobs or ()}
    awaited |= {name for each in operations for name in each.after_jobs or ()}
    ends = [
        number
        for job, finals in zip(network.jobs, network.final_operations, strict=True)
        for number in finals
        if job.id not in awaited
    ]
    for field in ("transfer_time", "max_wait"):
        if idle := [n for n in ends if getattr(operations[n], field) is not None]:
            names = some(list(map(network.name, idle[:4])), most=3)
            yield f"{field} has no effect where nothing waits for the operation: {names}"
    finals = (number for job in network.final_operations for number in job)
    if idle := [number for number in finals if (operations[number].transfer_batches or 1) > 1]:
        names = some(list(map(network.name, idle[:4])), most=3)
        yield f"transfer_batches has no effect where the job has no next operation: {names}"


def remarks_on_running_work(real: RealProblem, work: Work) -> Iterator[str]:
    operations = work.shop.operations
    for operation in work.shop.running.tolist():
        choice = operations.first_choices[operation]
        unit = real.units[operations.units[choice]]
        if operations.times[choice] and meets_a_downtime(downtimes_of(unit, real.downtimes), 0, 1):
            yield (
                f"job {work.jobs[operations.jobs[operation]]} is running on unit {unit.id}, which "
                "is down, and stays there until it is up again; give the operation the status "
                "interrupted if its rest may run elsewhere"
            )


def remarks_on_a_plan(
    problem: Problem, plan: list[PlannedOperation], field: str = "plan"
) -> Iterator[str]:
    """Whoever edits only `start` in an answer's record would otherwise wonder."""
    both = [each for each in plan if each.start is not None and each.start_at]
    dated = zip(both, starts_of(problem, both), strict=True)
    gaps = [(each.job, (start or 0) - (each.start or 0)) for each, start in dated]
    # The numbers of a baseline count from its own time 0, which most of its records agree on.
    usual = median_low([gap for _, gap in gaps]) if gaps and field == "baseline" else 0
    differ = [job for job, gap in gaps if abs(gap - usual) > 2 * 10**-MAX_DECIMALS]
    if differ:
        names = some(list(dict.fromkeys(differ)))
        what = f"start and start_at differ in the {field}, and start_at was taken"
        yield f"{what}, for the jobs {names}"


def remarks_on(real: RealProblem, busy: set[int]) -> Iterator[str]:
    """Of any problem. `busy` are the units on which something is running."""
    problem = real.problem
    if problem.time_zone and not problem.start:
        yield "time_zone has no effect without start"
    if problem.calendar and all(unit.calendar is not problem.calendar for unit in real.units):
        yield "the problem's calendar has no effect, since every machine has its own"
    yield from _dates_that_miss_a_machine(real)
    yield from _changeovers(real, busy)


def _dates_that_miss_a_machine(real: RealProblem) -> Iterator[str]:
    def closed(calendar: Calendar | None) -> set[object]:
        return {*((calendar and calendar.closed_dates) or ()), *(real.problem.holidays or ())}

    missed: dict[str, list[str]] = {}
    for unit in real.units:
        machine = real.machines[unit.machine]
        name = f"machine {machine.id}" if unit.calendar is machine.calendar else f"unit {unit.id}"
        for owner, calendar in (
            ("the problem", real.problem.calendar),
            (f"machine {machine.id}", machine.calendar),
        ):
            if (
                calendar
                and calendar is not unit.calendar
                and closed(calendar) - closed(unit.calendar)
            ):
                missed.setdefault(owner, []).append(name)
    for owner, names in missed.items():
        yield (
            f"the closed_dates of {owner} do not reach what has its own calendar: "
            f"{some(list(dict.fromkeys(names)))}; use holidays to close every machine"
        )


def _changeovers(real: RealProblem, busy: set[int]) -> Iterator[str]:
    owners: dict[str | None, str] = {unit.id: real.machines[unit.machine].id for unit in real.units}
    begun = [each for job in real.jobs for each in job.operations or () if each.status]
    named_units = {each.unit for each in begun}
    worked = {owners.get(each.unit, each.machine) for each in begun}
    for k, machine in enumerate(real.machines):
        if not (machine.changeovers or machine.default_changeover_time):
            continue
        units = {number: unit for number, unit in enumerate(real.units) if unit.machine == k}
        named = {name for c in machine.changeovers or () for name in (c.from_family, c.to_family)}
        known = {*real.families.in_use, *(unit.initial_family for unit in units.values())}
        if unknown := sorted(named - known):
            names = some(unknown, most=5)
            yield f"changeovers of machine {machine.id} name families that no job has: {names}"
        unset = [unit.id for n, unit in units.items() if not (unit.initial_family or n in busy)]
        if machine.id in worked and (len(unset) == len(units) or named_units.intersection(unset)):
            yield (
                f"machine {machine.id} has done work but no initial_family, so its next job is "
                "planned without a changeover"
            )
