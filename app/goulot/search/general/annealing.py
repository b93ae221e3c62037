"""Simulated annealing on one order of the jobs, with moves of whole batches and pinned units.

A move is timed from the cached front before it, and only until it is clear that it fails.
"""

from typing import NamedTuple

import numpy as np

from goulot.jit import inner_kernel, lean_kernel
from goulot.line.arrays import FOREVER, Floats, Ints, Permutation, copy_range
from goulot.line.holding.passage import UNIT, passage_for
from goulot.line.model import Line
from goulot.line.operation import ANY_UNIT, FAMILY, FREE, copy_front
from goulot.line.placing import place_job, placing_front
from goulot.line.plan import Plan, units_in
from goulot.line.rules import MAKESPAN, Rules, charge
from goulot.moves.batches import below, changes_nothing, draw_exchange, exchange
from goulot.search.energy import Energy, allowed_rise, batching_machine, energy_for, share_of
from goulot.search.pins import draw_pin, pins_of
from goulot.vector.lanes import Array, record

_PIN_MOVES = 0.2
"""Their share of all moves, on a line with units."""
_PINNED_TOGETHER = 16
"""The most jobs of a batch that one move sends to a unit."""


class Chain(NamedTuple):
    state: Array
    energy: Energy
    sequence: Permutation
    trial: Permutation
    pins: Ints
    """[job, machine], like `units`."""
    units: Ints
    passage: Ints
    undo: Ints
    """[entry]: a job, a machine and its pin before the move in hand."""
    fronts: Ints
    """[position]: before the job there, like the next three."""
    shares: Floats
    spans: Ints
    costs: Floats
    front: Ints
    best: Permutation
    best_units: Ints


def chain_from(line: Line, plan: Plan) -> Chain:
    n, front, units = line.jobs, placing_front(line), units_in(line, plan)
    state = record(best=np.float64, changed_pins=np.int64, work=np.int64)
    state[0].best = np.inf
    return Chain(
        state=state,
        energy=energy_for(line),
        sequence=plan.sequence.copy(),
        trial=plan.sequence.copy(),
        pins=pins_of(line, plan),
        units=units.copy(),
        passage=passage_for(line.rules),
        undo=np.zeros((max(line.machines, _PINNED_TOGETHER), 3), np.int64),
        fronts=np.tile(front, (n + 1, 1, 1)),
        shares=np.zeros(n + 1),
        spans=np.zeros(n + 1, np.int64),
        costs=np.zeros(n + 1),
        front=front,
        best=plan.sequence.copy(),
        best_units=units.copy(),
    )


@lean_kernel
def anneal(times: Ints, rules: Rules, chain: Chain, heat: float, budget: int, seed: int) -> int:
    """Return the work, in vector steps."""
    np.random.seed(seed)
    state, has_units = chain.state[0], times.shape[1] > len(rules.transfers)
    state.work = 0
    if state.best == np.inf:
        _adopt(times, rules, chain, 0)
    while state.work < budget:
        state.changed_pins, state.work = 0, state.work + 20
        if len(rules.frozen) == len(times) or (has_units and np.random.random() < _PIN_MOVES):
            first, last = _change_pins(rules, chain)
        else:
            first, last = _change_order(rules, chain)
        rise = allowed_rise(heat * chain.energy.scale)
        if first < last and _is_within(times, rules, chain, first, last, rise):
            copy_range(chain.trial, chain.sequence, first, last)
            _adopt(times, rules, chain, first)
        else:
            copy_range(chain.sequence, chain.trial, first, last)
            for entry in range(state.changed_pins):
                chain.pins[chain.undo[entry, 0], chain.undo[entry, 1]] = chain.undo[entry, 2]
    return int(state.work)


@inner_kernel
def _change_order(rules: Rules, chain: Chain) -> tuple[int, int]:
    k = batching_machine(chain.energy)
    move = draw_exchange(chain.sequence, len(rules.frozen), rules.families, k)
    if changes_nothing(move):
        return 0, 0
    exchange(chain.sequence, chain.trial, move)
    job = chain.sequence[move.a if move.a < move.b else move.c]
    for k in range(len(rules.transfers)):  # Its pins were made for another place.
        if chain.pins[job, k] != ANY_UNIT and below(2):
            _pin(chain, job, k, ANY_UNIT)
    return move.a, move.d


@inner_kernel
def _change_pins(rules: Rules, chain: Chain) -> tuple[int, int]:
    """Of one job, or of the jobs of its family that follow it."""
    first, k = below(len(chain.sequence)), below(len(rules.transfers))
    leader, last = chain.sequence[first], first
    pin = draw_pin(rules, leader, k, chain.units[leader, k])
    if pin == chain.pins[leader, k]:
        return 0, 0
    for job in chain.sequence[first : first + (_PINNED_TOGETHER if below(2) else 1)]:
        if rules.families[job, k] != rules.families[leader, k]:
            break
        if pin == ANY_UNIT or rules.eligible[job, pin]:
            _pin(chain, job, k, pin)
        last += 1
    return first, last


@inner_kernel
def _pin(chain: Chain, job: int, k: int, unit: int) -> None:
    entry = chain.undo[chain.state[0].changed_pins]
    entry[0], entry[1], entry[2], chain.pins[job, k] = job, k, chain.pins[job, k], unit
    chain.state[0].changed_pins += 1


@inner_kernel
def _is_within(times: Ints, rules: Rules, chain: Chain, first: int, last: int, rise: float) -> bool:
    """Whether the trial, changed from `first` to `last`, has at most `rise` more energy."""
    n, front = len(times), chain.front
    copy_front(chain.fronts[first], front)
    shares, span = chain.shares[first], chain.spans[first]
    for i in range(first, n):
        job = chain.trial[i]
        end, changeovers = place_job(times, rules, job, front, chain.pins[job], chain.passage)
        if end == FOREVER:
            return False
        shares += share_of(chain.energy, rules, job, end, changeovers)
        span = max(span, end)
        chain.state[0].work += (2 + 4 * rules.holds) * times.shape[1]
        if i + 1 >= last:
            earlier, differs = _compare(front, chain.fronts[i + 1])
            if not earlier and shares - chain.shares[i + 1] > rise:
                return False
            if not differs and i + 1 < n:
                return True
    longer = span - chain.spans[n] if rules.objective == MAKESPAN else 0
    return bool(shares - chain.shares[n] + longer <= rise)


@inner_kernel
def _compare(front: Ints, other: Ints) -> tuple[bool, bool]:
    """Whether some unit may be ready earlier, and whether any differs at all."""
    earlier = differs = False
    for unit in range(front.shape[1]):
        other_family = front[FAMILY, unit] != other[FAMILY, unit]
        earlier |= other_family | (front[FREE, unit] < other[FREE, unit])
        differs |= other_family | (front[FREE, unit] != other[FREE, unit])
    return earlier, differs


@lean_kernel
def _adopt(times: Ints, rules: Rules, chain: Chain, first: int) -> None:
    """Time the sequence from this position on, and keep it if it is the best."""
    n, state = len(times), chain.state[0]
    for i in range(first, n):
        job, front = chain.sequence[i], chain.fronts[i + 1]
        copy_front(chain.fronts[i], front)
        end, changeovers = place_job(times, rules, job, front, chain.pins[job], chain.passage)
        copy_range(chain.passage[UNIT], chain.units[job], 0, len(rules.transfers))
        chain.shares[i + 1] = chain.shares[i] + share_of(chain.energy, rules, job, end, changeovers)
        chain.spans[i + 1] = max(chain.spans[i], end)
        chain.costs[i + 1] = charge(rules, chain.costs[i], job, end)
    state.work += (2 + 4 * rules.holds) * (n - first) * times.shape[1]
    if chain.costs[n] < state.best:
        state.best = chain.costs[n]
        copy_range(chain.sequence, chain.best, 0, n)
        for job in range(n):
            copy_range(chain.units[job], chain.best_units[job], 0, len(rules.transfers))
