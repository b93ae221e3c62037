"""The problem that a plant's sheets add to, and the rows of one such sheet."""

from collections.abc import Collection, Iterator
from datetime import date, datetime
from typing import NamedTuple

from goulot.files.reading.advice import unreadable
from goulot.files.reading.applying.job_fields import as_moment
from goulot.files.reading.cells.dates import is_date
from goulot.files.reading.cells.hours import clock_in
from goulot.files.reading.cells.names import Directory, name_in, squeezed
from goulot.files.reading.context import Cell, Json, Reading, Row, as_text, some
from goulot.files.reading.plant.fields import plant_table
from goulot.files.reading.tables.rows import doubt_unknown_names
from goulot.files.reading.tables.table import Column, Table
from goulot.files.reading.tables.values import Values
from goulot.files.reading.vocabulary import is_one_of, key_of
from goulot.schemas.wording import shown

USUAL_SHIFTS = "Usual shifts"
"""In place of a machine: the calendar of those that have none of their own."""
OWN_WORDS = ("All", "*", USUAL_SHIFTS)
"""In a workbook that Goulot wrote, these never are names unless they stand in quotes. Any other
word for "all" is a name if something has it, since a later version may know more such words."""

_TIMES = ("time", "max_wait", "transfer_time", "default_changeover_time", "remaining_time")
_NAMES = (
    "job", "machine", "unit", "resource", "operation_id", "family", "initial_family",
    "eligible_units",
)  # fmt: skip


class Break(NamedTuple):
    """Weekly hours without work. It is for all machines or units where it names none."""

    machine: str | None
    unit: str | None
    hours: list[Json]


Owner = tuple[str, ...]
"""Of a calendar: nothing for the problem, a machine's id, or that and a unit's."""


class Overtime(NamedTuple):
    """Dated hours of work. They are for all machines and units if they have no owner."""

    owner: Owner | None
    period: Json


class Line:
    def __init__(self, problem: Json, reading: Reading) -> None:
        self.problem, self.reading = problem, reading
        self.unit: str = problem.get("time_unit") or "minutes"
        self.unused: set[str] = set()
        """Machines and units of the plant that no order visits."""
        self.breaks: list[Break] = []
        """They are taken out once all shifts are known."""
        self.extra_hours: list[Overtime] = []
        """They are added once all calendars are known."""

    @property
    def machines(self) -> list[Json]:
        return list(self.problem["machines"])

    def machines_by_name(self) -> Directory[Json]:
        """A unit's name leads to its machine."""
        units = ((name, machine) for machine in self.machines for name in unit_names(machine))
        return Directory([*units, *((machine["id"], machine) for machine in self.machines)])


def unit_names(machine: Json) -> list[str]:
    numbered = [f"{machine['id']}/{n + 1}" for n in range(min(machine.get("count", 0), 101))]
    return numbered or [unit["id"] for unit in machine.get("units", ())] or [machine["id"]]


def units_of(machine: Json) -> list[Json]:
    """They get names of their own, so that each can differ."""
    if "units" not in machine:
        machine["units"] = [{"id": name} for name in unit_names(machine)]
        machine.pop("count", None)
    return list(machine["units"])


def operation_of(job: Json, machine: str) -> Json:
    operations: list[Json] = job.setdefault("operations", [])
    if not (own := next((each for each in operations if each["machine"] == machine), None)):
        operations.append(own := {"machine": machine})
    return own


def means_all(cell: Cell) -> bool:
    text = as_text(cell)
    return text in ("", "*") or (not text.startswith('"') and is_one_of("everyone", text))


def means_usual_shifts(cell: Cell) -> bool:
    return not as_text(cell).startswith('"') and key_of(as_text(cell)) == key_of(USUAL_SHIFTS)


class Listing:
    """A column that is not among the `roles` of its kind of sheet is a doubt."""

    def __init__(
        self,
        line: Line,
        roles: Collection[str],
        *,
        has_remarks: bool = False,
        table: Table | None = None,
    ) -> None:
        """`has_remarks` is for sheets whose other text can only be a name or a reason. Without a
        `table`, that of the sheet in hand is found by its headings."""
        self._has_remarks = has_remarks
        self.line, self.reading, self.table = line, line.reading, table or plant_table(line.reading)
        if not table:
            self.reading.tables.append(self.table)
            self.reading.listings[self.reading.sheet] = self.table
        self._machines = line.machines_by_name()
        self._machine_ids = {machine["id"] for machine in line.machines}
        if "machine" in roles:
            self.find_by_content("machine", self._machines)
        self._roles, self._unknown = (*roles, "ignore"), dict[int, str]()

    def find_by_content(self, role: str, known: Directory[Json]) -> None:
        for column in self.table.all(None, "ignore") if not self.table.all(role) else ():
            names = [name_in(cell, self.reading) for cell in self.table.sample(column)]
            if not column.mapped and 2 * sum(known.get(name) is not None for name in names) > len(
                names
            ):
                column.role = role
                return

    def rows(self, names: Collection[str] = ()) -> Iterator[Row]:
        """The columns must have their roles by now. `names` are the roles that hold names on this
        kind of sheet only."""
        table, reading = self.table, self.reading
        for column in (column for column in table.columns if column.role not in self._roles):
            if table.sample(column, 1) and (table.is_numeric(column) or not self._has_remarks):
                reading.doubt(
                    f"column {column} was not used", "column", column.as_("ignore", "leave it out")
                )
            column.role = "ignore"
        self._first = {column.role: column for column in reversed(table.columns)}
        # A name such as 1.2.24 or 1,5 says nothing of how the dates and numbers are written.
        mute = ("ignore", *_NAMES, *names) if reading.is_exact else ("ignore",)
        others = [column for column in table.columns if column.role not in mute]
        self.values = Values(
            table, reading, dict.fromkeys(table.all(*_TIMES)), others, self.line.unit
        )
        yield from table.rows
        names = some(list(map(shown, dict.fromkeys(self._unknown.values()))))
        doubt_unknown_names(reading, list(self._unknown), f"the orders have no {names}")

    def column(self, role: str) -> Column:
        if role not in self._first:
            spare = (c for c in self.table.all("ignore") if not c.mapped)
            choices = (column.as_(role, f"column {column.number}") for column in spare)
            raise unreadable(
                f"no heading is known for its {role.replace('_', ' ')}", "column", *choices
            )
        return self._first[role]

    def cell(self, row: Row, role: str) -> Cell:
        return row.at(self._first[role].index) if role in self._first else ""

    def has(self, row: Row, role: str) -> bool:
        return self.cell(row, role) not in ("", "-")

    def name(self, row: Row, role: str) -> str:
        return self.values.name(row, self.column(role))

    def time(self, row: Row, role: str) -> float:
        return round(self.values.time(row, self.column(role)), 6)

    def when(self, row: Row, role: str, field: str, edge: str = "start") -> Json:
        """As the field or its twin. A date and its time of day may stand in two columns."""
        columns = [
            c for c in self.table.all(role) + self.table.all("date") if row.at(c.index) != ""
        ]
        dated = next(
            (c for c in columns if is_date(row.at(c.index)) and not _is_clock(row.at(c.index))),
            None,
        )
        found = self.values.when(row, dated or self.column(role))
        if not isinstance(found, date):
            return {field: found}
        if not isinstance(found, datetime):
            clock = next((c for c in columns if c.role == role and c is not dated), None)
            if not clock:
                return {f"{field}_at": as_moment(found, edge)}
            text = self.values.read(row, clock, clock_in)
            is_midnight = text.startswith("24")
            found = (
                as_moment(found, "end")
                if is_midnight
                else datetime.fromisoformat(f"{found}T{text}")
            )
        return {f"{field}_at": found}

    def machine(self, row: Row) -> Json | None:
        """None if the orders do not have it. The row is then left out."""
        name = self.name(
            row, "machine" if self.has(row, "machine") or not self.has(row, "unit") else "unit"
        )
        if (machine := self._machines.get(name)) is None and squeezed(name) not in self.line.unused:
            self.leave_out(row, name)
        return machine

    def owner(self, row: Row) -> Json | None:
        """The machine or the unit that the row names."""
        if (machine := self.machine(row)) is None:
            return None
        name = self.name(row, "unit" if self.has(row, "unit") else "machine")
        if not self.has(row, "unit") and squeezed(name) == squeezed(machine["id"]):
            return machine
        if (unit := Directory((each["id"], each) for each in units_of(machine)).get(name)) is None:
            self.leave_out(row, name)
        return unit

    def is_for_all(self, row: Row) -> bool:
        cell = self.cell(row, "machine")
        text = as_text(cell)
        if self.reading.is_exact:
            is_a_name = text not in OWN_WORDS and text in self._machine_ids
        else:
            is_a_name = cell != "" and self._machines.get(text) is not None
        return not (self.has(row, "unit") or is_a_name) and (
            means_all(cell) or means_usual_shifts(cell)
        )

    def leave_out(self, row: Row, unknown: str) -> None:
        self._unknown[row.number] = unknown


def _is_clock(cell: Cell) -> bool:
    return isinstance(cell, date) and cell.year <= 1900
