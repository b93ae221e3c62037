"""Routes that all follow one order of machines, as a flow line."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from graphlib import CycleError, TopologicalSorter
from itertools import groupby, pairwise

from goulot.files.reading.applying.stages import Stages
from goulot.files.reading.applying.steps import Order, Step
from goulot.files.reading.context import Json, Reading

Visits = dict[str, Step]
"""A job's work on each machine, in the order of its route."""


def as_flow_line(orders: Sequence[Order], stages: Stages, reading: Reading) -> list[str] | None:
    """Gives the jobs their `processing_times`, and returns the machines in their order. If the
    routes are no flow line, it returns None and changes nothing."""
    routes = []
    for order in orders:
        if "after_jobs" in order.job or (visits := _visits(order.steps, stages)) is None:
            return None
        routes.append(visits)
    machines = _machine_order(dict.fromkeys(map(tuple, routes)))
    if machines is None or len(machines) * len(orders) > reading.max_operations:
        return None
    for order, visits in zip(orders, routes, strict=True):
        order.job |= _on_the_line(visits, order.job.get("family"), machines, stages)
        if len(visits) < len(order.steps):
            reading.note("Consecutive operations on one machine were added up.")
    return machines


def _visits(steps: list[Step], stages: Stages) -> Visits | None:
    """Consecutive operations on one machine are one visit."""
    for step in steps:
        is_on_several = len(step.times) > 1 and len(set(map(stages.of, step.times))) > 1
        if step.details or step.is_beside or is_on_several:
            return None
    visits = {stages.of(step.centre): step for step in steps}
    if len(visits) == len(steps):
        return visits
    visits = {}
    for stage, group in groupby(steps, lambda step: stages.of(step.centre)):
        first, *_ = run = list(group)
        able = [centre for centre in first.times if all(centre in step.times for step in run)]
        if stage in visits or not able:
            return None
        times = {centre: sum(step.times[centre] for step in run) for centre in able}
        ids = "+".join(dict.fromkeys(step.id for step in run if step.id))[:200]
        visits[stage] = replace(first, times=times, id=ids)
    return visits


def _machine_order(routes: Iterable[Sequence[str]]) -> list[str] | None:
    """Machines that no route relates may come in any order: no job visits both."""
    sorter, pairs = TopologicalSorter[str](), dict[tuple[str, str], None]()
    for machines in routes:
        for machine in machines:
            sorter.add(machine)
        pairs |= dict.fromkeys(pairwise(machines))
    for before, after in pairs:
        sorter.add(after, before)
    try:
        return list(sorter.static_order())
    except CycleError:
        return None


def _on_the_line(visits: Visits, family: str | None, machines: list[str], stages: Stages) -> Json:
    times, operations = {}, []
    for stage, visit in visits.items():
        times[stage], details = stages.operation(stage, visit.times)
        if visit.id:
            details["id"] = visit.id
        if visit.family not in (None, family):
            details["family"] = visit.family
        if details:
            operations.append({"machine": stage, **details})
    fields = {"processing_times": list(map(times.get, machines))}
    return fields | {"operations": operations} if operations else fields
