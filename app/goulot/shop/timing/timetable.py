"""The times of all operations of a plan."""

from typing import NamedTuple

from goulot.compiling.references import by_reference
from goulot.shop.arrays import Ints

NOBODY = -1


@by_reference
class Timetable(NamedTuple):
    """Each operation as early as the plan allows. All but `orders` are [job, machine].

    Where a job has no operation, its times are 0.
    """

    orders: Ints
    units: Ints
    previous: Ints
    """The job before it on its unit, or `NOBODY`."""
    ahead: Ints
    """At a limited buffer: the job before it in its place there, or `NOBODY`."""
    durations: Ints
    freed: Ints
    """When the unit was free for this job's changeover."""
    changeovers: Ints
    changed: Ints
    """When that changeover ended."""
    arrivals: Ints
    starts: Ints
    ends: Ints
    leaves: Ints

    @property
    def makespan(self) -> int:
        return int(self.ends.max())


class UntimeableError(Exception):
    """No timing of a plan keeps a rule: `buffer`, `max_wait`, or the `deadline` of a begun job."""

    def __init__(self, job: int, machine: int, rule: str, others: tuple[int, ...] = ()) -> None:
        super().__init__(job, machine, rule, others)
        self.job, self.machine, self.rule, self.others = job, machine, rule, others
