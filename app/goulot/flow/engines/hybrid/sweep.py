"""Sweeps through the whole plan, forward and backward in turn, and reorders windows on the way.

A sweep gives each job to the first free unit, machine by machine. The backward sweep does the same
on the mirrored line, and takes the jobs in the order in which they ended. So what one sweep leaves
as the time before each operation, the next one uses as the exact time after it. The cost of a
window then needs no retiming: a sweep tries over three orders for each operation.
"""

from typing import NamedTuple

import numpy as np

from goulot.compiling.jit import inner_kernel, lean_kernel
from goulot.compiling.references import by_reference
from goulot.compiling.vector.intrinsics import index
from goulot.compiling.vector.lanes import splat, store
from goulot.compiling.vector.memory import Array, record
from goulot.compiling.vector.random import next_bits
from goulot.flow.engines.hybrid.windows import (
    ARRIVAL,
    TAIL,
    TIME,
    WIDEST,
    Windows,
    choose_order,
    windows_for,
)
from goulot.flow.line.model import Line
from goulot.shop.arrays import Ints, copy_range

_NARROWEST = 4
"""A window at a single machine has this many jobs. With more units it must be wider, or else the
order within it would not matter."""

_LISTED = np.dtype([(name, np.int64) for name in ("job", "freed", "end", "arrival")])
"""A job in a machine's list, as the last sweep left it: when its unit was free, when it ended, and
when it arrived. All three are counted in that sweep's direction."""


@by_reference
class Sweeper(NamedTuple):
    state: Array
    times: Ints
    """[machine, job], like `lags`."""
    lags: Ints
    releases: Ints
    available: Ints
    """[machine, unit], rising."""
    counts: Ints
    """[machine], like the next two."""
    widths: Ints
    sizes: Ints
    """How many jobs visit it."""
    lists: Array
    """[machine, position]: a record each."""
    waiting: Array
    """[position]: the same for the machine in hand. Until a job is placed, `end` is its length."""
    origins: Ints
    """[1 + position]: where the job that this sweep puts there was waiting."""
    ready: Ints
    """[job]: when it arrives at the machine in hand."""
    slots: Ints
    """[unit]: when it is free, shifted left, and 1 + the position of its last job. They are rising,
    so the jobs come out of the first slot in the order in which they end."""
    ended: Ints
    """What came out of the first slot."""
    tails: Array
    """[position, unit]: how long the plan takes after each unit, once it has got this far."""
    windows: Windows
    orders: Ints
    """[machine, position]: of the last forward sweep, and of the best one."""
    best: Ints


def position_bits(line: Line) -> int:
    return line.jobs.bit_length()


def sweeper_for(line: Line, random: np.random.Generator) -> Sweeper:
    n, m, most = line.jobs, line.machines, int(line.counts.max())
    available = np.zeros((m, most), np.int64)
    for k in range(m):
        available[k, : line.counts[k]] = np.sort(line.rules.available[line.units_of(k)])
    state = record(backward=np.bool_, fresh=np.bool_, best=np.int64, shift=np.int64)
    state[0].shift = position_bits(line)
    return Sweeper(
        state=state,
        times=np.ascontiguousarray(line.shortest.T),
        lags=np.ascontiguousarray(line.lags.T),
        releases=line.rules.releases,
        available=available,
        counts=line.counts,
        widths=np.minimum(_NARROWEST + (line.counts - 1) // 2, WIDEST),
        sizes=line.rules.visits.sum(axis=0),
        lists=np.zeros((m, n), _LISTED),
        waiting=np.zeros(n, _LISTED),
        origins=np.zeros(n + 1, np.int64),
        ready=np.zeros(n, np.int64),
        slots=np.zeros(most, np.int64),
        ended=np.zeros(n + most, np.int64),
        tails=np.zeros((n + 1, most), np.float32),
        windows=windows_for(n, most, random),
        orders=np.zeros((m, n), np.int64),
        best=np.zeros((m, n), np.int64),
    )


def start_from(line: Line, sweeper: Sweeper, orders: Ints) -> None:
    """The jobs that skip a machine go to the end of its order, where no sweep looks."""
    skips = ~np.take_along_axis(line.rules.visits.T, orders, axis=1)
    orders = np.take_along_axis(orders, skips.argsort(axis=1, kind="stable"), axis=1)
    sweeper.lists["job"] = sweeper.orders[:] = orders
    state = sweeper.state[0]
    state.backward, state.fresh, state.best = False, True, np.iinfo(np.int64).max


@lean_kernel
def sweep(sweeper: Sweeper, sweeps: int, goal: int) -> None:
    """Keep the best forward sweep, and stop early at one that reaches the goal."""
    state, (m, n) = sweeper.state[0], sweeper.times.shape
    for _ in range(sweeps):
        for job in range(n):
            sweeper.ready[job] = 0 if state.backward else sweeper.releases[job]
        makespan = 0
        for step in range(m):
            k = m - 1 - step if state.backward else step
            makespan = max(makespan, _sweep_machine(sweeper, k))
        if not state.backward:
            sweeper.windows.state[0].makespan = makespan
            if makespan < state.best:
                state.best = makespan
                for k in range(m):
                    copy_range(sweeper.orders[k], sweeper.best[k], 0, n)
        state.backward, state.fresh = not state.backward, False
        if state.best <= goal:
            return


@inner_kernel
def _sweep_machine(sweeper: Sweeper, k: int) -> int:
    """Place the jobs of machine k window by window, each in its best order. Return the last end."""
    units = sweeper.counts[k]
    state, windows, slots = sweeper.state[0], sweeper.windows, sweeper.slots
    size, shift, widest, fresh = sweeper.sizes[k], state.shift, sweeper.widths[k], state.fresh
    _look_ahead(sweeper, k, units)
    for unit in range(units):
        slots[unit] = 0 if state.backward else sweeper.available[k, unit] << shift

    first, width = 0, 1 + next_bits(windows.random) % widest
    while first < size:
        width = min(width, size - first)
        chosen_set = lane = 0
        if width > 1 and not fresh:
            for unit in range(max(units, 3)):
                free = np.float32(slots[unit] >> shift) if unit < units else np.float32(np.inf)
                store(windows.free, unit, splat(windows.free, free))
            tails = sweeper.tails[index(first + width)]
            chosen_set, lane = choose_order(windows, first, width, units, tails)
        order = windows.orders[index(width), index(chosen_set)]
        for step in range(width):
            _place(sweeper, units, shift, first + order[index(step), index(lane)], first + step)
        first, width = first + width, widest
    return _turn_round(sweeper, k, units)


@inner_kernel
def _look_ahead(sweeper: Sweeper, k: int, units: int) -> None:
    """Fill in each job's figures, and the units' tails from each position on."""
    entries, size, tails = sweeper.lists[k], sweeper.sizes[k], sweeper.tails
    backward, figures, waiting = sweeper.state[0].backward, sweeper.windows.jobs, sweeper.waiting
    times, lags = sweeper.times[k], sweeper.lags[k]
    for unit in range(units):
        tails[size, unit] = sweeper.available[k, unit] if backward else 0
    for step in range(size):
        at = index(size - 1 - step)
        job, freed = index(entries[at]["job"]), np.float32(entries[at]["freed"])
        arrival = sweeper.ready[job] + (lags[job] if backward else 0)
        waiting[at]["job"], waiting[at]["arrival"], waiting[at]["end"] = job, arrival, times[job]
        figures[ARRIVAL, at], figures[TIME, at] = arrival, times[job]
        figures[TAIL, at] = entries[at]["arrival"]
        behind, here = tails[at + index(1)], tails[at]
        for unit in range(units - 1):  # The job's end replaces its unit's, and is the longest.
            here[unit] = behind[unit] if behind[unit] < freed else behind[unit + 1]
        here[units - 1] = entries[at]["end"]


@inner_kernel
def _place(sweeper: Sweeper, units: int, shift: int, origin: int, position: int) -> None:
    """Give the job that waits at `origin` to the first free unit."""
    slots, entry = sweeper.slots, sweeper.waiting[index(origin)]
    freed = slots[0] >> shift
    end = max(entry["arrival"], freed) + entry["end"]
    entry["freed"], entry["end"] = freed, end
    sweeper.origins[index(position + 1)], sweeper.ended[index(position)] = origin, slots[0]
    key = end << shift | position + 1
    for unit in range(1, units):
        slots[unit - 1], key = min(key, slots[unit]), max(key, slots[unit])
    slots[units - 1] = key


@inner_kernel
def _turn_round(sweeper: Sweeper, k: int, units: int) -> int:
    """List the jobs for the next sweep, the last to end first. Return that end."""
    entries, size, state = sweeper.lists[k], sweeper.sizes[k], sweeper.state[0]
    waiting, origins, lags, forward = (
        sweeper.waiting,
        sweeper.origins,
        sweeper.lags[k],
        not state.backward,
    )
    for unit in range(units):
        sweeper.ended[size + unit] = sweeper.slots[unit]
    at, mask = size, (1 << state.shift) - 1
    for key in sweeper.ended[: size + units]:
        if key & mask:
            at -= 1
            entry = waiting[index(origins[index(key & mask)])]
            job, end, entries[index(at)] = entry["job"], entry["end"], entry
            sweeper.ready[index(job)] = end + (lags[index(job)] if forward else 0)
    for position in range(size if forward else 0):
        sweeper.orders[k, position] = waiting[index(origins[index(position + 1)])]["job"]
    return int(entries[0]["end"]) if size else 0
