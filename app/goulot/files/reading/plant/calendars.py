"""The sheets of shifts, holidays and downtimes."""

from collections.abc import Callable, Iterator
from copy import deepcopy
from datetime import date, datetime, timedelta

from goulot.errors import refusal
from goulot.files.reading.advice import choice, unreadable
from goulot.files.reading.cells.dates import is_date
from goulot.files.reading.cells.hours import clock_in, days_in, shifts_in, spans_in
from goulot.files.reading.context import Cell, Json, Row, as_text, some
from goulot.files.reading.layouts.table import Column, Table
from goulot.files.reading.plant.line import Line, Listing, means_usual_shifts
from goulot.files.reading.vocabulary import ANSWERS, SECONDS_PER, is_one_of, key_of
from goulot.schemas.wording import shown

_LONGEST_CLOSURE = 366
_USUAL_HOURS = ("Mon-Fri 06:00-22:00", "Mon-Fri 06:00-14:00", "Mon-Fri 08:00-17:00")


def read_shifts(line: Line) -> None:
    sheet = Listing(line, ("machine", "unit", "days", "weekday", "from", "to", "hours"))
    find_days_and_hours(sheet.table)
    has_named = False
    for row in sheet.rows():
        if sheet.is_for_all(row) and has_named and sheet.cell(row, "machine") == "":
            raise unreadable(f"row {row.number} names no machine; write its name, or All")
        has_named |= not sheet.is_for_all(row)
        if (owner := line.problem if sheet.is_for_all(row) else sheet.owner(row)) is None:
            continue
        calendar = owner.setdefault("calendar", {})
        if not any(
            is_one_of("always", as_text(sheet.cell(row, role))) for role in ("days", "hours")
        ):
            calendar.setdefault("shifts", []).extend(_shifts(sheet, row))
        elif sheet.has(row, "hours") and sheet.has(row, "days"):
            days = sheet.values.read(row, sheet.column("days"), days_in)
            calendar.setdefault("shifts", []).append(
                {"days": days, "start": "00:00", "end": "24:00"}
            )
    calendars = [machine.get("calendar") for machine in line.machines]
    are_alike = calendars[0] and all(each == calendars[0] for each in calendars)
    if are_alike and "calendar" not in line.problem and not line.reading.is_exact:
        for machine in line.machines:
            line.problem["calendar"] = machine.pop("calendar")
    line.reading.needs_start = line.reading.needs_zone = True


def find_days_and_hours(table: Table) -> None:
    """By their content, where the headings are not known."""
    for role, read in (("days", days_in), ("hours", spans_in)):
        for column in table.all(None, "time", "date") if not table.all(role) else ():
            cells = table.sample(column, 20)
            if cells and not table.is_numeric(column) and all(_can(read, cell) for cell in cells):
                column.role = role
                break
    clocks = [
        c
        for c in table.all(None)
        if all(":" in str(x) and _can(clock_in, x) for x in table.sample(c, 20) or [""])
    ]
    if len(clocks) == 2 and not table.all("from", "to"):
        clocks[0].role, clocks[1].role = "from", "to"


def _can(read: Callable[[Cell], object], cell: Cell) -> bool:
    try:
        read(cell)
    except ValueError:
        return False
    return True


def _shifts(sheet: Listing, row: Row) -> Iterator[Json]:
    """A column for each weekday holds that day's hours, or a mark for those of the row."""
    read, table = sheet.values.read, sheet.table

    def spans() -> list[Json]:
        if sheet.has(row, "hours") and not sheet.has(row, "from"):
            return read(row, sheet.column("hours"), spans_in)
        pairs = list(zip(table.all("from"), table.all("to"), strict=False)) or [
            (sheet.column("from"), sheet.column("to"))
        ]
        filled = [pair for pair in pairs if any(row.at(c.index) != "" for c in pair)] or pairs[:1]
        return [{"start": read(row, a, clock_in), "end": read(row, b, clock_in)} for a, b in filled]

    if not table.all("weekday"):
        days = read(row, sheet.column("days"), days_in)
        if not is_one_of("closed", as_text(sheet.cell(row, "from") or sheet.cell(row, "hours"))):
            yield from ({"days": days, **span} for span in spans())
    for column in table.all("weekday"):
        text = as_text(row.at(column.index))
        answer = ANSWERS.get(key_of(text))
        if text not in ("", "-") and answer != "no" and not is_one_of("closed", text):
            own = spans() if answer else read(row, column, spans_in)
            yield from ({"days": days_in(column.text), **span} for span in own)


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
        first = _day(sheet, row, sheet.column("from" if sheet.has(row, "from") else "date"))
        last = _day(sheet, row, sheet.column("to")) if sheet.has(row, "to") else first
        if not 0 <= (last - first).days < _LONGEST_CLOSURE:
            raise unreadable(f"row {row.number} ends before it starts, or lasts over a year")
        days = [first + timedelta(days=number) for number in range((last - first).days + 1)]
        if means_usual_shifts(sheet.cell(row, "machine")):
            line.problem.setdefault("calendar", {}).setdefault("closed_dates", []).extend(days)
        elif sheet.is_for_all(row):
            line.problem.setdefault("holidays", []).extend(days)
        elif (owner := sheet.owner(row)) is not None:
            usual = (line.problem | (sheet.machine(row) or {})).get("calendar", {})
            owner.setdefault("calendar", deepcopy(usual)).setdefault("closed_dates", []).extend(
                days
            )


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
        downtime = sheet.when(row, "from", "start")
        if sheet.has(row, "to") or not sheet.has(row, "time"):
            downtime |= sheet.when(row, "to", "end", "end")
        elif "start" in downtime:
            downtime["end"] = downtime["start"] + sheet.time(row, "time")
        else:
            length = min(sheet.time(row, "time") * SECONDS_PER[line.unit], 10**9)
            downtime["end_at"] = downtime["start_at"] + timedelta(seconds=length)
        if sheet.has(row, "date") and _runs_backwards(downtime):
            downtime["end_at"] += timedelta(days=1)  # Overnight.
        for owner in line.machines if sheet.is_for_all(row) else [sheet.owner(row)]:
            if owner is not None:
                owner.setdefault("downtimes", []).append(downtime)


def _runs_backwards(downtime: Json) -> bool:
    start, end = downtime.get("start_at"), downtime.get("end_at")
    return bool(start and end and end.replace(tzinfo=None) < start.replace(tzinfo=None))


def settle_working_hours(line: Line) -> None:
    """A machine without shifts works round the clock, which few do."""
    problem, reading, given = line.problem, line.reading, line.reading.options.shifts
    if "shifts" in problem.get("calendar", {}):
        return
    for text in (text for text in given or () if not is_one_of("always", text)):
        try:
            problem.setdefault("calendar", {}).setdefault("shifts", []).extend(shifts_in(text))
        except ValueError as error:
            raise refusal("/shifts", f"{shown(text)} {error}") from None
        reading.needs_start = reading.needs_zone = True
    owners = {m["id"]: [m] if "calendar" in m else m.get("units", [m]) for m in line.machines}
    lacking = [name for name, own in owners.items() if not all("calendar" in each for each in own)]
    matters = len(lacking) < len(owners) or any("due_at" in job for job in problem["jobs"])
    if lacking and matters and not given and "calendar" not in problem:
        who = "all machines" if len(lacking) == len(owners) else some(lacking)
        cause = f"the file has no shifts for {who}, so the plan runs day and night"
        reading.doubt(cause, "shifts", choice("round the clock", "always"), *_USUAL_HOURS)
