"""The sheets of holidays and downtimes."""

from copy import deepcopy
from datetime import date, datetime, timedelta

from goulot.files.reading.advice import unreadable
from goulot.files.reading.cells.dates import is_date
from goulot.files.reading.context import Json, Row
from goulot.files.reading.plant.line import Line, Listing, means_usual_shifts
from goulot.files.reading.tables.table import Column
from goulot.files.reading.vocabulary import SECONDS_PER

_LONGEST_CLOSURE = 366


def read_holidays(line: Line) -> None:
    sheet = Listing(line, ("machine", "unit", "date", "from", "to"), has_remarks=True)
    for column in (
        sheet.table.all(None, "ignore", "days") if not sheet.table.all("date", "from") else ()
    ):
        if any(map(is_date, sheet.table.sample(column))):
            column.role = "date"
            break
    for row in sheet.rows():
        if not (sheet.table.has_headings or any(map(is_date, row.cells))):
            continue  # A title.
        days = days_of(sheet, row)
        if means_usual_shifts(sheet.cell(row, "machine")):
            line.problem.setdefault("calendar", {}).setdefault("closed_dates", []).extend(days)
        elif sheet.is_for_all(row):
            line.problem.setdefault("holidays", []).extend(days)
        elif (owner := sheet.owner(row)) is not None:
            usual = (line.problem | (sheet.machine(row) or {})).get("calendar", {})
            owner.setdefault("calendar", deepcopy(usual)).setdefault("closed_dates", []).extend(
                days
            )


def days_of(sheet: Listing, row: Row) -> list[date]:
    first = _day(sheet, row, sheet.column("from" if sheet.has(row, "from") else "date"))
    last = _day(sheet, row, sheet.column("to")) if sheet.has(row, "to") else first
    if not 0 <= (last - first).days < _LONGEST_CLOSURE:
        raise unreadable(f"row {row.number} ends before it starts, or lasts over a year")
    return [first + timedelta(days=number) for number in range((last - first).days + 1)]


def _day(sheet: Listing, row: Row, column: Column) -> date:
    found = sheet.values.when(row, column)
    if not isinstance(found, date) or (
        isinstance(found, datetime) and found.time() != found.min.time()
    ):
        raise unreadable(f"row {row.number}, column {column}: a holiday is a whole day's date")
    return date.fromordinal(found.toordinal())


def read_downtimes(line: Line) -> None:
    sheet = Listing(line, ("machine", "unit", "date", "from", "to", "time"), has_remarks=True)
    for row in sheet.rows():
        downtime = downtime_of(sheet, row)
        for owner in line.machines if sheet.is_for_all(row) else [sheet.owner(row)]:
            if owner is not None:
                owner.setdefault("downtimes", []).append(downtime)


def downtime_of(sheet: Listing, row: Row) -> Json:
    downtime = sheet.when(row, "from", "start")
    if sheet.has(row, "to") or not sheet.has(row, "time"):
        downtime |= sheet.when(row, "to", "end", "end")
    elif "start" in downtime:
        downtime["end"] = downtime["start"] + sheet.time(row, "time")
    else:
        length = min(sheet.time(row, "time") * SECONDS_PER[sheet.line.unit], 10**9)
        downtime["end_at"] = downtime["start_at"] + timedelta(seconds=length)
    if sheet.has(row, "date") and runs_backwards(downtime):
        downtime["end_at"] += timedelta(days=1)  # Overnight.
    return downtime


def checked_period(sheet: Listing, row: Row) -> Json:
    """The start and the end in a row. A fault in them names the row."""
    period = downtime_of(sheet, row)
    if period.keys() not in ({"start", "end"}, {"start_at", "end_at"}):
        raise unreadable(f"row {row.number} has a date and a number; give two of one kind")
    is_local = not any(getattr(edge, "tzinfo", None) for edge in period.values())
    if period.get("end", 0) < period.get("start", 0) or (is_local and runs_backwards(period)):
        raise unreadable(f"row {row.number} ends before it starts")
    return period


def runs_backwards(downtime: Json) -> bool:
    start, end = downtime.get("start_at"), downtime.get("end_at")
    return bool(start and end and end.replace(tzinfo=None) < start.replace(tzinfo=None))
