"""The times of all operations of a plan."""

from typing import NamedTuple

from goulot.compiling.references import by_reference
from goulot.shop.arrays import Ints, Permutation
from goulot.shop.plan import Plan

NOBODY = -1
"""In place of an operation."""


@by_reference
class Timetable(NamedTuple):
    """Every field is [operation], except for `order` and `job_ends`.

    On its unit an operation goes through these moments: `freed`, `changed`, `starts`, `ends` and
    `leaves`. A running operation has only the last three, and the others are 0.
    """

    order: Permutation
    """This and `choices` are the plan that was timed."""
    choices: Ints
    units: Ints
    machines: Ints
    origins: Ints
    """The machine that its job comes from, and in whose buffer it waits. It may be `NOWHERE`."""
    previous: Ints
    """The operation before it on its unit, or `NOBODY`."""
    ahead: Ints
    """If that buffer has a limit: the operation that waited before it in the same place."""
    durations: Ints
    """The working time of its processing."""
    changeovers: Ints
    """The working time of the changeover before it."""
    arrivals: Ints
    """When its job could be there at the earliest."""
    freed: Ints
    """When the unit was free for that changeover."""
    changed: Ints
    """When the changeover ended."""
    starts: Ints
    ends: Ints
    leaves: Ints
    """When its job left the unit. That is after the end only if the buffer was full."""
    job_ends: Ints
    """[job]"""

    @property
    def plan(self) -> Plan:
        return Plan(self.order, self.choices)

    @property
    def makespan(self) -> int:
        return int(self.job_ends[self.job_ends.argmax()])  # On short arrays, max is far slower.


class UntimeableError(Exception):
    """No timing of a plan keeps a rule: `buffer`, `max_wait`, or the `deadline` of a begun job."""

    def __init__(self, job: int, machine: int, rule: str, others: tuple[int, ...] = ()) -> None:
        super().__init__(job, machine, rule, others)
        self.job, self.machine, self.rule, self.others = job, machine, rule, others
