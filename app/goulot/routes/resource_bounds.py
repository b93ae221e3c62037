"""What batches and resources mean for the least makespan."""

import numpy as np

from goulot.shop.arrays import FOREVER, Ints, ascending
from goulot.shop.couplings import PROCESSING, Supply, need_numbers, steps_of
from goulot.shop.model import Shop


def unit_time_taken(shop: Shop) -> Ints:
    """[choice]: its time. In a batch it is only the share of that which it has of the capacity."""
    times = shop.operations.times
    if not (shop.couplings and shop.runs_batches.any()):
        return times
    capacities, taken = shop.couplings.capacities[shop.machines_of_choices], times.copy()
    shared = capacities.nonzero()[0]
    sizes = shop.couplings.sizes[shop.owners[shared]].astype(object)
    taken[shared] = np.minimum(times[shared] * sizes // capacities[shared], times[shared])
    return taken


def resource_bound(shop: Shop, heads: Ints, tails: Ints) -> int:
    """No resource is done sooner than it can do the processing that no other can."""
    if not (couplings := shop.couplings) or not len(couplings.needs.amounts):
        return 0
    needs, taken = couplings.needs, unit_time_taken(shop)
    listed = need_numbers(needs, shop.owners, shop.machines_of_choices)
    choices, columns = (listed >= 0).nonzero()
    numbers = listed[choices, columns]
    is_fixed = (np.diff(needs.first_options) == 1) & (needs.phases & PROCESSING > 0)
    counts = is_fixed[numbers] & ~shop.operations.is_running[shop.owners[choices]]
    choices, columns, numbers = choices[counts], columns[counts], numbers[counts]
    # A batch has its machine's needs once, and those of each of its members.
    times = np.where(
        columns < needs.machine_columns, taken[choices], shop.operations.times[choices]
    )
    work = times.astype(object) * needs.amounts[numbers]
    resources = needs.options[needs.first_options[numbers]]
    bound, order = 0, ascending(resources)
    for own in np.split(order, np.diff(resources[order]).nonzero()[0] + 1) if len(order) else ():
        operations, least = _whatever_is_chosen(shop, choices[own], work[own])
        if least:
            end = _done(couplings.supply, resources[own[0]], int(heads[operations].min()), least)
            bound = max(bound, end + int(tails[operations].min()))
    return bound


def _whatever_is_chosen(shop: Shop, choices: Ints, work: Ints) -> tuple[Ints, int]:
    """From the work of some choices, in their order: the operations that have such work on each of
    their choices, and the least that this comes to."""
    distinct, firsts = np.unique(choices, return_index=True)
    operations, starts, counts = np.unique(
        shop.owners[distinct], return_index=True, return_counts=True
    )
    least = np.minimum.reduceat(np.add.reduceat(work, firsts), starts)
    is_certain = counts == np.diff(shop.operations.first_choices)[operations]
    return operations[is_certain], int(least[is_certain].sum())


def _done(supply: Supply, resource: int, since: int, work: int) -> int:
    """When there has been enough of it for this work. It is 0 if there never is."""
    times, counts = (each.tolist() for each in steps_of(supply, resource))
    for start, end, count in zip(times, [*times[1:], FOREVER], counts, strict=True):
        offered = max(end - max(start, since), 0) * count
        if offered >= work:
            return int(max(start, since) - (-work // count))
        work -= offered
    return 0
