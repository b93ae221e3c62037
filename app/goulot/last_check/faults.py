"""The rules that no answer may break. A new physical rule gets a function here."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from goulot.last_check.demands import Demands

_ROUNDING = 0.51e-6
"""The service rounds times to six decimal places."""


class Operations(NamedTuple):
    """A timed plan, with an entry for each operation. Those of one unit are in its order."""

    jobs: NDArray[np.int64]
    machines: NDArray[np.int64]
    units: NDArray[np.int64]
    taken: NDArray[np.int64]
    """When it takes the unit, for its changeover. This and the other times are in ticks."""
    starts: NDArray[np.int64]
    ends: NDArray[np.int64]
    leaves: NDArray[np.int64]
    worked: NDArray[np.int64]
    """For how long the unit is open between the start and the end."""
    ticks_per_unit: int


Breaches = Iterator[tuple[str, NDArray[np.int64]]]
"""What is wrong, and the entries of the operations that it is wrong with."""


def first_fault(demands: Demands, plan: Operations) -> str | None:
    cells = plan.jobs * len(demands.machines) + plan.machines
    counts = np.bincount(cells, minlength=demands.is_open.size)
    if len(wrong := (counts != demands.is_open.ravel()).nonzero()[0]):
        job, machine = divmod(int(wrong[0]), len(demands.machines))
        return f"{_name(demands, job, machine)} is planned {counts[wrong[0]]} times"

    for rule in (_on_its_unit_at_its_length, _in_the_order_of_its_job, _alone_on_its_unit):
        for cause, entries in rule(demands, plan):
            if len(entries):
                return f"{_name(demands, plan.jobs[entries[0]], plan.machines[entries[0]])} {cause}"
    return None


def _on_its_unit_at_its_length(demands: Demands, plan: Operations) -> Breaches:
    lengths = demands.lengths[plan.jobs, plan.units]
    is_misplaced = np.isnan(lengths) | (demands.machines_of_units[plan.units] != plan.machines)
    yield "is on a unit that cannot do it", is_misplaced.nonzero()[0]

    # Unattended work counts its breaks as well, unless it was running and had to pause.
    tolerance, elapsed = _ROUNDING + 1e-15 * lengths, plan.ends - plan.starts
    fits = abs(plan.worked / plan.ticks_per_unit - lengths) <= tolerance
    if np.count_nonzero(fits) < len(fits):
        fits_unattended = abs(elapsed / plan.ticks_per_unit - lengths) <= tolerance
        fits |= demands.runs_in_breaks[plan.machines] & fits_unattended
    yield "does not get its processing time", (~fits).nonzero()[0]


def _in_the_order_of_its_job(demands: Demands, plan: Operations) -> Breaches:
    entries = np.empty(demands.is_open.shape, np.int64)
    entries[plan.jobs, plan.machines] = np.arange(len(plan.jobs))
    before, after = _neighbours(entries[demands.is_open], plan.jobs)
    gaps = (plan.starts[after] - plan.leaves[before]) / plan.ticks_per_unit
    transfers = demands.transfers[plan.machines[before]]
    yield "starts before the job arrives", after[gaps < transfers * (1 - 1e-15) - _ROUNDING]


def _alone_on_its_unit(_: Demands, plan: Operations) -> Breaches:
    is_muddled = (plan.starts < plan.taken) | (plan.leaves < plan.ends) | (plan.taken < 0)
    yield "is processed while it does not have its unit", is_muddled.nonzero()[0]
    before, after = _neighbours(plan.units.argsort(kind="stable"), plan.units)
    yield "overlaps other work on its unit", after[plan.taken[after] < plan.leaves[before]]


def _neighbours(
    entries: NDArray[np.int64], groups: NDArray[np.int64]
) -> tuple[NDArray[np.int64], NDArray[np.int64]]:
    """Each pair of entries that follow each other within one group."""
    before, after = entries[:-1], entries[1:]
    is_pair = groups[before] == groups[after]
    return before[is_pair], after[is_pair]


def _name(demands: Demands, job: int, machine: int) -> str:
    return f"job {demands.jobs[job]} on machine {demands.machines[machine]}"
