"""Bottleneck analysis."""

import functools
from fractions import Fraction

from goulot.heuristics.neh import as_neh_sees, reach
from goulot.heuristics.portfolio import run_all, winner
from goulot.heuristics.table import DEFAULT_PORTFOLIOS
from goulot.jit import clock
from goulot.line.analysis import Diagnosis, analyse
from goulot.line.in_force import FIXED_LENGTHS
from goulot.line.model import Line
from goulot.line.objective import solution_of
from goulot.line.plan import Plan
from goulot.line.reduction import after_frozen
from goulot.schemas.reports import BottleneckReport, MachineAnalysis
from goulot.schemas.requests import BottlenecksRequest
from goulot.schemas.wording import counted
from goulot.service.schedule import machine_summaries, most_loaded, share, timed
from goulot.service.translate.instance import translate

_RESEQUENCING_BUDGET = 2 * 10**9
"""Operations timed while sequencing again: a few seconds."""


def bottlenecks(request: BottlenecksRequest) -> BottleneckReport:
    began = clock()
    instance = translate(request)
    line, number = instance.line, instance.scale.number

    @functools.lru_cache(maxsize=1)  # The analysis asks for the unchanged line again.
    def best_of(line: Line) -> Plan:
        rest = after_frozen(line)
        return rest.whole(
            winner(run_all(rest.line, DEFAULT_PORTFOLIOS[request.objective])).solution.plan
        )

    given = request.sequence and instance.rest.whole(instance.solution_for(request.sequence).plan)
    plan = given or best_of(line)
    table = timed(instance, plan)
    affordable = _affordable_solves(as_neh_sees(instance.rest.line))
    analysis = analyse(
        line, table, Fraction(str(request.speedup_percent)) / 100, best_of, affordable
    )
    warnings = list(instance.warnings)
    if affordable < line.machines:
        warnings.append(
            f"the line is large, so saved_resequenced is given for only the "
            f"{counted(affordable, 'machine')} with the most to save in the same sequence"
        )

    summaries, span = machine_summaries(instance, table), table.makespan

    def saving(ticks: int | Fraction | None) -> float | None:
        return None if ticks is None else instance.value(ticks)

    def describe(rank: int, found: Diagnosis) -> MachineAnalysis:
        summary = summaries[found.machine]
        return MachineAnalysis(
            id=summary.id,
            rank=rank,
            load=summary.load,
            utilization=summary.utilization,
            changeover_time=summary.changeover_time,
            starved=number(found.starved),
            critical_path_share=share(found.on_critical_path, span),
            saved_same_sequence=instance.value(found.saved_same_sequence),
            saved_resequenced=saving(found.saved_resequenced),
            saved_without_changeovers=saving(found.saved_without_changeovers),
            saved_without_breaks=saving(found.saved_without_breaks),
        )

    saved = analysis.saved_by_resequencing_alone
    return BottleneckReport(
        sequence=instance.ids(plan.sequence),
        makespan=number(span),
        objective=request.objective,
        objective_value=instance.value(solution_of(line, plan).value),
        speedup_percent=request.speedup_percent,
        bottleneck=most_loaded(summaries),
        saved_by_resequencing_alone=instance.value(saved),
        better_sequence=instance.ids(analysis.best_plan.sequence) if saved else None,
        machines=[describe(*ranked) for ranked in enumerate(analysis.ranking, start=1)],
        warnings=warnings,
        solve_seconds=round(clock() - began, 6),
    )


def _affordable_solves(line: Line) -> int:
    """NEH times about n/2 sequences' worth of operations; PHD and CDS time m sequences each."""
    size = line.times.size * (1 if line.is_classic else 3)
    by_neh = (
        size * line.jobs // 2 if line.keeps_to(FIXED_LENGTHS) else size * reach(line) ** 2 // 16
    )
    per_sequence = size + 5_000  # With the cost of the Python calls around it.
    return max(_RESEQUENCING_BUDGET // (by_neh + 2 * line.machines * per_sequence), 1)
