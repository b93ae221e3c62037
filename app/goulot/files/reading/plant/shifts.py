"""The sheets of shifts and breaks."""

from collections.abc import Callable, Iterator
from copy import deepcopy

from goulot.errors import refusal
from goulot.files.reading.advice import choice, unreadable
from goulot.files.reading.cells.hours import clock_in, days_in, shifts_in, spans_in
from goulot.files.reading.context import Cell, Json, Reading, Row, as_text, some
from goulot.files.reading.plant import week
from goulot.files.reading.plant.line import Break, Line, Listing
from goulot.files.reading.tables.rows import doubt_left_out
from goulot.files.reading.tables.table import Table
from goulot.files.reading.vocabulary import ANSWERS, is_one_of, key_of, named_kind
from goulot.schemas.wording import shown

_USUAL_HOURS = ("Mon-Fri 06:00-22:00", "Mon-Fri 06:00-14:00", "Mon-Fri 08:00-17:00")
_MOST_COMPARED = 200
_LONGEST_BREAK = 3 * 3600
_ROLES = ("machine", "unit", "days", "weekday", "from", "to", "hours")


def read_shifts(line: Line) -> None:
    sheet = Listing(line, _ROLES)
    find_days_and_hours(sheet.table)
    has_named, breaks, rows = False, [], []
    for row in sheet.rows():
        if sheet.is_for_all(row) and has_named and sheet.cell(row, "machine") == "":
            raise unreadable(f"row {row.number} names no machine; write its name, or All")
        has_named |= not sheet.is_for_all(row)
        if _is_a_break(sheet, row):
            breaks += _breaks(sheet, row)
        elif (owner := line.problem if sheet.is_for_all(row) else sheet.owner(row)) is not None:
            calendar = owner.setdefault("calendar", {})
            if (shifts := shifts_of(sheet, row)) is not None:
                calendar.setdefault("shifts", []).extend(shifts)
                rows.append((row, calendar, shifts))
    _drop_shifts_within_others(rows, line.reading)
    line.breaks += breaks
    calendars = [machine.get("calendar") for machine in line.machines]
    are_alike = calendars[0] and all(each == calendars[0] for each in calendars)
    if are_alike and "calendar" not in line.problem and not line.reading.is_exact:
        for machine in line.machines:
            line.problem["calendar"] = machine.pop("calendar")
    line.reading.needs_start = line.reading.needs_zone = True


def _is_a_break(sheet: Listing, row: Row) -> bool:
    """By its name. A whole shift may only mention one, as in "with lunch"."""
    names = [as_text(row.at(column.index)) for column in sheet.table.all("ignore")]
    if any(named_kind(name) == "downtimes" and " " not in name for name in names):
        return True
    is_named = any(named_kind(name) == "breaks" for name in names)
    return is_named and week.longest(shifts_of(sheet, row) or [week.ALWAYS]) <= _LONGEST_BREAK


def _drop_shifts_within_others(rows: list[tuple[Row, Json, list[Json]]], reading: Reading) -> None:
    idle = []
    for row, calendar, shifts in (
        rows if len(rows) <= _MOST_COMPARED and not reading.is_exact else ()
    ):
        others = [each for each in calendar["shifts"] if each not in shifts]
        if shifts and others and not week.without(shifts, others):
            calendar["shifts"] = others
            idle.append(row.number)
    doubt_left_out(reading, idle, "other shifts have those hours; if it is a break, call it Break")


def read_breaks(line: Line) -> None:
    sheet = Listing(line, _ROLES, has_remarks=True)
    find_days_and_hours(sheet.table)
    line.breaks += [each for row in sheet.rows() for each in _breaks(sheet, row)]


def _breaks(sheet: Listing, row: Row) -> list[Break]:
    hours = shifts_of(sheet, row) or []
    if sheet.is_for_all(row):
        return [Break(None, None, hours)]
    machine, owner = sheet.machine(row), sheet.owner(row)
    return (
        [Break(machine["id"], None if owner is machine else owner["id"], hours)]
        if machine and owner
        else []
    )


def take_out_breaks(line: Line) -> None:
    """One that names no machine holds for every calendar."""
    problem = line.problem
    for name, unit_name, hours in line.breaks:
        machines = [each for each in line.machines if name in (None, each["id"])]
        units = [
            unit
            for each in machines
            for unit in each.get("units", ())
            if unit_name in (None, unit["id"])
        ]
        owner = units[0] if unit_name else machines[0] if name else problem
        usual = (problem | machines[0] if name else problem).get("calendar", {})
        owner.setdefault("calendar", deepcopy(usual))
        for each in units if unit_name else [*[problem] * (not name), *machines, *units]:
            if (calendar := each.get("calendar")) is not None:
                calendar["shifts"] = week.without(calendar.get("shifts", [week.ALWAYS]), hours)
        line.reading.needs_start = line.reading.needs_zone = True
        line.reading.note("Breaks and weekly downtimes were taken out of the shifts.")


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


def shifts_of(sheet: Listing, row: Row) -> list[Json] | None:
    """None for round the clock."""
    if not any(is_one_of("always", as_text(sheet.cell(row, role))) for role in ("days", "hours")):
        return [
            shift for each in _as_written(sheet, row) for shift in _as_meant(each, sheet.reading)
        ]
    if sheet.has(row, "hours") and sheet.has(row, "days"):
        return [week.ALWAYS | {"days": sheet.values.read(row, sheet.column("days"), days_in)}]
    return None


def _as_meant(shift: Json, reading: Reading) -> list[Json]:
    """Few shifts run from one morning to the next. Many people leave out "pm"."""
    start, end = shift["start"], shift["end"]
    if reading.is_exact or not (end <= start < "12:01") or end == "00:00" != start:
        return [shift]
    same_day = [] if start == "00:00" else [shift | {"end": f"{int(end[:2]) + 12}{end[2:]}"}]
    if not reading.options.long_shifts:
        reading.doubt(
            f"{start}-{end} was read as a shift that lasts until the next day",
            "long_shifts",
            choice("it does", "overnight"),
            choice(
                f"it ends at {same_day[0]['end']}" if same_day else "that day is closed", "same_day"
            ),
        )
    return same_day if reading.options.long_shifts == "same_day" else [shift]


def _as_written(sheet: Listing, row: Row) -> Iterator[Json]:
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
            yield from ({"days": days, **each} for each in spans())
    for column in table.all("weekday"):
        text = as_text(row.at(column.index))
        answer = ANSWERS.get(key_of(text))
        if text not in ("", "-") and answer != "no" and not is_one_of("closed", text):
            own = spans() if answer else read(row, column, spans_in)
            yield from ({"days": days_in(column.text), **each} for each in own)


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
        who = "any machine" if len(lacking) == len(owners) else some(lacking)
        cause = f"the file has no shifts for {who}, so the plan runs day and night"
        reading.doubt(cause, "shifts", choice("round the clock", "always"), *_USUAL_HOURS)
