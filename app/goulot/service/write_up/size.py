"""Refuses an answer that would be out of all proportion to its problem, before it is written.

Breaks make it so, since the Gantt data has each of them for each unit. So do long ids, which every
bar repeats. The sizes here are those of the JSON, roughly.
"""

import numpy as np

from goulot.schemas.limits import refuse_if_too_large
from goulot.schemas.requests import EvaluateRequest, SolveRequest
from goulot.service.translate.instance import Instance
from goulot.shop.in_force import Rule
from goulot.shop.timing.timetable import Timetable

_PERIOD, _BAR, _RECORD, _DELAY, _DATE = 35, 100, 130, 50, 38
"""The bytes of each without ids, and those that a date adds."""
_FEW_OPERATIONS = 1000


def refuse_a_large_answer(
    instance: Instance, table: Timetable, request: SolveRequest | EvaluateRequest, most_bytes: float
) -> None:
    line = instance.line
    if most_bytes == np.inf or (table.ends.size < _FEW_OPERATIONS and not line.has(Rule.BREAKS)):
        return
    operations, date = int(line.operations.sum()), _DATE * bool(instance.request.problem.start)
    job, machine, unit = map(_mean_bytes, (instance.jobs, instance.machines, instance.units))
    bars = operations + np.count_nonzero(table.changeovers) + (table.leaves > table.ends).sum()
    periods, pauses = _breaks(instance, table)
    gantt = (bars + pauses) * (_BAR + 2 * date + job + machine + unit)
    gantt += periods * (_PERIOD + 2 * date)
    records = operations * (_RECORD + 3 * date + job + machine + unit)
    late = line.operations[table.ends.max(axis=1) > line.rules.dues].sum()

    options = {"include_gantt": gantt, "include_operations": records}
    parts = {name: size for name, size in options.items() if getattr(request, name)}
    size = sum(parts.values()) + late * (_DELAY + machine) + operations * job * instance.has_queues
    largest = max(parts, key=parts.__getitem__, default=None)
    cure = f"set {largest} to false" if largest else "use shorter ids"
    if largest == "include_gantt" and periods > bars:
        cure += f", which leaves out {periods:,} closed periods"
    where = f"/{largest or 'problem'}"
    refuse_if_too_large("answer", size, operations, most_bytes, where, cure)


def _breaks(instance: Instance, table: Timetable) -> tuple[int, int]:
    """How many closed periods the units and the machines list, and how often work pauses. A unit
    is taken to be at work before a break as often as at any other time."""
    line, hours, span = instance.line, instance.line.rules.hours, table.makespan
    if not (line.has(Rule.BREAKS) and span):
        return 0, 0
    runs = zip(hours.first.tolist(), hours.last.tolist(), strict=True)
    breaks = np.array([hours.opens[first:last].searchsorted(span) for first, last in runs])
    opened = np.maximum(hours.worked[hours.first + breaks], 1)
    busy = np.bincount(
        table.units.ravel(), (table.durations + table.changeovers).ravel(), line.units
    )
    of_machines = np.maximum.reduceat(breaks, line.rules.first_units[:-1])
    return int(breaks.sum() + of_machines.sum()), int((breaks * np.minimum(busy / opened, 1)).sum())


def _mean_bytes(ids: list[str]) -> float:
    return len("".join(ids).encode(errors="replace")) / len(ids)
