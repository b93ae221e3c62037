"""Times 16 orders of the jobs as `place_job` would with no pins, but that its choice of unit takes
no account of waits."""

from goulot.compiling.jit import inner_kernel, outlined_kernel
from goulot.compiling.vector.intrinsics import copy_all, index
from goulot.compiling.vector.lanes import (
    LANES,
    Vector,
    bits,
    broadcast,
    floats,
    gather,
    load,
    splat,
    store,
    store_where,
    transpose,
    where,
)
from goulot.compiling.vector.memory import Array
from goulot.flow.annealing.vectorised.easing import Ramps, relief
from goulot.flow.annealing.vectorised.holding import hold
from goulot.flow.annealing.vectorised.hours import cursor_for, run
from goulot.flow.annealing.vectorised.tables import (
    BEGIN,
    CHOSEN,
    DUE,
    FINISH,
    MARK_EVERY,
    NEVER,
    NONE,
    RELEASE,
    TIMES,
    WEIGHT,
    Tables,
)
from goulot.flow.line.rules import Rules
from goulot.flow.line.timing.steps import MOST_PENALTY_PER_TICK
from goulot.shop.arrays import Ints
from goulot.shop.model import PAUSE
from goulot.shop.timing.operation import CURSOR, FAMILY, FREE


@outlined_kernel
def time_orders(
    rules: Rules, tables: Tables, ramps: Ramps, mark: int, per_end: float, ease: float, costs: Array
) -> None:
    """From a mark on, before which they all are the current order.

    `costs` gets what each lane costs more than that order, with `per_end` for each tick of the
    jobs' ends, and the share `ease` of their `relief`. It sums differences, since whole costs would
    need more digits than a lane has.
    """
    front, facts, cost, cursor = tables.front, tables.facts, splat(costs, 0), 0
    for row in range(len(front)):
        for column in range(front.shape[1]):
            store(front, (row, column), broadcast(tables.marks, (mark, row, column)))
    for i in range(mark * MARK_EVERY, len(tables.ends)):
        if i % MARK_EVERY == 0:
            copy_all(front, tables.trial_marks[index(i // MARK_EVERY)])
        for block in range(len(tables.jobs)):
            transpose(tables.jobs[index(block)], tables.orders[:, index(i)], facts[block * LANES :])
        end = _place_free_jobs(rules, tables)
        if rules.holds:
            end = hold(rules, tables)
        store(tables.ends, i, end)
        late = floats(max(end - load(facts, DUE), splat(facts, 0)))
        if ease:
            let_off, cursor = relief(ramps, cursor, end)
            late = max(late - splat(costs, ease) * let_off, splat(costs, 0))
        own = floats(load(facts, WEIGHT)) * late + splat(costs, per_end) * floats(end)
        store(tables.trial_costs, i, own)
        cost += own - broadcast(tables.costs, i)
    store(costs, 0, cost)


@inner_kernel
def find_makespans(tables: Tables, current: Ints, mark: int) -> None:
    """After a timing from this mark on. The ends before it are the `current` order's."""
    before = 0
    for i in range(mark * MARK_EVERY):
        before = max(before, current[index(i)])
    latest = splat(tables.ends, before)
    for i in range(mark * MARK_EVERY, len(tables.ends)):
        latest = max(latest, load(tables.ends, i))
    store(tables.makespans, 0, latest)


@inner_kernel
def keep_marks(tables: Tables, mark: int, lane: int) -> None:
    """The order that was timed in this lane, from this mark on, becomes the current one."""
    marks = tables.marks
    for later in range(mark + 1, (len(tables.ends) - 1) // MARK_EVERY + 1):
        for column in range(marks.shape[2]):
            for row, source in ((FREE, lane), (FAMILY, lane), (CURSOR, 0)):
                at = index(later), index(row), index(column)
                marks[at] = tables.trial_marks[at][index(source)]


@inner_kernel
def _place_free_jobs(rules: Rules, tables: Tables) -> Vector:
    """Return their ends."""
    front, passage, none = tables.front, tables.passage, splat(tables.front, NONE)
    arrival = end = load(tables.facts, RELEASE)
    for machine in range(len(passage)):
        k = index(machine)
        first, last = rules.first_units[k], rules.first_units[index(machine + 1)]
        if last == first + 1:
            _, start, finish = _attempt(rules, tables, k, first, arrival)
            chosen = where(none < load(tables.facts, TIMES + first), splat(front, first), none)
            _occupy(tables, k, first, chosen, finish)
        else:
            chosen, start, finish = _best_option(rules, tables, k, first, last, arrival)
            for unit in range(first, last):
                _occupy(tables, k, unit, chosen, finish)
        if rules.holds:
            store(passage, (k, CHOSEN), chosen)
            store(passage, (k, BEGIN), start)
            store(passage, (k, FINISH), finish)
        end = where(none < chosen, finish, end)
        arrival = where(none < chosen, finish + splat(front, rules.transfers[k]), arrival)
    return end


@inner_kernel
def _best_option(
    rules: Rules, tables: Tables, k: int, first: int, last: int, arrival: Vector
) -> tuple[Vector, Vector, Vector]:
    """The unit that `place` would choose, and the start and the end on it."""
    front, none = tables.front, splat(tables.front, NONE)
    chosen, begin, finish, idle_since, least = none, none, none, none, splat(front, 2 * NEVER - 2)
    worst = splat(front, 2 * NEVER - 1)
    for unit in range(first, last):
        changeover, start, end = _attempt(rules, tables, k, unit, arrival)
        added = min(
            splat(front, MOST_PENALTY_PER_TICK) * changeover,
            splat(front, rules.changeover_penalties[k]),
        )
        cost, free = end + changeover + added, load(front, (FREE, unit))
        # One comparison decides, since AVX2 is slow to combine several.
        cost = max(cost, where(none < load(tables.facts, TIMES + unit), none, worst))
        wins = cost + where(idle_since < free, none, splat(front, 0)) < least
        chosen, begin = where(wins, splat(front, unit), chosen), where(wins, start, begin)
        finish, least = where(wins, end, finish), where(wins, cost, least)
        idle_since = where(wins, free, idle_since)
    return chosen, begin, finish


@inner_kernel
def _attempt(
    rules: Rules, tables: Tables, k: int, unit: int, arrival: Vector
) -> tuple[Vector, Vector, Vector]:
    """The changeover, start and end, if the operation came next on this unit."""
    front, hours, table = tables.front, tables.hours, tables.changeover_tables[k]
    free, changeover, zero = load(front, (FREE, unit)), splat(front, 0), splat(front, 0)
    time, cursor = load(tables.facts, TIMES + unit), front[CURSOR, index(unit), 0]
    if table != NONE:
        pair = load(front, (FAMILY, unit)) + load(tables.facts, tables.family_facts[k])
        changeover = gather(tables.changeovers, table, pair)
    start = max(max(free, broadcast(hours.opens, cursor)) + changeover, arrival)
    end = start + time
    if bits((broadcast(hours.closes, cursor) < end) | (time == zero)):
        cursor = front[CURSOR, index(unit), 0] = cursor_for(hours, cursor, free)
        if table != NONE:
            _, free = run(hours, cursor, free, changeover, True)
        start, end = run(hours, cursor, max(free, arrival), time, rules.on_break[k] == PAUSE)
    return changeover, start, end


@inner_kernel
def _occupy(tables: Tables, k: int, unit: int, chosen: Vector, until: Vector) -> None:
    front = tables.front
    is_on = chosen == splat(front, unit)
    store_where(front, (FREE, unit), is_on, until)
    if tables.changeover_tables[k] != NONE:
        row = load(tables.facts, tables.family_facts[k]) * splat(front, tables.changeovers.shape[2])
        store_where(front, (FAMILY, unit), is_on, row)
