"""A table, and what each of its columns holds."""

from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from itertools import islice
from typing import TypeVar

from goulot.files.reading.advice import choice, unreadable
from goulot.files.reading.cells.headings import Heading
from goulot.files.reading.cells.numbers import is_amount, is_no_time
from goulot.files.reading.context import Cell, Reading, Row, as_text
from goulot.files.reading.vocabulary import UNITS, words_of
from goulot.schemas.files import Choice, ColumnReading
from goulot.schemas.wording import shown

T = TypeVar("T")

_SAMPLE, _SHOWN = 1000, 4
"""Cells: to judge a column by, and to show of it."""


@dataclass(eq=False)
class Column:
    index: int
    text: str
    name: str
    role: str | None
    rank: int
    unit: str | None
    per: str | None
    mapped: bool = False
    """Whether the caller or a mapping gave its role."""
    key: str = ""
    """What a mapping calls it."""
    reference: str = ""
    """What the option `column` calls it."""
    sheet: str = ""
    number: int = 0
    row_at: int | None = None
    """If it was joined from another sheet: the cell that holds its row's number there."""
    sheet_at: int | None = None
    """If it runs through several sheets: the cell that holds the name of its row's sheet."""
    is_unsettled: bool = False
    """Whether neither its heading nor any cell says what it is for."""
    # These are as in `ColumnMapping`.
    machine: str | None = None
    pieces: float | None = None
    step: int | None = None
    separator: str | None = None

    def __str__(self) -> str:
        return shown(self.text) if self.text else str(self.number)

    def as_(self, role: str, label: str) -> Choice:
        return choice(label, f"{role}={self.reference}")

    def take(self, role: str) -> None:
        """It then outranks the columns that only have a heading for the role."""
        self.role, self.rank = role, -1

    def row_number(self, row: Row) -> int:
        return row.number if self.row_at is None else int(as_text(row.at(self.row_at)))

    def elsewhere(self, row: Row) -> str:
        """Words that name the row's sheet, unless that is the sheet in hand."""
        if self.sheet_at is not None:
            return f" of sheet {shown(row.at(self.sheet_at))}"
        return "" if self.row_at is None else f" of sheet {shown(self.sheet)}"


@dataclass(eq=False)
class Table:
    columns: list[Column]
    rows: list[Row]
    """Replace this list rather than change it, since its cells are kept by column."""
    has_headings: bool
    titles: Sequence[Row] = ()
    """The rows above it."""
    is_transposed: bool = False
    last_column: int | None = None
    machine: str | None = None
    """The machine that all of it is for."""
    is_by_item: bool = False
    """Whether its times are an item's standard ones, joined to the orders."""
    _by_column: dict[int, list[Cell]] = field(default_factory=dict, init=False)
    _of_rows: list[Row] | None = field(default=None, init=False)

    @property
    def width(self) -> int:
        """The number of cells that a row needs for all columns."""
        return 1 + max(max(c.index, c.row_at or 0, c.sheet_at or 0) for c in self.columns)

    def column(self, role: str) -> Column | None:
        """The likeliest for the role."""
        found = sorted(self.all(role), key=lambda c: c.rank)
        if len(found) > 1 and found[0].rank == found[1].rank:
            cause = f"columns {found[0]} and {found[1]} could both hold the {role}"
            choices = [c.as_(role, f"column {c.number}") for c in found[:2] if not c.mapped]
            only_one = [c.as_("ignore", f"leave out column {c.number}") for c in found[:2]]
            raise unreadable(cause, "column", *(choices or only_one))
        return found[0] if found else None

    def all(self, *roles: str | None) -> list[Column]:
        return [column for column in self.columns if column.role in roles]

    def job_column(self) -> Column | None:
        """The first, if several make up an id together. Without orders, the items are the jobs."""
        for role in ("job", "item"):
            if column := next((c for c in self.all(role) if c.mapped), None) or self.column(role):
                return column
        return None

    def shared_units(self) -> Column | None:
        """The column with each row's unit of time. A bare "Unit" may be that of the quantity."""
        if not (column := self.column("duration_unit")):
            return None
        words = {words_of(as_text(cell)) for cell in self.distinct(column)}
        is_time = "time" in words_of(column.text) or not words.isdisjoint(UNITS.keys() - {"m"})
        return column if column.mapped or is_time else None

    def cells(self, column: Column) -> list[Cell]:
        """One for each row."""
        if self._of_rows is not self.rows:
            self._of_rows, self._by_column = self.rows, {}
        if (index := column.index) not in self._by_column:
            self._by_column[index] = [
                cells[index] if index < len(cells) else "" for _, cells in self.rows
            ]
        return self._by_column[index]

    def filled(self, column: Column) -> list[Cell]:
        return [cell for cell in self.cells(column) if cell != ""]

    def distinct(self, column: Column) -> list[Cell]:
        """Its filled cells, each once."""
        return [cell for cell in dict.fromkeys(self.cells(column)) if cell != ""]

    def each(self, columns: Sequence[Column | None], read: Callable[[Row], T]) -> list[T]:
        """What `read` gives for each row, if that depends on these columns alone. Exports repeat
        their cells a lot, so it is called only for the first of the rows that are alike in them."""
        own = [self.cells(column) for column in columns if column]
        keys: Sequence[object] = own[0] if len(own) == 1 else list(zip(*own, strict=True))
        keys = keys if own else [()] * len(self.rows)
        firsts = dict(zip(reversed(keys), reversed(self.rows), strict=True))
        known = {key: read(firsts[key]) for key in dict.fromkeys(keys)}
        return list(map(known.__getitem__, keys))

    def sample(self, column: Column, most: int = _SAMPLE) -> list[Cell]:
        cells = (row.at(column.index) for row in self.rows)
        return list(islice((cell for cell in cells if not is_no_time(cell)), most))

    def is_numeric(self, column: Column) -> bool:
        cells = self.sample(column)
        return 2 * sum(map(is_amount, cells)) > len(cells)

    def described(self) -> list[ColumnReading]:
        return [
            ColumnReading(
                sheet=column.sheet or None,
                number=column.number,
                heading=column.text[:200],
                role="ignore" if column.role in (None, "actual", "total") else str(column.role),
                unit=column.unit,
                values=[as_text(row.at(column.index))[:80] for row in self.rows[:_SHOWN]],
            )
            for column in self.columns
        ]


def table_of(
    headings: Sequence[Cell],
    rows: list[Row],
    reading: Reading,
    understand: Callable[[str], Heading],
) -> Table:
    """It has a column wherever there is a heading or a cell."""
    texts = {index: as_text(cell) for index, cell in enumerate(headings) if cell != ""}
    width = max((len(cells) for _, cells in rows), default=0)
    if bare := [index for index in range(width) if index not in texts]:
        first = bare[0]
        used = {
            at for _, cells in rows for at, cell in enumerate(cells[first:], first) if cell != ""
        }
        texts = dict.fromkeys(used, "") | texts
    repeats, seen, columns = Counter(texts.values()), Counter[str](), []
    for index, text in sorted(texts.items()):
        seen[text] += 1
        is_clear = repeats[text] == 1 and 0 < len(text) < 60 and text[0].isalpha()
        column = Column(index, text, *understand(text), sheet=reading.sheet.name, number=index + 1)
        column.reference = reading.on_sheet(text if is_clear else f"#{index + 1}")
        column.key = f"{text} #{seen[text]}" if seen[text] > 1 else text
        if not text or (seen[text] > 1 and column.key in repeats):
            column.key = f"#{index + 1}"
        columns.append(column)
    return Table(columns, rows, bool(headings))
