"""The sheets with a row for each operation: Routes, and Operations for the orders on Times."""

import re
from collections.abc import Iterator, Sequence
from datetime import date, datetime
from typing import Any, NamedTuple

from goulot.files.quoting import QUOTED
from goulot.files.reading.advice import unreadable
from goulot.files.reading.applying.job_fields import as_moment
from goulot.files.reading.cells.names import name_in, names_in
from goulot.files.reading.cells.progress import Percentages, status_in
from goulot.files.reading.context import Cell, Json, Reading, Row, as_text
from goulot.files.reading.routed.amounts import amount_at, count_at
from goulot.files.reading.routed.columns import DETAILS, NOTHING, TIME, TIMED, Field
from goulot.files.reading.routed.fixed_table import Known, fixed_table
from goulot.files.reading.routed.needs import needs_in
from goulot.files.reading.tables.table import Column
from goulot.files.reading.tables.values import Values
from goulot.files.reading.vocabulary import SECONDS_PER
from goulot.schemas.problem import MOST_TRANSFER_BATCHES
from goulot.schemas.wording import nearest, shown

_NAME_AND_TIME = re.compile(
    rf"\s*+({QUOTED}|[^,;:]++)\s*+:\s*+(\d++(?:\.\d++)?)\s*+(?:[,;]|$)", re.ASCII
)


class Names(NamedTuple):
    jobs: Known[Json]
    machines: Known[str]
    resources: Known[Json]


class _Entry(NamedTuple):
    row: Row
    job: Json
    operation: Json


def read_routes(names: Names, unit: str, reading: Reading) -> None:
    """Gives the jobs their operations. The rows may be in any order."""
    sheet = _OperationSheet({"Step": "step"}, (TIME, *DETAILS), names, unit, reading)
    routes: dict[str, dict[int, _Entry]] = {}
    for entry in sheet.entries():
        row, order = entry.row.number, shown(entry.job["id"])
        if "processing_times" in entry.job:
            raise unreadable(f"row {row}: order {order} is on the sheet Times too; keep one")
        step = sheet.step(entry.row)
        if "time" not in entry.operation:
            raise unreadable(f"row {row}: step {step} of order {order} needs a time")
        if (first := routes.setdefault(entry.job["id"], {}).setdefault(step, entry)) is not entry:
            raise unreadable(f"rows {first.row.number} and {row} are both step {step} of {order}")
    for route in routes.values():
        for place, step in enumerate(sorted(route), 1):
            if step != place:
                row, order = route[step].row.number, shown(route[step].job["id"])
                cause = f"row {row}: order {order} has step {step} but no step {place}"
                raise unreadable(f"{cause}; number its steps 1, 2, 3 and so on")
        _give([route[step] for step in sorted(route)])


def read_details(names: Names, unit: str, reading: Reading) -> None:
    """Of the jobs with `processing_times`, which visit each machine at most once."""
    visits: dict[str, dict[str, _Entry]] = {}
    for entry in _OperationSheet({}, DETAILS, names, unit, reading).entries():
        row, order, machine = entry.row.number, shown(entry.job["id"]), entry.operation["machine"]
        if "processing_times" not in entry.job:
            cause = f"row {row}: order {order} is not on the sheet Times"
            raise unreadable(f"{cause}, so its details belong on the sheet Routes")
        first = visits.setdefault(entry.job["id"], {}).setdefault(machine, entry)
        if first is not entry:
            both = f"order {order} on {shown(machine)}"
            raise unreadable(f"rows {first.row.number} and {row} are both for {both}")
    for own in visits.values():
        _give(list(own.values()))


def _give(entries: list[_Entry]) -> None:
    """The entries are those of one job."""
    ids = {entry.operation["id"] for entry in entries if "id" in entry.operation}
    for row, job, operation in entries:
        for name in (name for name in operation.get("after", ()) if name not in ids):
            hint = nearest(name, ids) or "; it takes what the column Operation ID has"
            cause = f"order {shown(job['id'])} has no operation {shown(name)}{hint}"
            raise unreadable(f"row {row.number}, column 'After': {cause}")
    entries[0].job["operations"] = [entry.operation for entry in entries]


class _OperationSheet:
    def __init__(
        self,
        keys: dict[str, str],
        fields: Sequence[Field],
        names: Names,
        unit: str,
        reading: Reading,
    ) -> None:
        """`keys` has the roles of the headings that it needs besides Order and Machine."""
        keys = {"Order": "job", **keys, "Machine": "machine"}
        roles = keys | {field.heading: field.name for field in fields}
        table = fixed_table(roles, keys, reading)
        self._names, self._reading, self._rows = names, reading, table.rows
        self._keys = {role: table.all(role)[0] for role in keys.values()}
        for column in table.columns:
            if column.role not in (*roles.values(), "ignore") and table.sample(column, 1):
                cause = f"column {column} was not used"
                reading.doubt(cause, "column", column.as_("ignore", "leave it out"))
        self._fields = [(f, c) for f in fields for c in table.all(f.name) if table.filled(c)]
        times = [column for field, column in self._fields if field.kind == "time"]
        others = [column for field, column in self._fields if field.kind in ("moment", "amount")]
        self._values = Values(table, reading, dict.fromkeys(times), others, unit)
        shares = (cell for column in table.all("percent_done") for cell in table.filled(column))
        self._percentages = Percentages(shares, reading)

    def entries(self) -> Iterator[_Entry]:
        for row in self._rows:
            job = self._values.read(row, self._keys["job"], self._job)
            operation = Json(machine=self._values.read(row, self._keys["machine"], self._machine))
            for field, column in self._fields:
                if row.at(column.index) not in ("", "-"):
                    operation |= self._field(row, field, column)
            if "resources" in operation and operation.get("status") in (None, "done"):
                cause = "only a running operation has any; what it needs belongs under Needs"
                raise unreadable(f"row {row.number}, column 'Resources in use': {cause}")
            yield _Entry(row, job, operation)

    def step(self, row: Row) -> int:
        return self._values.whole(row, self._keys["step"])

    def _job(self, cell: Cell) -> Json:
        return self._names.jobs.find(name_in(cell, self._reading))

    def _machine(self, cell: Cell) -> str:
        return self._names.machines.find(name_in(cell, self._reading))

    def _needs(self, cell: Cell) -> list[Json]:
        return needs_in(cell, self._names.resources, self._reading)

    def _field(self, row: Row, field: Field, column: Column) -> Json:
        values = self._values
        value: Any
        match field.kind:
            case "name":
                value = values.name(row, column)
            case "names":
                value = values.read(row, column, lambda cell: self._list(cell, field))
            case "time":
                value = round(values.time(row, column), 6)
            case "times":
                value = values.read(row, column, lambda cell: self._times(cell, field, column))
            case "needs":
                value = values.read(row, column, self._needs)
            case "amount":
                value = amount_at(values, row, column)
            case "count":
                value = count_at(values, row, column, 1, MOST_TRANSFER_BATCHES)
            case "status":
                value = values.read(row, column, status_in)
            case "percent":
                value = values.read(row, column, self._percentages)
            case "moment":
                value = values.when(row, column)
                if isinstance(value, date):
                    at = value if isinstance(value, datetime) else as_moment(value, "start")
                    return {f"{field.name}_at": at}
        return {field.name: value}

    def _list(self, cell: Cell, field: Field) -> list[str]:
        if field.name == "after_jobs":
            return awaited_jobs(cell, self._names.jobs, self._reading)
        if field.name == "resources":
            return [self._names.resources.find(n)["id"] for n in names_in(cell, self._reading)]
        is_empty = field.name == "after" and as_text(cell).casefold() == NOTHING
        return [] if is_empty else names_in(cell, self._reading)

    def _times(self, cell: Cell, field: Field, column: Column) -> list[Json]:
        text, at, owner, found = as_text(cell), 0, TIMED[field.name], []
        factor = SECONDS_PER.get(column.unit or self._values.unit)
        if not factor:
            raise ValueError("is under a unit that is not seconds, minutes or hours")
        while at < len(text):
            if not (pair := _NAME_AND_TIME.match(text, at)):
                raise ValueError(f"is not a list of {owner}s with times, such as A: 45, B: 7.5")
            name = self._machine(pair[1]) if owner == "machine" else name_in(pair[1], self._reading)
            time = float(pair[2]) * (factor / SECONDS_PER[self._values.unit])
            found.append({owner: name, "time": round(time, 6)})
            at = pair.end()
        return found


def awaited_jobs(cell: Cell, jobs: Known[Json], reading: Reading) -> list[str]:
    return [jobs.find(name)["id"] for name in names_in(cell, reading)]
