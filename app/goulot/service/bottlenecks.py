"""Bottleneck analysis."""

import functools
from fractions import Fraction

from goulot.heuristics.portfolio import best_of
from goulot.jit import clock
from goulot.line.analysis import analyse
from goulot.line.model import Line
from goulot.line.timing import timetable
from goulot.schemas.messages import counted
from goulot.schemas.reports import BottleneckReport, MachineAnalysis
from goulot.schemas.requests import BottlenecksRequest
from goulot.service.instance import translate
from goulot.service.schedule import machine_summaries, most_loaded, share

_RESEQUENCING_BUDGET = 2 * 10**9
"""Operations timed while sequencing again: a few seconds."""


def bottlenecks(request: BottlenecksRequest) -> BottleneckReport:
    began = clock()
    instance = translate(request.problem)
    line, number = instance.line, instance.scale.number
    sequencer = functools.lru_cache(maxsize=1)(best_of)  # The analysis asks for this line again.
    sequence = instance.permutation(request.sequence) if request.sequence else sequencer(line)
    table = timetable(line, sequence)

    affordable = _affordable_solves(line)
    cut = Fraction(str(request.speedup_percent)) / 100
    analysis = analyse(line, table, cut, sequencer, affordable)
    warnings = list(instance.warnings)
    if affordable < line.machines:
        warnings.append(
            f"the line is large, so saved_resequenced is given for only the "
            f"{counted(affordable, 'machine')} with the most to save in the same sequence"
        )

    summaries = machine_summaries(instance, table)
    machines = [
        MachineAnalysis(
            id=summaries[found.machine].id,
            rank=rank,
            load=summaries[found.machine].load,
            utilization=summaries[found.machine].utilization,
            starved=number(found.starved),
            critical_path_share=share(found.on_critical_path, table.makespan),
            saved_same_sequence=number(found.saved_same_sequence),
            saved_resequenced=(
                None if found.saved_resequenced is None else number(found.saved_resequenced)
            ),
        )
        for rank, found in enumerate(analysis.ranking, start=1)
    ]
    return BottleneckReport(
        sequence=instance.ids(sequence),
        makespan=number(table.makespan),
        speedup_percent=request.speedup_percent,
        bottleneck=most_loaded(summaries),
        saved_by_resequencing_alone=number(analysis.saved_by_resequencing_alone),
        better_sequence=(
            instance.ids(analysis.best_sequence) if analysis.saved_by_resequencing_alone else None
        ),
        machines=machines,
        warnings=warnings,
        solve_seconds=round(clock() - began, 6),
    )


def _affordable_solves(line: Line) -> int:
    """NEH times about n/2 sequences' worth of operations; PHD and CDS time m sequences each."""
    per_sequence = line.times.size + 5_000  # With the cost of the Python calls around it.
    per_solve = line.times.size * line.jobs // 2 + 2 * line.machines * per_sequence
    return max(_RESEQUENCING_BUDGET // per_solve, 1)
