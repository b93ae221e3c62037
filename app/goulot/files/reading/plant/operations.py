"""The sheets with a row for an order on a machine: its details, its progress, or a unit's time."""

from collections.abc import Iterator

from goulot.files.reading.advice import unreadable
from goulot.files.reading.cells.dates import is_date
from goulot.files.reading.cells.names import Directory, names_in
from goulot.files.reading.cells.numbers import as_duration, is_amount, is_no_time
from goulot.files.reading.cells.progress import Percentages, status_in
from goulot.files.reading.context import Cell, Json, Row, as_text
from goulot.files.reading.plant.line import Line, Listing, operation_of, unit_names

OPERATION_ROLES = (
    "operation_id",
    "family",
    "eligible_units",
    "status",
    "remaining_time",
    "percent_done",
    "end",
    "leaves",
)


def read_operations(line: Line) -> None:
    sheet = Listing(line, ("job", "machine", "unit", *OPERATION_ROLES, "start"))
    for column in sheet.table.all("to"):
        column.role = "end"
    for column in sheet.table.all("start"):
        if not (column.mapped or all(map(_is_an_instant, sheet.table.sample(column)))):
            column.role = None  # It may hold ticks or times of day, and is then only a doubt.
    cells = (cell for c in sheet.table.all("percent_done")[:1] for cell in sheet.table.filled(c))
    percentages = Percentages(cells, line.reading)
    found = []
    for row, job, machine in _visits(sheet):
        percent = None
        if not is_no_time(sheet.cell(row, "percent_done")):
            percent = sheet.values.read(row, sheet.column("percent_done"), percentages)
        status = _status(sheet, row, percent)
        if status not in (None, "done") and not (
            sheet.has(row, "machine") or sheet.has(row, "unit")
        ):
            raise unreadable(f"row {row.number} is {status}, but names no machine")
        progress = _progress(sheet, row, machine, status, percent) if status else {}
        found.append((job, machine, _details(sheet, row, machine) | progress))
    for job, machine, details in found:
        if details or line.reading.is_exact:
            operation_of(job, machine["id"]).update(details)


def _is_an_instant(cell: Cell) -> bool:
    """Whether it is a date, or a time from the start such as -30 or -2 h."""
    text = as_text(cell)
    if as_duration(cell) is not None:
        return False
    return is_date(cell) or (":" not in text and is_amount(text.removeprefix("-")))


def read_unit_times(line: Line) -> None:
    sheet = Listing(line, ("job", "machine", "unit", "time"))
    found = [
        (
            job,
            machine,
            {"unit": _unit(sheet.name(row, "unit"), machine), "time": sheet.time(row, "time")},
        )
        for row, job, machine in _visits(sheet)
    ]
    for job, machine, unit_time in found:
        operation_of(job, machine["id"]).setdefault("unit_times", []).append(unit_time)


def _visits(sheet: Listing) -> Iterator[tuple[Row, Json, Json]]:
    jobs = Directory((job["id"], job) for job in sheet.line.problem["jobs"])
    sheet.find_by_content("job", jobs)
    for row in sheet.rows():
        if (job := jobs.get(name := sheet.name(row, "job"))) is None:
            sheet.leave_out(row, name)
        elif not (sheet.has(row, "machine") or sheet.has(row, "unit")):
            yield (
                row,
                job,
                [m for m in sheet.line.machines if m["id"] not in job.get("skips", ())][-1],
            )
        elif (machine := sheet.machine(row)) is not None:
            yield row, job, machine


def _details(sheet: Listing, row: Row, machine: Json) -> Json:
    named = {"id": "operation_id", "family": "family"}
    details: Json = {
        field: sheet.name(row, role) for field, role in named.items() if sheet.has(row, role)
    }
    if sheet.has(row, "eligible_units"):
        names = names_in(sheet.cell(row, "eligible_units"), sheet.reading)
        details["eligible_units"] = [_unit(name, machine) for name in names]
    return details


def _progress(sheet: Listing, row: Row, machine: Json, status: str, percent: float | None) -> Json:
    details: Json = {"status": status} | ({} if percent is None else {"percent_done": percent})
    place = next(
        (sheet.name(row, role) for role in ("unit", "machine") if sheet.has(row, role)), None
    )
    if place and (sheet.has(row, "unit") or _names_a_unit(place, machine)):
        details["unit"] = _unit(place, machine)
    moments = ["start", *["end", "leaves"] * (status == "done" or sheet.reading.is_exact)]
    moments = [role for role in moments if sheet.has(row, role)]
    tells_what_is_left = percent is not None or (status == "running" and bool(moments))
    if status != "done" and (sheet.has(row, "remaining_time") or not tells_what_is_left):
        details["remaining_time"] = sheet.time(row, "remaining_time")
    for role in moments:
        details |= sheet.when(row, role, role)
    return details


def _names_a_unit(name: str, machine: Json) -> bool:
    """A unit's name may differ from its machine's only in letter case."""
    own = set(unit_names(machine)) - {machine["id"]}
    return name != machine["id"] and _unit(name, machine) in own


def _status(sheet: Listing, row: Row, percent: float | None) -> str | None:
    """A row without one gets it from its other cells."""
    if sheet.has(row, "status"):
        return sheet.values.read(row, sheet.column("status"), status_in)
    if sheet.has(row, "remaining_time"):
        return "running"
    if sheet.has(row, "end") or percent == 100:
        return "done"
    return "running" if percent or sheet.has(row, "start") else None


def _unit(name: str, machine: Json) -> str:
    return Directory((each, each) for each in unit_names(machine)).get(name) or name
