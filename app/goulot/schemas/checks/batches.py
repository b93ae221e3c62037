"""What must hold for the batches of a caller's plan."""

from collections.abc import Iterable, Iterator

from goulot.errors import Fault
from goulot.schemas.network import Network
from goulot.schemas.placements import Placement
from goulot.schemas.wording import plain_number

_ROUNDING = 1e-9
"""Sizes count to nine decimal places."""


def batch_faults(network: Network, placements: Iterable[Placement], field: str) -> Iterator[Fault]:
    batches: dict[tuple[str, int | None, int], list[Placement]] = {}
    machines = (each.id for each in network.machines if each.capacity is not None)
    batching = {unit for machine in machines for unit in network.units[machine]}
    for each in placements:
        is_alone = each.record.batch is None
        if not is_alone or each.unit in batching:
            key = each.unit, each.record.batch, each.operation * is_alone
            batches.setdefault(key, []).append(each)
    for (unit, _, _), members in batches.items():
        if cause := why_no_batch(network, unit, [each.operation for each in members]):
            yield Fault(members[-1].where, f"{field} has {cause}")


def why_no_batch(network: Network, unit: str, members: list[int]) -> str | None:
    """It completes the sentence "The plan has …"."""
    machine, first = network.machines_by_id[network.machines_of_units[unit]], members[0]
    if machine.capacity is None:
        if len(members) == 1:
            return None
        both = f"{network.name(first)} and {network.name(members[1])}"
        return f"{both} in one batch, but machine {machine.id} has no capacity"
    for other in members[1:]:
        if network.stated_family(other) != network.stated_family(first):
            both = f"{network.name(first)} and {network.name(other)}"
            return f"{both} in one batch, but they are of different families"
    size = sum(network.operations[each].size or 1 for each in members)
    if size > machine.capacity + _ROUNDING * len(members):
        return (
            f"{network.name(members[-1])} in a batch of size {plain_number(size)}, but the "
            f"capacity of machine {machine.id} is {plain_number(machine.capacity)}"
        )
    return None
