"""The sheets of a workbook that Goulot wrote. Their names and headings say what they hold, and no
value has a say in that.

A sheet that has lost its name or its main headings is the planner's own, and is read like anyone's.
"""

import re
from collections.abc import Callable, Mapping, Sequence
from typing import NamedTuple

from goulot.files.reading.cells.headings import Heading
from goulot.files.reading.context import Reading, Row, Sheet, as_text
from goulot.files.reading.tables.table import Table, table_of
from goulot.files.reading.vocabulary import UNITS, key_of


class _Layout(NamedTuple):
    kind: str
    needed: tuple[str, ...]
    others: tuple[str, ...] = ()


_OF_A_MACHINE = (
    "Unit", "Count", "Time factor", "Initial family", "Available from", "On break", "Buffer",
    "Max wait", "Transfer time", "Default changeover", "Unlimited",
)  # fmt: skip
_LAYOUTS = {
    "machines": _Layout("machines", ("Machine",), _OF_A_MACHINE),
    "shifts": _Layout("shifts", ("Days", "From", "To"), ("Machine", "Unit")),
    "holidays": _Layout("holidays", ("Date",), ("Machine", "Unit")),
    "downtimes": _Layout("downtimes", ("Machine", "From", "To"), ("Unit",)),
    "extra hours": _Layout("extra_hours", ("Machine", "From", "To"), ("Unit",)),
    "changeovers": _Layout("changeovers", ("From", "To", "Time"), ("Machine",)),
    "operations": _Layout(
        "operations", ("Order", "Machine"), ("Operation ID", "Family", "Eligible units")
    ),
    "unit times": _Layout("unit_times", ("Order", "Unit", "Time"), ("Machine",)),
    "progress": _Layout(
        "operations", ("Order", "Status"), ("Machine", "Unit", "Remaining", "Ended", "Left")
    ),
    "settings": _Layout("settings", ("Setting", "Value")),
}
"""By a sheet's name."""
_ROLES = {
    "Order": "job",
    "Default changeover": "default_changeover_time",
    "Remaining": "remaining_time",
    "Ended": "end",
    "Left": "leaves",
}
"""Any other heading is its role, in lower case and with underscores."""
_MAY_REPEAT = ("from", "to")
"""A date and its time of day may stand in two columns, and a day may have two shifts."""
_WITH_UNIT = re.compile(r"(.+?) ?\((\w+)\)")
_TOP = 20
"""The rows among which the headings are sought, since a planner may put a title above them."""


def is_own_orders(sheet: Sheet, reading: Reading) -> bool:
    return reading.format is not None and sheet.name.strip().casefold() == "orders"


def own_kind(reading: Reading) -> str | None:
    """Of the sheet in hand, or None if Goulot did not lay it out."""
    found = _layout_in(reading.sheet.rows, reading)
    return found[0].kind if found else None


def own_table(
    rows: list[Row], reading: Reading, understand_other: Callable[[str], Heading]
) -> Table | None:
    """Of the sheet in hand, or None if Goulot did not lay it out."""
    if not (found := _layout_in(rows, reading)):
        return None
    layout, at = found
    names = (*layout.needed, *layout.others)
    roles = {key_of(name): _ROLES.get(name, name.lower().replace(" ", "_")) for name in names}
    headings, body = rows[at].cells, rows[at + 1 :]
    if layout is not _LAYOUTS["operations"]:  # Only there could a row of names equal the headings.
        body = [row for row in body if row.cells != headings]
    table = table_of(
        headings, body, reading, lambda text: fixed_heading(text, roles) or understand_other(text)
    )
    # A planner's column does not take the place of a fixed one by standing before it.
    for column in (c for c in table.columns if c.rank < 0 and c.role not in _MAY_REPEAT):
        for other in table.all(column.role):
            if other.rank >= 0 and other.index < column.index:
                other.role = None
    return table


def fixed_heading(text: str, roles: Mapping[str, str]) -> Heading | None:
    """`roles` has the role for each heading's key. A unit may follow the heading, in brackets."""
    split = _WITH_UNIT.fullmatch(text[:300])
    unit = UNITS.get(key_of(split[2])) if split else None
    name = split[1] if split and unit else text
    role = None if text.startswith('"') else roles.get(key_of(name))
    return Heading(name, role, -1, unit) if role else None


def has_headings(row: Row, headings: Sequence[str]) -> bool:
    roles = {key_of(heading): heading for heading in headings}
    found = (fixed_heading(as_text(cell), roles) for cell in row.filled)
    return len({heading.role for heading in found if heading}) == len(roles)


def _layout_in(rows: list[Row], reading: Reading) -> tuple[_Layout, int] | None:
    """It comes with the index of the row that has its headings."""
    layout = _LAYOUTS.get(reading.sheet.name.strip().casefold())
    if reading.format is None or not layout:
        return None
    places = (at for at, row in enumerate(rows[:_TOP]) if has_headings(row, layout.needed))
    return next(((layout, at) for at in places), None)
