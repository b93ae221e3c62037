"""Which kinds of move an annealer tries, and how often."""

from typing import NamedTuple

from goulot.flow.line.in_force import Rule
from goulot.flow.line.model import Line
from goulot.flow.line.timing.steps import JOB_BY_JOB
from goulot.shop.model import MAKESPAN


class Mix(NamedTuple):
    """Shares of all moves."""

    near: float
    """Those whose target is close by."""
    runs: float
    """Those that take several batches at once."""
    to_ends: float
    """Those that go to the start or the end of the sequence, while the line fills or empties."""


def mix_for(line: Line, goal: int, *, is_timeless: bool) -> Mix:
    """A line `is_timeless` if it matters little when a job runs."""
    mix = Mix(near=0.5, runs=0.07, to_ends=0.0)
    if goal == MAKESPAN:
        mix = Mix(near=0.5, runs=0.04, to_ends=0.08)
    if is_timeless:  # Elsewhere so large a move is nearly always bad.
        mix = mix._replace(runs=0.35)
    if not line.keeps_to(JOB_BY_JOB | Rule.FROZEN):
        mix = mix._replace(near=0.3)  # With units or holds, far moves pay more often.
    return mix
