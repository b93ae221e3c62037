"""What a mapping can say. Its text has the same names."""

from typing import Annotated, Any, Literal, Self

from pydantic import AfterValidator, BeforeValidator, Field, model_validator

from goulot.schemas.base import Id, Input
from goulot.schemas.files import COLUMN_ROLES, SHEET_ROLES
from goulot.schemas.wording import nearest, shown

FileKind = Literal["tables", "plant workbook", "benchmark", "json"]

EVERY_SHEET = "*"
"""In place of a sheet's name: all sheets that the mapping does not name, as one table."""
SHEET_NAME = "(sheet name)"
"""The heading of the column that such a table gains."""
OF_THE_WORK = ("orders", "routings")
"""The tables that are joined into one, which has the jobs and their times."""
NO_SEPARATOR = "none"
"""For the role `machine`: a cell is one name, though it looks like a list."""
ROLES_WITH = {
    "machine": ("time", "tool", "crew", "workers"),
    "per": ("time",),
    "pieces": ("time", "unit_time", "rate"),
    "unit": (
        "time", "duration", "run_time", "setup", "cleanup", "unit_time", "batch_time", "rate",
        "release", "due", "deadline", "operation_release", "transfer_time", "max_wait",
        "remaining_time", "default_changeover_time", "available_from", "from", "to", "start", "end",
        "leaves",
    ),
    "separator": (
        "machine", "machines", "after", "before", "after_jobs", "parent", "component", "tool",
        "crew",
    ),
}  # fmt: skip
"""For each of a column's keys, the roles for which it counts."""


def _one_of(known: tuple[str, ...], noun: str) -> AfterValidator:
    def check(name: str) -> str:
        if name not in known:
            hint = nearest(name, known) or f"; choose from {', '.join(known)}"
            raise ValueError(f"{shown(name)} is not {noun}{hint}")
        return name

    return AfterValidator(check)


class ColumnMapping(Input):
    role: Annotated[str, _one_of(COLUMN_ROLES, "a role")]
    machine: Id | None = None
    """For the role `time`: whose times these are. Default: the heading, without its unit. For a
    tool or a crew in such a table: where it is needed. Default: on all machines."""
    unit: Literal["seconds", "minutes", "hours", "days"] | None = None
    """Of its times, or the time in which a rate counts. Default: what the file states."""
    per: Literal["order", "piece", "batch", "rate"] | None = None
    """For the role `time`: what its numbers are for. Default: what the heading says."""
    pieces: Annotated[float, Field(gt=0, le=1e9)] | None = None
    """So many of the quantity count as one piece. Default: what the heading says, or 1."""
    step: Annotated[int, Field(ge=0, le=10**9)] | None = None
    """Where a row holds a whole route: the step that this column belongs to."""
    separator: Annotated[str, Field(min_length=1, max_length=10)] | None = None
    """Between the names in a cell that lists several, or `NO_SEPARATOR`."""
    empty: bool | None = None
    """It had no cells, so its role could not be known. A file that has any there is refused."""

    @model_validator(mode="after")
    def _has_only_keys_that_count(self) -> Self:
        for key, roles in ROLES_WITH.items():
            if getattr(self, key) is not None and self.role not in roles:
                raise ValueError(f"{key} is only for the roles {', '.join(roles)}")
        return self

    def with_role(self, role: str) -> Self:
        dropped = {key: None for key, roles in ROLES_WITH.items() if role not in roles}
        return self.model_copy(update={"role": role, "empty": None, **dropped})


def _role_alone(value: Any) -> Any:
    return {"role": value} if isinstance(value, str) else value


class SkippedRow(Input):
    text: str
    """Its filled cells, with ` | ` between them. A final `*` stands for any rest."""
    row: Annotated[int, Field(ge=1)] | None = None
    """Its number, which only tells equal rows apart. Without it, all of them are left out."""


class TableMapping(Input):
    sheet: str | None = None
    """A sheet, or one of several files. It is not needed for the only one."""
    holds: Annotated[str, _one_of(SHEET_ROLES, "a kind of table")] = "orders"
    machines_as_rows: bool | None = None
    """Whether it is turned round first, so that the headings stand in its first column."""
    headings: bool | None = None
    """False if it has none. Its columns are then called `#1`, `#2` and so on."""
    last_column: Annotated[int, Field(ge=1, le=100_000)] | None = None
    machine: Id | None = None
    """The machine that the whole table is for, where no column names it."""
    join: dict[str, str] | None = None
    """Its own headings, each with that of an earlier table whose cells must be equal. If this is
    empty, all its rows hold for every order."""
    keep_family: bool | None = None
    """Whether the family stays the job's if changeovers are between the values of another column.
    That column is then the family on their machines only."""
    other_columns: Literal["ignore", "attribute"] | None = None
    """The role of the columns that are not listed. Default: a file that has any is refused."""
    skip: list[SkippedRow] | None = None
    columns: dict[str, Annotated[ColumnMapping, BeforeValidator(_role_alone)]] | None = None
    """By heading. `Setup #2` is the second with that heading, and `#3` is the third of all."""


class Mapping(Input):
    version: Annotated[int, Field(ge=1)] = 1
    file: FileKind = "tables"
    options: dict[str, Any] = Field(default_factory=dict)
    """The settled doubts, as options of the import."""
    table: list[TableMapping] = Field(default_factory=list, max_length=1000)
