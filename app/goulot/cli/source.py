"""The flags that every planning command has: which file to read, how, and where to solve it."""

import functools
import inspect
import sys
from collections.abc import Callable
from contextlib import ExitStack
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, NamedTuple

import typer

import goulot
from goulot.cli.kept import Kept
from goulot.cli.main import clear_errors, tell, write_file
from goulot.errors import GoulotError, refusal
from goulot.schemas.wording import nearest, shown, some

if TYPE_CHECKING:
    from goulot.schemas.files import Excerpt
    from goulot.schemas.problem import Problem


class Source(NamedTuple):
    file: str
    problem: "Problem"
    solver: Any
    """The module `goulot`, or a `goulot.Client`: they have the same functions."""
    kept: Kept

    @property
    def as_given(self) -> list[str]:
        from goulot.schemas.problem import job_ids

        return list(dict.fromkeys([*(self.problem.frozen or ()), *job_ids(self.problem)]))


def _reading(help: str, *flags: str) -> Any:
    return typer.Option(*flags, help=help, rich_help_panel="Reading the file", show_default=False)


def _settling(help: str) -> Any:
    return typer.Option(help=help, rich_help_panel="Settling doubts", show_default=False)


def _line(help: str, *flags: str) -> Any:
    return typer.Option(*flags, help=help, rich_help_panel="Changing the line", show_default=False)


def _remote(help: str, variable: str | None = None) -> Any:
    return typer.Option(help=help, envvar=variable, rich_help_panel="Solving on a server")


def _flags(
    context: typer.Context,
    file: Annotated[
        str, typer.Argument(help="CSV, TSV, XLSX, XLS, ODS, JSON or a benchmark; - for stdin.")
    ],
    *,
    sheet: Annotated[str | None, _reading("A workbook's sheet, by name or number.")] = None,
    instance: Annotated[str | None, _reading("A benchmark's instance, by name or number.")] = None,
    layout: Annotated[
        str | None,
        _reading(
            "Of bare numbers: table, flow_shop, job_shop, flexible, graph or complex_job_shop."
        ),
    ] = None,
    machines_as_rows: Annotated[
        bool | None, _reading("Which way round the table is.", "--machines-as-rows/--jobs-as-rows")
    ] = None,
    column: Annotated[
        list[str] | None, _reading("ROLE=HEADING, such as job=Order. Repeatable.")
    ] = None,
    time_unit: Annotated[str | None, _reading("seconds, minutes or hours.")] = None,
    decimal: Annotated[str | None, _reading("point or comma.")] = None,
    clock: Annotated[str | None, _reading("What 1:30 means: h:mm or m:ss.")] = None,
    date_order: Annotated[str | None, _reading("day_first, month_first or year_first.")] = None,
    start: Annotated[str | None, _reading("Time 0, such as 2027-03-01T06:00.")] = None,
    time_zone: Annotated[str | None, _reading("Such as Europe/Paris.")] = None,
    encoding: Annotated[str | None, _reading("Such as cp1250.")] = None,
    separator: Annotated[str | None, _reading("comma, semicolon, tab, pipe or space.")] = None,
    more_files: Annotated[
        list[str] | None,
        _reading("Another table that stands in for a sheet. Repeatable.", "--with"),
    ] = None,
    strict: Annotated[bool | None, _reading("Refuse a file with doubts.", "--strict")] = None,
    mapping: Annotated[str | None, _reading("A file that --save-mapping or you wrote.")] = None,
    save_mapping: Annotated[str | None, _reading("Write how it was read to this file.")] = None,
    ignore_saved: Annotated[
        list[str] | None, _reading("What the file keeps: plan, goals or pinned. Repeatable.")
    ] = None,
    sheet_role: Annotated[
        list[str] | None, _settling("ROLE=SHEET, such as shifts=Hours. Repeatable.")
    ] = None,
    skip_rows: Annotated[
        list[str] | None, _settling("Such as 5-8 or Orders!5. Repeatable.")
    ] = None,
    hidden: Annotated[str | None, _settling("Hidden rows and columns: read or skip.")] = None,
    finished: Annotated[
        str | None, _settling("Rows that are done or cancelled: plan or skip.")
    ] = None,
    repeated_rows: Annotated[
        str | None, _settling("Equal rows of an order: once, add or separate.")
    ] = None,
    times_per: Annotated[str | None, _settling("piece or order.")] = None,
    units: Annotated[
        list[str] | None, _settling("Such as 'CNC=CNC 1,CNC 2'; alternatives, together or none.")
    ] = None,
    priority: Annotated[str | None, _settling("lowest_first, highest_first or ignore.")] = None,
    similar_names: Annotated[
        str | None, _settling("Names spelt nearly alike: same or different.")
    ] = None,
    serial_dates: Annotated[
        str | None, _settling("Whether 46450 is a date: true or false.")
    ] = None,
    shifts: Annotated[
        list[str] | None, _settling("Such as 'Mon-Fri 06:00-22:00', or always. Repeatable.")
    ] = None,
    long_shifts: Annotated[
        str | None, _settling("Such as 8:00-4:30: overnight or same_day.")
    ] = None,
    skip_status: Annotated[
        list[str] | None, _settling("A status to leave out, or none. Repeatable.")
    ] = None,
    changeovers_on: Annotated[list[str] | None, _settling("A machine, or all. Repeatable.")] = None,
    missing_changeovers: Annotated[str | None, _settling("none, reverse or longest.")] = None,
    hours_per_day: Annotated[str | None, _settling("The length of a working day.")] = None,
    no_time: Annotated[
        list[str] | None, _settling("A mark such as X in place of a time. Repeatable.")
    ] = None,
    fixed_when: Annotated[
        list[str] | None, _settling("A flag's word for a fixed time. Repeatable.")
    ] = None,
    resources: Annotated[
        list[str] | None, _settling("How many there are, such as Operators=4. Repeatable.")
    ] = None,
    last_column: Annotated[str | None, _settling("Where another table stands beside it.")] = None,
    unknown_names: Annotated[
        str | None, _settling("skip leaves out what names no order or machine.")
    ] = None,
    unknown_links: Annotated[
        str | None, _settling("skip leaves out links to what the file lacks.")
    ] = None,
    time_spans: Annotated[
        str | None, _settling("Such as 2027-03-05 06:00-10:00: start, end or offset.")
    ] = None,
    replace_cell: Annotated[
        list[str] | None, _settling("Such as R5C3=90 or Orders!R5C3=90. Repeatable.")
    ] = None,
    excerpt_rows: Annotated[
        str | None, _settling("Show so many of each sheet's rows, and those around a fault.")
    ] = None,
    count: Annotated[list[str] | None, _line("MACHINE=UNITS, such as CNC=2. Repeatable.")] = None,
    overtaking: Annotated[
        bool | None,
        _line("Whether the order may differ between machines.", "--overtaking/--no-overtaking"),
    ] = None,
    url: Annotated[str | None, _remote("A running service. Default: solve here.")] = None,
    api_key: Annotated[str | None, _remote("Its key, if it needs one.", "GOULOT_API_KEY")] = None,
) -> None:
    """Only its signature is used."""


def from_file(command: Callable[..., None]) -> Callable[..., None]:
    """Give a command the shared flags in place of its first parameter, a `Source`."""
    context, file, *shared = inspect.signature(_flags).parameters.values()
    _, *own = inspect.signature(command).parameters.values()

    @functools.wraps(command)
    def run(
        context: typer.Context, file: str, url: str | None, api_key: str | None, **flags: Any
    ) -> None:
        counts, overtaking = flags.pop("count") or [], flags.pop("overtaking")
        files = [file, *(flags.pop("more_files") or ())]
        saved_mapping = flags.pop("save_mapping")
        ignored = flags.pop("ignore_saved") or []
        # The flag's default is a goal too, so its value does not tell whether it was given.
        origin = context.get_parameter_source("objective")
        has_objective = origin is not None and origin.name != "DEFAULT"
        options = {flag.name: flags.pop(flag.name) for flag in shared if flag.name in flags}
        with clear_errors(), ExitStack() as stack:
            solver = stack.enter_context(goulot.Client(url, api_key=api_key)) if url else _here()
            if options["mapping"]:
                options["mapping"] = _text_in(options["mapping"])
            contents = [sys.stdin.buffer.read() if each == "-" else each for each in files]
            try:
                imported = solver.import_file(contents, **options)
            except GoulotError as error:
                _tell_of(error.excerpts)
                raise
            _tell_of(imported.excerpts or [])
            for note in imported.notes:
                tell(f"Note: {note}")
            for doubt in imported.doubts:
                tell(f"Doubt: {doubt.message}")
            if saved_mapping:
                write_file(Path(saved_mapping), (imported.mapping or "").encode())
            problem = _changed(imported.problem, counts, overtaking)
            kept = Kept(imported, ignored, has_objective=has_objective)
            command(Source(file, problem, solver, kept), **flags)
            kept.tell_of_the_unused()

    parameters = [context, file, *own, *shared]
    run.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
    run.__annotations__ = {flag.name: flag.annotation for flag in parameters}
    return run


def _tell_of(excerpts: "list[Excerpt]") -> None:
    """Rows and bad cells are named as `--replace-cell` takes them."""
    for excerpt in excerpts:
        sheet = f"{excerpt.sheet}!" if excerpt.sheet else ""
        for row in excerpt.rows:
            tell(f"{sheet}R{row.number}: {' | '.join(row.cells)}")
        for cell in excerpt.bad_cells:
            tell(f"Bad cell: {sheet}R{cell.row}C{cell.column}")


def _text_in(path: str) -> str:
    from goulot.schemas.parse import file_content

    try:
        return file_content(path).decode()
    except UnicodeError:
        raise refusal("/mapping", f"save the mapping {shown(path)} as UTF-8") from None


def _changed(problem: "Problem", counts: list[str], overtaking: bool | None) -> "Problem":
    from goulot.schemas.problem import machines_of

    if overtaking is not None:
        problem.overtaking = overtaking
    for text in counts:
        problem.machines = machines_of(problem)
        machines = {machine.id: machine for machine in problem.machines}
        name, _, number = text.rpartition("=")
        if not (name and number.isascii() and number.isdigit() and len(number) < 10):
            raise refusal("", f"write --count like CNC=2, not {shown(text)}")
        if name not in machines:
            known = nearest(name, machines) or f"; the machines are {some(list(machines))}"
            raise refusal("", f"--count names the unknown machine {shown(name)}{known}")
        if machines[name].units:
            raise refusal("", f"--count cannot replace the units that the file gives {name}")
        machines[name].count = int(number)
    return problem


def _here() -> Any:
    from goulot.compiling.jit import before_compiling

    message = "Compiling the kernels that this needs, for up to a minute. Later runs reuse them."
    before_compiling(functools.cache(lambda: tell(message)))
    return goulot
