"""The commands that change the plan that the floor has."""

from typing import TYPE_CHECKING, Annotated

import typer

from goulot.cli import flags, results, tables
from goulot.cli.source import Source, from_file
from goulot.errors import refusal
from goulot.schemas.wording import nearest, shown

if TYPE_CHECKING:
    from goulot.schemas.problem import Job, Problem

_POLICIES = ("nothing_moves", "nobody_late", "rush")


@from_file
def move(
    source: Source,
    job: Annotated[str, typer.Option(help="The job to move.")],
    to: Annotated[
        str, typer.Option(help="Its start: a time such as 480, or a date such as 2027-03-02T09:00.")
    ],
    baseline: flags.Baseline = None,
    step: Annotated[
        int | None, typer.Option(help="Its operation. Default: the first that has not begun.")
    ] = None,
    unit: Annotated[str | None, typer.Option(help="Default: the one that it has.")] = None,
    pins: flags.Pins = None,
    freeze_until: flags.FreezeUntil = None,
    objective: flags.Objective = "makespan",
    goals: flags.Goals = None,
    output: flags.Outputs = None,
    json: flags.Json = False,
) -> None:
    """Move an operation to another time or unit. Its job comes with it."""
    results.check_outputs(source, output)
    schedule = source.solver.move(
        source.problem,
        job=job,
        include_gantt=bool(json or output),
        **flags.given(step=step, unit=unit),
        **flags.time_or_date("start", to),
        **flags.baseline_fields(source, baseline, pins, freeze_until, needed_by="move"),
        **flags.aims(source, objective, goals, has_old_plan=True),
    )
    results.hand_over(source, schedule, output, json)


@from_file
def promise(
    source: Source,
    jobs: Annotated[
        list[str], typer.Option("--job", help="The job in the file to quote. Repeat it for parts.")
    ],
    baseline: flags.Baseline = None,
    offer: Annotated[
        str | None,
        typer.Option(help="Only nothing_moves, nobody_late or rush. Its JSON is a baseline."),
    ] = None,
    time_limit: Annotated[
        float | None, typer.Option(help="Seconds for all offers. Default 1.")
    ] = None,
    pins: flags.Pins = None,
    freeze_until: flags.FreezeUntil = None,
    goals: Annotated[
        list[str] | None,
        typer.Option("--goal", help="What measures harm. Repeatable. Default: total_tardiness."),
    ] = None,
    json: flags.Json = False,
) -> None:
    """Quote a delivery date for a new job: three offers, and whom each delays."""
    if offer not in (None, *_POLICIES):
        raise refusal("", f"--offer must be one of {', '.join(_POLICIES)}, not {shown(offer)}")
    problem, enquiry = _split_off(source.problem, jobs)
    answer = source.solver.promise(
        problem,
        jobs=enquiry,
        **flags.given(
            time_limit_seconds=time_limit, goals=flags.goal_names(source, goals, has_old_plan=True)
        ),
        **flags.baseline_fields(source, baseline, pins, freeze_until, needed_by="promise"),
    )
    results.warn(answer.warnings)
    offers = [each for each in answer.offers if offer in (None, each.policy)]
    if json:
        results.print_json((offers[0] if offer else answer).to_json())
    else:
        tables.show_offers(offers)


def _split_off(problem: "Problem", names: list[str]) -> "tuple[Problem, list[Job]]":
    """The problem without these jobs, and the jobs."""
    from goulot.schemas.problem import jobs_of

    jobs = {job.id: job for job in jobs_of(problem)}
    for name in (name for name in names if name not in jobs):
        hint = nearest(name, jobs) or "; add the enquiry to the orders first"
        raise refusal("", f"--job names the unknown job {shown(name)}{hint}")
    enquiry = [jobs.pop(name) for name in dict.fromkeys(names)]
    if not jobs:
        raise refusal("", "--job names every job in the file, so there is no plan to fit them into")
    rest = {"jobs": list(jobs.values()), "processing_times": None}
    return problem.model_copy(update=rest), enquiry
