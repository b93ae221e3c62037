"""A table, and what each of its columns holds."""

from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import islice

from goulot.errors import refusal
from goulot.files.reading.advice import choice, unreadable
from goulot.files.reading.cells.headings import Heading
from goulot.files.reading.cells.numbers import is_amount, is_no_time
from goulot.files.reading.context import Cell, Reading, Row, as_text, some
from goulot.files.reading.vocabulary import UNITS, words_of
from goulot.schemas.files import Choice, ColumnReading
from goulot.schemas.wording import nearest, shown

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
    """Whether the caller gave its role."""
    reference: str = ""
    """What the option `column` calls it."""
    sheet: str = ""
    number: int = 0
    row_at: int | None = None
    """If it was joined from another sheet: the cell that holds its row's number there."""

    def __str__(self) -> str:
        return shown(self.text) if self.text else str(self.number)

    def as_(self, role: str, label: str) -> Choice:
        return choice(label, f"{role}={self.reference}")

    def row_number(self, row: Row) -> int:
        return row.number if self.row_at is None else int(as_text(row.at(self.row_at)))


@dataclass(eq=False)
class Table:
    columns: list[Column]
    rows: list[Row]
    has_headings: bool
    is_by_item: bool = False
    """Whether its times are an item's standard ones, joined to the orders."""

    def column(self, role: str) -> Column | None:
        """The likeliest for the role."""
        found = sorted(self.all(role), key=lambda c: c.rank)
        if len(found) > 1 and found[0].rank == found[1].rank:
            cause = f"columns {found[0]} and {found[1]} could both hold the {role}"
            choices = [c.as_(role, f"column {c.number}") for c in found[:2] if not c.mapped]
            raise unreadable(cause, "column", *choices)
        return found[0] if found else None

    def all(self, *roles: str | None) -> list[Column]:
        return [column for column in self.columns if column.role in roles]

    def job_column(self) -> Column | None:
        """Without orders, the items are the jobs."""
        return self.column("job") or self.column("item")

    def shared_units(self) -> Column | None:
        """The column with each row's unit of time. A bare "Unit" may be that of the quantity."""
        if not (column := self.column("duration_unit")):
            return None
        words = {words_of(as_text(cell)) for cell in set(self.filled(column))}
        is_time = "time" in words_of(column.text) or not words.isdisjoint(UNITS.keys() - {"m"})
        return column if column.mapped or is_time else None

    def filled(self, column: Column) -> list[Cell]:
        return [cell for row in self.rows if (cell := row.at(column.index)) != ""]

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
    used = {index for row in rows for index, cell in enumerate(row.cells) if cell != ""}
    used |= {index for index, cell in enumerate(headings) if cell != ""}
    texts = {
        index: as_text(headings[index]) if index < len(headings) else "" for index in sorted(used)
    }
    repeats, columns = Counter(texts.values()), []
    for index, text in texts.items():
        is_clear = repeats[text] == 1 and 0 < len(text) < 60 and text[0].isalpha()
        column = Column(index, text, *understand(text), sheet=reading.sheet.name, number=index + 1)
        column.reference = reading.on_sheet(text if is_clear else f"#{index + 1}")
        columns.append(column)
    return Table(columns, rows, bool(headings))


def apply_mapping(
    tables: Sequence[Table], reading: Reading, *, own_entries_only: bool = False
) -> None:
    """The option `column`. A bare number is a column of the first table."""
    for entry in reading.options.column or ():
        role, _, wanted = (part.strip() for part in entry.partition("="))
        sheet = next(
            (s for s in reading.sheet_names if wanted.casefold().startswith(f"{s}!".casefold())),
            None,
        )
        among = [t for t in tables if sheet is None or t.columns[0].sheet == sheet]
        if not among or (sheet is None and own_entries_only):
            continue
        wanted = wanted[len(sheet) + 1 :] if sheet else wanted
        found = [c for t in among if (c := _named(t, wanted, role, by_number=t is among[0]))]
        if not found:
            columns = [column for table in among for column in table.columns]
            names = [column.text or str(column.number) for column in columns]
            hint = nearest(wanted, names) or f"; it has {some(names)}"
            raise refusal("/column", f"the table has no column {shown(wanted)}{hint}")
        for column in found:
            column.role, column.rank, column.mapped = role, -1, True


def _named(table: Table, wanted: str, role: str, *, by_number: bool) -> Column | None:
    """Machines may have numbers for names, but the columns for other roles hardly do."""
    columns = table.columns
    numbered = [c for c in columns if by_number and wanted in (str(c.number), f"#{c.number}")]
    exact = [c for c in columns if c.text == wanted]
    loose = [c for c in columns if c.text and words_of(c.text) == words_of(wanted)]
    if role in ("time", "ignore") and not wanted.startswith("#"):
        return next(iter(exact + loose + numbered), None)
    return next(iter(numbered + exact + loose), None)
