"""One job's passage through the line, on given units, within its waiting limits."""

from typing import NamedTuple

import numpy as np

from goulot.compiling.jit import inner_kernel, outlined_kernel
from goulot.compiling.references import by_reference
from goulot.compiling.vector.intrinsics import index
from goulot.flow.line.rules import Rules
from goulot.shop.arrays import FOREVER, Ints
from goulot.shop.hours import interval_at
from goulot.shop.timing.operation import CURSOR, FREE, attempt, process, start_for_end, start_of

_MOST_EXTRA_WORK, _EXTRA_WORK_PER_ENTRY = 10**7, 100
"""For one plan. The first is about a tenth of a second, and is enough to go through five years of
daily shifts on a hundred units. The second is for each pair of a job and a unit."""


@by_reference
class Passage(NamedTuple):
    """The operations of the job in hand. Unless it says otherwise, a field is [machine]."""

    units: Ints
    changeovers: Ints
    starts: Ints
    ends: Ints
    cursors: Ints
    """A place in the unit's hours that is not after the start."""
    least_ends: Ints
    """This and the next two are scratch space for `find_earliest_units`."""
    starts_on_units: Ints
    """[unit]"""
    ends_on_units: Ints
    """[unit]"""
    extra_work: Ints
    """Its one entry adds up the work that went into jobs whose waits were hard to keep. That has
    no bound in the size of the line, so a kernel with a budget must count it."""
    most_extra_work: int
    """Beyond this, a job that is hard to place counts as one that cannot go next."""


def passage_for(rules: Rules, *, in_a_hurry: bool = False) -> Passage:
    """In a hurry, it allows a tenth of the extra work."""
    per_machine = np.zeros((5, len(rules.transfers)), np.int64)
    per_unit = np.zeros((2, len(rules.available)), np.int64)
    most = (_MOST_EXTRA_WORK + _EXTRA_WORK_PER_ENTRY * rules.eligible.size) // (1 + 9 * in_a_hurry)
    units, extra_work = rules.first_units[:-1].copy(), np.zeros(1, np.int64)
    return Passage(units, *per_machine, *per_unit, extra_work, most)  # type: ignore[call-arg]


@inner_kernel
def extra_work_left(passage: Passage) -> int:
    return int(passage.most_extra_work - passage.extra_work[0])


@inner_kernel
def take_extra_work(passage: Passage) -> int:
    """What has been added since the last call. A kernel calls it between whole plans."""
    work, passage.extra_work[0] = passage.extra_work[0], 0
    return int(work)


@inner_kernel
def option_on(
    times: Ints, rules: Rules, job: int, k: int, front: Ints, arrival: int, unit: int
) -> tuple[int, int, int]:
    """The operation's changeover, start and end if it came next on this unit. It ends `FOREVER`
    if the unit cannot do it, or is held by a job that has begun."""
    if front[FREE, index(unit)] == FOREVER or not rules.eligible[index(job), index(unit)]:
        return 0, 0, FOREVER
    family, time = rules.families[index(job), index(k)], times[index(job), index(unit)]
    changeover, changed, end, _ = attempt(rules, front, k, unit, family, arrival, time)
    start = start_of(rules, k, unit, front[CURSOR, index(unit)], max(changed, arrival), time, end)
    return changeover, start, end


@outlined_kernel
def time_passage(
    times: Ints, rules: Rules, job: int, passage: Passage, most_rounds: int
) -> tuple[int, bool]:
    """Raise each start as little as the rules need. Return the rounds, and whether they settled.

    An operation that would wait too long afterwards starts later. If a break then makes it end too
    late for the next one, another round follows. Every round passes a break, and units count as
    open for good after their last one, so the times always settle in the end.
    """
    rounds, is_settled = 0, False
    while not is_settled and rounds < most_rounds:
        rounds, arrival = rounds + 1, rules.releases[job]
        for k in range(len(passage.units)):
            if rules.visits[job, k]:
                _begin(times, rules, job, k, passage, max(passage.starts[k], arrival))
                arrival = passage.ends[k] + rules.transfers[k]
        is_settled, next_start = True, -1
        for k in range(len(passage.units) - 1, -1, -1):
            if not rules.visits[job, k]:
                continue
            least_end = next_start - rules.transfers[k] - rules.max_waits[k]
            if passage.ends[k] < least_end:
                unit, cursor = passage.units[k], passage.cursors[k]
                later = start_for_end(rules, k, unit, cursor, times[job, unit], least_end)
                _begin(times, rules, job, k, passage, later)
                is_settled &= passage.ends[k] + rules.transfers[k] <= next_start
            next_start = passage.starts[k]
    return rounds, is_settled


@outlined_kernel
def _begin(times: Ints, rules: Rules, job: int, k: int, passage: Passage, ready: int) -> None:
    unit, time = passage.units[k], times[job, passage.units[k]]
    at = passage.cursors[k] = interval_at(rules.hours, unit, passage.cursors[k], ready)
    end, _ = process(rules, k, unit, at, ready, time)
    passage.starts[k], passage.ends[k] = start_of(rules, k, unit, at, ready, time, end), end
