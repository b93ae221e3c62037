"""Gives out the places in each buffer.

A job's stay in a buffer goes by the operation that it waits for there. The result is
`Timetable.ahead`: for each such operation, the one that had its place before.
"""

from collections.abc import Iterator
from itertools import pairwise, product

import numpy as np

from goulot.compiling.jit import lean_kernel
from goulot.shop.arrays import FOREVER, Ints, ascending, ranks_in
from goulot.shop.model import Shop
from goulot.shop.progress import NOWHERE
from goulot.shop.timing.timetable import NOBODY, Timetable

_MOST_JOBS_TO_TRY = 5

Places = frozenset[tuple[int, ...]]
"""For each place that is in use, the operations that wait in it, in turn."""


def machines_with_places(shop: Shop) -> list[int]:
    """A buffer of 0 has no places, and one without a limit needs none counted."""
    buffers = shop.plant.buffers
    return list(np.flatnonzero((buffers > 0) & (buffers < FOREVER)).tolist())


def give_places(shop: Shop, table: Timetable, keys: Ints) -> Ints:
    """Jobs choose in the order of the `keys` of the operations that they leave, after those that
    are in the buffer already. Each takes the place that is free first in this timetable."""
    ahead, machines = np.full_like(table.ahead, NOBODY), machines_with_places(shop)
    waiting = np.flatnonzero(np.isin(table.origins, machines))
    before, has_left = waiting - 1, shop.is_first[waiting]
    ended = shop.jobs.begun["end"][shop.operations.jobs[waiting]]
    is_running = shop.operations.is_running[before] & ~has_left
    turns = np.lexsort(
        (
            np.where(has_left | is_running, -1, ranks_in(table.order)[before]),
            np.where(has_left, NOWHERE, table.units[before]),
            np.where(has_left | (is_running & (ended <= 0)), ended, keys[before]),
            ~has_left,
            table.origins[waiting],
        )
    )
    waiting = waiting[turns]
    by_buffer = np.split(waiting, table.origins[waiting].searchsorted(machines[1:]))
    for machine, queue in zip(machines, by_buffer, strict=False):
        ahead[queue] = _queued(queue, table.starts[queue], int(shop.plant.buffers[machine]))
    return ahead


def every_way_to_give_places(shop: Shop, table: Timetable) -> Iterator[Ints | None]:
    """Like `give_places`, in any order that the queues allow and with any choice of a place.
    It gives None if there are too many ways."""
    ways = [_every_way(shop, table, machine) for machine in machines_with_places(shop)]
    if not all(ways):
        yield None
    for chosen in product(*ways):
        ahead = np.full_like(table.ahead, NOBODY)
        for way in chosen:
            ahead[list(way)] = list(way.values())
        yield ahead


def _every_way(shop: Shop, table: Timetable, machine: int) -> list[dict[int, int]]:
    """Each way maps the operations that wait in this buffer to those ahead of them."""
    size, ranks = int(shop.plant.buffers[machine]), ranks_in(table.order)
    ranks[shop.running] = -1
    waiting = np.flatnonzero(table.origins == machine)
    have_left, to_come = waiting[shop.is_first[waiting]], waiting[~shop.is_first[waiting]]
    to_come = to_come[ascending(ranks[to_come - 1])]
    sources = table.units[to_come - 1]
    queues = [tuple(to_come[sources == unit].tolist()) for unit in np.unique(sources)]

    # If the jobs come from one unit and go on to one, the place that is free first is known.
    if len(queues) <= 1 and (size == 1 or len(np.unique(table.units[waiting])) <= 1):
        in_turn = np.r_[have_left, to_come]
        ahead = _queued(in_turn, ranks[in_turn], size)
        return [dict(zip(in_turn.tolist(), ahead.tolist(), strict=True))]
    if len(waiting) > _MOST_JOBS_TO_TRY:
        return []
    ways, queues = {Places()}, queues + [(operation,) for operation in have_left.tolist()]
    for _ in waiting:
        ways = {longer for way in ways for longer in _with_one_more(way, queues, size)}
    return [
        {own: ahead for place in way for ahead, own in pairwise((NOBODY, *place))} for way in ways
    ]


def _with_one_more(way: Places, queues: list[tuple[int, ...]], size: int) -> Iterator[Places]:
    """The next of any queue takes any place in use, or a new one if the buffer has one left."""
    placed = {operation for place in way for operation in place}
    for queue in queues:
        for operation in [each for each in queue if each not in placed][:1]:
            for place in (*way, *[()] * (len(way) < size)):
                yield way - {place} | {(*place, operation)}


def _queued(waiting: Ints, starts: Ints, size: int) -> Ints:
    """The operation ahead of each of these, if in turn they take the place that is free first."""
    turns_ahead = np.empty(len(waiting), np.int64)
    _take_places(starts, np.full(size, -1), np.full(size, -1), turns_ahead)
    return np.where(turns_ahead < 0, NOBODY, waiting[turns_ahead])


@lean_kernel
def _take_places(starts: Ints, frees: Ints, last_turns: Ints, turns_ahead: Ints) -> None:
    """The places stay sorted by when they are free, and on a tie by when they were taken."""
    for turn, start in enumerate(starts):
        turns_ahead[turn], free, place = last_turns[0], max(frees[0], start), 0
        while place + 1 < len(frees) and frees[place + 1] <= free:
            frees[place], last_turns[place] = frees[place + 1], last_turns[place + 1]
            place += 1
        frees[place], last_turns[place] = free, turn
