"""The one order of machines that every job's routing follows."""

from graphlib import CycleError, TopologicalSorter
from itertools import pairwise
from typing import NamedTuple

from goulot.files.reading.context import some, unreadable


class Operation(NamedTuple):
    step: float
    row: int
    machine: str
    time: float


def machine_order(routings: dict[str, list[Operation]]) -> list[str]:
    """Machines that no routing relates may come in any order: no job visits both."""
    sorter = TopologicalSorter[str]()
    witnesses: dict[tuple[str, str], list[str]] = {}
    revisits = []
    for job, operations in routings.items():
        rows: dict[str, int] = {}
        for operation in sorted(operations):
            sorter.add(operation.machine)
            if (first := rows.setdefault(operation.machine, operation.row)) != operation.row:
                revisits.append(
                    f"{job} visits {operation.machine} in rows {first} and {operation.row}"
                )
        for pair in pairwise(rows):
            witnesses.setdefault(pair, []).append(job)
    if revisits:
        raise unreadable(f"on a flow line a job visits each machine once, but {some(revisits)}")

    for before, after in witnesses:
        sorter.add(after, before)
    try:
        return list(sorter.static_order())
    except CycleError as error:
        steps = [
            f"{before} comes before {after} in {some(witnesses[before, after], 5)}"
            for before, after in pairwise(error.args[1][:10])
        ]
        message = "the routings conflict, and a flow line has one order of machines"
        raise unreadable(f"{message}: {'; '.join(steps)}") from None
