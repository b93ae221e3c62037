"""The flags that several planning commands have, and the request fields that they stand for."""

import re
from collections.abc import Container
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from goulot.cli import saved_plans
from goulot.cli.source import Source
from goulot.errors import refusal

if TYPE_CHECKING:
    from goulot.schemas.plans import PlannedOperation


def replanning(help: str, *flags: str) -> Any:
    return typer.Option(*flags, help=help, rich_help_panel="Replanning", show_default=False)


Objective = Annotated[str, typer.Option(help="makespan, total_flow_time or total_tardiness.")]
Goals = Annotated[
    list[str] | None,
    typer.Option(
        "--goal",
        help="In place of --objective, most important first. Repeatable. Also late_jobs, "
        "max_tardiness, changeover_time, and with --initial or --baseline moved_jobs.",
    ),
]
Json = Annotated[bool, typer.Option("--json", help="Print JSON in place of tables.")]
Outputs = Annotated[
    list[Path] | None,
    typer.Option("--output", "-o", help="Write plan.xlsx, .csv or .svg. Repeatable."),
]
Direction = Annotated[
    str | None, typer.Option(help="forward, or backward to start as late as the due dates allow.")
]
SafetyTime = Annotated[
    float | None, typer.Option(help="For backward: how long before its due date a job is to end.")
]

_BASELINE = "The plan that the floor has, as --json --operations wrote it."
Baseline = Annotated[Path | None, replanning(f"{_BASELINE} Default: the file's own plan.")]
ComparedBaseline = Annotated[Path | None, replanning(_BASELINE)]
Plan = Annotated[
    Path | None, typer.Option(help="The plan that --json wrote. Default: the file's own plan.")
]
Pins = Annotated[
    list[str] | None,
    replanning("JOB or JOB:STEP, which keeps its unit and its start. Repeatable.", "--pin"),
]
FreezeUntil = Annotated[
    str | None, replanning("Pin all that the baseline starts before this time or date.")
]


def aims(
    source: Source, objective: str, goals: list[str] | None, *, has_old_plan: bool = False
) -> dict[str, Any]:
    if goals and objective != "makespan":
        raise refusal("", "give --goal or --objective, not both")
    names = goal_names(source, goals, has_old_plan=has_old_plan)
    return {"goals": names} if names else {"objective": objective}


def goal_names(source: Source, goals: list[str] | None, *, has_old_plan: bool) -> list[str] | None:
    """Those of the flags, or else those of the file."""
    return ",".join(goals).split(",") if goals else source.kept.goals(has_old_plan=has_old_plan)


def given(**fields: Any) -> dict[str, Any]:
    return {name: value for name, value in fields.items() if value is not None}


def time_or_date(field: str, text: str) -> dict[str, Any]:
    """A number is the field itself, and any other text its twin that is a date."""
    try:
        return {field: float(text)}
    except ValueError:
        return {f"{field}_at": text}


def baseline_fields(
    source: Source,
    path: Path | None,
    pins: list[str] | None,
    freeze_until: str | None,
    needed_by: str = "",
) -> dict[str, Any]:
    """`needed_by` names a command that cannot do without a baseline."""
    if (records := records_in(source, path, "--baseline")) is None:
        flag = needed_by or "--pin" * bool(pins) or "--freeze-until" * (freeze_until is not None)
        if flag:
            raise refusal("", f"{flag} needs --baseline, the plan that the floor has")
        return {}
    fields = given(baseline=records, pinned=pins_for(source, records, pins))
    return fields | ({} if freeze_until is None else time_or_date("freeze_until", freeze_until))


def records_in(source: Source, path: Path | None, flag: str) -> "list[PlannedOperation] | None":
    """Those of the flag's file, or else those that are kept with the orders."""
    if path is None:
        return source.kept.plan(flag.removeprefix("--"))
    return saved_plans.read(path, flag).records_for(source.problem)


def plan_in(source: Source, path: Path | None) -> saved_plans.SavedPlan:
    """That of --plan, or else the one that is kept with the orders."""
    if path is not None:
        return saved_plans.read(path, "--plan")
    if (records := source.kept.plan("plan")) is None:
        raise refusal("", f"give --plan, since there is no plan to take from {source.file}")
    return saved_plans.SavedPlan(Path(source.file), "--plan", None, records)


def pins_for(
    source: Source, records: "list[PlannedOperation]", pins: list[str] | None
) -> list[dict[str, Any]] | None:
    """Those of the flags add to those of the file."""
    jobs = {*source.as_given, *(record.job for record in records)}
    found = [pin.model_dump(exclude_none=True) for pin in source.kept.pins()]
    return found + [pin for text in pins or () if (pin := _pin(text, jobs)) not in found] or None


def _pin(text: str, jobs: Container[str]) -> dict[str, Any]:
    """A job's own id may end in a colon and a number, and then it means the whole job."""
    if text not in jobs and (found := re.fullmatch(r"(?s)(.+):([0-9]{1,9})", text)):
        return {"job": found[1], "step": int(found[2])}
    return {"job": text}
