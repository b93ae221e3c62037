"""The commands that write a plant workbook."""

import json
from importlib.resources import files
from pathlib import Path
from typing import Annotated

import typer

import goulot
from goulot.cli import flags
from goulot.cli.main import clear_errors, write_file
from goulot.cli.source import Source, from_file
from goulot.errors import refusal

Output = Annotated[Path, typer.Option("--output", "-o", help="The workbook to write.")]


@from_file
def workbook(
    source: Source,
    output: Output = Path("plant.xlsx"),
    plan: flags.Plan = None,
    goals: Annotated[
        list[str] | None,
        typer.Option("--goal", help="A goal to keep, most important first. Repeatable."),
    ] = None,
    pins: flags.Pins = None,
) -> None:
    """Write the problem in a file as a plant workbook, with any plan, goals and pins."""
    records = flags.records_in(source, plan, "--plan")
    if pins and records is None:
        raise refusal("", "--pin needs --plan, the plan whose units and starts it keeps")
    fields = flags.given(
        plan=records,
        goals=flags.goal_names(source, goals, has_old_plan=True),
        pinned=None if records is None else flags.pins_for(source, records, pins),
    )
    _write(output, source.solver.export_problem(source.problem, **fields))


def template(output: Output = Path("plant.xlsx")) -> None:
    """Write a filled plant workbook to start from."""
    with clear_errors():
        problem = json.loads(files("goulot").joinpath("web", "template.json").read_bytes())
        _write(output, goulot.export_problem(problem))


def _write(path: Path, content: bytes) -> None:
    if path.suffix.lower() != ".xlsx":
        raise refusal("", f"--output must end in .xlsx, not {path.name}")
    if path.exists():
        raise refusal(
            "", f"{path} exists already, and may hold someone's work; name another --output"
        )
    write_file(path, content)
