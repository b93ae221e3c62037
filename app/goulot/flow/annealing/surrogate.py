"""A surrogate model: the line as one machine, which is a rough guide to what a change will cost.

Each machine has a price: the elapsed time by which one more tick of work there delays the jobs
behind. It is highest on the machines that take longest to get through their work and changeovers.
"""

from typing import NamedTuple

import numpy as np

from goulot.compiling.jit import inner_kernel
from goulot.compiling.references import by_reference
from goulot.flow.line.model import Line
from goulot.flow.line.rules import Rules
from goulot.shop.arrays import Floats, Ints, Permutation
from goulot.shop.changeovers import NONE_ROW, changeover_row, changeover_rows
from goulot.shop.hours import time_after
from goulot.shop.timing.operation import CURSOR, FREE

_SPREAD, _SPREAD_IF_HELD = 0.06, 0.3
"""A machine that needs this share less time than the slowest one has a price e times lower.
Under buffers and waits, a machine with time to spare holds up its neighbours too."""

_ABSORBING = 4
"""Time in which the line waits for releases absorbs delays, and so lowers all prices. It counts so
many times its length."""


@by_reference
class Surrogate(NamedTuple):
    prices: Floats
    """[unit]: its share of its machine's price."""
    lengths: Floats
    """[job]: its work at these prices."""
    families: Ints
    """[job]: at the machine whose changeovers cost most. Without changeovers all are alike."""
    changeovers: Floats
    """[row]: at these prices. On several units, neighbours in a sequence need none."""
    plain_changeovers: Floats
    """[row]: unpriced."""


def surrogate_of(line: Line, sequence: Permutation) -> Surrogate:
    rules, counts = line.rules, line.counts
    loads, table = line.loads / line.work_per_tick, rules.changeovers.times
    for k in np.flatnonzero(table.any(axis=0)).tolist():
        families = rules.families[sequence[rules.visits[sequence, k]], k]
        loads[k] += (
            table[changeover_rows(rules.changeovers, families[:-1], families[1:]), k].sum()
            / counts[k]
        )
    hours, firsts = line.productive_hours, rules.first_units[:-1].tolist()
    stretch = np.array(
        [
            time_after(hours, unit, int(2 * load) + 1) / (int(2 * load) + 1)
            for unit, load in zip(firsts, loads.tolist(), strict=True)
        ]
    )
    elapsed = loads * stretch + 1
    spread = _SPREAD_IF_HELD if rules.holds else _SPREAD
    shares = np.exp((elapsed / elapsed.max() - 1) / spread)
    prices = shares / shares.sum() * stretch
    if late_start := max(int(rules.releases.max()) - elapsed.max(), 0):  # Idle time absorbs delays.
        prices *= elapsed.max() / (elapsed.max() + _ABSORBING * late_start)
    on_single_units = table * (counts == 1)
    return Surrogate(
        prices=np.repeat(prices / counts, counts),
        lengths=line.work @ prices / line.work_per_tick,
        families=rules.families[:, (table.mean(axis=0) * prices).argmax()] * table.any(),
        changeovers=on_single_units @ prices,
        plain_changeovers=on_single_units.sum(axis=1, dtype=float),
    )


@inner_kernel
def row_between(
    rules: Rules, surrogate: Surrogate, sequence: Permutation, before: int, after: int
) -> int:
    """Of the changeover between the jobs at two positions, which may lie beyond the ends."""
    if before < 0 or after >= len(sequence):
        return NONE_ROW
    families = surrogate.families
    return changeover_row(rules.changeovers, families[sequence[before]], families[sequence[after]])


@inner_kernel
def priced_time(rules: Rules, surrogate: Surrogate, front: Ints) -> float:
    """The working time that the units have used."""
    hours, total = rules.hours, 0.0
    for unit in range(len(surrogate.prices)):
        at = front[CURSOR, unit]
        total += surrogate.prices[unit] * (
            hours.worked[at] + max(front[FREE, unit] - hours.opens[at], 0)
        )
    return total
