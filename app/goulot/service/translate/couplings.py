"""Translates needs, batches, tanks and transfer batches."""

from collections.abc import Iterator, Sequence
from decimal import Decimal

import numpy as np

from goulot.schemas.network import Network
from goulot.schemas.progress import unit_of
from goulot.schemas.resources import Need, options_of, who_meets
from goulot.service.translate.real_problem import RealProblem
from goulot.shop.arrays import FOREVER, Ints, offsets_of
from goulot.shop.couplings import (
    BOTH,
    CHANGEOVER,
    NO_RESOURCE,
    PROCESSING,
    WHOLE,
    Couplings,
    Needs,
    batch_lists_of,
)
from goulot.shop.model import Shop
from goulot.shop.progress import NOWHERE
from goulot.shop.timing.timetable import NOBODY

_PHASES = {None: PROCESSING, "processing": PROCESSING, "changeover": CHANGEOVER, "both": BOTH}


class CouplingsOf:
    def __init__(self, network: Network, real: RealProblem, shop: Shop, left: list[int]) -> None:
        """`left` has each of the shop's operations by its number in the network."""
        self._network, self._real, self._shop, self._left = network, real, shop, left
        self._operations = [network.operations[number] for number in left]
        self._resources = {each.id: number for number, each in enumerate(real.resources)}
        self._units = {unit.id: number for number, unit in enumerate(real.units)}
        self._busy = set(
            shop.operations.units[shop.operations.first_choices[shop.running]].tolist()
        )
        self.warnings: list[str] = []

    def couplings(self) -> Couplings:
        network, machines, families = self._network, self._network.machines, dict[str | None, int]()
        finals = {number for job in network.final_operations for number in job}
        parts = [
            1 if number in finals else each.transfer_batches or 1
            for number, each in zip(self._left, self._operations, strict=True)
        ]
        shop, stated = self._shop, map(network.stated_family, self._left)
        numbers = np.array([families.setdefault(name, len(families)) for name in stated])
        capacities = in_parts([machine.capacity or 0 for machine in machines])
        runs_batches = (capacities > 0)[shop.machines_of_choices]
        tanks, waits_in = self._where_done_work_is()
        in_tanks = [[NOBODY] * len(own) for own in tanks]
        for operation, before, unit in self._emptying_running_tanks():
            tanks[operation].append(unit)
            in_tanks[operation].append(before)
        return Couplings(
            supply=self._real.supply,
            needs=self._needs(),
            capacities=capacities,
            is_tank=np.array([bool(machine.tank) for machine in machines]),
            sizes=in_parts([each.size or 1 for each in self._operations]),
            batch_families=numbers,
            batch_lists=batch_lists_of(numbers[shop.owners], shop.operations.units, runs_batches),
            transfer_batches=np.array(parts),
            lot_times=self._lot_times(),
            waits_in=waits_in,
            first_tanks=offsets_of(np.array(list(map(len, tanks)))),
            tanks=np.array([unit for own in tanks for unit in own], np.int64),
            in_tanks=np.array([before for own in in_tanks for before in own], np.int64),
        )

    def _needs(self) -> Needs:
        machines, size = self._network.machines, len(self._operations)
        lists = [each.needs or [] for each in machines] + [
            each.needs or [] for each in self._operations
        ]
        counts, needs = np.array(list(map(len, lists))), [need for own in lists for need in own]
        firsts, options = offsets_of(counts), list(map(options_of, needs))
        columns = int(counts[: len(machines)].max())
        staff = np.full((size, columns + counts[len(machines) :].max()), NO_RESOURCE)
        for operation in self._shop.running.tolist():
            machine = machines[self._shop.first_machines[operation]]
            own = self._operations[operation].needs or []
            names = self._operations[operation].resources
            fill_staff(
                staff[operation], columns, machine.needs or [], own, names or [], self._resources
            )
        return Needs(
            first_of_machines=firsts[: len(machines) + 1],
            first_of_operations=firsts[len(machines) :],
            machine_columns=columns,
            amounts=in_parts([need.amount or 1 for need in needs]),
            phases=np.array([_PHASES[need.during] for need in needs], np.int64),
            first_options=offsets_of(np.array(list(map(len, options)), np.int64)),
            options=np.array([self._resources[name] for own in options for name in own], np.int64),
            known_staff=staff,
        )

    def _lot_times(self) -> Ints:
        shop, times = self._shop, np.zeros(len(self._left))
        for operation in shop.running.tolist():
            unit = self._real.units[shop.operations.units[shop.operations.first_choices[operation]]]
            times[operation] = whole_time(self._network, self._left[operation], unit.id)
        return self._real.scale.ticks(times).clip(max=self._real.scale.most_ticks)

    def _where_done_work_is(self) -> tuple[list[list[int]], Ints]:
        """[operation]: the tanks that it has to empty, and the buffer that its job waits in."""
        network = self._network
        plant = self._shop.plant
        waits_in = np.full(len(self._left), NOWHERE)
        tanks: list[list[int]] = [[] for _ in self._left]
        in_tanks: dict[int, list[int]] = {}
        for operation, number in enumerate(self._left if network.done else ()):
            for before in (each for each in network.predecessors[number] if each in network.done):
                done, machine = network.operations[before], self._machine_of(before)
                if network.machines[machine].tank:
                    if done.leaves is None and not done.leaves_at:
                        in_tanks.setdefault(before, []).append(operation)
                elif plant.buffers[machine] < FOREVER and not network.operations[number].status:
                    waits_in[operation] = machine
        named = {number: unit_of(network.operations[number], network.units) for number in in_tanks}
        self._busy |= {self._units[name] for name in named.values() if name}
        for number, operations in in_tanks.items():
            unit = self._units[name] if (name := named[number]) else self._a_free_tank(number)
            for operation in operations:
                tanks[operation].append(unit)
        return tanks, waits_in

    def _emptying_running_tanks(self) -> Iterator[tuple[int, int, int]]:
        """Each running operation that draws from a tank in which another is still running, with
        that one and its unit. Only with transfer batches does the shop have a link for this."""
        network, shop = self._network, self._shop
        running = {self._left[operation]: operation for operation in shop.running.tolist()}
        for number, operation in running.items():
            for before in network.predecessors[number]:
                if before in running and not network.is_fed_in_parts(before, number):
                    choice = shop.operations.first_choices[running[before]]
                    if network.machines[shop.machines_of_choices[choice]].tank:
                        yield operation, running[before], int(shop.operations.units[choice])

    def _machine_of(self, done: int) -> int:
        operation, network = self._network.operations[done], self._network
        unit = unit_of(operation, network.units) or network.units[operation.machine][0]
        return self._real.units[self._units[unit]].machine

    def _a_free_tank(self, done: int) -> int:
        eligible = self._network.operations[done].eligible_units
        units = self._shop.units_of(self._machine_of(done))
        unit = min(
            units, key=lambda u: (u in self._busy, self._real.units[u].id not in (eligible or ()))
        )
        self._busy.add(unit)
        self.warnings.append(
            f"{self._network.name(done)} is done and still in its tank, but names no unit; "
            f"it was taken to be in {self._real.units[unit].id}"
        )
        return unit


def in_parts(numbers: Sequence[float]) -> Ints:
    """They are rounded down, so that three thirds fit into one. A double's noise is not."""
    parts = {number: int(Decimal(f"{number:.15g}") * WHOLE) for number in set(numbers)}
    return np.array([parts[number] for number in numbers], np.int64)


def fill_staff(
    row: Ints,
    columns: int,
    of_machine: list[Need],
    own: list[Need],
    names: list[str],
    numbers: dict[str, int],
) -> None:
    """Put the resources with these names into an operation's row of a staff."""
    places = [*range(len(of_machine)), *range(columns, columns + len(own))]
    for place, name in zip(places, who_meets([*of_machine, *own], names), strict=True):
        row[place] = numbers[name] if name else NO_RESOURCE


def whole_time(network: Network, number: int, unit: str | None) -> float:
    """What a begun operation takes on its unit from its start to its end. If the unit is not
    known, it is the least that it can have taken."""
    times = whole_times(network, number)
    return times[unit] if unit else min(times.values())


def whole_times(network: Network, number: int) -> dict[str, float]:
    """The same on each unit of its machine and of its alternatives, eligible or not."""
    operation, found = network.operations[number], dict[str, float]()
    special = {each.unit: each.time for each in operation.unit_times or ()}
    times = {each.machine: each.time for each in operation.alternatives or ()}
    for name, time in (times | {operation.machine: network.times[number]}).items():
        factors = {each.id: each.time_factor for each in network.machines_by_id[name].units or ()}
        for each in network.units[name]:
            found[each] = special.get(each, time * (factors.get(each) or 1))
    return found
