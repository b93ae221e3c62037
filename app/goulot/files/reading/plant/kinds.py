"""What a sheet holds, by its content. Its name only helps where that is not enough, unless
Goulot laid the sheet out."""

from goulot.files.reading.cells.dates import is_date
from goulot.files.reading.cells.names import squeezed
from goulot.files.reading.cells.numbers import as_duration, is_amount, is_no_time
from goulot.files.reading.context import Reading, Row, as_text
from goulot.files.reading.plant.changeover_tables import Matrix, matrices_in
from goulot.files.reading.plant.fields import plant_table
from goulot.files.reading.plant.machines import MACHINE_ROLES
from goulot.files.reading.plant.operations import OPERATION_ROLES
from goulot.files.reading.plant.own_layout import is_own_orders, own_kind
from goulot.files.reading.plant.settings import setting_in
from goulot.files.reading.plant.shifts import find_days_and_hours
from goulot.files.reading.tables.table import Column, Table
from goulot.files.reading.vocabulary import LISTS, key_of, named_kind

_LOOKED_AT = 200
"""Rows."""


def kind_of(reading: Reading) -> str | None:
    """None for orders, routings and anything unknown."""
    if is_own_orders(reading.sheet, reading):
        return None
    if (kind := own_kind(reading)) == "downtimes" and plant_table(reading).all("days"):
        return "breaks"  # A planner has added the heading that makes them weekly.
    return kind or _by_content(reading)


def _by_content(reading: Reading) -> str | None:
    rows, hint = reading.sheet.rows[:_LOOKED_AT], named_kind(reading.sheet.name)
    if _are_settings(rows, hint):
        return "settings"
    table = plant_table(reading)
    roles = {column.role for column in table.columns}
    if ("item" in roles and hint != "changeovers") or (
        "job" in roles and not {"from", "to"} <= roles
    ):
        return _of_orders(table, hint)
    if any(_is_square(matrix, hint) for matrix in matrices_in(rows)):
        return "changeovers"
    numeric = [c for c in table.all(None) if table.is_numeric(c)]
    find_days_and_hours(table)
    if table.all("weekday", "hours") or (
        table.all("days") and table.all("from") and hint != "holidays"
    ):
        return "breaks" if hint in ("breaks", "downtimes") else "shifts"
    if len(numeric) > 1 or "job" in roles:
        return None
    if _are_extra_hours(reading.sheet.name, table):
        return "extra_hours"
    if any(_has_dates(table, column) for column in table.all("date", "from") or table.columns):
        is_timed = "time" in roles or {"date", "from"} <= roles or {"machine", "to"} <= roles
        return (
            hint
            if hint in ("holidays", "downtimes", "machines")
            else _of_dates(table, is_timed=is_timed)
        )
    if {"from", "to"} <= roles:
        return hint if hint in ("downtimes", "shifts", "breaks") else "changeovers"
    return (
        "machines"
        if "machine" in roles and roles & set(MACHINE_ROLES) and "time" not in roles
        else hint
    )


def is_only_shifts(reading: Reading) -> bool:
    """For a sheet that comes alone, and would otherwise pass for orders."""
    if len(reading.sheet.rows) > _LOOKED_AT:
        return False
    table = plant_table(reading)
    has_days = any(not table.is_numeric(days) for days in table.all("days"))
    return has_days and bool(table.all("from", "hours")) and kind_of(reading) == "shifts"


def _are_extra_hours(name: str, table: Table) -> bool:
    """Only its name tells such a sheet from one of downtimes."""
    is_named = any(word in key_of(name) for word in LISTS["extra_hours"])
    return is_named and bool(table.all("from"))


def _are_settings(rows: list[Row], hint: str | None) -> bool:
    pairs = [row for row in rows if len(row.filled) > 1]
    known = sum(setting_in(row) is not None for row in pairs)
    is_narrow = all(len(row.filled) <= 3 for row in pairs)
    return (
        known > 0 and is_narrow and (hint == "settings" or (known > 1 and 2 * known >= len(pairs)))
    )


def _of_orders(table: Table, hint: str | None) -> str | None:
    roles = {column.role for column in table.columns}
    if "time" in roles:
        return hint if hint == "unit_times" else None
    has_other_numbers = any(map(table.is_numeric, table.all(None, "count")))
    is_detailed = (
        {"job", "machine"} <= roles and roles & set(OPERATION_ROLES) and not has_other_numbers
    )
    return "operations" if is_detailed or hint == "operations" else None


def _of_dates(table: Table, *, is_timed: bool) -> str | None:
    if table.all(*MACHINE_ROLES) and not table.all("from", "date"):
        return "machines"
    if any(map(table.is_numeric, table.all(None, "count", "ignore"))):
        return None
    return "downtimes" if is_timed else "holidays"


def _is_square(matrix: Matrix, hint: str | None) -> bool:
    """Numbered jobs on numbered machines look the same, but have no empty diagonal."""
    places = {
        squeezed(as_text(cell)): at
        for at, cell in enumerate(matrix.headings.cells)
        if at > matrix.labels
    }
    own = [
        row.at(at)
        for row in matrix.rows
        if (at := places.get(squeezed(as_text(row.at(matrix.labels)))))
    ]
    is_hollow = all(is_no_time(cell) or cell in (0, "0") or not is_amount(cell) for cell in own)
    has_names = not is_amount(matrix.rows[0].at(matrix.labels))
    return (
        2 * len(own) > len(matrix.rows)
        and len(own) > 1
        and (hint == "changeovers" or is_hollow or has_names)
    )


def _has_dates(table: Table, column: Column) -> bool:
    cells = table.sample(column, _LOOKED_AT)
    return 2 * sum(is_date(cell) and as_duration(cell) is None for cell in cells) >= len(cells) > 0
