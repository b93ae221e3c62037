"""Bottleneck analysis."""

import functools
from contextlib import AbstractContextManager
from fractions import Fraction

from goulot.compiling.jit import clock
from goulot.explain.analysis import Analyst, Diagnosis, Planner
from goulot.explain.limiting import limiting
from goulot.flow.heuristics.portfolio import run_all, winner
from goulot.flow.reduction import after_frozen
from goulot.interruption import Interruption, interrupted_when
from goulot.schemas.reports import BottleneckReport, MachineAnalysis
from goulot.schemas.requests import BottlenecksRequest, default_heuristics, goals_of
from goulot.schemas.wording import counted
from goulot.service.controls import Controls
from goulot.service.given import given
from goulot.service.plan_again import affordable_solves, is_searched, searched
from goulot.service.translate.instance import translate
from goulot.service.write_up.checked import checked, fault_in, gave_way
from goulot.service.write_up.machines import machine_summaries, share
from goulot.service.write_up.timed import refuse_a_job_that_never_fits, timed
from goulot.shop.model import Line
from goulot.shop.objective import solution_of
from goulot.shop.plan import Plan

_DEFAULT_SECONDS = 10
_PLANNED, _RETIMED, _PLANNED_AGAIN, _EXTENDED = 0.3, 0.55, 0.8, 0.92
"""The share of the time limit by which each step must be over."""
_PLAYED_OFF, _EFFORT_OF_PLAY_OFF = 0.6, 8
"""It only gets time that planning again has left. Its searches are so many times longer."""


def bottlenecks(request: BottlenecksRequest, controls: Controls | None = None) -> BottleneckReport:
    began, stop = clock(), (controls or Controls()).stop
    instance = translate(request)
    refuse_a_job_that_never_fits(instance)
    line, number = instance.line, instance.scale.number
    seconds, names = request.time_limit_seconds or _DEFAULT_SECONDS, default_heuristics(request)

    def until(share: float) -> AbstractContextManager[Interruption]:
        return interrupted_when(lambda: stop.is_set() or clock() >= began + share * seconds)

    @functools.lru_cache(maxsize=1)  # The analysis asks for the unchanged line again.
    def best_of(line: Line) -> Plan:
        rest = after_frozen(line)
        return rest.whole(winner(run_all(rest.line, names)).solution.plan)

    def planner(share: float) -> Planner:
        return lambda changed: searched(changed, best_of(changed), began + share * seconds, stop)

    with until(_PLANNED) as planning:
        own = given(instance, request.sequence, request.queues)
        plan = instance.rest.whole(own.plan) if own else best_of(line)
    table, affordable = checked(instance, plan), affordable_solves(instance.rest.line)
    value = solution_of(line, plan).value
    analyst = Analyst(line, table, Fraction(str(request.speedup_percent)) / 100)
    with until(_RETIMED) as retiming:
        analyst.retime()
    with until(_PLANNED_AGAIN) as planning_again:
        analyst.plan_again(planner(_PLANNED_AGAIN), affordable)
    with until(_PLAYED_OFF) as playing_off:
        if is_searched(instance.rest.line):
            longer = functools.partial(
                searched,
                deadline=began + _PLAYED_OFF * seconds,
                stop=stop,
                effort=_EFFORT_OF_PLAY_OFF,
            )
            analyst.play_off(longer, limiting(line, table, [value])[0])
    with until(_EXTENDED) as extending:
        analyst.extend(
            planner(_EXTENDED), affordable, overtaking=request.problem.overtaking is not False
        )
    analysis, warnings = analyst.analysis(), list(instance.warnings)
    if affordable < line.machines:
        warnings.append(
            f"the line is large, so the savings after planning again are given for only the "
            f"{counted(affordable, 'machine')} with the most to save in the same sequence"
        )
    left_out = {
        "best_of was cut short": planning,
        "machines far from the critical path were not retimed, and show a saving of 0": retiming,
        (
            "some machines lack saved_resequenced"
            if any(found.saved_resequenced is None for found in analysis.ranking)
            else "the machines were compared on fewer plans"
        ): planning_again,
        "machines that rank close together were not searched further": playing_off,
        "some machines lack the savings of an extra unit or place": extending,
    }
    cause = "the analysis was stopped" if stop.is_set() else "time_limit_seconds ran short"
    warnings += [f"{cause}: {what}" for what, step in left_out.items() if step.has_cut]

    (summaries, bottleneck), span = machine_summaries(instance, table), table.makespan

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
            saved_with_extra_unit=saving(found.saved_with_extra_unit),
            saved_with_extra_buffer=saving(found.saved_with_extra_buffer),
        )

    saved, better = analysis.saved_by_resequencing_alone, analysis.best_plan
    if saved and (fault := fault_in(instance, timed(instance, better))):
        saved = 0
        warnings.append(gave_way(fault))
    better_queues = instance.queues(better) if saved else None
    if all(found.saved_resequenced == saved for found in analysis.ranking):
        warnings.append("no speed-up saves more than planning again does, so the ranks say little")
    return BottleneckReport(
        sequence=instance.sequence(plan),
        queues=instance.queues(plan),
        makespan=number(span),
        objective=goals_of(request)[0],
        objective_value=instance.value(value),
        speedup_percent=request.speedup_percent,
        bottleneck=bottleneck,
        saved_by_resequencing_alone=instance.value(saved),
        better_sequence=instance.sequence(better) if saved and not better_queues else None,
        better_queues=better_queues,
        machines=[describe(*ranked) for ranked in enumerate(analysis.ranking, start=1)],
        warnings=warnings,
        solve_seconds=round(clock() - began, 6),
    )
