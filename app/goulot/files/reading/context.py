"""What every step of reading a file shares."""

import math
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from datetime import date, datetime, timedelta
from typing import Any, NamedTuple, TypeAlias

from goulot.errors import InvalidInputError, refusal
from goulot.files.reading.advice import doubt, placed, too_large
from goulot.files.reading.mapping.model import TableMapping
from goulot.schemas.files import Choice, Doubt, ImportOptions
from goulot.schemas.wording import nearest, shown

Cell: TypeAlias = str | float | timedelta | datetime | date
"""An empty cell is the empty string. A formula's error is its text, such as `#DIV/0!`."""
Json: TypeAlias = dict[str, Any]

MAX_CELLS = 5_000_000
_MOST_DOUBTS = 50


class Row(NamedTuple):
    number: int
    """As the user's editor or spreadsheet shows it."""
    cells: list[Cell]

    def at(self, column: int) -> Cell:
        return self.cells[column] if column < len(self.cells) else ""

    @property
    def filled(self) -> list[Cell]:
        return [cell for cell in self.cells if cell != ""]


@dataclass(eq=False)
class Sheet:
    """Of a workbook, or a text table that stands in for one."""

    name: str
    rows: list[Row]
    separator: str | None = None
    """Of a text table."""
    hidden: bool = False
    hidden_rows: Sequence[int] = ()
    hidden_columns: Sequence[int] = ()
    """Their indices in the rows' cells."""
    skipped: Sequence[range] = ()
    """The numbers of rows to leave out, besides those that the option names with their sheet."""


class Limits(NamedTuple):
    """Those of the service, by the names of its settings. In process there are none."""

    max_operations: float = math.inf
    max_jobs: float = math.inf
    max_machines: float = math.inf


@dataclass
class Reading:
    options: ImportOptions
    limits: Limits
    notes: list[str] = field(default_factory=list)
    doubts: list[Doubt] = field(default_factory=list)
    """Those to show, which are not all if there are very many."""
    guesses: list[Doubt] = field(default_factory=list)
    """Each doubt whose first choice is the reading that was taken."""
    has_mapping: bool = False
    """Whether the caller gave a mapping."""
    tables: list[Any] = field(default_factory=list)
    """Each `Table` that was found, for the answer's `columns`."""
    sheet: Sheet = field(default_factory=lambda: Sheet("", []))
    """The one in hand."""
    sheet_names: list[str] = field(default_factory=list)
    transposed: bool = False
    is_exact: bool = False
    """Whether Goulot wrote the workbook, so that its names are meant to the letter."""
    format: int | None = None
    """The number of its format, if Goulot wrote it."""
    assumed_zone: str | None = None
    date_orders: set[str] = field(default_factory=set)
    """What the dates so far have shown."""
    shown: dict[str, set[str]] = field(default_factory=dict)
    """For options such as `decimal`: the values that the file's own cells have shown."""
    stated: dict[Sheet, TableMapping] = field(default_factory=dict)
    """What the mapping says of each sheet."""
    guessed_sheets: set[Sheet] = field(default_factory=set)
    """Those whose kind nobody has confirmed. A fault on one does not refuse the file."""
    listings: dict[Sheet, Any] = field(default_factory=dict)
    """The `Table` that was read on each of the plant's sheets."""
    unit_groups: dict[str, list[str]] = field(default_factory=dict)
    """The units of each machine, from the sheet of machines."""
    listed_machines: set[str] = field(default_factory=set)
    """Those on the sheet Machines, if Goulot wrote it."""
    needs_start: bool = False
    needs_zone: bool = False

    @property
    def max_operations(self) -> float:
        return self.limits.max_operations

    @property
    def has_several_sheets(self) -> bool:
        return len(self.sheet_names) > 1

    def aside(self) -> "Reading":
        """To try something that leaves no trace."""
        return replace(self, notes=[], doubts=[], guesses=[], tables=[], listings={}, shown={})

    @contextmanager
    def within(self, sheet: Sheet) -> Iterator[None]:
        """Errors and doubts then name the sheet."""
        before, self.sheet, self.transposed = self.sheet, sheet, False
        try:
            yield
        except InvalidInputError as error:
            raise placed(error, f"sheet {shown(sheet.name)}") if sheet.name else error from None
        finally:
            self.sheet, self.transposed = before, False

    def place(self, row: int, column: str = "") -> str:
        """As it is in the file, whichever way the table is read."""
        across, down = ("column", "row") if self.transposed else ("row", "column")
        return f"{across} {row}, {down} {column}" if column else f"{across} {row}"

    def on_sheet(self, reference: str) -> str:
        """A column or rows as an option names them."""
        return f"{self.sheet.name}!{reference}" if self.has_several_sheets else reference

    def note(self, text: str) -> None:
        if text not in self.notes:
            self.notes.append(text)

    def note_all(self, text: str, items: Sequence[object], most: int = 8) -> None:
        if items:
            self.note(f"{text}: {some(items, most)}.")

    def doubt(self, cause: str, option: str, *choices: Choice | str) -> None:
        """The first choice is the reading that was taken."""
        where = f"sheet {shown(self.sheet.name)}: " * (
            self.has_several_sheets and bool(self.sheet.name)
        )
        self.guesses.append(found := doubt(where + cause, option, choices))
        self.add_doubt(found)

    def doubts_about(self, option: str) -> bool:
        return any(each.option == option for each in self.doubts)

    def add_doubt(self, found: Doubt) -> None:
        found.message = f"{found.message[0].upper()}{found.message[1:]}."
        if len(self.doubts) < _MOST_DOUBTS and found not in self.doubts:
            self.doubts.append(found)

    def check_counts(self, jobs: int, machines: int) -> None:
        """A file is refused as early as it shows that solving would refuse it."""
        most_jobs, most_machines = self.limits.max_jobs, self.limits.max_machines
        for what, count, most in ("jobs", jobs, most_jobs), ("machines", machines, most_machines):
            if count > most:
                raise too_large(
                    f"the file has {count:,} {what} but the limit is {most:,} "
                    f"(GOULOT_MAX_{what.upper()})"
                )

    def check_size(self, jobs: int, machines: int) -> None:
        """Of a matrix of times."""
        self.check_counts(jobs, machines)
        if jobs * machines > self.max_operations:
            raise too_large(
                f"{jobs:,} jobs on {machines:,} machines are over the limit of "
                f"{self.max_operations:,} operations (GOULOT_MAX_OPERATIONS)"
            )


def some(items: Sequence[object], most: int = 8) -> str:
    listed = ", ".join(f"{item!s:.80}" for item in items[:most])
    return listed + (f" and {len(items) - most:,} more" if len(items) > most else "")


def chosen(kind: str, wanted: str, names: Iterable[str], option: str = "") -> int:
    """The index of a sheet or instance that is given by name, or by number from 1."""
    names = list(names)
    folded = [name.strip().casefold() for name in names]
    if wanted.strip().casefold() in folded:
        return folded.index(wanted.strip().casefold())
    if wanted.isascii() and wanted.isdigit() and len(wanted) < 9 and 1 <= int(wanted) <= len(names):
        return int(wanted) - 1
    hint = nearest(wanted, names) or f"; it has {some(names)}"
    raise refusal(f"/{option or kind}", f"the file has no {kind} {shown(wanted)}{hint}")


def as_text(cell: Cell) -> str:
    if isinstance(cell, float):
        return str(int(cell)) if cell.is_integer() else repr(cell)
    return cell if isinstance(cell, str) else str(cell)
