"""A line in 32-bit numbers, laid out so that each lane can time a different order of its jobs."""

from typing import NamedTuple

import numpy as np

from goulot.compiling.references import by_reference
from goulot.compiling.vector.lanes import LANES, blocks_for
from goulot.compiling.vector.memory import Array, aligned_zeros
from goulot.flow.line.model import Line
from goulot.flow.line.timing.steps import MOST_PENALTY_PER_TICK
from goulot.shop.arrays import FOREVER, Flags, Ints
from goulot.shop.changeovers import NO_FAMILY, Changeovers, changeover_rows
from goulot.shop.goals import origins
from goulot.shop.hours import Hours
from goulot.shop.model import PAUSE

NEVER = 2**30
"""In place of `FOREVER`. The sum of two smaller times still fits a lane."""
NONE = -1
"""In place of a time on a unit that cannot do the job, of a unit, or of a table."""

RELEASE, DUE, WEIGHT, TIMES = range(4)
"""A job's facts. Its time on each unit and then its families follow from `TIMES` on."""
CHOSEN, BEGIN, FINISH = range(3)
"""An operation's unit and times."""
MARK_EVERY = 8
"""The state of the units is kept at every so many positions. A timing starts from such a mark."""

_MOST_FAMILIES, _MOST_CHANGEOVERS = 300, 2**21
"""The tables have every pair of families, and more would take too long to fill."""


@by_reference
class Tables(NamedTuple):
    jobs: Array
    """[block, job, fact in that block]"""
    hours: Hours
    changeovers: Array
    """[table, from, to]. Family 0 stands for none."""
    changeover_tables: Ints
    """[machine], like the next: its table, or `NONE`."""
    family_facts: Ints
    marks: Array
    """[mark, row, column]: the front of the current order. Its rows are those of a `placing_front`,
    but a family is the offset of its row in `changeovers`."""
    costs: Array
    """[position]: of the job that the current order has there."""
    trial_marks: Array
    """[mark, row, column, lane]"""
    orders: Ints
    """[lane, position]: what is to be timed."""
    ends: Array
    """[position, lane]: the result, like the next."""
    trial_costs: Array
    makespans: Array
    """[lane]"""
    front: Array
    """[row, column, lane]: scratch space, like the rest. Lane 0 has the cursor for all."""
    facts: Array
    """[fact, lane]"""
    passage: Array
    """[machine, row, lane]"""


def fits(line: Line) -> bool:
    """Whether no time can overflow in any order, and the tables are small."""
    rules, table = line.rules, line.rules.changeovers.times
    inputs = (rules.hours.opens, rules.releases, rules.available, -rules.entered, -rules.dues)
    longest = table.max(axis=0).astype(float)
    delays = line.jobs * (longest.sum() + rules.transfers.sum())
    delays += (MOST_PENALTY_PER_TICK + 1) * longest.max()
    latest = sum(float(each.max(initial=0)) for each in inputs) + delays
    families = len(_families(line)) + 1
    return bool(
        latest + line.times.sum(dtype=float) < NEVER / 2
        and rules.weights.max() < NEVER
        and families <= _MOST_FAMILIES
        and families**2 * np.count_nonzero(table.any(axis=0)) <= _MOST_CHANGEOVERS
    )


def changeovers_between(changeovers: Changeovers, families: Ints, times: Array) -> Array:
    """[from, to, …] of these families, after one for none. `times` is [row, …]."""
    rows = changeover_rows(changeovers, *np.meshgrid(families, families, indexing="ij"))
    between = np.zeros((len(families) + 1, len(families) + 1, *times.shape[1:]), times.dtype)
    between[1:, 1:] = times[rows]
    return between


def tables_for(line: Line) -> Tables:
    rules, n, families = line.rules, line.jobs, _families(line)
    batching = np.flatnonzero(rules.changeovers.times.any(axis=0))
    columns, which = np.unique(rules.families[:, batching], axis=1, return_inverse=True)
    changeover_tables, family_facts = np.full((2, line.machines), NONE)
    changeover_tables[batching] = range(len(batching))
    family_facts[batching] = TIMES + line.units + which.ravel()
    between = changeovers_between(rules.changeovers, families, rules.changeovers.times[:, batching])

    times, own = np.where(_usable(line), line.times, NONE), families.searchsorted(columns, "right")
    dues = origins(rules, rules.objective)
    facts = np.column_stack([rules.releases, dues, rules.weights, times, own])
    blocks, marks = blocks_for(facts.shape[1]), n // MARK_EVERY + 1
    facts = np.pad(facts, ((0, 0), (0, -facts.shape[1] % LANES)))

    offsets = (len(families) + 1) * families.searchsorted(rules.initial_families, "right")
    front = np.array([rules.available, offsets, rules.hours.first])
    front = np.pad(front, ((0, 0), (0, (rules.buffers % FOREVER).sum())))
    return Tables(
        jobs=narrow(facts.reshape(n, blocks, LANES).swapaxes(0, 1)),
        hours=Hours(*map(narrow, rules.hours)),
        changeovers=narrow(np.moveaxis(between, 2, 0)),
        changeover_tables=changeover_tables,
        family_facts=family_facts,
        marks=narrow(np.tile(front, (marks, 1, 1))),
        costs=np.zeros(n, np.float32),
        trial_marks=aligned_zeros((marks, *front.shape, LANES), np.int32),
        orders=np.zeros((LANES, n), np.int64),
        ends=aligned_zeros((n, LANES), np.int32),
        trial_costs=aligned_zeros((n, LANES), np.float32),
        makespans=aligned_zeros((LANES,), np.int32),
        front=aligned_zeros((*front.shape, LANES), np.int32),
        facts=aligned_zeros((blocks * LANES, LANES), np.int32),
        passage=aligned_zeros((line.machines, FINISH + 1, LANES), np.int32),
    )


def _usable(line: Line) -> Flags:
    """[job, unit]: lanes would walk through the whole calendar for work that fits no shift."""
    rules, hours = line.rules, line.rules.hours
    pauses = rules.on_break[line.machines_of_units] == PAUSE
    fits_in_the_end = pauses | (hours.opens[hours.last] < rules.horizon)
    return np.asarray(
        rules.eligible & (fits_in_the_end | (line.times <= hours.longest[hours.first]))
    )


def _families(line: Line) -> Ints:
    """Those that matter to a changeover, in rising order."""
    rules, batching = line.rules, np.flatnonzero(line.rules.changeovers.times.any(axis=0))
    initial = rules.initial_families[np.isin(line.machines_of_units, batching)]
    return np.setdiff1d(np.append(rules.families[:, batching], initial), [NO_FAMILY])


def narrow(numbers: Array) -> Array:
    narrow = aligned_zeros(numbers.shape, np.int32)
    narrow[:] = numbers.clip(max=NEVER)
    return narrow
