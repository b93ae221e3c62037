"""A timetable as the bars of a Gantt chart."""

from typing import NamedTuple

import numpy as np

from goulot.line.arrays import Flags, Ints
from goulot.line.critical import critical_operations
from goulot.line.model import Line
from goulot.line.timing import Timetable


class Bars(NamedTuple):
    """Job by job, machine by machine, each changeover before its operation."""

    jobs: Ints
    machines: Ints
    is_processing: Ints
    critical: Flags
    starts: Ints
    ends: Ints


def bars_of(line: Line, table: Timetable) -> Bars:
    drawn = np.stack([table.changeovers > 0, line.rules.visits[table.sequence]], axis=-1)
    i, k, is_processing = np.nonzero(drawn)
    bars = Bars(
        jobs=table.sequence[i],
        machines=k,
        is_processing=is_processing,
        critical=critical_operations(line, table)[is_processing, i, k],
        starts=np.where(is_processing, table.starts[i, k], table.freed[i, k]),
        ends=np.where(is_processing, table.ends[i, k], table.changed[i, k]),
    )
    return _split_at_breaks(line, bars) if line.has_breaks else bars


def _split_at_breaks(line: Line, bars: Bars) -> Bars:
    hours = line.rules.hours
    first, last = np.zeros((2, len(bars.jobs)), np.int64)
    by_machine = bars.machines.argsort(kind="stable")
    for k, on_it in enumerate(np.split(by_machine, np.bincount(bars.machines).cumsum()[:-1])):
        closes = hours.closes[hours.first[k] : hours.last[k]]
        first[on_it] = hours.first[k] + closes.searchsorted(bars.starts[on_it], "right")
        last[on_it] = hours.first[k] + closes.searchsorted(bars.ends[on_it], "left")

    pieces = np.maximum(last - first + 1, 1)
    bars = Bars(*(np.repeat(column, pieces) for column in bars))  # type: ignore[arg-type]
    at = np.repeat(first - pieces.cumsum() + pieces, pieces) + np.arange(len(bars.jobs))
    ends = np.minimum(bars.ends, hours.closes[at])
    # An operation of no length stays where it is, even in a break.
    return bars._replace(starts=np.maximum(bars.starts, hours.opens[at]).clip(max=ends), ends=ends)
