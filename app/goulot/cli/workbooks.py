"""The commands that write a plant workbook."""

import json
from importlib.resources import files
from pathlib import Path
from typing import Annotated

import typer

import goulot
from goulot.cli.main import clear_errors, write_file
from goulot.cli.source import Source, from_file
from goulot.errors import refusal

Output = Annotated[Path, typer.Option("--output", "-o", help="The workbook to write.")]


@from_file
def workbook(source: Source, output: Output = Path("plant.xlsx")) -> None:
    """Write the problem in a file as a plant workbook."""
    _write(output, source.solver.export_problem(source.problem))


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
