"""The plans that a solve starts with: the caller's own, and those of the heuristics."""

from collections.abc import Callable
from dataclasses import dataclass, field

from goulot.errors import InvalidInputError
from goulot.heuristics.neh import as_neh_sees, reach
from goulot.heuristics.portfolio import Result, as_heuristics_see, run_all
from goulot.line.in_force import QUEUES
from goulot.line.interruption import interrupted_when
from goulot.line.objective import UNTIMEABLE, Solution
from goulot.line.rules import MOVED_JOBS
from goulot.schemas.requests import SolveRequest, heuristics_of
from goulot.service.given import given
from goulot.service.translate.instance import Instance
from goulot.service.write_up.timed import timed

CUT_SHORT = "the starting heuristics were cut short, to leave time for the search or to stop"


@dataclass
class Start:
    request: SolveRequest
    instance: Instance
    warnings: list[str]
    candidates: list[Result] = field(default_factory=list)
    """The caller's own plan goes first, so that a tie leaves it alone."""

    def take_initial_plan(self) -> Solution | None:
        instance, sequence = self.instance, self.request.initial_sequence
        if not (own := given(instance, sequence, self.request.initial_queues)):
            return None
        name = "initial_queues" if sequence is None else "initial_sequence"
        frozen = instance.ids(instance.line.rules.frozen)
        left = [job for job in sequence or () if job in instance.numbers]
        if left and left[: len(frozen)] != frozen:
            self.warnings.append("the frozen jobs were moved to the front of initial_sequence")
        if sequence and MOVED_JOBS in instance.line.goals and instance.line.has(QUEUES):
            self.warnings.append(
                "initial_sequence does not fix each unit's queue, so more jobs may move than "
                "need to: give initial_queues"
            )
        try:
            if own.value == UNTIMEABLE:
                timed(instance, instance.rest.whole(own.plan))
        except InvalidInputError as error:
            self.warnings.append(f"{name} was not used: {error}")
            return None
        self.candidates.append(Result(name, own))
        return own

    def run_heuristics(self, must_stop: Callable[[], bool] = lambda: False) -> None:
        line, names = self.instance.rest.line, heuristics_of(self.request)
        with interrupted_when(must_stop) as interruption:
            self.candidates += run_all(
                line, names, above_average=self.request.phd_pivots == "above_average"
            )
        if interruption.has_cut:
            self.warnings.append(CUT_SHORT)
        elif "neh" in names and line.given_rules:
            seen = as_neh_sees(as_heuristics_see(line))
            if (last := reach(seen)) < seen.jobs:
                self.warnings.append(
                    f"the line is large, so neh tried only the last {last} positions for each job"
                )
