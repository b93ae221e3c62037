"""A job's operations as visits to machines, and the one order that all routings follow."""

from collections.abc import Iterable, Mapping
from graphlib import CycleError, TopologicalSorter
from itertools import groupby, pairwise
from typing import NamedTuple

from goulot.files.reading.advice import choice, unreadable
from goulot.files.reading.applying.stages import Stages
from goulot.files.reading.context import Cell, Reading, some


class Operation(NamedTuple):
    step: float | None
    row: int
    centres: tuple[str, ...]
    """Its own, and then any alternatives."""
    time: float
    names: tuple[Cell, ...]
    """What tells it from the job's other operations, besides its step."""
    id: str
    family: str | None


class Visit(NamedTuple):
    row: int
    times: dict[str, float]
    """On each centre that can do it."""
    id: str
    family: str | None


def visits_of(
    job: str, operations: list[Operation], stages: Stages, reading: Reading
) -> dict[str, Visit]:
    """Consecutive operations on one machine are one visit."""
    visits: dict[str, Visit] = {}
    in_order = sorted(operations, key=lambda each: each.step or 0)
    for stage, group in groupby(in_order, lambda each: stages.of(each.centres[0])):
        first, *_ = run = _without_repeats(job, group, reading)
        if stage in visits:
            rows = f"rows {visits[stage].row} and {first.row}"
            raise unreadable(
                f"on a flow line a job visits each machine once, but {job:.80} visits "
                f"{stage:.80} in {rows}"
            )
        ids = "+".join(dict.fromkeys(each.id for each in run if each.id))
        visits[stage] = Visit(first.row, _times(job, run, reading), ids[:200], first.family)
    return visits


def _without_repeats(job: str, run: Iterable[Operation], reading: Reading) -> list[Operation]:
    """An export has an operation once for each of its components. A step that comes again with
    another time may be its setup, or belong to another version of the routing."""
    kept: list[Operation] = []
    seen, steps, settled = set(), set(), reading.options.repeated_rows
    for each in run:
        key, step = each._replace(row=0), (each.step, each.centres, each.names)
        is_named = each.step is not None or bool(each.id) or any(each.names[:1])
        repeats = key in seen or (each.step is not None and step in steps)
        if (repeats and settled == "once") or (key in seen and is_named and not settled):
            reading.note("Rows that repeat an operation, as for each component, count once.")
            continue
        if repeats and not settled and not any(d.option == "repeated_rows" for d in reading.doubts):
            cause = f"row {each.row} repeats an operation of {job:.80}, and its time was added"
            choices = choice("add them up", "add"), choice("count only the first", "once")
            reading.doubt(cause, "repeated_rows", *choices)
        seen.add(key)
        steps.add(step)
        kept.append(each)
    return kept


def _times(job: str, run: list[Operation], reading: Reading) -> dict[str, float]:
    """Rows of one step on different centres are alternatives. Anything else adds up."""
    steps: list[dict[str, float]] = []
    for before, each in zip([None, *run], run, strict=False):
        own = dict.fromkeys(each.centres, each.time)
        if before and before.step == each.step and steps[-1].keys().isdisjoint(own):
            steps[-1] |= own
        else:
            steps.append(own)
    if len(steps) > 1:
        reading.note("Consecutive operations on one machine were added up.")
    able = [centre for centre in steps[0] if all(centre in step for step in steps)]
    if not able:
        rows = some([each.row for each in run])
        raise unreadable(
            f"{job:.80} needs two units of one machine, one after the other, in rows {rows}"
        )
    return {centre: sum(step[centre] for step in steps) for centre in able}


def machine_order(routings: Mapping[str, Iterable[str]]) -> list[str]:
    """Machines that no routing relates may come in any order: no job visits both."""
    sorter = TopologicalSorter[str]()
    witnesses: dict[tuple[str, str], list[str]] = {}
    for job, machines in routings.items():
        for machine in machines:
            sorter.add(machine)
        for pair in pairwise(machines):
            witnesses.setdefault(pair, []).append(job)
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
