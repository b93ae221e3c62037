"""What an answer says of each operation under couplings: its resources, its batch and its turn."""

from collections.abc import Mapping, Sequence

import numpy as np

from goulot.schemas.problem import Operation
from goulot.schemas.resources import Need, in_listed_order, who_meets
from goulot.service.translate.real_problem import RealProblem
from goulot.shop.arrays import Ints, ranks_in
from goulot.shop.couplings import CHANGEOVER, NO_RESOURCE, need_numbers
from goulot.shop.model import Shop
from goulot.shop.timing.timetable import Timetable


class Labels:
    """Each method gives a value for each of some operations. It is None where there is none."""

    def __init__(
        self,
        shop: Shop,
        real: RealProblem | None,
        details: Mapping[int, Operation],
        table: Timetable,
    ) -> None:
        """`details` are the request's operations, by their numbers in the shop."""
        self._shop, self._real, self._details, self._table = shop, real, details, table
        self._ids = [each.id for each in real.resources] if real else []

    def dispatch_order(self, operations: Ints) -> Sequence[int | None]:
        if not self._shop.couplings:
            return [None] * len(operations)
        return list((ranks_in(self._table.order)[operations] + 1).tolist())

    def batches(self, operations: Ints) -> Sequence[int | None]:
        """They are numbered from 1, in the order of their starts."""
        table = self._table
        if not self._shop.runs_batches.any():
            return [None] * len(operations)
        leaders = np.unique(table.leaders[self._shop.runs_batches[table.machines]])
        numbers = np.zeros_like(table.order)
        numbers[leaders] = (
            ranks_in(np.lexsort((ranks_in(table.order)[leaders], table.starts[leaders]))) + 1
        )
        return [number or None for number in numbers[table.leaders[operations]].tolist()]

    def at_work(self, operations: Ints, phases: Ints) -> Sequence[list[str] | None]:
        """The resources that work in one phase of each. A batch has one changeover for all."""
        if not self._shop.couplings:
            return [None] * len(operations)
        rows, leaders = self._staff_in(operations, phases), self._table.leaders
        members = np.flatnonzero(leaders != np.arange(len(leaders)))
        of_members: dict[int, list[int]] = {}
        for leader, row in zip(
            leaders[members].tolist(),
            self._staff_in(members, 0 * members + CHANGEOVER),
            strict=True,
        ):
            of_members.setdefault(leader, []).extend(row)
        for place in np.flatnonzero(phases == CHANGEOVER).tolist():
            rows[place] += of_members.get(int(operations[place]), [])
        return [list(dict.fromkeys(self._names(row))) or None for row in rows]

    def _staff_in(self, operations: Ints, phases: Ints) -> list[list[int]]:
        assert self._shop.couplings, "only couplings have a staff"
        needs, table = self._shop.couplings.needs, self._table
        listed = need_numbers(needs, operations, table.machines[operations])
        applies = np.append(needs.phases, 0)[listed] & phases[:, None] > 0
        return list(np.where(applies, table.bookings.staff[operations], NO_RESOURCE).tolist())

    def resources(self, operations: Ints) -> Sequence[list[str] | None]:
        """As a record lists them. One is named twice only if that tells which need it meets."""
        if not (self._shop.couplings and self._real):
            return [None] * len(operations)
        table, columns, found = self._table, self._shop.couplings.needs.machine_columns, []
        rows = table.bookings.staff[operations].tolist()
        machines = table.machines[operations].tolist()
        for operation, machine, row in zip(operations.tolist(), machines, rows, strict=True):
            if len(names := self._names(row)) > 1:
                of_machine = self._real.machines[machine].needs or []
                own = self._details[operation].needs or []
                names = self._in_order([*of_machine, *own], row[: len(of_machine)] + row[columns:])
            found.append(names or None)
        return found

    def _in_order(self, needs: list[Need], staff: list[int]) -> list[str]:
        places = [place for place in in_listed_order(needs) if staff[place] != NO_RESOURCE]
        names = self._names([staff[place] for place in places])
        if len(distinct := list(dict.fromkeys(names))) == len(names):
            return names
        meant = who_meets(needs, distinct)
        return distinct if [meant[place] for place in places] == names else names

    def _names(self, staff: list[int]) -> list[str]:
        return [self._ids[each] for each in staff if each != NO_RESOURCE]
