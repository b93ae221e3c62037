"""Estimates a move on the line's `Surrogate`, in a few vector steps."""

from typing import NamedTuple

import numpy as np

from goulot.compiling.jit import inner_kernel
from goulot.compiling.references import by_reference
from goulot.compiling.vector.intrinsics import either, index
from goulot.compiling.vector.lanes import LANES, blocks_for, highest, load, splat, total, where
from goulot.compiling.vector.memory import Array, aligned_zeros
from goulot.flow.annealing.moves import Exchange
from goulot.flow.annealing.surrogate import Surrogate
from goulot.flow.annealing.vectorised.tables import changeovers_between
from goulot.flow.line.model import Line
from goulot.shop.arrays import Floats, Ints, Permutation
from goulot.shop.goals import origins
from goulot.shop.hours import times_after, working_time

_POSITION, _LATENESS, _WEIGHT, _BEGIN, _DONE, _DRIFT, _SOONEST, _LATEST = range(8)
"""The rows of an estimator. `_DONE` is when the job before ends, and `_BEGIN` when this one starts
after its changeover, both on the surrogate's clock. `_DRIFT` is how much later the true ends are.
`_SOONEST` is when the job could end on an empty line, and `_LATEST` the last true end up to it."""
_REACH = 0.7
"""The share of a delay that is taken to reach the jobs behind a move."""


@by_reference
class Estimator(NamedTuple):
    """What is known of the current order."""

    rows: Array
    """[row, position]"""
    families: Ints
    """[position]. One more entry stands for no job, beyond either end."""
    job_families: Ints
    """[job], like the next three."""
    lengths: Floats
    dues: Ints
    soonest: Ints
    changeovers: Array
    """[from, to]"""


def estimator_for(line: Line, surrogate: Surrogate) -> Estimator:
    """It is empty until `update_estimator`."""
    size = LANES * blocks_for(line.jobs + LANES)  # A vector may begin at any position.
    rows = aligned_zeros((_LATEST + 1, size), np.float32)
    rows[_POSITION] = range(size)
    families, numbers = np.unique(surrogate.families, return_inverse=True)
    changeovers = changeovers_between(line.rules.changeovers, families, surrogate.changeovers)
    released = working_time(line.ending_hours, 0, line.rules.releases)
    return Estimator(
        rows=rows,
        families=np.zeros(line.jobs + 1, np.int64),
        job_families=numbers + 1,
        lengths=surrogate.lengths,
        dues=origins(line.rules, line.rules.objective),
        soonest=times_after(line.ending_hours, 0, released + line.shortest.sum(axis=1)),
        changeovers=changeovers.astype(np.float32),
    )


@inner_kernel
def update_estimator(
    estimator: Estimator, weights: Ints, sequence: Permutation, ends: Ints
) -> None:
    """`ends` is [position]."""
    rows, clock, latest, previous = estimator.rows, 0.0, 0, index(0)
    for position in range(len(sequence)):
        i, job = index(position), index(sequence[index(position)])
        family = estimator.families[i] = estimator.job_families[job]
        rows[_LATENESS, i], rows[_WEIGHT, i] = ends[i] - estimator.dues[job], weights[job]
        rows[_DONE, i], rows[_DRIFT, i] = clock, latest - clock
        clock += estimator.changeovers[previous, index(family)]
        rows[_BEGIN, i] = clock
        clock, latest, previous = (
            clock + estimator.lengths[job],
            max(latest, ends[i]),
            index(family),
        )
        rows[_SOONEST, i], rows[_LATEST, i] = estimator.soonest[job], latest
    rows[_DONE, len(sequence)] = rows[_BEGIN, len(sequence)] = clock


@inner_kernel
def estimate_delay(estimator: Estimator, move: Exchange) -> float:
    """What it adds to the time in changeovers, and so to the ends of the jobs behind it."""
    return _shifts(estimator, move)[3]


@inner_kernel
def estimate_wait(estimator: Estimator, move: Exchange) -> float:
    """How long the line waits for the release of one of the second piece's first 16 jobs."""
    (a, _, c, d), rows, zero = move, estimator.rows, splat(estimator.rows, 0)
    waits = max(load(rows, (_SOONEST, c)) - load(rows, (_LATEST, a)), zero)
    return float(highest(where(load(rows, _POSITION) < splat(rows, d - c), waits, zero)))


@inner_kernel
def estimate_sum(estimator: Estimator, move: Exchange) -> tuple[float, float]:
    """What it adds to the flow time or the tardiness, and its `estimate_delay`."""
    (a, b, c, d), rows, n = move, estimator.rows, len(estimator.lengths)
    first, middle, second, rest = _shifts(estimator, move)
    drift = rows[_DRIFT, index(c)] - rows[_DRIFT, index(b)]

    rise = zero = splat(rows, 0)
    for block in range(a // LANES * LANES, n, LANES):
        at, lateness = load(rows, (_POSITION, block)), load(rows, (_LATENESS, block))
        delay = where(at < splat(rows, d), splat(rows, second - drift), splat(rows, _REACH * rest))
        delay = where(at < splat(rows, c), splat(rows, middle), delay)
        delay = where(at < splat(rows, b), splat(rows, first + drift), delay)
        delay = where(at < splat(rows, a), zero, delay)
        later = max(lateness + delay, zero) - max(lateness, zero)
        rise += load(rows, (_WEIGHT, block)) * later
    return float(total(rise)), rest


@inner_kernel
def _shifts(estimator: Estimator, move: Exchange) -> tuple[float, float, float, float]:
    """Of the first piece, the jobs that the two jump over, the second piece and all that follow."""
    a, b, c, d = move
    second = _delay(estimator, a, c)
    middle = second + _delay(estimator, d, b)
    first = either(b < c, middle, second) + _delay(estimator, either(b < c, c, d), a)
    return first, middle, second, first + _delay(estimator, b, d)


@inner_kernel
def _delay(estimator: Estimator, cut: int, position: int) -> float:
    """Of the job at a position, if it came right after the jobs that lie before a cut."""
    families, rows = estimator.families, estimator.rows
    changeover = estimator.changeovers[index(families[cut - 1]), index(families[index(position)])]
    delay: float = rows[_DONE, index(cut)] + changeover - rows[_BEGIN, index(position)]
    return delay
