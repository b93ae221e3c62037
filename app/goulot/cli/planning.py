"""The commands that plan from a file."""

import signal
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from threading import Event
from typing import TYPE_CHECKING, Annotated, Any

import typer

from goulot.cli import flags, results, saved_plans, tables
from goulot.cli.flags import Goals, Json, Objective
from goulot.cli.main import tell, write_file
from goulot.cli.source import Source, from_file
from goulot.errors import InvalidInputError, refusal

if TYPE_CHECKING:
    from goulot.schemas.schedule import Progress, Schedule


@from_file
def solve(
    source: Source,
    method: Annotated[
        str | None,
        typer.Option(help="Default: best_of, or optimize with --time-limit. Also repair."),
    ] = None,
    time_limit: Annotated[
        float | None, typer.Option(help="Seconds to search. Ctrl-C keeps the best so far.")
    ] = None,
    objective: Objective = "makespan",
    goals: Goals = None,
    seed: Annotated[int | None, typer.Option(help="For the search.")] = None,
    output: flags.Outputs = None,
    json: Json = False,
    operations: Annotated[
        bool, typer.Option("--operations", help="With --json: a record for each operation.")
    ] = False,
    initial: Annotated[
        Path | None, typer.Option(help="Search on from the plan that --json wrote to this file.")
    ] = None,
    direction: flags.Direction = None,
    safety_time: flags.SafetyTime = None,
    baseline: flags.Baseline = None,
    pins: flags.Pins = None,
    freeze_until: flags.FreezeUntil = None,
    change_cost: Annotated[
        float | None, flags.replanning("How much of the first goal a move must save.")
    ] = None,
) -> None:
    """Sequence the jobs in a file, or plan them again from a baseline."""
    from goulot.schemas.problem import has_deadlines

    results.check_outputs(source, output)
    if initial and baseline:
        raise refusal("", "give --baseline or --initial, not both")
    method = method or ("best_of" if time_limit is None and not initial else "optimize")
    if initial:
        source.kept.pass_over_the_plan()
    old = flags.baseline_fields(source, baseline, pins, freeze_until)
    aims = flags.aims(source, objective, goals, has_old_plan=bool(old or initial))
    options = {"time_limit_seconds": time_limit, "seed": seed, **aims, **old}
    options |= flags.given(direction=direction, safety_time=safety_time, change_cost=change_cost)
    if initial:
        options |= saved_plans.read(initial, "--initial").as_order("initial_")
    elif "moved_jobs" in aims.get("goals", ()) and not old:
        cause = "the goal moved_jobs needs --initial or --baseline"
        raise refusal("", f"{cause}, the plan that the jobs move from")
    # Such a plan is more than its order, so only its records can carry it to the next command.
    has_own_starts = old or direction == "backward" or has_deadlines(source.problem)
    lists_resources = source.problem.resources and not json
    needs_records = has_own_starts or lists_resources or (output and _exports_need_records(source))
    if operations or needs_records:
        options["include_operations"] = True
    schedule = _solved(source, method=method, include_gantt=bool(json or output), **options)
    results.export(source, schedule, output)
    if json:
        results.print_json(schedule.to_json())
    else:
        tables.show_schedule(schedule, None if has_own_starts else _as_given(source, aims))


@from_file
def evaluate(
    source: Source,
    plan: flags.Plan = None,
    objective: Objective = "makespan",
    goals: Goals = None,
    output: flags.Outputs = None,
    json: Json = False,
    direction: flags.Direction = None,
    safety_time: flags.SafetyTime = None,
    baseline: flags.ComparedBaseline = None,
    allow_violations: Annotated[
        bool,
        flags.replanning(
            "Time it even if it cannot keep a waiting limit or a buffer.", "--allow-violations"
        ),
    ] = False,
) -> None:
    """Time a saved plan on the problem in a file."""
    results.check_outputs(source, output)
    saved = flags.plan_in(source, plan)
    old = baseline and saved_plans.read(baseline, "--baseline").records_for(source.problem)
    schedule = source.solver.evaluate(
        source.problem,
        include_gantt=bool(json or output),
        include_operations=True,
        **({"plan": saved.records_for(source.problem)} if saved.records else saved.as_order()),
        **flags.given(
            direction=direction, safety_time=safety_time, allow_violations=allow_violations or None
        ),
        **flags.given(baseline=old),
        **flags.aims(source, objective, goals, has_old_plan=bool(baseline)),
    )
    results.hand_over(source, schedule, output, json)


@from_file
def compare(
    source: Source,
    time_limit: Annotated[float, typer.Option(help="Seconds for optimize.")] = 1,
    objective: Objective = "makespan",
    goals: Goals = None,
    json: Json = False,
) -> None:
    """Run every method on a file, side by side."""
    import pydantic_core

    aims = flags.aims(source, objective, goals)
    options = {"include_gantt": False, **aims}
    quick = source.solver.solve(source.problem, **_every_heuristic(source), **options)
    found = _solved(
        source,
        method="optimize",
        time_limit_seconds=time_limit,
        **saved_plans.order_of(quick, "initial_"),
        **options,
    )
    rows = [found.candidates[-1], *quick.candidates]
    if given := _as_given(source, aims):
        figures = {"makespan": given.makespan, "objective_value": given.objective_value}
        rows.append(rows[0].model_copy(update={"method": "given", **figures}))
    rows.sort(key=lambda row: row.objective_value)
    if json:
        results.print_json(pydantic_core.to_json(rows, exclude_none=True).decode())
    else:
        tables.show_comparison(rows, found)


@from_file
def bottlenecks(
    source: Source,
    speedup_percent: Annotated[
        float, typer.Option(help="How much faster each machine would run.")
    ] = 10,
    objective: Objective = "makespan",
    goals: Goals = None,
    json: Json = False,
) -> None:
    """Rank the machines by what a speed-up would save, and the resources by what one more would."""
    report = source.solver.bottlenecks(
        source.problem, speedup_percent=speedup_percent, **flags.aims(source, objective, goals)
    )
    results.warn(report.warnings)
    if json:
        results.print_json(report.to_json())
    else:
        tables.show_bottlenecks(report)


@from_file
def advance(
    source: Source,
    to: Annotated[
        str, typer.Option(help="A time such as 480, or a date such as 2027-03-02T09:00.")
    ],
    plan: flags.Plan = None,
    save_plan: Annotated[
        Path | None, typer.Option(help="Write what is left of the plan, as the next baseline.")
    ] = None,
) -> None:
    """Print the problem as it stands at a later time, if all went to plan."""
    from goulot.schemas.plans import PlanRecords

    saved = flags.plan_in(source, plan)
    if save_plan:
        results.check_target(source, save_plan, "--save-plan")
    if save_plan or (saved.records and saved.has_own_starts):
        options = {"plan": saved.records_for(source.problem)}
    else:
        options = saved.as_order()
    advanced = source.solver.advance(source.problem, **options, **flags.time_or_date("to", to))
    if save_plan:
        write_file(save_plan, PlanRecords(operations=advanced.plan or []).to_json().encode())
    results.print_json(advanced.problem.model_dump_json(exclude_none=True, indent=1))


def _exports_need_records(source: Source) -> bool:
    """They are asked for only then, since an earlier server would refuse the option."""
    from goulot.schemas.problem import goes_by_operation

    has_ids = any(each.id for job in source.problem.jobs or () for each in job.operations or ())
    return has_ids or goes_by_operation(source.problem)


def _every_heuristic(source: Source) -> dict[str, Any]:
    """The named ones need a flow line without couplings. Elsewhere `best_of` picks its own."""
    from goulot.flow.heuristics.table import HEURISTICS
    from goulot.schemas.flow_line import why_not_for_heuristics
    from goulot.schemas.problem import machine_ids

    if reason := why_not_for_heuristics(source.problem):
        tell(f"Note: The named heuristics are left out. Each {reason}.")
        return {"method": "best_of"}
    size = len(source.as_given), len(machine_ids(source.problem))
    return {"portfolio": [name for name, method in HEURISTICS.items() if method.fits(*size)]}


def _as_given(source: Source, aims: dict[str, Any]) -> "Schedule | None":
    """None if the jobs cannot run in the order of the file, or that is not what they move from."""
    options = {"include_gantt": False, **aims}
    if "moved_jobs" in aims.get("goals", ()):
        return None
    try:
        schedule: Schedule = source.solver.evaluate(source.problem, source.as_given, **options)
    except InvalidInputError as error:
        if error.code not in ("infeasible", "no_plan_found"):
            raise
        return None
    return schedule


def _solved(source: Source, **options: Any) -> "Schedule":
    schedule: Schedule
    if options["method"] == "optimize":
        with _watching() as controls:
            schedule = source.solver.solve(source.problem, **options, **controls)
    else:
        schedule = source.solver.solve(source.problem, **options)
    results.warn(schedule.warnings)
    return schedule


@contextmanager
def _watching() -> Iterator[dict[str, Any]]:
    """Show a search's progress, and let Ctrl-C stop it. A second Ctrl-C gives up."""
    stop, live, shown_at = Event(), sys.stderr.isatty(), -1.0

    def interrupt(*_: object) -> None:
        stop.set()
        signal.signal(signal.SIGINT, signal.default_int_handler)

    def show(step: "Progress") -> None:
        nonlocal shown_at
        value, bound = tables.figure(step.value), tables.figure(step.lower_bound)
        later = "".join(
            f", {each.name} {tables.figure(each.value)}" for each in (step.goals or [])[1:]
        )
        line = f"{step.seconds:6.1f} s  best {value}, bound {bound}{later}"
        if live:
            typer.echo(f"\r{line}   ", err=True, nl=False)
        elif step.seconds >= shown_at + 1:
            typer.echo(line, err=True)
            shown_at = step.seconds

    previous = signal.signal(signal.SIGINT, interrupt)
    try:
        yield {"on_improvement": show, "stop": stop}
    finally:
        signal.signal(signal.SIGINT, previous)
        if live:
            typer.echo(err=True)
    if stop.is_set():
        tell("Stopped. This is the best schedule so far.")
