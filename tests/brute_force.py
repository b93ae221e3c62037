"""The optimum of a small real line, by trying every plan on the simulator."""

from functools import partial
from itertools import chain, permutations, product
from operator import le

from tests.simulator import units_of


def optimum(simulator, objective):
    frozen = simulator.problem.get("frozen", [])
    if simulator.overtaking:
        return _best_of(simulator, objective, partial(_any_queues, simulator, frozen))
    orders = permutations(name for name in simulator.jobs if name not in frozen)
    return min(
        _best_of(simulator, objective, partial(_queues_in_order, simulator, [*frozen, *order]))
        for order in orders
    )


def every_plan(simulator):
    """For lines that hold jobs, where a plan can only be timed as a whole."""
    frozen = simulator.frozen
    if simulator.overtaking:
        yield from _plans(simulator, partial(_any_queues, simulator, frozen))
        return
    for order in permutations(name for name in simulator.left if name not in frozen):
        yield from plans_in_order(simulator, [*frozen, *order])


def plans_in_order(simulator, order):
    return _plans(simulator, partial(_queues_in_order, simulator, order))


def _plans(simulator, queues_at):
    for parts in product(*map(queues_at, simulator.machines)):
        yield {unit: list(queue) for part in parts for unit, queue in part.items()}


def _best_of(simulator, objective, queues_at):
    """Machine by machine. A later arrival never helps, so such states are dropped."""
    names = list(simulator.jobs)
    releases = tuple(simulator.release(job) for job in simulator.jobs.values())
    states = [(releases, releases)]
    for machine in simulator.machines:
        following = set()
        for (arrivals, ends), queues in product(states, list(queues_at(machine))):
            arrivals, ends = (dict(zip(names, each, strict=True)) for each in (arrivals, ends))
            for unit, queue in queues.items():
                for name, *_, end in simulator.run_unit(unit, queue, arrivals):
                    ends[name], arrivals[name] = end, end + machine.get("transfer_time", 0)
            following.add((tuple(arrivals.values()), tuple(ends.values())))
        states = []
        for state in sorted(following):
            if not any(all(map(le, chain(*kept), chain(*state))) for kept in states):
                states.append(state)
    values = (simulator.values_of_ends(dict(zip(names, ends, strict=True))) for _, ends in states)
    return min(each[objective] for each in values)


def _queues_in_order(simulator, order, machine):
    visitors = [name for name in order if name in simulator.visitors(machine)]
    for units in product(*(simulator.eligible(name, machine) for name in visitors)):
        chosen = dict(zip(visitors, units, strict=True))
        yield {unit: tuple(n for n in visitors if chosen[n] == unit) for unit in units_of(machine)}


def _any_queues(simulator, frozen, machine):
    orders = permutations(name for name in simulator.visitors(machine) if name not in frozen)
    distinct = {
        tuple(queues.items())
        for order in orders
        for queues in _queues_in_order(simulator, [*frozen, *order], machine)
    }
    return map(dict, sorted(distinct))
