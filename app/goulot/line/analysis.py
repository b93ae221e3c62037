"""What limits a line: for each machine, the makespan that a speed-up would save."""

from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from goulot.line.critical import critical_path_time
from goulot.line.model import Line, Permutation
from goulot.line.timing import Timetable, best, makespan

Sequencer = Callable[[Line], Permutation]


@dataclass(frozen=True)
class Diagnosis:
    """One machine's figures, in ticks. A saving may be a fraction of a tick."""

    machine: int
    starved: int
    on_critical_path: int
    saved_same_sequence: Fraction
    saved_resequenced: Fraction | None


@dataclass(frozen=True, eq=False)
class Analysis:
    ranking: list[Diagnosis]
    best_sequence: Permutation
    """The best that was met for the unchanged line, and what it saves there."""
    saved_by_resequencing_alone: int


def analyse(
    line: Line,
    table: Timetable,
    cut: Fraction,
    sequencer: Sequencer,
    most_resequenced: int,
) -> Analysis:
    """Rank the machines by what it saves to shorten their times by the share `cut`.

    Only the `most_resequenced` most promising machines are sequenced again.
    """
    machines = range(line.machines)
    on_path = critical_path_time(table)

    def saving(k: int, *sequences: Permutation) -> Fraction:
        faster, ticks_per_tick = _faster(line, k, cut)
        least = min(makespan(faster, sequence) for sequence in sequences)
        return table.makespan - Fraction(least, ticks_per_tick)

    # Shortening a machine that some critical path avoids leaves that path as long as it was.
    kept = [saving(k, table.sequence) if on_path[k] else Fraction(0) for k in machines]
    promising = sorted(machines, key=lambda k: (-kept[k], -line.loads[k]))[:most_resequenced]
    untailored = sequencer(line)
    tailored = {k: sequencer(_faster(line, k, cut)[0]) for k in promising}

    # A heuristic can be lucky on a slightly different line. Every machine shares in such luck,
    # so that it does not decide the ranking.
    common = best(line, [table.sequence, untailored, *tailored.values()])
    again = {k: saving(k, table.sequence, common, own) for k, own in tailored.items()}

    starved = table.ends[-1] - line.loads
    ranking = sorted(
        (Diagnosis(k, int(starved[k]), int(on_path[k]), kept[k], again.get(k)) for k in machines),
        key=lambda d: (-(d.saved_resequenced or 0), -d.saved_same_sequence, -line.loads[d.machine]),
    )
    return Analysis(ranking, common, table.makespan - makespan(line, common))


def _faster(line: Line, machine: int, cut: Fraction) -> tuple[Line, int]:
    """The line with one machine's times cut, in ticks fine enough to keep them exact.

    Times so large that finer ticks could overflow are rounded instead.
    """
    room = 2**61 // max(line.horizon * line.machines**2, 1)
    finer = max(min(cut.denominator, room), 1)
    times = line.times * finer
    kept = (1 - cut) * finer
    exact = line.times[:, machine].astype(object) * kept.numerator
    times[:, machine] = np.asarray((exact + kept.denominator // 2) // kept.denominator, np.int64)
    return Line(times), finer
