"""The options and answers of import and export."""

import codecs
from typing import Annotated, Literal, TypedDict, get_args

from pydantic import AfterValidator
from typing_extensions import TypeAliasType

from goulot.schemas.base import Id, Input, Output
from goulot.schemas.moments import Moment, ZoneName
from goulot.schemas.problem import Problem, TimeUnit
from goulot.schemas.wording import nearest, shown

ExportFormat = TypeAliasType("ExportFormat", Literal["csv", "xlsx", "svg"])
Role = Literal[
    "job", "machine", "step", "duration", "run_time", "setup", "unit_time", "quantity",
    "base_quantity", "duration_unit", "setup_unit", "unit_time_unit", "release", "due", "family",
    "weight", "time", "ignore",
]  # fmt: skip


def _role_and_heading(text: str) -> str:
    role, _, heading = text.partition("=")
    if not heading.strip():
        raise ValueError(f"write it like job=Order number, not {shown(text)}")
    if role.strip() not in (roles := get_args(Role)):
        hint = nearest(role, roles) or f"; the roles are {', '.join(roles)}"
        raise ValueError(f"{shown(role)} is not a role{hint}")
    return text


def _known_encoding(name: str) -> str:
    try:
        b"\0".decode(codecs.lookup(name).name, "ignore")
    except (LookupError, ValueError):
        raise ValueError(f"{shown(name)} is not an encoding; try cp1252 or utf-8") from None
    return name


class ImportOptions(Input):
    """What a file does not say about itself."""

    sheet: Id | None = None
    """The sheet of a workbook, by name or number. Default: the first that holds orders."""
    instance: Id | None = None
    """The instance of a benchmark file, by name or number. Default: the first."""
    machines_as_rows: bool | None = None
    """Whether a table has a row per machine and a column per job."""
    column: list[Annotated[str, AfterValidator(_role_and_heading)]] | None = None
    """What a column holds, as `role=heading` or `role=number`, such as `job=Order number`."""
    time_unit: TimeUnit | None = None
    """Of numbers whose unit the file does not state, and of the problem. Default `minutes`."""
    decimal: Literal["point", "comma"] | None = None
    """The decimal mark, where the file leaves it open, as in `1,234`."""
    clock: Literal["h:mm", "m:ss"] | None = None
    """What a time such as `1:30` means. Default `h:mm`."""
    date_order: Literal["day_first", "month_first"] | None = None
    """Where the file leaves it open, as in `03/04/2027`."""
    start: Moment | None = None
    """The instant of time 0. Default, if the file has dates: its first release, or else today."""
    time_zone: ZoneName | None = None
    """Of dates without an offset. Default `UTC`."""
    encoding: Annotated[str, AfterValidator(_known_encoding)] | None = None
    """Of a text file, such as `cp1250`. Default: detected."""
    separator: Literal["comma", "semicolon", "tab", "pipe", "space"] | None = None
    """Of a text file. Default: detected."""


class ImportKeywords(TypedDict, total=False):
    """The keyword arguments of `goulot.import_file`: see `ImportOptions`."""

    sheet: str | int | None
    instance: str | int | None
    machines_as_rows: bool | None
    column: list[str] | None
    time_unit: str | None
    decimal: str | None
    clock: str | None
    date_order: str | None
    start: str | None
    time_zone: str | None
    encoding: str | None
    separator: str | None


class ExportOptions(Input):
    format: ExportFormat
    """A dispatch list, a workbook or a Gantt chart."""


class Imported(Output):
    """A problem read from a file."""

    problem: Problem
    notes: list[str]
    """Every decision that was made in reading it."""
    sheets: list[str] | None = None
    """If the file has several: what the option `sheet` can name."""
    instances: list[str] | None = None
    """If the file has several: what the option `instance` can name."""
