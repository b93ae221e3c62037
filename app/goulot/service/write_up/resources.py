"""How each crew, person and tool spends the makespan."""

from fractions import Fraction

import numpy as np
from pydantic import TypeAdapter

from goulot.interruption import unless_abandoned
from goulot.schemas.schedule import ResourceSummary, Usage
from goulot.service.translate.instance import Instance
from goulot.service.translate.ticks import MAX_DECIMALS
from goulot.service.write_up.machines import share
from goulot.shop.arrays import Ints, ascending, sums_by
from goulot.shop.couplings import WHOLE, steps_of
from goulot.shop.goals import weighted_sum
from goulot.shop.timing.timetable import Timetable

_SUMMARIES = TypeAdapter(list[ResourceSummary])
_USAGE_FIELDS = tuple(Usage.model_fields)


def resource_summaries(instance: Instance, table: Timetable) -> list[ResourceSummary] | None:
    if not (instance.real and (resources := instance.real.resources)):
        return None
    claims = table.bookings.claims[:, 1:] if instance.shop.couplings else np.zeros((0, 4), np.int64)
    claims = claims[ascending(claims[:, 0])]
    own_claims = np.split(claims, claims[:, 0].searchsorted(np.arange(1, len(resources))))
    supply, span, summaries = instance.real.supply, table.makespan, []
    for number, resource in enumerate(unless_abandoned(resources)):
        edges, used, available = _steps(*steps_of(supply, number), own_claims[number], span)
        load, offered = (weighted_sum(each, np.diff(edges)) for each in (used, available))
        times, moments = instance.scale.numbers(edges), instance.moments(edges)
        columns = (
            times,
            times[1:],
            moments,
            moments[1:],
            (used / WHOLE).round(MAX_DECIMALS).tolist(),
            (available / WHOLE).tolist(),
        )
        summaries.append(
            {
                "id": resource.id,
                "load": instance.scale.number(Fraction(load, WHOLE)),
                "utilization": share(load, offered),
                "usage": [
                    dict(zip(_USAGE_FIELDS, row, strict=True))
                    for row in zip(*columns, strict=False)
                ],
            }
        )
    return _SUMMARIES.validate_python(summaries)


def _steps(times: Ints, counts: Ints, claims: Ints, span: int) -> tuple[Ints, Ints, Ints]:
    """The instants at which the use or the count changes, with the makespan last; and the use and
    the count from each but that."""
    _, amounts, starts, ends = claims.T
    edges = np.unique(np.r_[times[times < span], starts, ends, span])
    used = sums_by(
        edges.searchsorted(np.concatenate([starts, ends])), np.r_[amounts, -amounts], len(edges)
    ).cumsum()[:-1]
    available = counts[times.searchsorted(edges[:-1], "right") - 1]
    differs = (np.diff(used, prepend=-1) != 0) | (np.diff(available, prepend=-1) != 0)
    return np.append(edges[:-1][differs], span), used[differs], available[differs]
