"""A table whose first row has the headings that Goulot wrote. Its columns may be in any order."""

from collections.abc import Callable, Iterable, Mapping
from typing import TypeVar

from goulot.files.reading.advice import unreadable
from goulot.files.reading.cells.headings import Heading
from goulot.files.reading.cells.names import Directory
from goulot.files.reading.context import Reading, as_text
from goulot.files.reading.plant.own_layout import fixed_heading
from goulot.files.reading.tables.naming import give_named_roles
from goulot.files.reading.tables.rows import rows_to_read
from goulot.files.reading.tables.table import Table, table_of
from goulot.files.reading.vocabulary import key_of
from goulot.schemas.wording import nearest, shown

T = TypeVar("T")


def fixed_table(
    roles: Mapping[str, str],
    needed: Iterable[str],
    reading: Reading,
    understand_other: Callable[[str], Heading] = lambda text: Heading(text, None, 0),
) -> Table:
    """`roles` has the role of each fixed heading, and `needed` the headings that must be there."""
    by_key = {key_of(heading): role for heading, role in roles.items()}

    def understand(text: str) -> Heading:
        return fixed_heading(text, by_key) or understand_other(text)

    rows = rows_to_read(reading)
    headings = [as_text(cell) for row in rows[:1] for cell in row.cells]
    table = table_of(headings, rows[1:], reading, understand)
    if table.columns:
        give_named_roles([table], reading, own_entries_only=True)
    reading.tables.append(table)
    for heading in needed:
        if not table.all(roles[heading]):
            raise unreadable(f"its first row needs the heading {shown(heading)}")
    for heading, role in roles.items():
        if len(twins := [column for column in table.all(role) if column.rank < 0]) > 1:
            numbers = f"{twins[0].number} and {twins[1].number}"
            raise unreadable(f"columns {numbers} are both {shown(heading)}; remove one")
    return table


class Known(Directory[T]):
    """The orders or the machines that one sheet lists, and that the others may name."""

    def __init__(self, entries: Mapping[str, T], sheet: str, noun: str) -> None:
        super().__init__(entries.items())
        self._sheet, self._noun = sheet, noun

    def find(self, name: str) -> T:
        if (found := self.get(name)) is None:
            if not name:
                raise unreadable(f"the cell is empty, but needs the {self._noun}")
            hint = nearest(name, self._exact)
            raise unreadable(f"the sheet {self._sheet} has no {self._noun} {shown(name)}{hint}")
        return found
