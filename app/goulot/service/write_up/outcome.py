"""What a method found, and which of its plans may be answered with."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from goulot.flow.heuristics.portfolio import Result
from goulot.schemas.schedule import Candidate, Improvement, values_of
from goulot.service.translate.instance import Instance
from goulot.service.write_up.checked import fault_in, gave_way, no_valid_plan
from goulot.service.write_up.timed import timed
from goulot.shop.goals import split
from goulot.shop.objective import UNTIMEABLE
from goulot.shop.plan import Plan
from goulot.shop.timing.timetable import Timetable


@dataclass(frozen=True, eq=False)
class Outcome:
    """What the solver knows when it is done, about the jobs that are not frozen."""

    method: str
    plan: Plan
    lower_bound: int
    seconds: float
    candidates: Sequence[Result] = ()
    earlier_candidates: Sequence[Candidate] = ()
    """From before the search was interrupted."""
    superseded: Sequence[Result] = ()
    """Plans that the search found on its way."""
    warnings: Sequence[str] = ()
    history: list[Improvement] | None = None
    stop_reason: str | None = None


def after_the_last_check(instance: Instance, outcome: Outcome) -> tuple[Outcome, Timetable]:
    """A plan that fails gives way to the best earlier one that passes."""
    rest = instance.rest
    bounds = split(instance.line, rest.whole_value(outcome.lower_bound))
    table = timed(instance, rest.whole(outcome.plan))
    if not (fault := fault_in(instance, table, bounds)):
        return outcome, table

    results = (*outcome.candidates, *outcome.superseded)
    ranked = sorted(results, key=lambda each: each.solution.value)
    # A later goal's bound holds only for plans that are as good on the goals before it. And if
    # even the first goal's is above every valid plan, then it is the bound that is wrong.
    for bound in (bounds[:1], []):
        for other in (each for each in ranked if each.solution.value != UNTIMEABLE):
            if bound and other.solution.plan.orders is outcome.plan.orders:
                continue
            table = timed(instance, rest.whole(other.solution.plan))
            if not fault_in(instance, table, bound):
                return _falling_back(instance, outcome, other, fault), table
    raise no_valid_plan(fault)


def _falling_back(instance: Instance, outcome: Outcome, kept: Result, fault: str) -> Outcome:
    """Nothing that rests on the dropped plans stays. The bound goes too: it may be the fault."""
    line, value = instance.line, kept.solution.value
    ticks = split(line, instance.rest.whole_value(value))
    values = [instance.value(each, goal) for each, goal in zip(ticks, line.goals, strict=True)]
    candidates = [each for each in outcome.candidates if each.solution.value >= value]
    if outcome.history is not None:
        outcome = replace(
            outcome,
            history=[step for step in outcome.history if values_of(step) >= values],
            stop_reason="failed_check"
            if outcome.stop_reason == "proven_optimal"
            else outcome.stop_reason,
        )
    return replace(
        outcome,
        method="optimize" if outcome.method == "optimize" else kept.method,
        plan=kept.solution.plan,
        lower_bound=0,
        candidates=candidates + [kept] * (kept not in candidates),
        warnings=[*outcome.warnings, gave_way(fault)],
    )
