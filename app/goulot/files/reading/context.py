"""What every step of reading a file shares."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from datetime import date, datetime, timedelta
from typing import Any, NamedTuple, TypeAlias

from goulot.errors import InvalidInputError, refusal
from goulot.schemas.files import ImportOptions
from goulot.schemas.wording import nearest, shown

Cell: TypeAlias = str | float | timedelta | datetime | date
"""An empty cell is the empty string."""
Json: TypeAlias = dict[str, Any]

MAX_CELLS = 5_000_000


class Row(NamedTuple):
    number: int
    """As the user's editor or spreadsheet shows it."""
    cells: list[Cell]

    def at(self, column: int) -> Cell:
        return self.cells[column] if column < len(self.cells) else ""

    @property
    def filled(self) -> list[Cell]:
        return [cell for cell in self.cells if cell != ""]


@dataclass
class Reading:
    options: ImportOptions
    max_operations: float
    notes: list[str] = field(default_factory=list)
    separator: str | None = None
    """Of a text table."""
    transposed: bool = False
    formula_errors: str = ""

    def place(self, row: int, column: str = "") -> str:
        """As it is in the file, whichever way the table is read."""
        across, down = ("column", "row") if self.transposed else ("row", "column")
        return f"{across} {row}, {down} {column}" if column else f"{across} {row}"

    def note(self, text: str) -> None:
        if text not in self.notes:
            self.notes.append(text)

    def note_all(self, text: str, items: Sequence[object], most: int = 8) -> None:
        if items:
            self.note(f"{text}: {some(items, most)}.")

    def check_size(self, jobs: int, machines: int) -> None:
        if jobs * machines > self.max_operations:
            raise too_large(
                f"{jobs:,} jobs on {machines:,} machines are over the limit of "
                f"{self.max_operations:,} operations (GOULOT_MAX_OPERATIONS)"
            )


def unreadable(message: str) -> InvalidInputError:
    return refusal("", message, "unreadable_file")


def ambiguous(cause: str, option: str, *values: str) -> InvalidInputError:
    """The pointer names the option that settles it."""
    message = f"{cause}; set the option {option} to {' or '.join(values)}"
    return refusal(f"/{option}", message, "ambiguous_file")


def too_large(message: str) -> InvalidInputError:
    return refusal("", message, "limit_exceeded")


def some(items: Sequence[object], most: int = 8) -> str:
    listed = ", ".join(f"{item!s:.80}" for item in items[:most])
    return listed + (f" and {len(items) - most:,} more" if len(items) > most else "")


def chosen(kind: str, wanted: str, names: Iterable[str]) -> int:
    """The index of a sheet or instance that is given by name, or by number from 1."""
    names = list(names)
    folded = [name.strip().casefold() for name in names]
    if wanted.strip().casefold() in folded:
        return folded.index(wanted.strip().casefold())
    if wanted.isascii() and wanted.isdigit() and 1 <= int(wanted) <= len(names):
        return int(wanted) - 1
    hint = nearest(wanted, names) or f"; it has {some(names)}"
    raise refusal(f"/{kind}", f"the file has no {kind} {shown(wanted)}{hint}")


def as_text(cell: Cell) -> str:
    if isinstance(cell, float):
        return str(int(cell)) if cell.is_integer() else repr(cell)
    return cell if isinstance(cell, str) else str(cell)
