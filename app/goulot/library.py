"""Goulot in process: the service's answers, without its server or its size limits."""

from collections.abc import Callable, Mapping, Sequence
from threading import Event
from typing import Any, Unpack

import goulot.service.advance
import goulot.service.bottlenecks
import goulot.service.move
import goulot.service.promise
import goulot.service.solve
from goulot.errors import refusal
from goulot.files.reading import importer
from goulot.files.writing import exporter
from goulot.files.writing.plant import to_plant_workbook
from goulot.schemas.files import ExportOptions, Imported, ImportKeywords, ImportOptions
from goulot.schemas.parse import FileLike, ProblemLike, named_files, parse_call, parse_model
from goulot.schemas.problem import Job
from goulot.schemas.reports import Advanced, BottleneckReport, Promise
from goulot.schemas.requests import (
    AdvanceOptions,
    AdvanceRequest,
    BottlenecksOptions,
    BottlenecksRequest,
    EvaluateOptions,
    EvaluateRequest,
    MoveOptions,
    MoveRequest,
    PlanLike,
    ProblemExport,
    ProblemExportOptions,
    PromiseOptions,
    PromiseRequest,
    SolveOptions,
    SolveRequest,
)
from goulot.schemas.schedule import Progress, Schedule
from goulot.service.controls import Controls


def solve(
    problem: ProblemLike,
    *,
    on_improvement: Callable[[Progress], object] | None = None,
    stop: Event | None = None,
    **options: Unpack[SolveOptions],
) -> Schedule:
    """Sequence the jobs. The options are the fields of `POST /v1/solve`.

    `optimize` calls `on_improvement` in the caller's thread. Once `stop` is set, any method
    returns its best schedule so far.

    >>> solve([[5, 9, 3], [2, 8, 6], [7, 10, 2], [4, 7, 5]]).makespan
    38.0
    """
    request = parse_call(SolveRequest, problem, **options)
    if not (on_improvement is None or callable(on_improvement)):
        raise refusal("/on_improvement", "on_improvement must be a function")
    if not (stop is None or hasattr(stop, "is_set")):
        raise refusal("/stop", "stop must be a threading.Event")
    controls = Controls(on_improvement=on_improvement, stop=stop or Event())
    return goulot.service.solve.solve(request, controls)


def evaluate(
    problem: ProblemLike, sequence: Sequence[str] | None = None, **options: Unpack[EvaluateOptions]
) -> Schedule:
    """Time your own plan: a sequence of job ids, `queues`, or an answer's operations as `plan`."""
    request = parse_call(EvaluateRequest, problem, sequence=sequence, **options)
    return goulot.service.solve.evaluate(request)


def bottlenecks(
    problem: ProblemLike,
    sequence: Sequence[str] | None = None,
    **options: Unpack[BottlenecksOptions],
) -> BottleneckReport:
    """Rank the machines by the makespan that a speed-up would save."""
    request = parse_call(BottlenecksRequest, problem, sequence=sequence, **options)
    return goulot.service.bottlenecks.bottlenecks(request)


def advance(
    problem: ProblemLike, sequence: Sequence[str] | None = None, **options: Unpack[AdvanceOptions]
) -> Advanced:
    """The problem and its plan as they stand at the time `to` or `to_at`, if all went to plan."""
    request = parse_call(AdvanceRequest, problem, sequence=sequence, **options)
    return goulot.service.advance.advance(request)


def move(
    problem: ProblemLike, baseline: PlanLike, job: str, **options: Unpack[MoveOptions]
) -> Schedule:
    """The schedule after an operation of this job is dragged to `start`, and maybe to `unit`."""
    request = parse_call(MoveRequest, problem, baseline=baseline, job=job, **options)
    return goulot.service.move.move(request)


def promise(
    problem: ProblemLike,
    baseline: PlanLike,
    jobs: Sequence[Job | Mapping[str, Any]],
    **options: Unpack[PromiseOptions],
) -> Promise:
    """When these new jobs could be delivered: three offers, each with its whole plan."""
    request = parse_call(PromiseRequest, problem, baseline=baseline, jobs=jobs, **options)
    return goulot.service.promise.promise(request)


def import_file(file: FileLike | Sequence[FileLike], **options: Unpack[ImportKeywords]) -> Imported:
    """Read a problem from a path or from bytes, or from a list of them that stand in for sheets.

    The options are those of `POST /v1/import`. Look at its `doubts`, or pass `strict=True`.
    """
    return importer.import_files(named_files(file), parse_model(ImportOptions, options))


def export_problem(problem: ProblemLike, **options: Unpack[ProblemExportOptions]) -> bytes:
    """A plant workbook (XLSX), which `import_file` reads as the same problem.

    It also keeps a `plan`, which is a schedule's operations, `goals` and `pinned`.
    """
    return to_plant_workbook(parse_call(ProblemExport, problem, **options))


def export(schedule: Schedule, format: str, *, include_attributes: bool = True) -> bytes:
    """A dispatch list (`csv`), a workbook (`xlsx`) or a Gantt chart (`svg`)."""
    options = {"format": format, "include_attributes": include_attributes}
    return exporter.export(parse_model(Schedule, schedule), parse_model(ExportOptions, options))
