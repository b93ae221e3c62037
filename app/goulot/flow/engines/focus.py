"""Which goal an annealer works on, and from which plan."""

from collections.abc import Iterator
from itertools import count

from goulot.flow.annealing.energy import Energy, energy_for
from goulot.search.cooling import cycles
from goulot.search.worker import Worker
from goulot.shop.goals import as_totals, split
from goulot.shop.model import Line
from goulot.shop.plan import Plan
from goulot.shop.rules import MOVED_JOBS

_SHARE_OF_FIRST = 0.7
"""Of a cycle, for the first of the goals that are left."""


def rounds(
    line: Line, worker: Worker, first: float, longest: float
) -> Iterator[tuple[Plan, Energy, float]]:
    """A start, an energy and the work for it. A cycle takes the goals in order.

    With later goals, the first has had a search of its own already. It is taken up again only where
    there is time for the longest cycles.
    """
    turns = count(worker.index)
    for work in cycles(worker, first, longest):
        skipped = len(line.goals) > 1 and work < longest
        open_goals = [i for i in range(skipped, len(line.goals)) if not _is_proved(line, worker, i)]
        for focus in open_goals or [0]:
            share = 1 if focus == max(open_goals, default=0) else _SHARE_OF_FIRST
            start, initial = worker.best, worker.initial
            # A few moves away from the initial plan are easier to find from there.
            if line.goals[focus] == MOVED_JOBS and initial and next(turns) % 2:
                start = initial
            energy = energy_for(line, focus, as_totals(line, worker.best.value))
            yield start.plan, energy, share * work
            work *= 1 - share


def _is_proved(line: Line, worker: Worker, focus: int) -> bool:
    return split(line, worker.best.value)[focus] <= split(line, worker.bound)[focus]
