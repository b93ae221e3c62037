"""Turns the step that a break makes in a job's end into a ramp, for a search that is still hot.

A job that just misses a weekend costs days more than one that just makes it, and nothing shows a
search that it is close. So a job that ends soon after a break is let off part of that break: the
more, the sooner it ends.
"""

from typing import NamedTuple

import numpy as np

from goulot.compiling.jit import inner_kernel
from goulot.compiling.references import by_reference
from goulot.compiling.vector.lanes import Vector, bits, broadcast, floats, splat, where
from goulot.compiling.vector.memory import Array
from goulot.flow.annealing.vectorised.hours import cursor_for
from goulot.flow.annealing.vectorised.tables import narrow
from goulot.flow.line.in_force import HOLDS, SUMS, Rule
from goulot.flow.line.model import Line
from goulot.shop.hours import Hours


@by_reference
class Ramps(NamedTuple):
    hours: Hours
    """When jobs end."""
    tops: Array
    """[interval]: from when on nothing is let off."""
    slopes: Array
    """[interval]: what is let off for each tick before that."""


def helps(line: Line) -> bool:
    """In trials it did not under buffers and waits. The makespan counts working time already."""
    return line.has(SUMS) and line.has(Rule.BREAKS) and not line.has(HOLDS)


def ramps_for(line: Line, longest: float) -> Ramps:
    hours = Hours(*map(narrow, line.ending_hours))
    lengths = np.minimum(hours.closes - hours.opens, longest).astype(np.int32).clip(1)
    breaks = hours.opens - np.r_[hours.opens[0], hours.closes[:-1]]
    return Ramps(hours, hours.opens + lengths, (breaks / lengths).astype(np.float32))


@inner_kernel
def relief(ramps: Ramps, cursor: int, ends: Vector) -> tuple[Vector, int]:
    """What these ends are let off at most, and the cursor for the next ones."""
    hours, zero, found = ramps.hours, splat(ramps.tops, 0), splat(ramps.slopes, 0)
    while cursor and bits(ends < broadcast(hours.closes, cursor - 1)):
        cursor -= 1
    at = cursor = cursor_for(hours, cursor, ends)
    while True:
        early = floats(max(broadcast(ramps.tops, at) - ends, zero))
        found = where(broadcast(hours.opens, at) < ends, early * broadcast(ramps.slopes, at), found)
        if not bits(broadcast(hours.closes, at) < ends):
            return found, cursor
        at += 1
