"""Simulated annealing on the order at each machine. A move applies to a range of machines."""

from typing import NamedTuple

import numpy as np

from goulot.compiling.jit import inner_kernel, lean_kernel
from goulot.compiling.references import by_reference
from goulot.compiling.vector.memory import Array, record
from goulot.compiling.vector.random import below, chance, seeded
from goulot.flow.annealing.chain import BEST, CURRENT, TRIAL
from goulot.flow.annealing.drawing import Drawer, draw_one, drawer_for, find_batches
from goulot.flow.annealing.energy import Energy, allowed_rise, energy_of
from goulot.flow.annealing.moves import changes_nothing
from goulot.flow.annealing.pins import draw_pin
from goulot.flow.annealing.surrogate import surrogate_of
from goulot.flow.engines.queues.retiming import (
    Versions,
    move_job,
    retime,
    settle,
    touch,
    versions_of,
)
from goulot.flow.line.model import Line
from goulot.flow.line.plan import LinePlan, orders_in, units_in
from goulot.flow.line.rules import Rules
from goulot.flow.line.timing.steps import ANY_UNIT
from goulot.flow.line.totals import TOTALS, add_job, is_better, moved_jobs
from goulot.shop.arrays import Floats, Ints, copy_range
from goulot.shop.model import CHANGEOVER_TIME, MAKESPAN, MOVED_JOBS

_PIN_MOVES = 0.15
"""On a line with units, this share of the moves pins an operation to a unit, or frees it."""


@by_reference
class Chain(NamedTuple):
    """A plan that is being annealed, and the best one that it has met."""

    state: Array
    random: Array
    energy: Energy
    drawer: Drawer
    versions: Versions
    by_arrival: bool
    """Whether only the first machine's order is searched, and the others follow the arrivals."""
    totals: Floats
    """[current or trial or best]"""
    best: Ints
    best_units: Ints
    runs: Ints
    """Scratch space for counting moved jobs."""


def chain_from(
    line: Line, plan: LinePlan, energy: Energy, random: np.random.Generator, *, by_arrival: bool
) -> Chain:
    totals = np.zeros((3, TOTALS))
    totals[BEST] = np.inf
    return Chain(
        state=record(is_timed=np.bool_),
        random=seeded(random),
        energy=energy,
        drawer=drawer_for(surrogate_of(line, plan.sequence).families),
        versions=versions_of(line, plan),
        by_arrival=by_arrival,
        totals=totals,
        best=orders_in(line, plan),
        best_units=units_in(line, plan).copy(),
        runs=np.zeros(line.jobs, np.int64),
    )


@lean_kernel
def anneal(times: Ints, rules: Rules, chain: Chain, heat: float, budget: int) -> int:
    """Return the work, in vector steps."""
    state, versions, (n, units), work = chain.state[0], chain.versions, times.shape, 0
    machines, energy, totals = len(rules.transfers), chain.energy, chain.totals
    while work < budget:
        work += 20
        if state.is_timed:  # The first round only times the plan.
            pins = len(rules.frozen) == n or (
                units > machines and chance(chain.random) < _PIN_MOVES
            )
            if not (_change_pin(rules, chain) if pins else _change_orders(rules, chain)):
                continue
        extra_changeovers, timed = retime(times, rules, versions, chain.by_arrival)
        _judge(rules, chain, extra_changeovers)
        work += n + timed * (3 + 2 * units // machines) + energy.counts_moves * times.size

        rise = energy_of(energy, totals[TRIAL], heat) - energy_of(energy, totals[CURRENT], heat)
        if totals[TRIAL, MAKESPAN] > rules.horizon:
            rise = np.inf
        if state.is_timed and rise > allowed_rise(chain.random, heat * energy.scale):
            settle(versions, versions.current, versions.trial)
            continue
        settle(versions, versions.trial, versions.current)
        copy_range(totals[TRIAL], totals[CURRENT], 0, TOTALS)
        state.is_timed = True
        if is_better(rules, totals[CURRENT], totals[BEST]):
            _keep(chain)
    return work


@inner_kernel
def _change_orders(rules: Rules, chain: Chain) -> bool:
    """Draw a move at one machine, and repeat it on a range of machines around that."""
    versions, machines = chain.versions, len(rules.transfers)
    k, first, last = 0, 0, 1
    if not chain.by_arrival:
        k = below(chain.random, machines)
        first, last = (
            (0, k, below(chain.random, k + 1))[below(chain.random, 3)],
            (machines, k + 1)[below(chain.random, 2)],
        )
    order = versions.current.orders[k]
    find_batches(chain.drawer, order, len(rules.frozen))
    a, b, c, d = move = draw_one(chain.drawer, chain.random, len(rules.frozen))
    if changes_nothing(move):
        return False
    # Of two pieces that are neighbours, only the shorter one has to move.
    second_moves, first_moves = b < c or d - c <= b - a, b < c or d - c > b - a
    for machine in range(first, last):
        for i in range(c, d if second_moves else c):
            _put_beside(chain, machine, order[i], order[a], False)
        for i in range(b - 1, a - 1 if first_moves else b, -1):
            _put_beside(chain, machine, order[i], order[c - 1 if second_moves else d - 1], True)
    return True


@inner_kernel
def _put_beside(chain: Chain, k: int, job: int, other: int, behind: bool) -> None:
    """Move a job in the order of machine k, to just before or just behind another."""
    versions = chain.versions
    operations = versions.trial.operations[k]
    origin, target = operations[job]["position"], operations[other]["position"] + behind
    move_job(versions, k, job, target - (origin < target))
    # A pin was made for the job's old place, and so is dropped half of the time.
    if operations[job]["pin"] != ANY_UNIT and below(chain.random, 2):
        operations[job]["pin"] = ANY_UNIT


@inner_kernel
def _change_pin(rules: Rules, chain: Chain) -> bool:
    job, k = below(chain.random, len(rules.releases)), below(chain.random, len(rules.transfers))
    operation = chain.versions.trial.operations[k, job]
    pin = draw_pin(chain.random, rules, job, k, operation["unit"])
    if pin == operation["pin"]:
        return False
    operation["pin"] = pin
    touch(chain.versions, k, operation["position"])
    return True


@inner_kernel
def _judge(rules: Rules, chain: Chain, extra_changeovers: int) -> None:
    """Work out the trial's totals on all goals, from the ends of its jobs."""
    orders, operations = chain.versions.trial.orders, chain.versions.trial.operations
    totals = chain.totals[TRIAL]
    totals[:] = 0
    totals[CHANGEOVER_TIME] = chain.totals[CURRENT, CHANGEOVER_TIME] + extra_changeovers
    for job in range(orders.shape[1]):
        add_job(rules, totals, totals, job, operations[-1, job]["end"], 0)
    if chain.energy.counts_moves:
        totals[MOVED_JOBS] = moved_jobs(rules, orders, operations["unit"].T, chain.runs)


@inner_kernel
def _keep(chain: Chain) -> None:
    copy_range(chain.totals[CURRENT], chain.totals[BEST], 0, TOTALS)
    orders, operations = chain.versions.current.orders, chain.versions.current.operations
    for k in range(len(orders)):
        copy_range(orders[k], chain.best[k], 0, orders.shape[1])
        for job in range(orders.shape[1]):
            chain.best_units[job, k] = operations[k, job]["unit"]
