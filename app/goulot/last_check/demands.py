"""What a problem asks of every plan, read straight from its fields."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from goulot.schemas.problem import Job, Machine, Problem, job_ids, machine_ids, rows, unit_ids


@dataclass(frozen=True)
class Demands:
    """Jobs, machines and units are numbered in the problem's order. Times are in its unit."""

    jobs: list[str]
    machines: list[str]
    is_open: NDArray[np.bool_]
    """[job, machine]: whether the operation is running or still to be done."""
    lengths: NDArray[np.float64]
    """[job, unit]: the working time that it needs there. It is NaN if it may not be there."""
    machines_of_units: NDArray[np.int64]
    transfers: NDArray[np.float64]
    """[machine], like the next."""
    runs_in_breaks: NDArray[np.bool_]


def demands_of(problem: Problem) -> Demands:
    names = machine_ids(problem)
    machines = problem.machines or [_PLAIN_MACHINE] * len(names)
    factors = [
        [unit.time_factor or 1 for unit in each.units or ()] or [1] * (each.count or 1)
        for each in machines
    ]
    machines_of_units = np.array([k for k, units in enumerate(factors) for _ in units])
    times = lengths = np.array(rows(problem), np.float64)
    if problem.machines:
        with np.errstate(over="ignore"):
            lengths = times[:, machines_of_units] * [each for units in factors for each in units]
    demands = Demands(
        jobs=job_ids(problem),
        machines=names,
        is_open=np.ones(times.shape, np.bool_),
        lengths=lengths,
        machines_of_units=machines_of_units,
        transfers=np.array([each.transfer_time or 0.0 for each in machines]),
        runs_in_breaks=np.array([each.on_break == "continue" for each in machines]),
    )
    detailed = [
        each for each in enumerate(problem.jobs or ()) if each[1].skips or each[1].operations
    ]
    if detailed:
        units = [unit for each in problem.machines or () for unit in unit_ids(each)] or names
        numbers = [{name: i for i, name in enumerate(ids)} for ids in (names, units)]
        for row, job in detailed:
            _apply_details(demands, row, job, *numbers)
    return demands


_PLAIN_MACHINE = Machine(id="any")


def _apply_details(
    demands: Demands, row: int, job: Job, machines: dict[str, int], units: dict[str, int]
) -> None:
    is_open, lengths = demands.is_open[row], demands.lengths[row]
    is_open[[machines[name] for name in job.skips or ()]] = False
    for operation in job.operations or ():
        k, allowed = machines[operation.machine], operation.eligible_units
        for each in operation.unit_times or ():
            lengths[units[each.unit]] = each.time
        if operation.status:
            is_open[: k + (operation.status == "done")] = False
        if operation.status == "running":  # It is a fact, even on a unit that is not eligible.
            allowed = [operation.unit] if operation.unit else allowed
            lengths[demands.machines_of_units == k] = operation.remaining_time
        if allowed:
            is_barred = demands.machines_of_units == k
            is_barred[[units[name] for name in allowed]] = False
            lengths[is_barred] = np.nan
