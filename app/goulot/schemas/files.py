"""The options and answers of import and export."""

import re
from collections.abc import Sequence
from typing import Annotated, Literal, NamedTuple, TypedDict

from pydantic import AfterValidator, Field
from typing_extensions import TypeAliasType

from goulot.charsets import codec_of
from goulot.schemas.base import Id, Input, Output
from goulot.schemas.moments import Moment, ZoneName
from goulot.schemas.plans import Pin, PlannedOperation
from goulot.schemas.problem import Attribute, Problem, TimeUnit
from goulot.schemas.requests import Goal
from goulot.schemas.wording import nearest, shown

ExportFormat = TypeAliasType("ExportFormat", Literal["csv", "xlsx", "svg"])
COLUMN_ROLES = (
    "job", "machine", "step", "operation_id", "item", "duration", "run_time", "setup", "cleanup",
    "unit_time", "batch_time", "batch_size", "rate", "efficiency", "quantity", "base_quantity",
    "duration_unit", "setup_unit", "unit_time_unit", "alternative", "release", "due", "family",
    "weight", "priority", "locked", "status", "time", "attribute", "ignore", "deadline",
    "operation", "machines", "factor", "fixed_time", "per_piece", "after", "before", "after_jobs",
    "parent", "component", "tool", "crew", "workers", "capacity", "size", "operation_release",
    # On a plant's other sheets:
    "unit", "count", "time_factor", "buffer", "max_wait", "transfer_time", "on_break",
    "default_changeover_time", "initial_family", "available_from", "days", "from", "to", "hours",
    "date", "remaining_time", "end", "leaves", "eligible_units", "unlimited", "start",
    "percent_done", "weekday",
)  # fmt: skip
SHEET_ROLES = (
    "orders", "routings", "machines", "shifts", "breaks", "holidays", "downtimes",
    "changeovers", "operations", "unit_times", "settings", "ignore", "extra_hours", "links",
    "resources",
)  # fmt: skip
CELL_AND_TEXT = re.compile(
    r"(?s)(?:(?P<sheet>.+?)!)??R(?P<row>[1-9][0-9]{0,8})C(?P<column>[1-9][0-9]{0,8})=(?P<text>.*)"
)
"""A value of the option `replace_cell`."""


def _assignment(example: str, roles: Sequence[str] = ()) -> AfterValidator:
    def check(text: str) -> str:
        role, _, named = text.partition("=")
        if not named.strip():
            raise ValueError(f"write it like {example}, not {shown(text)}")
        if roles and role.strip() not in roles:
            hint = nearest(role, roles) or f"; the roles are {', '.join(roles)}"
            raise ValueError(f"{shown(role)} is not a role{hint}")
        return text

    return AfterValidator(check)


def _some_rows(text: str) -> str:
    if not re.fullmatch(r"(?s)(.+!)?[0-9]{1,9}(-[0-9]{1,9})?", text):
        raise ValueError(f"write it like 5, 5-8 or Orders!5-8, not {shown(text)}")
    return text


def _cell_and_text(text: str) -> str:
    if not CELL_AND_TEXT.fullmatch(text):
        raise ValueError(f"write it like R5C3=90 or Orders!R5C3=90, not {shown(text)}")
    return text


def _known_encoding(name: str) -> str:
    if not codec_of(name):
        raise ValueError(f"{shown(name)} is not an encoding; try cp1252 or utf-8")
    return name


class ImportOptions(Input):
    """What a file does not say about itself."""

    # A new option goes last, since generated Java clients take the options by position.
    sheet: Id | None = None
    """The sheet of a workbook, by name or number. Default: the first that holds orders."""
    instance: Id | None = None
    """The instance of a benchmark file, by name or number. Default: the first."""
    machines_as_rows: bool | None = None
    """Whether a table has a row per machine and a column per job."""
    column: list[Annotated[str, _assignment("job=Order number", COLUMN_ROLES)]] | None = None
    """What a column holds, as `role=heading` or `role=number`, such as `job=Order number`. Write
    `#3` where a number could be a heading too, and `Shifts!From` for a column of one sheet."""
    time_unit: TimeUnit | None = None
    """Of numbers whose unit the file does not state, and of the problem. Default `minutes`."""
    decimal: Literal["point", "comma"] | None = None
    """The decimal mark, where the file leaves it open, as in `1,234`."""
    clock: Literal["h:mm", "m:ss"] | None = None
    """What a time such as `1:30` means. Default `h:mm`."""
    date_order: Literal["day_first", "month_first", "year_first"] | None = None
    """Where the file leaves it open, as in `03/04/2027` or `27/03/05`."""
    start: Moment | None = None
    """The instant of time 0. Default, if the file has dates: its first release, or else today."""
    time_zone: ZoneName | None = None
    """Of dates without an offset. Default `UTC`."""
    encoding: Annotated[str, AfterValidator(_known_encoding)] | None = None
    """Of a text file, such as `cp1250`. Default: detected."""
    separator: Literal["comma", "semicolon", "tab", "pipe", "space"] | None = None
    """Of a text file. Default: detected."""
    strict: bool | None = None
    """Whether a doubt is refused as `ambiguous_file`. For callers with no person watching."""
    sheet_role: list[Annotated[str, _assignment("shifts=Hours", SHEET_ROLES)]] | None = None
    """What a sheet holds, as `role=sheet`, such as `shifts=Hours` or `ignore=Costs`."""
    skip_rows: list[Annotated[str, AfterValidator(_some_rows)]] | None = None
    """Rows to leave out, such as `5`, `5-8` or `Orders!5-8`."""
    hidden: Literal["read", "skip"] | None = None
    """What to do with a workbook's hidden rows and columns. Default: read them, with a doubt."""
    finished: Literal["plan", "skip"] | None = None
    """What to do with rows whose status is done or cancelled. Default: plan them, with a doubt."""
    skip_status: list[Id] | None = None
    """A status whose rows are left out, such as `On hold`; or `none` to plan all the others."""
    repeated_rows: Literal["once", "add", "separate"] | None = None
    """Whether rows that repeat an operation or an order count once, or add up. With `separate`,
    every row is a job of its own. Default: add, with a doubt."""
    times_per: Literal["piece", "order"] | None = None
    """What times are for, where no heading says it and the orders have a quantity."""
    units: list[Id] | None = None
    """Work centres that are units of one machine, such as `CNC=CNC 1,CNC 2`. For those that share
    a step: `alternatives` if one of them does it, `together` if all work at once, or `none`."""
    priority: Literal["lowest_first", "highest_first", "ignore"] | None = None
    """Which numbers in a priority column matter most. They then become the jobs' weights."""
    similar_names: Literal["same", "different"] | None = None
    """Of families or machines that differ only by letter case, spaces, accents or signs."""
    serial_dates: bool | None = None
    """Whether a number such as 46450, where a date may stand, is a spreadsheet's count of days."""
    shifts: list[Id] | None = None
    """For machines that the file gives none: such as `Mon-Fri 06:00-22:00`, or `always`."""
    long_shifts: Literal["overnight", "same_day"] | None = None
    """Whether a shift such as 8:00-4:30 ends on the next day, or in the afternoon. With `same_day`,
    00:00-00:00 is no shift."""
    changeovers_on: list[Id] | None = None
    """The machines that have the changeovers for which the file names none; or `all`."""
    missing_changeovers: Literal["none", "reverse", "longest"] | None = None
    """For a pair of families that a table lacks: no time, that of the way back, or its longest."""
    layout: (
        Literal["table", "flow_shop", "job_shop", "flexible", "graph", "complex_job_shop"] | None
    ) = None
    """Of a text file of bare numbers: a table, or a kind of benchmark. Default: detected."""
    mapping: Annotated[str, Field(max_length=4_000_000)] | None = None
    """The `mapping` of an earlier answer, or one that you wrote. The file is read as it says, or
    refused with what differs. The other options edit it. Send a long one as a form field."""
    hours_per_day: Annotated[float, Field(ge=0.1, le=24)] | None = None
    """The length of a working day, for times in days and for output per day."""
    no_time: list[Id] | None = None
    """A mark such as `X` that stands in place of a time, where a machine does not do the job."""
    fixed_when: list[Id] | None = None
    """A word in the column of flags that means a fixed time. Any other then means per piece."""
    resources: list[Id] | None = None
    """How many there are of a crew or a tool, such as `Operators=4`."""
    last_column: Annotated[int, Field(ge=1, le=100_000)] | None = None
    """The number of the last column of the orders, where another table stands beside them."""
    unknown_names: Literal["skip"] | None = None
    """Leaves out the rows of other sheets that name an order or a machine which the orders lack.
    Default: the same, with a doubt."""
    unknown_links: Literal["skip"] | None = None
    """Leaves out the links to orders or operations that the file lacks. Default: the same, with a
    doubt."""
    time_spans: Literal["start", "end", "offset"] | None = None
    """Whether `2027-03-05 06:00-10:00` means the start of that span, its end, or 06:00 at an offset
    from UTC. Default, with a doubt: the offset, or the end if no zone has such an offset."""
    excerpt_rows: Annotated[int, Field(ge=1, le=100)] | None = None
    """Asks for `excerpts`, in the answer or in a refusal: so many of each sheet's first rows, and
    those around a fault."""
    replace_cell: list[Annotated[str, AfterValidator(_cell_and_text)]] | None = None
    """Text to read in place of a cell, such as `R5C3=90` or `Orders!R5C3=90` for row 5 and column
    3. Columns count as in `columns`. A mapping never keeps it."""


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
    strict: bool | None
    sheet_role: list[str] | None
    skip_rows: list[str] | None
    hidden: str | None
    finished: str | None
    skip_status: list[str] | None
    repeated_rows: str | None
    times_per: str | None
    units: list[str] | None
    priority: str | None
    similar_names: str | None
    serial_dates: bool | None
    shifts: list[str] | None
    long_shifts: str | None
    changeovers_on: list[str] | None
    missing_changeovers: str | None
    layout: str | None
    mapping: str | None
    hours_per_day: float | None
    no_time: list[str] | None
    fixed_when: list[str] | None
    resources: list[str] | None
    last_column: int | None
    unknown_names: str | None
    unknown_links: str | None
    time_spans: str | None
    excerpt_rows: int | None
    replace_cell: list[str] | None


MOST_FILES = 12
REPEATABLE = (
    "column",
    "sheet_role",
    "skip_rows",
    "skip_status",
    "units",
    "shifts",
    "changeovers_on",
    "no_time",
    "fixed_when",
    "resources",
    "replace_cell",
)


class NamedFile(NamedTuple):
    name: str
    content: bytes


class ExportOptions(Input):
    format: ExportFormat
    """A dispatch list, a workbook or a Gantt chart."""
    include_attributes: bool = True
    """Whether the lists have columns for the jobs' attributes. Default true."""


class Choice(Output):
    """One way to settle a doubt."""

    label: str
    """What it means, for a person."""
    values: list[str]
    """For the doubt's option. One that can be repeated gets them in addition to what it has."""


class Doubt(Output):
    """A reading that was a guess, and could change the plan."""

    message: str
    """What was guessed, and how to settle it."""
    option: str
    """The name of the option that settles it."""
    choices: list[Choice] = Field(default_factory=list)
    """The first is the reading that was taken, unless the file was refused."""


class ColumnReading(Output):
    """How one column was read."""

    sheet: str | None = None
    """Of a workbook, or the name of one of several files."""
    number: int
    """From 1, at the sheet's first column that holds anything."""
    heading: str
    """Empty if it has none."""
    role: str
    """One of those that the option `column` takes. In a workbook of format 2 or 3, it may also be
    `resource`, or the name of a machine's, a job's or an operation's field. On the sheets of a
    saved plan, it is `goal` or a field of the plan's records."""
    unit: str | None = None
    """Of its times, if the file states one."""
    values: list[str]
    """Its first few."""


class ExcerptRow(Output):
    """A row of a sheet."""

    number: int
    """As an editor or a spreadsheet shows it."""
    cells: list[str]
    """Its first 100, each cut to 200 letters. The first is that of column 1."""


class BadCell(Output):
    """A cell that could not be read. The option `replace_cell` can mend it."""

    row: int
    """The number of its row."""
    column: int
    """From 1, at the sheet's first column that holds anything."""
    message: str
    """That of the refusal or the doubt which it caused."""


class Excerpt(Output):
    """Some rows of a sheet or a text table, with any replaced cells."""

    sheet: str | None = None
    """Of a workbook, or the name of one of several files."""
    row_count: int
    """How many of the sheet's rows hold anything."""
    rows: list[ExcerptRow]
    """The first of those, and the ones around a bad cell, a replaced cell or a row that a message
    names."""
    bad_cells: list[BadCell]
    """Reading a sheet stops at its first fault, so mending one may bring up another."""
    machines_as_rows: bool
    """Whether the table was turned round, so that its `columns` are the sheet's rows."""


class Imported(Output):
    """A problem read from a file."""

    problem: Problem
    """Ready for solve."""
    notes: list[str]
    """Every decision that was made in reading it."""
    doubts: list[Doubt] = Field(default_factory=list)
    """Each reading that was a guess and could change the plan. Settle these before you solve."""
    columns: list[ColumnReading] = Field(default_factory=list)
    """Those of each table that was read."""
    sheets: list[str] | None = None
    """If the file has several: what the option `sheet` can name."""
    instances: list[str] | None = None
    """If the file has several: what the option `instance` can name."""
    written_by_goulot: bool = False
    """Whether it is a saved plant workbook, which describes its whole line."""
    assumed_time_zone: str | None = None
    """If dates or shifts need a time zone and nothing named one: the zone that was taken."""
    mapping: str | None = None
    """The whole reading as text (TOML), with each doubt settled as it was read. Pass it as the
    option `mapping` to read the next such file in the same way."""
    plan: list[PlannedOperation] | None = None
    """If the file keeps one: ready to be solve's `baseline`, and evaluate's `plan` unless a note
    says that it lacks operations."""
    goals: list[Goal] | None = None
    """If the file keeps any: ready for solve."""
    pinned: list[Pin] | None = None
    """If the file keeps any: ready for solve, with `plan` as its baseline."""
    remarks: list[Attribute] | None = None
    """Those with which the workbook was exported."""
    excerpts: list[Excerpt] | None = None
    """With the option `excerpt_rows`, if the file has tables: one for each of its first 30 sheets,
    and for any other with a bad cell."""
