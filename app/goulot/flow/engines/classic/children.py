"""The bound that both tree searches share, for 16 children of a node at once.

A node has some jobs placed at the front, some at the back, and the rest open. On each machine these
three groups follow one another, so their sum bounds the makespan. It is exact once no job is open.
"""

import numpy as np

from goulot.compiling.jit import inner_kernel
from goulot.compiling.vector.intrinsics import widened
from goulot.compiling.vector.lanes import (
    Vector,
    bits,
    broadcast,
    floats,
    load,
    mask_of,
    splat,
    store,
    total,
    where,
)
from goulot.compiling.vector.memory import Array
from goulot.flow.engines.classic.narrow import machine_at

ENDS, IDLE = 0, 2
"""A node's rows, plus the side: when that side frees each machine, and how much of that is idle."""


@inner_kernel
def child_bounds(
    times: Array, side: int, ends: Array, machine_bounds: Array, starts: Array
) -> Vector:
    """The bound after placing each of 16 jobs, whose `times` are [machine, lane], on one side.

    `ends` is when that side frees each machine, and `machine_bounds` has the node's bounds.
    The jobs' `starts` are left for the caller.
    """
    end = bound = splat(times, 0)
    for step in range(len(times)):
        k = machine_at(side, step, len(times))
        free = broadcast(ends, k)
        start = max(end, free)
        bound = max(bound, start - free + broadcast(machine_bounds, k))
        end = start + load(times, k)
        store(starts, k, start)
    return bound


@inner_kernel
def survivors(bounds: Vector, cutoff: Vector, open_jobs: int) -> int:
    """As bits: the open jobs whose child could still beat the cutoff."""
    return int(bits(bounds < cutoff) & open_jobs)


@inner_kernel
def leeway(bounds: Vector, cutoff: Vector, alive: int) -> float:
    """How far the survivors are below the cutoff, in all. Less of it means a smaller tree."""
    return float(total(floats(cutoff - where(mask_of(alive), bounds, cutoff))))


@inner_kernel
def place(times: Array, side: int, parent: tuple[Array, Array], child: tuple[Array, Array]) -> None:
    """Add one job to a side. Each node is that side's ends, and a sum that grows by idle time."""
    end = 0
    for step in range(len(times)):
        k = np.uint64(machine_at(side, step, len(times)))  # Unsigned: no check for wrap-around.
        free = widened(parent[0][k])
        start = max(end, free)
        end = start + widened(times[k])
        child[0][k], child[1][k] = end, parent[1][k] + start - free
