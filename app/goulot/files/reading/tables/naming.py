"""The option `column`, which gives roles to the columns that it names."""

from collections.abc import Sequence

from goulot.errors import refusal
from goulot.files.reading.context import Reading, some
from goulot.files.reading.tables.table import Column, Table
from goulot.files.reading.vocabulary import words_of
from goulot.schemas.wording import nearest, shown


def give_named_roles(
    tables: Sequence[Table], reading: Reading, *, own_entries_only: bool = False
) -> None:
    """A bare number is a column of the first table."""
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
