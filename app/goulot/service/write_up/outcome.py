"""What a method found, and which of its plans may be answered with."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

from goulot.schemas.schedule import Candidate, Improvement, values_of
from goulot.service.refusing.timed import timed
from goulot.service.translate.instance import Instance
from goulot.service.write_up.checked import fault_in, gave_way, no_valid_plan
from goulot.shop.goals import UNTIMEABLE, split
from goulot.shop.plan import Plan
from goulot.shop.timing.timetable import Timetable


@dataclass(frozen=True, eq=False)
class Found:
    """A plan that some method found. Most are never looked at, and so `plan` makes it on demand."""

    method: str
    value: int
    plan: Callable[[], Plan]
    pivot: int | None = None
    """The machine that PHD built its sequence around."""


@dataclass(frozen=True, eq=False)
class Outcome:
    """What the solver knows when it is done."""

    method: str
    plan: Plan
    lower_bound: int
    seconds: float
    candidates: Sequence[Found] = ()
    earlier_candidates: Sequence[Candidate] = ()
    """From before the search was interrupted."""
    superseded: Sequence[Found] = ()
    """Plans that the search found on its way."""
    warnings: Sequence[str] = ()
    history: list[Improvement] | None = None
    stop_reason: str | None = None


def after_the_last_check(instance: Instance, outcome: Outcome) -> tuple[Outcome, Timetable]:
    """A plan that fails gives way to the best earlier one that passes."""
    bounds = split(instance.shop.goals, outcome.lower_bound)
    table = timed(instance, outcome.plan)
    if not (fault := fault_in(instance, table, bounds)):
        return outcome, table

    ranked = sorted((*outcome.candidates, *outcome.superseded), key=lambda each: each.value)
    # A later goal's bound holds only for plans that are as good on the goals before it. And if
    # even the first goal's is above every valid plan, then it is the bound that is wrong.
    for bound in (bounds[:1], []):
        for other in (each for each in ranked if each.value != UNTIMEABLE):
            if (plan := other.plan()).equals(outcome.plan) and bound:
                continue
            table = timed(instance, plan)
            if not fault_in(instance, table, bound):
                return _falling_back(instance, outcome, other, fault), table
    raise no_valid_plan(fault)


def _falling_back(instance: Instance, outcome: Outcome, kept: Found, fault: str) -> Outcome:
    """Nothing that rests on the dropped plans stays. The bound goes too: it may be the fault."""
    goals, history, reason = instance.shop.goals, outcome.history, outcome.stop_reason
    values = list(map(instance.value, split(goals, kept.value), goals))
    candidates = [each for each in outcome.candidates if each.value >= kept.value]
    return replace(
        outcome,
        method="optimize" if outcome.method == "optimize" else kept.method,
        plan=kept.plan(),
        lower_bound=0,
        candidates=candidates + [kept] * (kept not in candidates),
        warnings=[*outcome.warnings, gave_way(fault)],
        history=history and [step for step in history if values_of(step) >= values],
        stop_reason="failed_check" if reason == "proven_optimal" else reason,
    )
