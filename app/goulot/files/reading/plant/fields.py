"""The table on one of a plant's other sheets, and the field that each heading names."""

from goulot.files.reading.cells.headings import Heading, understand
from goulot.files.reading.context import Reading, Row, as_text
from goulot.files.reading.mapping.columns import give_roles, heading_row
from goulot.files.reading.plant.own_layout import own_table
from goulot.files.reading.tables.naming import give_named_roles
from goulot.files.reading.tables.rows import rows_to_read
from goulot.files.reading.tables.table import Table, table_of
from goulot.files.reading.vocabulary import (
    FIELDS,
    NAMES_ANYTHING,
    TIMINGS,
    WEEKDAYS,
    key_of,
    words_of,
)

_TOP = 20
_AS_IN_ORDERS = ("job", "item", "machine", "family", "status", "operation_id", "efficiency")
_WEEK_ENOUGH = 5


def plant_table(reading: Reading) -> Table:
    """Unless a mapping lists them, its headings are the first row with most known ones.
    A list of dates may have none."""
    rows, stated = rows_to_read(reading), reading.stated.get(reading.sheet)
    if stated and stated.columns and rows:
        table = _below(heading_row(stated, rows)[0], rows, reading)
        give_roles(stated, table, reading)
        return table
    known = [_known_headings(row) for row in rows[:_TOP]]
    first = known.index(max(known)) if any(known) else None
    table = own_table(rows, reading, _understand) or _below(first, rows, reading)
    weekdays = [c for c in table.columns if len(WEEKDAYS.get(key_of(c.text), "")) == 3]
    for column in weekdays if len(weekdays) >= _WEEK_ENOUGH else ():
        column.role = "weekday"
    if table.columns:
        give_named_roles([table], reading, own_entries_only=True)
    return table


def _below(first: int | None, rows: list[Row], reading: Reading) -> Table:
    headings = [] if first is None else rows[first].cells
    body = rows if first is None else [row for row in rows[first + 1 :] if row.cells != headings]
    return table_of(headings, body, reading, _understand)


def _known_headings(row: Row) -> int:
    texts = [cell for cell in row.filled[:50] if isinstance(cell, str)]
    days = {WEEKDAYS.get(key_of(text)) for text in texts} - {None}
    roles = [_understand(as_text(text)).role for text in texts]
    return sum(role is not None for role in roles) + len(days) * (len(days) >= _WEEK_ENOUGH)


def _understand(text: str) -> Heading:
    heading = understand(text)
    words = words_of(heading.name).split()
    without_kind = "".join(word for word in words if word not in ("date", "time", "at", "shift"))
    role = FIELDS.get("".join(words)) or FIELDS.get(key_of(text))
    role = role or FIELDS.get(key_of(text.replace("%", "percent")))
    if not role and FIELDS.get(without_kind) in ("from", "to"):
        role = FIELDS[without_kind]
    elif not role and heading.role in (*TIMINGS, "setup"):
        role = "time"
    elif not role and heading.role:
        is_any_id = heading.role == "job" and heading.rank >= NAMES_ANYTHING
        is_a_remark = is_any_id or heading.role == "attribute"
        role = "ignore" if is_a_remark else heading.role if heading.role in _AS_IN_ORDERS else None
    return heading._replace(role=role, rank=0)
