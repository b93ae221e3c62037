"""A timetable as the bars of a Gantt chart."""

from typing import NamedTuple

import numpy as np

from goulot.explain.critical import critical_operations
from goulot.shop.arrays import Flags, Ints, Permutation
from goulot.shop.in_force import Rule
from goulot.shop.model import Line
from goulot.shop.timing.timetable import Timetable


class Bars(NamedTuple):
    """Job by job, machine by machine, each operation between its changeover and blocked time."""

    jobs: Ints
    machines: Ints
    units: Ints
    kinds: Ints
    critical: Flags
    starts: Ints
    ends: Ints


def bars_of(line: Line, table: Timetable, sequence: Permutation) -> Bars:
    drawn = np.array([table.changeovers > 0, line.operations, table.leaves > table.ends])
    positions, k, kinds = np.nonzero(drawn.transpose(1, 2, 0)[sequence])
    jobs = sequence[positions]
    cells = (kinds * line.jobs + jobs) * line.machines + k

    def by_kind(*times: Ints) -> Ints:
        return np.array(times).take(cells)

    bars = Bars(
        jobs=jobs,
        machines=k,
        units=table.units[jobs, k],
        kinds=kinds,
        critical=critical_operations(line, table).take(cells),
        starts=by_kind(table.freed, table.starts, table.ends),
        ends=by_kind(table.changed, table.ends, table.leaves),
    )
    if not line.has(Rule.BREAKS):
        return bars
    lengths = by_kind(table.changeovers, table.durations, table.leaves - table.ends)
    return _split_at_breaks(line, bars, pauses=bars.ends - bars.starts > lengths)


def _split_at_breaks(line: Line, bars: Bars, pauses: Flags) -> Bars:
    hours = line.rules.hours
    first, last = np.zeros((2, len(bars.jobs)), np.int64)
    by_unit = bars.units.argsort(kind="stable")
    for unit, on_it in enumerate(np.split(by_unit, np.bincount(bars.units).cumsum()[:-1])):
        closes = hours.closes[hours.first[unit] : hours.last[unit]]
        first[on_it] = hours.first[unit] + closes.searchsorted(bars.starts[on_it], "right")
        last[on_it] = hours.first[unit] + closes.searchsorted(bars.ends[on_it], "left")

    pieces = np.where(pauses, last - first + 1, 1)
    bars = Bars(*(np.repeat(column, pieces) for column in bars))  # type: ignore[arg-type]
    at = np.repeat(first - pieces.cumsum() + pieces, pieces) + np.arange(len(bars.jobs))
    pauses = np.repeat(pauses, pieces)
    return bars._replace(
        starts=np.where(pauses, np.maximum(bars.starts, hours.opens[at]), bars.starts),
        ends=np.where(pauses, np.minimum(bars.ends, hours.closes[at]), bars.ends),
    )
