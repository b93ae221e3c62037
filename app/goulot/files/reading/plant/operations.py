"""The sheets with a row for an order on a machine: its details, its progress, or a unit's time."""

from collections.abc import Iterator

from goulot.files.reading.advice import unreadable
from goulot.files.reading.cells.names import Directory, names_in
from goulot.files.reading.context import Cell, Json, Row, as_text
from goulot.files.reading.plant.line import Line, Listing, operation_of, unit_names
from goulot.files.reading.vocabulary import STATUSES, key_of

OPERATION_ROLES = (
    "operation_id",
    "family",
    "eligible_units",
    "status",
    "remaining_time",
    "end",
    "leaves",
)


def read_operations(line: Line) -> None:
    sheet = Listing(line, ("job", "machine", "unit", *OPERATION_ROLES))
    for column in sheet.table.all("to"):
        column.role = "end"
    found = [(job, machine, _details(sheet, row, machine)) for row, job, machine in _visits(sheet)]
    for job, machine, details in found:
        if details or line.reading.is_exact:
            operation_of(job, machine["id"]).update(details)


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
            if _status(sheet, row) == "running":
                raise unreadable(f"row {row.number} is running, but names no machine")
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
    if not (status := _status(sheet, row)):
        return details
    details["status"] = status
    place = next(
        (sheet.name(row, role) for role in ("unit", "machine") if sheet.has(row, role)), None
    )
    if place and (
        sheet.has(row, "unit")
        or _unit(place, machine) in set(unit_names(machine)) - {machine["id"]}
    ):
        details["unit"] = _unit(place, machine)
    if status == "running":
        details["remaining_time"] = sheet.time(row, "remaining_time")
    for role in ("end", "leaves") if status == "done" or sheet.reading.is_exact else ():
        details |= sheet.when(row, role, role) if sheet.has(row, role) else {}
    return details


def _status(sheet: Listing, row: Row) -> str | None:
    def read(cell: Cell) -> str | None:
        if (status := STATUSES.get(key_of(as_text(cell)))) not in ("done", "running", "open"):
            raise ValueError("is not done, running or open")
        return None if status == "open" else status

    if sheet.has(row, "status"):
        return sheet.values.read(row, sheet.column("status"), read)
    return (
        "running" if sheet.has(row, "remaining_time") else "done" if sheet.has(row, "end") else None
    )


def _unit(name: str, machine: Json) -> str:
    return Directory((each, each) for each in unit_names(machine)).get(name) or name
