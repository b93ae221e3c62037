"""What limits a line: for each machine, what a change to it would save of the objective."""

from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from goulot.line.arrays import FOREVER, Permutation
from goulot.line.critical import critical_path_time
from goulot.line.hours import Hours, working_time
from goulot.line.model import Line
from goulot.line.objective import best, value
from goulot.line.rules import in_finer_ticks
from goulot.line.timing import Timetable

Sequencer = Callable[[Line], Permutation]


@dataclass(frozen=True)
class Diagnosis:
    """One machine's figures, in ticks. A saving may be a fraction of a tick."""

    machine: int
    starved: int
    on_critical_path: int
    saved_same_sequence: Fraction
    saved_resequenced: Fraction | None
    saved_without_changeovers: int | None
    saved_without_breaks: int | None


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
    """Rank the machines by what it saves to shorten their processing times by the share `cut`.

    Only the `most_resequenced` most promising machines are sequenced again.
    """
    machines, now = range(line.machines), value(line, table.sequence)
    on_path = critical_path_time(line, table)
    fine, ticks_per_tick = _finer(line, cut)

    def saving(k: int, *sequences: Permutation) -> Fraction:
        faster = _faster(fine, k, cut)
        return now - Fraction(min(value(faster, each) for each in sequences), ticks_per_tick)

    def saving_on(changed: Line | None) -> int | None:
        return now - value(changed, table.sequence) if changed else None

    # Shortening a machine that some critical path avoids leaves that path as long as it was.
    matters = on_path if line.has_tails else np.ones(line.machines)
    kept = [saving(k, table.sequence) if matters[k] else Fraction(0) for k in machines]
    promising = sorted(machines, key=lambda k: (-kept[k], -line.loads[k]))[:most_resequenced]
    untailored = sequencer(line)
    tailored = {k: sequencer(_faster(fine, k, cut)) for k in promising}

    # A heuristic can be lucky on a slightly different line. Every machine shares in such luck,
    # so that it does not decide the ranking.
    common = best(line, [table.sequence, untailored, *tailored.values()])
    again = {k: saving(k, table.sequence, common, own) for k, own in tailored.items()}

    diagnoses = [
        Diagnosis(
            machine=k,
            starved=_starved(line, table, k),
            on_critical_path=int(on_path[k]),
            saved_same_sequence=kept[k],
            saved_resequenced=again.get(k),
            saved_without_changeovers=saving_on(_without_changeovers(line, k)),
            saved_without_breaks=saving_on(_without_breaks(line, k)),
        )
        for k in machines
    ]
    ranking = sorted(diagnoses, key=_worth, reverse=True)
    return Analysis(ranking, common, now - value(line, common))


def _worth(found: Diagnosis) -> tuple[Fraction | int, ...]:
    return found.saved_resequenced or 0, found.saved_same_sequence, found.on_critical_path


def _starved(line: Line, table: Timetable, k: int) -> int:
    """Working time between being set up for a job and that job's arrival."""
    hours = line.rules.hours
    waits = working_time(hours, k, table.starts[:, k]) - working_time(hours, k, table.changed[:, k])
    return int(waits.sum())


def _finer(line: Line, cut: Fraction) -> tuple[Line, int]:
    """The line in ticks fine enough to keep cut times exact, as far as that cannot overflow."""
    rules = line.rules
    inputs = (rules.releases, rules.available, rules.hours.opens, abs(rules.dues) % FOREVER)
    delays = (line.jobs + line.machines) * int(rules.changeovers.times.max())
    reach = max(int(times.max()) for times in inputs) + delays + int(rules.transfers.sum())
    room = 2**60 // max(line.longest_path * line.machines**2 + reach, 1)
    factor = max(min(cut.denominator, room), 1)
    return Line(line.times * factor, line.given_rules and in_finer_ticks(rules, factor)), factor


def _faster(line: Line, k: int, cut: Fraction) -> Line:
    kept, times = 1 - cut, line.times.copy()
    exact = times[:, k].astype(object) * kept.numerator
    times[:, k] = np.asarray((exact + kept.denominator // 2) // kept.denominator, np.int64)
    return Line(times, line.given_rules)


def _without_changeovers(line: Line, k: int) -> Line | None:
    changeovers = line.rules.changeovers
    if not changeovers.times[:, k].any():
        return None
    times = changeovers.times * (np.arange(line.machines) != k)
    return Line(line.times, line.rules._replace(changeovers=changeovers._replace(times=times)))


def _without_breaks(line: Line, k: int) -> Line | None:
    opens, closes, worked, first, last = line.rules.hours
    if not opens[last[k]]:
        return None
    first, last = first.copy(), last.copy()
    first[k] = last[k] = len(opens)
    hours = Hours(np.r_[opens, 0], np.r_[closes, FOREVER], np.r_[worked, 0], first, last)
    return Line(line.times, line.rules._replace(hours=hours))
