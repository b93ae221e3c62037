"""An annealer leaves the choice of unit to `place`, except for the operations that it pins."""

import numpy as np

from goulot.compiling.jit import inner_kernel, kernel
from goulot.compiling.vector.memory import Array
from goulot.compiling.vector.random import below
from goulot.flow.line.model import Line
from goulot.flow.line.plan import LinePlan, orders_in, units_in
from goulot.flow.line.rules import Rules
from goulot.flow.line.timing.passage import Passage, passage_for
from goulot.flow.line.timing.placing import place_job, placing_front
from goulot.flow.line.timing.steps import ANY_UNIT, copy_front, copy_units, place
from goulot.shop.arrays import Ints, copy_range
from goulot.shop.timing.operation import first_front

_PIN_COST = 5.0
"""A new pin must gain this many temperatures. Most pins change nothing when they are made, and so
would pile up. But each keeps its operation from following later changes, which spoils those."""


def pins_of(line: Line, plan: LinePlan) -> Ints:
    """[job, machine]: the pins that give this plan. They are only where the usual choice differs,
    but under holds a job is pinned on all of its machines or on none."""
    pins = units_in(line, plan).copy()
    if line.units == line.machines:
        return np.full_like(pins, ANY_UNIT)
    if line.rules.holds:
        _unpin_jobs(
            line.times,
            line.rules,
            placing_front(line),
            passage_for(line.rules),
            plan.sequence,
            pins,
        )
        return pins
    _unpin(line.times, line.rules, first_front(line.rules), orders_in(line, plan), pins)
    return pins


@inner_kernel
def draw_pin(random: Array, rules: Rules, job: int, k: int, unit_now: int) -> int:
    """Another unit that can do the operation, or else no pin."""
    first = rules.first_units[k]
    unit = first + below(random, rules.first_units[k + 1] - first)
    return int(unit) if unit != unit_now and rules.eligible[job, unit] else ANY_UNIT


@inner_kernel
def cost_of_pin(old: int, new: int) -> float:
    """What a change of pin must gain, in temperatures."""
    return _PIN_COST * (int(old == ANY_UNIT) - int(new == ANY_UNIT))


@kernel
def _unpin_jobs(
    times: Ints, rules: Rules, front: Ints, passage: Passage, sequence: Ints, pins: Ints
) -> None:
    before, no_pins = front.copy(), np.full(pins.shape[1], ANY_UNIT)
    for job in sequence:
        copy_front(front, before)
        place_job(times, rules, job, front, no_pins, passage)
        is_same = True
        for k in range(len(no_pins)):
            is_same &= passage.units[k] == pins[job, k] or not rules.visits[job, k]
        if is_same:
            copy_range(no_pins, pins[job], 0, len(no_pins))
        else:
            copy_front(before, front)
            place_job(times, rules, job, front, pins[job], passage)


@kernel
def _unpin(times: Ints, rules: Rules, front: Ints, orders: Ints, pins: Ints) -> None:
    arrivals, before = rules.releases.copy(), np.empty_like(front)
    for k in range(len(orders)):
        for job in orders[k]:
            pin, pins[job, k] = pins[job, k], ANY_UNIT
            if not rules.visits[job, k]:
                continue
            copy_units(front, before, rules.first_units[k], rules.first_units[k + 1])
            unit, _, end = place(times, rules, front, job, k, arrivals[job], ANY_UNIT)
            if unit != pin:
                copy_units(before, front, unit, unit + 1)
                pins[job, k], _, end = place(times, rules, front, job, k, arrivals[job], pin)
            arrivals[job] = end + rules.transfers[k]
