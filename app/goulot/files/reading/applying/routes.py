"""Jobs with routes of their own: their operations, and what each waits for within its job."""

from collections import Counter
from collections.abc import Sequence

from goulot.files.reading.applying.job_fields import as_lots
from goulot.files.reading.applying.stages import Stages
from goulot.files.reading.applying.steps import Order, Step
from goulot.files.reading.cells.names import listed_in, plain_key
from goulot.files.reading.context import Json, Reading, as_text
from goulot.files.reading.tables.rows import doubt_unknown_links
from goulot.files.reading.tables.table import Column, Table
from goulot.schemas.wording import shown

Waits = list[list[int]]
"""For each step of a job, the places of those that it waits for."""


def as_routes(orders: Sequence[Order], stages: Stages) -> list[str]:
    """Gives the jobs their `operations`, and returns the machines in the order of first use."""
    centres: dict[str, float] = {}
    for order in orders:
        order.job["operations"] = [_operation(step, order.job, stages) for step in order.steps]
        for step in order.steps:
            centres |= step.times
    return list(dict.fromkeys(map(stages.of, centres)))


def _operation(step: Step, job: Json, stages: Stages) -> Json:
    operation = stages.step(step.times)
    if step.id:
        operation["id"] = step.id
    if step.family not in (None, job.get("family")):
        operation["family"] = step.family
    return operation | step.details if step.details else operation


def make_ids_distinct(steps: list[Step]) -> None:
    named = [step for step in steps if step.id]
    for step, own in zip(named, as_lots([step.id for step in named]), strict=True):
        step.id = own


def link_steps(orders: Sequence[Order], table: Table, reading: Reading) -> None:
    """Sets `after` wherever a step does not simply wait for the one before it."""
    columns, unknown = table.all("after", "before"), list[str]()
    for order in orders:
        if not (columns or any(step.is_beside for step in order.steps)):
            continue
        waits = _by_their_order(order.steps)
        if any(stated := _stated(order, columns, unknown, reading)):
            waits = _completed(stated, waits, reading)
        if all(own == [at - 1] * bool(at) for at, own in enumerate(waits)):
            continue
        _give_ids(order.steps)
        for at, (step, own) in enumerate(zip(order.steps, waits, strict=True)):
            if own != [at - 1] * bool(at):
                step.details = (step.details or {}) | {"after": [order.steps[k].id for k in own]}
    for column in columns[:1]:
        other_role = column.as_(
            "parent" if column.role == "before" else "after_jobs", "they are orders"
        )
        doubt_unknown_links(reading, unknown, "no other operation of their order", other_role)


def names_of(step: Step) -> list[list[str]]:
    """What a link may call it, from the surest kind of name to the least."""
    number = "" if step.number is None else as_text(step.number)
    return [[step.id], [number], [as_text(step.name)], [*step.times]]


def _by_their_order(steps: list[Step]) -> Waits:
    """Steps that run side by side wait for the same ones, and the next waits for them all."""
    waits: Waits = []
    before: list[int] = []
    current: list[int] = []
    for at, step in enumerate(steps):
        if not step.is_beside:
            before, current = current, []
        waits.append(before)
        current.append(at)
    return waits


def _stated(order: Order, columns: list[Column], unknown: list[str], reading: Reading) -> Waits:
    by_kind: list[dict[str, list[int]]] = [{}, {}, {}, {}]
    for at, step in enumerate(order.steps if columns else ()):
        for known, names in zip(by_kind, names_of(step), strict=True):
            for name in filter(None, names):
                known.setdefault(plain_key(name), []).append(at)
    waits: list[set[int]] = [set() for _ in order.steps]
    every_name = {name for known in by_kind for name in known}
    for column in columns:
        for at, step in enumerate(order.steps):
            cells = dict.fromkeys(row.at(column.index) for row in step.rows)
            for name in (
                n for cell in cells for n in listed_in(cell, every_name, column.separator)
            ):
                found = next(filter(None, (known.get(plain_key(name)) for known in by_kind)), [])
                # Of a machine that the job visits twice, the visit on the link's side is meant.
                near = [k for k in found if (k < at if column.role == "after" else k > at)]
                if not (others := near or [k for k in found if k != at]):
                    unknown.append(f"{shown(name)} in row {column.row_number(step.rows[0])}")
                for other in others:
                    later, earlier = (at, other) if column.role == "after" else (other, at)
                    waits[later].add(earlier)
    return [sorted(own) for own in waits]


def _completed(stated: Waits, by_order: Waits, reading: Reading) -> Waits:
    """A step without links begins a branch if the links join all branches in one last step.
    Otherwise the file only lists exceptions, and such a step keeps its place in the route."""
    awaited = {other for own in stated for other in own}
    if len(awaited) == len(stated) - 1:
        return stated
    waits = [
        own or [k for k in by_order[at] if at not in stated[k]] for at, own in enumerate(stated)
    ]
    if waits != stated:
        reading.note("An operation that names nothing to wait for follows the step before it.")
    return waits


def _give_ids(steps: list[Step]) -> None:
    """Links need ids. Each step gets the first of its names that no other step has."""
    names = [[own[0] for own in names_of(step) if own[0]] for step in steps]
    counts = Counter(name for own in names for name in set(own))
    for step, own in zip(steps, names, strict=True):
        step.id = step.id or next((name for name in own if counts[name] == 1), own[0])[:190]
    make_ids_distinct(steps)
