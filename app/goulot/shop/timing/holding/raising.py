"""Raises the times of a timetable until every rule holds, for given places in the buffers."""

from typing import NamedTuple

import numpy as np

from goulot.compiling.jit import inner_kernel, lean_kernel
from goulot.compiling.references import by_reference
from goulot.shop.arrays import FOREVER, Flags, Ints, Permutation, ascending
from goulot.shop.hours import finish
from goulot.shop.model import Line
from goulot.shop.rules import AT_MACHINE, NOWHERE, ON_UNIT, Rules
from goulot.shop.timing.holding.passage import Passage, passage_for, time_passage
from goulot.shop.timing.timetable import NOBODY, Timetable


@by_reference
class Raising(NamedTuple):
    order: Permutation
    """In which to time the jobs. The earliest one that has changed always goes next."""
    ranks: Ints
    changed: Flags
    """[rank]"""
    timed: Ints
    """[job]: how often."""
    streaks: Ints
    """[rank]: how often since this job and all before it were last at rest."""
    following: Ints
    """[job, machine], like the next three: the inverse of `previous`, and that of `ahead`."""
    behind: Ints
    cleared: Ints
    """When its place in the buffer is free for the job behind."""
    next_machines: Ints
    passage: Passage


def raising_for(line: Line, table: Timetable, order: Permutation) -> Raising:
    return Raising(
        order=order,
        ranks=ascending(order),
        changed=np.ones(line.jobs, np.bool_),
        timed=np.zeros(line.jobs, np.int64),
        streaks=np.zeros(line.jobs, np.int64),
        following=_inverse(table.previous),
        behind=_inverse(table.ahead),
        cleared=np.zeros_like(table.ahead),
        next_machines=line.next_machines,
        passage=passage_for(line.rules),
    )


def _inverse(links: Ints) -> Ints:
    inverse, (jobs, k) = np.full_like(links, NOBODY), np.nonzero(links != NOBODY)
    inverse[links[jobs, k], k] = jobs
    return inverse


@lean_kernel
def raise_times(
    times: Ints, rules: Rules, table: Timetable, raising: Raising, ceiling: int, patience: int
) -> int:
    """Return the patience that is left. If it gives up, some job is still marked as changed."""
    rank, passage = 0, raising.passage
    while rank < len(times):
        if not raising.changed[rank]:
            raising.streaks[rank], rank = 0, rank + 1
            continue
        job = raising.order[rank]
        _read_units(rules, table, job, passage)
        machines = len(passage.units)
        rounds, is_settled = time_passage(times, rules, job, passage, patience // machines + 2)
        raising.timed[job] += 1
        raising.streaks[rank] += 1
        patience -= (rounds - (raising.timed[job] == 1)) * machines  # The first round is free.
        if patience < 0 or not is_settled or _write_passage(rules, table, job, passage) > ceiling:
            break
        raising.changed[rank] = False
        rank = _leave(rules, table, raising, job, rank)
    return patience


@inner_kernel
def _read_units(rules: Rules, table: Timetable, job: int, passage: Passage) -> None:
    hours = rules.hours
    for k in range(len(passage.units)):
        if rules.visits[job, k]:
            unit, previous = table.units[job, k], table.previous[job, k]
            if previous != NOBODY:
                table.freed[job, k] = max(table.freed[job, k], table.leaves[previous, k])
            freed, changeover = table.freed[job, k], table.changeovers[job, k]
            changed, at = finish(hours, unit, hours.first[unit], freed, changeover)
            table.changed[job, k], passage.units[k], passage.cursors[k] = changed, unit, at
            passage.starts[k] = max(changed, table.starts[job, k])


@inner_kernel
def _write_passage(rules: Rules, table: Timetable, job: int, passage: Passage) -> int:
    """Return the job's end."""
    arrival = end = rules.releases[job]
    for k in range(len(passage.units)):
        if rules.visits[job, k]:
            table.arrivals[job, k], table.starts[job, k] = arrival, passage.starts[k]
            end = table.ends[job, k] = passage.ends[k]
            arrival = end + rules.transfers[k]
    return int(end)


@inner_kernel
def _leave(rules: Rules, table: Timetable, raising: Raising, job: int, rank: int) -> int:
    """Set when the job leaves each unit and clears each buffer. Return the least rank to go on."""
    for k in range(len(rules.transfers)):
        if not rules.visits[job, k] and k != rules.begun[job, AT_MACHINE]:
            continue
        leaves, next_machine = table.ends[job, k], raising.next_machines[job, k]
        if next_machine != NOWHERE and rules.buffers[k] < FOREVER:
            next_start, ahead = table.starts[job, next_machine], table.ahead[job, k]
            has_place = 0 if ahead == NOBODY else raising.cleared[ahead, k]
            if max(next_start, has_place) > raising.cleared[job, k]:
                raising.cleared[job, k] = max(next_start, has_place)
                rank = _mark_changed(raising, raising.behind[job, k], rank)
            arrives = min(next_start, has_place) if rules.buffers[k] else next_start
            leaves = max(leaves, arrives - rules.transfers[k])
        is_on_unit = rules.visits[job, k] or rules.begun[job, ON_UNIT] != NOWHERE
        if is_on_unit and leaves > table.leaves[job, k]:
            table.leaves[job, k] = leaves
            rank = _mark_changed(raising, raising.following[job, k], rank)
    return rank


@inner_kernel
def _mark_changed(raising: Raising, job: int, rank: int) -> int:
    if job == NOBODY:
        return rank
    raising.changed[raising.ranks[job]] = True
    return int(min(rank, raising.ranks[job]))
