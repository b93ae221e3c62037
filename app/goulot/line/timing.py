"""When each operation of a sequence runs. Every reported figure comes from `timetable`."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from goulot.jit import kernel
from goulot.line.model import Ints, Line, Permutation


@dataclass(frozen=True, eq=False)
class Timetable:
    """Each operation as early as the sequence allows. Arrays are [position, machine]."""

    sequence: Permutation
    starts: Ints
    ends: Ints

    @property
    def makespan(self) -> int:
        return int(self.ends[-1, -1])


def timetable(line: Line, sequence: Permutation) -> Timetable:
    times = line.times[sequence]
    ends = completions(times)
    return Timetable(sequence, ends - times, ends)


def makespan(line: Line, sequence: Permutation) -> int:
    return _makespan(line.times, sequence)


def best(line: Line, candidates: Iterable[Permutation]) -> Permutation:
    """The first candidate of least makespan; the order as given if there is no candidate."""
    as_given = np.arange(line.jobs)
    return min(candidates, key=lambda sequence: makespan(line, sequence), default=as_given)


@kernel
def append(front: Ints, times: Ints) -> None:
    """Move `front`, the time at which each machine is free, past one more job."""
    end = 0
    for k in range(len(front)):
        end = max(end, front[k]) + times[k]
        front[k] = end


@kernel
def completions(times: Ints) -> Ints:
    """The end of every operation, for jobs that run in the order of the rows."""
    ends = np.empty_like(times)
    front = np.zeros(times.shape[1], np.int64)
    for i in range(len(times)):
        append(front, times[i])
        for k in range(len(front)):
            ends[i, k] = front[k]
    return ends


@kernel
def _makespan(times: Ints, sequence: Permutation) -> int:
    front = np.zeros(times.shape[1], np.int64)
    for job in sequence:
        append(front, times[job])
    return int(front[-1])
