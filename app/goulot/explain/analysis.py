"""What limits a line: for each machine, what a change to it would save of the objective."""

from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from functools import partial

from goulot.explain import what_if
from goulot.explain.critical_path import critical_path_time
from goulot.interruption import must_stop, while_there_is_time
from goulot.shop.hours import working_time
from goulot.shop.in_force import FIXED_LENGTHS, Rule
from goulot.shop.model import Line
from goulot.shop.objective import feasible_solution, solution_of
from goulot.shop.plan import Plan, plan_in
from goulot.shop.rules import LATE_JOBS
from goulot.shop.timing.timer import listed_order
from goulot.shop.timing.timetable import Timetable

Planner = Callable[[Line], Plan]
Improver = Callable[[Line, Plan], Plan]

_MOST_SHARED = 12
_CLOSE, _MOST_CLOSE = Fraction(2, 5), 3
"""Of what the first machine gains over planning again alone, and in machines."""


@dataclass
class Diagnosis:
    """One machine's figures, in ticks. A saving may be a fraction of a tick."""

    machine: int
    starved: int
    on_critical_path: int
    saved_same_sequence: Fraction = Fraction(0)
    saved_resequenced: Fraction | None = None
    saved_without_changeovers: int | None = None
    saved_without_breaks: int | None = None
    saved_with_extra_unit: int | None = None
    saved_with_extra_buffer: int | None = None


@dataclass(frozen=True, eq=False)
class Analysis:
    ranking: list[Diagnosis]
    best_plan: Plan
    """The best that was met for the unchanged line, and what it saves there."""
    saved_by_resequencing_alone: int


class Analyst:
    """Ranks the machines by what it saves to shorten their processing times by the share `cut`.

    The most promising machines come first in each step, since it may be cut short.
    """

    def __init__(self, line: Line, table: Timetable, cut: Fraction) -> None:
        self._line, self._table, self._cut = line, table, cut
        self._plan = plan_in(line, table)
        self._now = solution_of(line, self._plan).value
        self._fine, self._ticks_per_tick = what_if.finer(line, cut)
        on_path = critical_path_time(line, table).tolist()
        self._found = [
            Diagnosis(k, _starved(line, table, k), on_path[k]) for k in range(line.machines)
        ]
        self._common, self._common_value = self._plan, self._now
        self._tailored: dict[int, Plan] = {}
        self._suspect: int | None = None

    def retime(self) -> None:
        """What the same plan would save."""
        line = self._line
        for found in while_there_is_time(self._ranking()):
            k = found.machine
            # A critical path that avoids this machine stays as long as it was.
            if found.on_critical_path or not line.keeps_to(FIXED_LENGTHS | Rule.FROZEN):
                found.saved_same_sequence = self._saved_if_faster(k, self._plan)
            found.saved_without_changeovers = self._saved_on(what_if.without_changeovers(line, k))
            found.saved_without_breaks = self._saved_on(what_if.without_breaks(line, k))

    def plan_again(self, planner: Planner, most: int) -> None:
        self._consider(planner(self._line))
        tailored = {}
        for found in self._ranking()[:most]:
            plan = planner(self._faster(found.machine))
            if must_stop():
                break
            tailored[found.machine] = plan
            self._take_in(found.machine, plan)
        self._share(list(tailored.values()))

    def play_off(self, improver: Improver, suspect: int) -> None:
        """Search on for the machines near the first rank, and for a `suspect`, which also wins a
        tie. A short search is lucky by more than they differ. All of them get it, and the unchanged
        line too, or none."""
        self._suspect = suspect
        alone = self.analysis().saved_by_resequencing_alone
        gains = {
            found.machine: found.saved_resequenced - alone
            for found in self._ranking()
            if found.saved_resequenced is not None
        }
        least = _CLOSE * max(gains.values(), default=0)
        close = [k for k in gains if gains[k] >= least][:_MOST_CLOSE]
        rivals = [k for k in gains if k in close or k == suspect]
        if len(rivals) < 2 or must_stop():
            return
        known = [self._common, *(self._tailored[k] for k in rivals)]

        def improved(line: Line) -> Plan:
            return improver(line, _best_on(line, known))

        untailored, tailored = improved(self._line), {k: improved(self._faster(k)) for k in rivals}
        if not must_stop():
            self._consider(untailored)
            for k, plan in tailored.items():
                self._take_in(k, plan)
            self._share(list(tailored.values()))

    def _consider(self, plan: Plan) -> None:
        """Keep it if it is the best so far for the unchanged line."""
        if (value := solution_of(self._line, plan).value) < self._common_value:
            self._common, self._common_value = plan, value

    def _take_in(self, k: int, plan: Plan) -> None:
        """A plan that was made for the line on which machine k is faster."""
        self._tailored[k] = plan
        self._consider(plan)
        self._credit(k, self._plan, plan)

    def _share(self, tailored: list[Plan]) -> None:
        """A search can be lucky on a slightly different line. Every machine shares in such luck,
        so that it does not decide the ranking. If time runs out, all share in fewer plans."""
        # On a real line, one machine's luck often shows only when some machine is faster.
        others = tailored[:_MOST_SHARED] if self._line.given_rules else []
        for plan in while_there_is_time([self._common, *others]):
            for k in self._tailored:
                self._credit(k, plan)

    def _credit(self, k: int, *plans: Plan) -> None:
        saved, before = self._saved_if_faster(k, *plans), self._found[k].saved_resequenced
        self._found[k].saved_resequenced = saved if before is None else max(saved, before)

    def extend(self, planner: Planner, most: int, *, overtaking: bool) -> None:
        """Try one more unit, and one more place in the buffer. Neither has to be used."""
        line = self._line
        known = self._common_value
        sequence = (
            self._common.sequence
            if len(self._common.orders) == 1
            else listed_order(line, self._table)
        )

        def saved_on(wider: Line | None) -> int | None:
            if not wider or must_stop():
                return None
            values = (
                feasible_solution(wider, sequence).value,
                solution_of(wider, planner(wider)).value,
            )
            return None if must_stop() else self._now - min(known, *values)

        for found in while_there_is_time(self._ranking()[:most]):
            k = found.machine
            found.saved_with_extra_unit = saved_on(
                what_if.with_extra_unit(line, k, overtaking=overtaking)
            )
            found.saved_with_extra_buffer = saved_on(what_if.with_extra_place(line, k))

    def analysis(self) -> Analysis:
        saved = self._now - self._common_value
        return Analysis(self._ranking(), self._common, saved)

    def _ranking(self) -> list[Diagnosis]:
        def worth(found: Diagnosis) -> tuple[Fraction | int, ...]:
            is_suspect = found.machine == self._suspect and found.saved_resequenced is not None
            saved = found.saved_resequenced or 0
            return saved, is_suspect, found.saved_same_sequence, found.on_critical_path

        return sorted(self._found, key=worth, reverse=True)

    def _faster(self, k: int) -> Line:
        return what_if.faster(self._fine, k, self._cut)

    def _saved_if_faster(self, k: int, *plans: Plan) -> Fraction:
        faster = self._faster(k)
        # The count of late jobs is the one goal that is not measured in ticks.
        factor = 1 if self._line.rules.objective == LATE_JOBS else self._ticks_per_tick
        return self._now - Fraction(
            min(what_if.value_on(faster, each, self._now * factor) for each in plans), factor
        )

    def _saved_on(self, changed: Line | None) -> int | None:
        return self._now - what_if.value_on(changed, self._plan, self._now) if changed else None


def _best_on(line: Line, plans: list[Plan]) -> Plan:
    return min(plans, key=lambda each: solution_of(line, each).value)


def _starved(line: Line, table: Timetable, k: int) -> int:
    """Working time between being set up for a job and that job's arrival, on all its units."""
    starved = 0
    for unit in range(line.units)[line.units_of(k)]:
        on_it = (table.units[:, k] == unit) & line.rules.visits[:, k]
        worked = partial(working_time, line.rules.hours, unit)
        starved += int((worked(table.starts[on_it, k]) - worked(table.changed[on_it, k])).sum())
    return starved
