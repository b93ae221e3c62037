"""Each job's way through the line: as a summary, as operations and as bars."""

from collections.abc import Iterable, Sequence
from itertools import islice
from typing import Any

import numpy as np
from pydantic import TypeAdapter

from goulot.explain.bars import bars_of
from goulot.explain.delays import delays_of, earliest_ends
from goulot.interruption import give_up_if_abandoned
from goulot.schemas.schedule import Bar, Delay, JobSummary, TimedOperation
from goulot.service.translate.instance import Instance
from goulot.shop.arrays import FOREVER, Ints, Permutation
from goulot.shop.rules import NO_FAMILY
from goulot.shop.timing.timetable import NOBODY, Timetable

CAUSES = ("load", "changeovers", "working_hours", "blocking", "transfer", "max_wait")
_KINDS = ("changeover", "processing", "blocked")
_SUMMARIES = TypeAdapter(list[JobSummary])


def job_summaries(instance: Instance, table: Timetable, sequence: Permutation) -> list[JobSummary]:
    give_up_if_abandoned()
    rules, numbers = instance.line.rules, instance.scale.numbers
    first, dues = (
        (sequence, instance.line.operations[sequence].argmax(axis=1)),
        rules.dues[sequence],
    )
    starts, ends = table.starts[first], table.ends.max(axis=1)[sequence]
    delays = table.ends - table.arrivals - table.durations
    waits = delays.sum(axis=1)[sequence] - (starts - table.arrivals[first])
    columns: dict[str, Sequence[object]] = {
        "id": instance.ids(sequence),
        "start": numbers(starts),
        "end": numbers(ends),
        "waiting": numbers(waits),
        "tardiness": numbers(np.maximum(ends - dues, 0)),
    }
    if instance.real:
        by_id = {job.id: job for job in instance.real.jobs}
        jobs = [by_id[job] for job in instance.ids(sequence)]
        given = zip(numbers(dues), (dues < FOREVER).tolist(), strict=True)
        columns |= {
            "due": [due if has_due else None for due, has_due in given],
            "start_at": instance.moments(starts),
            "end_at": instance.moments(ends),
            "due_at": instance.moments(dues),
            "family": [job.family for job in jobs],
            "attributes": [job.attributes or None for job in jobs],
        }
    rows = zip(*columns.values(), strict=True)
    summaries = _SUMMARIES.validate_python([dict(zip(columns, row, strict=True)) for row in rows])
    if len(late := np.flatnonzero(ends > dues)):
        _explain(instance, table, sequence[late], [summaries[i] for i in late.tolist()])
    return summaries


def _explain(instance: Instance, table: Timetable, jobs: Ints, summaries: list[JobSummary]) -> None:
    give_up_if_abandoned()
    delays = delays_of(instance.line, table, jobs)
    rows, machines, causes = np.nonzero(delays)
    times = delays[rows, machines, causes]
    order = np.lexsort((-times, rows))
    columns = (
        _named(CAUSES, causes[order]),
        _named(instance.machines, machines[order]),
        instance.scale.numbers(times[order]),
    )
    listed = map(Delay, *columns)
    alone = np.minimum(earliest_ends(instance.line, jobs), table.ends[jobs].max(axis=1))
    figures = (
        instance.scale.numbers(alone),
        instance.moments(alone),
        np.bincount(rows, minlength=len(jobs)),
    )
    for summary, end, end_at, count in zip(summaries, *figures, strict=True):
        summary.earliest_end, summary.earliest_end_at = end, end_at
        summary.delays = list(islice(listed, count))


def bars(instance: Instance, table: Timetable, sequence: Permutation) -> list[Bar]:
    give_up_if_abandoned()
    found = bars_of(instance.line, table, sequence)
    columns = (
        _named(instance.jobs, found.jobs),
        _named(instance.machines, found.machines),
        _named(_KINDS, found.kinds),
        instance.scale.numbers(found.starts),
        instance.scale.numbers(found.ends),
        found.critical.tolist(),
        instance.moments(found.starts),
        instance.moments(found.ends),
        _named(instance.units, found.units),
    )
    give_up_if_abandoned()
    return list(map(Bar, *columns))


def operations(instance: Instance, table: Timetable, sequence: Permutation) -> list[TimedOperation]:
    give_up_if_abandoned()
    positions, k = np.nonzero(instance.line.operations[sequence])
    jobs, numbers = sequence[positions], instance.scale.numbers
    ids, machines = _named(instance.jobs, jobs), _named(instance.machines, k)
    own_ids = {
        (job.id, operation.machine): operation.id
        for job in instance.request.problem.jobs or ()
        for operation in job.operations or ()
    }
    instants = table.starts[jobs, k], table.ends[jobs, k], table.leaves[jobs, k]
    columns: tuple[Iterable[Any], ...] = (
        ids,
        machines,
        _named(instance.units, table.units[jobs, k]),
        *map(numbers, instants),
        numbers(table.changeovers[jobs, k]),
        map(own_ids.get, zip(ids, machines, strict=True)),
        *_families(instance, table, jobs, k),
        *map(instance.moments, instants),
    )
    give_up_if_abandoned()
    return list(map(TimedOperation, *columns))


def _named(names: Sequence[str], numbers: Ints) -> list[str]:
    return list(np.array(names, object)[numbers].tolist())


def _families(instance: Instance, table: Timetable, jobs: Ints, k: Ints) -> list[list[str | None]]:
    """What each operation's unit was set up for before it, and is after it."""
    if not instance.real:
        return [[None] * len(jobs)] * 2
    rules, families, previous = instance.line.rules, instance.real.families, table.previous[jobs, k]
    named = np.where(families.worth_naming(instance.jobs), rules.families, NO_FAMILY)
    initial = rules.initial_families[table.units[jobs, k]]
    before = np.where(previous == NOBODY, initial, named[previous, k])
    names = dict(enumerate(families.names))
    return [list(map(names.get, each.tolist())) for each in (before, named[jobs, k])]
