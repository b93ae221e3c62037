"""Columns that were not used, but look as if they should change the plan."""

from goulot.files.reading.cells.dates import is_date
from goulot.files.reading.cells.numbers import as_duration, rough_number
from goulot.files.reading.context import Reading
from goulot.files.reading.tables.table import Column, Table
from goulot.files.reading.vocabulary import ROLES, mentions, words_of

_SAMPLE = 50


def doubt_unused(table: Table, columns: list[Column], reading: Reading) -> None:
    has_due = bool(table.all("due"))
    for column in columns if not reading.is_exact else ():
        cells = table.sample(column, _SAMPLE)
        if column.mapped or column.role not in (None, "attribute", "quantity") or not cells:
            continue
        roles = {ROLES[word][0] for word in words_of(column.text).split() if word in ROLES}
        as_read = column.as_("attribute", "for information")
        if not has_due and all(is_date(cell) and as_duration(cell) is None for cell in cells):
            choices = column.as_("due", "due dates"), column.as_("release", "earliest starts")
            reading.doubt(
                f"the orders have no due dates, and the dates in column {column} were not used",
                "column",
                as_read,
                *choices,
            )
        elif not has_due and "due" in roles:
            reading.doubt(
                f"column {column} was not used, since it holds no dates or times", "column", as_read
            )
        elif mentions("progress", column.text) and any(map(rough_number, cells)):
            cause = f"column {column} was not used, so all orders were planned in full"
            rest = column.as_("quantity", "it is what is left to make")
            reading.doubt(cause, "column", as_read, *[rest] * bool(table.all("quantity")))
