"""A timetable as the bars of a Gantt chart."""

from typing import NamedTuple

import numpy as np

from goulot.line.arrays import Flags, Ints, Permutation
from goulot.line.critical import critical_operations
from goulot.line.in_force import Rule
from goulot.line.model import Line
from goulot.line.timing import Timetable

CHANGEOVER, PROCESSING = range(2)


class Bars(NamedTuple):
    """Job by job, machine by machine, each changeover before its operation."""

    jobs: Ints
    machines: Ints
    units: Ints
    kinds: Ints
    critical: Flags
    starts: Ints
    ends: Ints


def bars_of(line: Line, table: Timetable, sequence: Permutation) -> Bars:
    drawn = np.stack([table.changeovers > 0, line.rules.visits], axis=-1)
    positions, k, kinds = np.nonzero(drawn[sequence])
    jobs, is_processing = sequence[positions], kinds == PROCESSING
    bars = Bars(
        jobs=jobs,
        machines=k,
        units=table.units[jobs, k],
        kinds=kinds,
        critical=critical_operations(line, table)[kinds, jobs, k],
        starts=np.where(is_processing, table.starts[jobs, k], table.freed[jobs, k]),
        ends=np.where(is_processing, table.ends[jobs, k], table.changed[jobs, k]),
    )
    return _split_at_breaks(line, bars) if line.has(Rule.BREAKS) else bars


def _split_at_breaks(line: Line, bars: Bars) -> Bars:
    hours = line.rules.hours
    first, last = np.zeros((2, len(bars.jobs)), np.int64)
    by_unit = bars.units.argsort(kind="stable")
    for unit, on_it in enumerate(np.split(by_unit, np.bincount(bars.units).cumsum()[:-1])):
        closes = hours.closes[hours.first[unit] : hours.last[unit]]
        first[on_it] = hours.first[unit] + closes.searchsorted(bars.starts[on_it], "right")
        last[on_it] = hours.first[unit] + closes.searchsorted(bars.ends[on_it], "left")

    pieces = np.maximum(last - first + 1, 1)
    bars = Bars(*(np.repeat(column, pieces) for column in bars))  # type: ignore[arg-type]
    at = np.repeat(first - pieces.cumsum() + pieces, pieces) + np.arange(len(bars.jobs))
    ends = np.minimum(bars.ends, hours.closes[at])
    # An operation of no length stays where it is, even in a break.
    return bars._replace(starts=np.maximum(bars.starts, hours.opens[at]).clip(max=ends), ends=ends)
