"""Waiting limits and buffers for the job in each lane, once it has been timed without them."""

from goulot.compiling.jit import inner_kernel
from goulot.compiling.vector.lanes import (
    Vector,
    bits,
    load,
    mask_of,
    splat,
    store,
    store_where,
    where,
)
from goulot.flow.annealing.vectorised.hours import run, start_to_end_at
from goulot.flow.annealing.vectorised.tables import (
    BEGIN,
    CHOSEN,
    FINISH,
    NEVER,
    NONE,
    RELEASE,
    TIMES,
    Tables,
)
from goulot.flow.line.rules import Rules
from goulot.shop.arrays import FOREVER
from goulot.shop.model import PAUSE
from goulot.shop.timing.operation import CURSOR, FREE

_MOST_ROUNDS = 60
"""A job is put off at most so often, each time past a break. One that needs more is on units whose
hours hardly meet."""


@inner_kernel
def hold(rules: Rules, tables: Tables) -> Vector:
    """Return the job's end. If its waits do not settle, that is later than any true one."""
    unsettled = 0
    for _ in range(_MOST_ROUNDS):
        unsettled = _shorten_waits(rules, tables)
        if not unsettled:
            break
        _follow_on(rules, tables)

    front, passage, none = tables.front, tables.passage, splat(tables.front, NONE)
    end, next_start, column = load(tables.facts, RELEASE), none, front.shape[1]
    for k in range(len(passage) - 1, -1, -1):
        chosen, leaves = load(passage, (k, CHOSEN)), load(passage, (k, FINISH))
        end = where(none < chosen, max(end, leaves), end)
        if rules.buffers[k] < FOREVER:
            column -= rules.buffers[k]
            arrives = _take_place(
                tables, column, rules.buffers[k], where(none < chosen, next_start, none)
            )
            leaves = max(leaves, arrives - splat(front, rules.transfers[k]))
        for unit in range(rules.first_units[k], rules.first_units[k + 1]):
            store_where(front, (FREE, unit), chosen == splat(front, unit), leaves)
        next_start = where(none < chosen, load(passage, (k, BEGIN)), next_start)
    return where(mask_of(unsettled), splat(front, NEVER // 2), end)


@inner_kernel
def _take_place(tables: Tables, column: int, size: int, until: Vector) -> Vector:
    """Return when the job can enter the buffer or its next machine. The places stay sorted."""
    if not size:
        return until
    front = tables.front
    first = load(front, (FREE, column))
    free = max(first, until)
    for place in range(column, column + size - 1):
        other = load(front, (FREE, place + 1))
        store(front, (FREE, place), min(free, other))
        free = max(free, other)
    store(front, (FREE, column + size - 1), free)
    return min(first, until)


@inner_kernel
def _shorten_waits(rules: Rules, tables: Tables) -> int:
    """Start operations later. Return a bit for each lane in which one then ends too late."""
    passage, none = tables.passage, splat(tables.passage, NONE)
    next_start, too_late = none, 0
    for k in range(len(passage) - 1, -1, -1):
        visits = none < load(passage, (k, CHOSEN))
        if rules.max_waits[k] < NEVER:
            latest = next_start - splat(passage, rules.transfers[k])
            least = latest - splat(passage, rules.max_waits[k])
            is_early = visits & (load(passage, (k, FINISH)) < least)
            if bits(is_early):
                _put_off(rules, tables, k, is_early, least, True)
                too_late |= bits(is_early & (latest < load(passage, (k, FINISH))))
        next_start = where(visits, load(passage, (k, BEGIN)), next_start)
    return too_late


@inner_kernel
def _follow_on(rules: Rules, tables: Tables) -> None:
    """Start each operation later whose job now arrives later."""
    passage, arrival = tables.passage, load(tables.facts, RELEASE)
    for k in range(len(passage)):
        visits = splat(passage, NONE) < load(passage, (k, CHOSEN))
        is_early = visits & (load(passage, (k, BEGIN)) < arrival)
        if bits(is_early):
            _put_off(rules, tables, k, is_early, arrival, False)
        leaves = load(passage, (k, FINISH)) + splat(passage, rules.transfers[k])
        arrival = where(visits, leaves, arrival)


@inner_kernel
def _put_off(
    rules: Rules, tables: Tables, k: int, lanes: Vector, until: Vector, is_end: bool
) -> None:
    """Delay the operation of these lanes on machine k, so that it starts no sooner than `until`, or
    ends no sooner if `is_end`."""
    passage, hours, pauses = tables.passage, tables.hours, rules.on_break[k] == PAUSE
    for unit in range(rules.first_units[k], rules.first_units[k + 1]):
        time, cursor = load(tables.facts, TIMES + unit), tables.front[CURSOR, unit, 0]
        ready = until - time if is_end else until
        if is_end and pauses:
            paused = start_to_end_at(hours, cursor, until, time, rules.sliver)
            ready = where(splat(passage, 0) < time, paused, ready)
        start, end = run(hours, cursor, ready, time, pauses)
        is_on = lanes & (load(passage, (k, CHOSEN)) == splat(passage, unit))
        store_where(passage, (k, BEGIN), is_on, start)
        store_where(passage, (k, FINISH), is_on, end)
