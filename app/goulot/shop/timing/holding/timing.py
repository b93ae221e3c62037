"""The earliest timing of a plan under buffers and waiting limits.

Each place of a buffer is treated like a unit, with a queue of jobs. For given queues, every rule
only pushes times later, so raising times until nothing changes finds the earliest timing, if there
is one. The places then go to the jobs in the order in which those ended, and the plan is timed
again, until that changes nothing either.
"""

from collections.abc import Iterator
from itertools import islice
from typing import NamedTuple

import numpy as np

from goulot.interruption import give_up_if_abandoned
from goulot.shop.arrays import FOREVER, Ints, ascending
from goulot.shop.hours import always_open
from goulot.shop.model import Line
from goulot.shop.plan import Plan, begun_first, common_order, queues_of
from goulot.shop.rules import AT_MACHINE, DEADLINE, NOWHERE, Rules
from goulot.shop.timing.holding.buffers import give_places
from goulot.shop.timing.holding.raising import Raising, raise_times, raising_for
from goulot.shop.timing.timetable import Timetable, UntimeableError

_PATIENCE, _LITTLE_PATIENCE, _PATIENCE_PER_OPERATION = 3 * 10**6, 10**4, 100
"""Operations timed, over all tries, before a plan whose times keep rising counts as untimeable."""
_FEWEST_ROUNDS, _OPERATIONS_IN_ALL_ROUNDS = 6, 3 * 10**5
"""On a large line the places may not settle. The timing is then valid, but not quite in order."""
_OTHER_TRIES = 40


class Try(NamedTuple):
    table: Timetable
    circle: Ints
    """If the times did not stop rising: the jobs that pushed each other later."""
    is_refuted: bool
    """Whether it is certain that there is no valid timing with these places."""
    rule: str = ""
    """What the circle could not keep."""


class Timer:
    def __init__(self, line: Line, free: Timetable, patience: int) -> None:
        self._line, self._free, self.patience = line, free, patience
        by_start = begun_first(line, ascending(free.starts.max(axis=1)))
        self.order = common_order(queues_of(line, Plan(free.orders, free.units)), by_start)
        delays = (free.durations, free.changeovers, line.lags)
        self._work = sum(each.sum(dtype=float) for each in delays)

    def time(self, ahead: Ints) -> Try:
        """With these queues for the buffers' places."""
        rules, usual = self._line.rules, _PATIENCE_PER_OPERATION * ahead.size
        if not len((found := self._raise(ahead, rules, usual)).circle):
            return found
        # Jobs that block each other do so at any hour, and that shows far sooner without breaks.
        no_waits = np.full_like(rules.max_waits, FOREVER)
        simple = rules._replace(max_waits=no_waits, hours=always_open(self._line.units))
        if len((found := self._raise(ahead, simple, usual + self.patience)).circle):
            return found._replace(rule="buffer")
        found = self._raise(ahead, rules, usual + self.patience)
        return found._replace(rule="max_wait" if len(found.circle) else "")

    def _raise(self, ahead: Ints, rules: Rules, patience: int) -> Try:
        give_up_if_abandoned()
        line, table = self._line, Timetable(*(each.copy() for each in self._free))
        table = table._replace(ahead=ahead)
        raising = raising_for(line, table, self.order)
        # No longest path visits an operation twice, and calendars add nothing after they end.
        latest = max(int(rules.hours.opens.max()), table.makespan) + self._work
        ceiling = int(min(1.01 * latest, FOREVER // 2))
        left = raise_times(line.times, rules, table, raising, ceiling, patience)
        is_refuted = table.makespan > rules.horizon or len(_past_deadline(line, table)) > 0
        if not raising.changed.any():
            return Try(table, self.order[:0], is_refuted)
        self.patience = max(self.patience - (patience - left), 0)
        is_refuted = is_refuted or left >= 0 or _rises_for_ever(rules, raising)
        is_busy = 4 * raising.timed > raising.timed.max()
        if raising.timed.max() == 1:  # The last job that was timed used up the patience by itself.
            is_busy = raising.ranks == raising.changed.argmax()
        return Try(table, np.flatnonzero(is_busy), is_refuted)


def _rises_for_ever(rules: Rules, raising: Raising) -> bool:
    """Without breaks and places, each time is the length of a longest path. A path enters a job
    at most once on each machine, so a job that keeps changing lies on a circle."""
    are_paths = not (rules.hours.opens.any() or (rules.buffers % FOREVER).any())
    return are_paths and bool(raising.streaks.max() > 2 * len(rules.transfers) + 2)


def held(line: Line, free: Timetable, *, in_a_hurry: bool = False) -> Timetable:
    """From the timing in which nothing holds a job."""
    timer, found = Timer(line, free, _LITTLE_PATIENCE if in_a_hurry else _PATIENCE), None
    has_places = ((line.rules.buffers > 0) & (line.rules.buffers < FOREVER)).any()
    guess, rounds = free, max(_OPERATIONS_IN_ALL_ROUNDS // free.ends.size, _FEWEST_ROUNDS)
    for _ in range(min(rounds, 2 * line.jobs + _FEWEST_ROUNDS) if has_places else 1):
        table, *_, is_stuck = last = timer.time(give_places(line, guess, guess.ends))
        if not (is_stuck or len(_past_deadline(line, table))):
            found = table
        is_settled = (table.leaves == guess.leaves).all() and (table.starts == guess.starts).all()
        if is_settled or is_stuck:
            break
        guess = table
    if found:
        return found
    tries = (1 if in_a_hurry else _OTHER_TRIES + 1) if has_places else 0
    for keys in islice(_other_orders(line, timer, free), tries):
        if not (timer.patience or in_a_hurry):
            break
        table, *_, is_stuck = timer.time(give_places(line, table, keys))
        if not (is_stuck or len(_past_deadline(line, table))):
            return table
    raise _cause(line, last)


def _other_orders(line: Line, timer: Timer, free: Timetable) -> Iterator[Ints]:
    """A job may have to stay on its unit, so that one which ends later can have the place."""
    yield np.repeat(ascending(timer.order)[:, None], line.machines, axis=1)
    random = np.random.default_rng(0)
    for _ in range(min(_OTHER_TRIES, _OPERATIONS_IN_ALL_ROUNDS // free.ends.size)):
        keys = random.integers(2**32, size=free.ends.shape)
        for k, order in enumerate(free.orders):  # Each unit's jobs still leave in their order.
            for unit in np.unique(free.units[:, k]):
                queue = order[free.units[order, k] == unit]
                keys[queue, k] = np.sort(keys[queue, k])
        yield keys


def _past_deadline(line: Line, table: Timetable) -> Ints:
    first_starts = table.starts[np.arange(line.jobs), line.rules.visits.argmax(axis=1)]
    return np.flatnonzero(first_starts > line.rules.begun[:, DEADLINE])


def _cause(line: Line, failed: Try) -> UntimeableError:
    rules, (table, circle, _, rule) = line.rules, failed
    if not rule:
        job = int(_past_deadline(line, table)[0])
        return UntimeableError(job, int(rules.begun[job, AT_MACHINE]), "deadline")
    limits, delays = rules.buffers, table.leaves - table.ends
    if rule == "max_wait":
        limits, delays = rules.max_waits, table.starts - table.changed
    applies = line.operations & (limits < FOREVER) & (line.next_machines != NOWHERE)
    place, machine = divmod(int(np.where(applies, delays, -1)[circle].argmax()), line.machines)
    others = tuple(np.delete(circle, place).tolist())
    return UntimeableError(int(circle[place]), machine, rule, others)
