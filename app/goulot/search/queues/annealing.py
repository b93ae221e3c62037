"""Simulated annealing on the order at each machine. A move applies to a range of machines."""

from typing import NamedTuple

import numpy as np

from goulot.jit import inner_kernel, lean_kernel
from goulot.line.arrays import Ints, copy_range
from goulot.line.model import Line
from goulot.line.operation import ANY_UNIT
from goulot.line.plan import Plan, orders_in, units_in
from goulot.line.rules import MAKESPAN, Rules, charge
from goulot.moves.batches import below, changes_nothing, draw_exchange
from goulot.search.energy import Energy, allowed_rise, batching_machine, energy_for, share_of
from goulot.search.pins import draw_pin
from goulot.search.queues.retiming import (
    END,
    PIN,
    POSITION,
    UNIT,
    Versions,
    move_job,
    retime,
    settle,
    touch,
    versions_of,
)
from goulot.vector.lanes import Array, record

_PIN_MOVES = 0.15
"""Their share of all moves, on a line with units."""


class Chain(NamedTuple):
    state: Array
    energy: Energy
    versions: Versions
    by_arrival: bool
    """Whether only the first machine's order is searched, and the others follow the arrivals."""
    best: Ints
    best_units: Ints


def chain_from(line: Line, plan: Plan, *, by_arrival: bool) -> Chain:
    state = record(energy=np.float64, best=np.float64)
    state[0] = (np.inf, np.inf)
    best = orders_in(line, plan), units_in(line, plan).copy()
    return Chain(state, energy_for(line), versions_of(line, plan), by_arrival, *best)


@lean_kernel
def anneal(times: Ints, rules: Rules, chain: Chain, heat: float, budget: int, seed: int) -> int:
    """Return the work, in vector steps."""
    np.random.seed(seed)
    state, versions, (n, units), work = chain.state[0], chain.versions, times.shape, 0
    machines = len(rules.transfers)
    while work < budget:
        work += 20
        if state.energy < np.inf:  # The first round only times the plan.
            pins = len(rules.frozen) == n or (units > machines and np.random.random() < _PIN_MOVES)
            if not (_change_pin(rules, chain) if pins else _change_orders(rules, chain)):
                continue
        extra_changeovers, timed = retime(times, rules, versions, chain.by_arrival)
        energy, cost = _judge(rules, chain)
        work += n // 2 + timed * (3 + 2 * units // machines)

        rise = energy - state.energy + chain.energy.per_changeover * extra_changeovers
        if rise > allowed_rise(heat * chain.energy.scale):
            settle(versions, versions.current, versions.trial)
            continue
        settle(versions, versions.trial, versions.current)
        state.energy = energy
        if cost < state.best:
            state.best = cost
            _keep(chain)
    return work


@inner_kernel
def _change_orders(rules: Rules, chain: Chain) -> bool:
    """Draw a move at one machine, and repeat it on a range of machines around that."""
    versions, machines = chain.versions, len(rules.transfers)
    k, first, last = 0, 0, 1
    if not chain.by_arrival:
        k = below(machines)
        first, last = (0, k, below(k + 1))[below(3)], (machines, k + 1)[below(2)]
    order, batching = versions.current.orders[k], batching_machine(chain.energy)
    move = draw_exchange(order, len(rules.frozen), rules.families, batching)
    if changes_nothing(move):
        return False
    for machine in range(first, last):
        for i in range(move.c, move.d):
            _put_beside(versions, machine, order[i], order[move.a], False)
        for i in range(move.b - 1, move.a - 1 if move.b < move.c else move.b, -1):
            _put_beside(versions, machine, order[i], order[move.c - 1], True)
    return True


@inner_kernel
def _put_beside(versions: Versions, k: int, job: int, other: int, behind: bool) -> None:
    operations = versions.trial.operations[k]
    origin, target = operations[job, POSITION], operations[other, POSITION] + behind
    move_job(versions, k, job, target - (origin < target))
    if operations[job, PIN] != ANY_UNIT and below(2):  # It was made for another place.
        operations[job, PIN] = ANY_UNIT


@inner_kernel
def _change_pin(rules: Rules, chain: Chain) -> bool:
    job, k = below(len(rules.releases)), below(len(rules.transfers))
    operation = chain.versions.trial.operations[k, job]
    pin = draw_pin(rules, job, k, operation[UNIT])
    if pin == operation[PIN]:
        return False
    operation[PIN] = pin
    touch(chain.versions, k, operation[POSITION])
    return True


@inner_kernel
def _judge(rules: Rules, chain: Chain) -> tuple[float, float]:
    """The trial's energy, apart from changeovers, and its objective."""
    last_operations, energy, cost = chain.versions.trial.operations[-1], 0.0, 0.0
    for job in range(len(last_operations)):
        end = last_operations[job, END]
        energy += share_of(chain.energy, rules, job, end, 0)
        cost = charge(rules, cost, job, end)
    return energy + cost * (rules.objective == MAKESPAN), cost


@inner_kernel
def _keep(chain: Chain) -> None:
    orders, operations, _ = chain.versions.current
    for k in range(len(orders)):
        copy_range(orders[k], chain.best[k], 0, orders.shape[1])
        for job in range(orders.shape[1]):
            chain.best_units[job, k] = operations[k, job, UNIT]
