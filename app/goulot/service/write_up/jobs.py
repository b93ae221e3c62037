"""Each job's way through the shop: as a summary, as operations and as bars."""

from collections.abc import Iterable, Sequence
from itertools import islice, repeat
from typing import Any

import numpy as np
from pydantic import TypeAdapter

from goulot.explain.bars import KINDS, bars_of
from goulot.explain.causes import Cause
from goulot.explain.delays import delays_of
from goulot.interruption import give_up_if_abandoned
from goulot.schemas.schedule import Bar, Delay, JobSummary, TimedOperation
from goulot.service.translate.instance import Instance
from goulot.shop.arrays import FOREVER, Ints, Permutation, sums_by
from goulot.shop.changeovers import NO_FAMILY
from goulot.shop.timing.timetable import NOBODY, Timetable

_CAUSES = [cause.name.lower() for cause in Cause]
_SUMMARIES = TypeAdapter(list[JobSummary])


def job_summaries(instance: Instance, table: Timetable, sequence: Permutation) -> list[JobSummary]:
    give_up_if_abandoned()
    shop, numbers = instance.shop, instance.scale.numbers
    first, dues = shop.jobs.first_operations[sequence], shop.jobs.dues[sequence]
    starts, ends = table.starts[first], table.job_ends[sequence]
    delays = sums_by(
        shop.operations.jobs, table.ends - table.arrivals - table.durations, shop.job_count
    )
    waits = delays[sequence] - (starts - table.arrivals[first])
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
    rows = map(zip, repeat(list(columns)), zip(*columns.values(), strict=True))
    summaries = _SUMMARIES.validate_python(list(map(dict, rows)))
    if len(late := (ends > dues).nonzero()[0]):
        _explain(instance, table, sequence[late], [summaries[i] for i in late.tolist()])
    return summaries


def _explain(instance: Instance, table: Timetable, jobs: Ints, summaries: list[JobSummary]) -> None:
    give_up_if_abandoned()
    delays = delays_of(instance.shop, table, jobs)
    columns = (
        _named(_CAUSES, delays.causes),
        _named(instance.machines, delays.machines),
        instance.scale.numbers(delays.times),
    )
    listed = map(Delay, *columns)
    alone = np.minimum(instance.ends_alone(jobs), table.job_ends[jobs])
    figures = (
        instance.scale.numbers(alone),
        instance.moments(alone),
        np.bincount(delays.rows, minlength=len(jobs)),
    )
    for summary, end, end_at, count in zip(summaries, *figures, strict=True):
        summary.earliest_end, summary.earliest_end_at = end, end_at
        summary.delays = list(islice(listed, count))


def bars(instance: Instance, table: Timetable, sequence: Permutation) -> list[Bar]:
    give_up_if_abandoned()
    shop = instance.shop
    found = bars_of(shop, table, shop.operations_of(sequence))
    columns = (
        _named(instance.jobs, shop.operations.jobs[found.operations]),
        _named(instance.machines, table.machines[found.operations]),
        _named(KINDS, found.kinds),
        instance.scale.numbers(found.starts),
        instance.scale.numbers(found.ends),
        found.critical.tolist(),
        instance.moments(found.starts),
        instance.moments(found.ends),
        _named(instance.units, table.units[found.operations]),
    )
    give_up_if_abandoned()
    return list(map(Bar, *columns))


def operations(instance: Instance, table: Timetable, sequence: Permutation) -> list[TimedOperation]:
    give_up_if_abandoned()
    listed, numbers = instance.shop.operations_of(sequence), instance.scale.numbers
    jobs = _named(instance.jobs, instance.shop.operations.jobs[listed])
    machines = _named(instance.machines, table.machines[listed])
    own_ids = {
        (job.id, operation.machine): operation.id
        for job in instance.request.problem.jobs or ()
        for operation in job.operations or ()
    }
    instants = table.starts[listed], table.ends[listed], table.leaves[listed]
    columns: tuple[Iterable[Any], ...] = (
        jobs,
        machines,
        _named(instance.units, table.units[listed]),
        *map(numbers, instants),
        numbers(table.changeovers[listed]),
        map(own_ids.get, zip(jobs, machines, strict=True)),
        *_families(instance, table, listed),
        *map(instance.moments, instants),
    )
    give_up_if_abandoned()
    return list(map(TimedOperation, *columns))


def _named(names: Sequence[str], numbers: Ints) -> list[str]:
    listed: list[str] = np.array(names, object)[numbers].tolist()
    return listed


def _families(instance: Instance, table: Timetable, listed: Ints) -> list[list[str | None]]:
    """What each operation's unit was set up for before it, and is after it."""
    if not instance.real:
        return [[None] * len(listed)] * 2
    shop, families, previous = instance.shop, instance.real.families, table.previous[listed]
    is_named = families.worth_naming(
        instance.places_in_problem[shop.operations.jobs], table.machines
    )
    named = np.where(is_named, shop.operations.families, NO_FAMILY)
    initial = shop.plant.initial_families[table.units[listed]]
    before = np.where(previous == NOBODY, initial, named[previous])
    names = dict(enumerate(families.names))
    return [list(map(names.get, each.tolist())) for each in (before, named[listed])]
