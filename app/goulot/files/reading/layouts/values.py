"""A table's cells as the values of a problem. A bad cell is refused with its place."""

import unicodedata
from collections.abc import Callable, Iterable
from datetime import UTC, date, datetime, time, timedelta
from typing import TypeVar

from goulot.errors import InvalidInputError
from goulot.files.reading.cells.dates import Dates, is_date
from goulot.files.reading.cells.headings import words_of
from goulot.files.reading.cells.numbers import Numbers, has_own_unit
from goulot.files.reading.context import Cell, Json, Reading, Row, ambiguous, as_text, unreadable
from goulot.files.reading.layouts.table import Column, Table
from goulot.files.reading.vocabulary import SECONDS_PER, UNITS
from goulot.schemas.wording import shown

T = TypeVar("T")
JOB_ROLES = ("release", "due", "family", "weight")


class Spellings:
    """Names that differ only in letter case, spaces or a full stop are the one met first."""

    def __init__(self, reading: Reading) -> None:
        self._reading = reading
        self._first: dict[str, str] = {}

    def __call__(self, cell: Cell) -> str:
        name = " ".join(as_text(cell).split())
        first = self._first.setdefault(
            unicodedata.normalize("NFKC", name).casefold().rstrip("."), name
        )
        if first != name and len(self._reading.notes) < 50:
            self._reading.note(f"{shown(name)} was read as {shown(first)}.")
        return first


class Values:
    def __init__(
        self, table: Table, times: dict[int, Column | None], counts: list[Column], reading: Reading
    ) -> None:
        """`times` has the index of each column of times, and the column that gives its units."""
        self._table, self._reading, self._unit_columns = table, reading, times
        self.job_columns = {role: column for role in JOB_ROLES if (column := table.column(role))}
        timed = [column for column in table.columns if column.index in times]
        others = [column for role, column in self.job_columns.items() if role != "family"]
        self._numbers = Numbers(self._cells(timed + counts + others), reading)
        self._dates = Dates(self._cells(others), reading)
        self._family = Spellings(reading)
        self.unit = self._choose_unit(timed)

    def time(self, row: Row, column: Column) -> float:
        return self._amount(
            row, column, lambda cell: self._duration(cell, self._unit_at(row, column))
        )

    def number(self, row: Row, column: Column) -> float:
        return self._amount(row, column, self._numbers.number)

    def job_fields(self, row: Row) -> Json:
        fields: Json = {}
        for role, column in self.job_columns.items():
            cell = row.at(column.index)
            if cell in ("", "-"):
                continue
            if role == "family":
                fields[role] = self._family(cell)
            elif role == "weight":
                fields[role] = self.number(row, column)
            elif is_date(cell) and not (isinstance(cell, datetime) and cell.year < 1901):
                fields[f"{role}_at"] = self._read(row, column, self._dates.read)
            else:
                fields[role] = self._read(row, column, lambda cell, c=column: self._offset(cell, c))  # type: ignore[misc]
        return fields

    def problem(self, machines: Iterable[str], jobs: list[Json]) -> Json:
        """The jobs have `None` for a missing time, which becomes a skip."""
        machines, rounded, skipping = list(machines), False, []
        for job in jobs:
            times = job["processing_times"]
            job["processing_times"] = [round(time or 0, 6) for time in times]
            rounded |= any(
                abs(a - (b or 0)) > 1e-9
                for a, b in zip(job["processing_times"], times, strict=True)
            )
            if None in times:
                job["skips"] = [
                    name for name, time in zip(machines, times, strict=True) if time is None
                ]
                skipping.append(f"{job['id']} ({', '.join(job['skips'][:5])})")
        if skipping and self._reading.formula_errors:
            raise unreadable(
                f"times are missing, and formulas have an error: {self._reading.formula_errors}"
            )
        self._reading.note_all("Jobs skip the machines on which they have no time", skipping)
        if rounded:
            self._reading.note("Times were rounded to 6 decimal places.")
        problem: Json = {"machines": [{"id": name} for name in machines], "jobs": jobs}
        return (
            problem
            | {"time_unit": None if self.unit == "minutes" else self.unit}
            | self._settle_dates(jobs)
        )

    def _cells(self, columns: list[Column]) -> Iterable[Cell]:
        return (cell for column in columns for cell in self._table.filled(column))

    def _amount(self, row: Row, column: Column, value_of: Callable[[Cell], float]) -> float:
        def read(cell: Cell) -> float:
            if (value := value_of(cell)) < 0:
                raise ValueError("is negative")
            return value

        return self._read(row, column, read)

    def _read(self, row: Row, column: Column, read: Callable[[Cell], T]) -> T:
        cell = row.at(column.index)
        try:
            return read(cell)
        except ValueError as error:
            where = self._reading.place(row.number, str(column))
            if isinstance(error, InvalidInputError):
                (fault,) = error.errors
                raise InvalidInputError(
                    error.code, [type(fault)(fault.pointer, f"{where}: {fault.message}")]
                ) from None
            what = f"{shown(as_text(cell))} {error}" if cell != "" else "the cell is empty"
            raise unreadable(f"{where}: {what}") from None

    def _duration(self, cell: Cell, unit: str | None) -> float:
        if has_own_unit(cell):
            return self._numbers.seconds(cell, unit) / SECONDS_PER[self.unit]
        number = self._numbers.number(cell)
        return number * SECONDS_PER[unit] / SECONDS_PER[self.unit] if unit else number

    def _offset(self, cell: Cell, column: Column) -> float:
        """A release or due time that is no date."""
        if has_own_unit(cell) and (":" in as_text(cell)):
            raise ValueError("has no date; give a date, or the time from the start as a number")
        if column.unit == "days":
            value = self._duration(self._numbers.number(cell) * 24, "hours")
        else:
            value = self._duration(cell, column.unit)
        if 40_000 < value < 60_000 and "date" in words_of(column.text):
            raise ValueError("looks like a spreadsheet's number for a date; format it as a date")
        self._reading.note(f"Numbers in column {column} count from time 0.")
        return round(value, 6)

    def _unit_at(self, row: Row, column: Column) -> str | None:
        units = self._unit_columns[column.index]
        if not (text := (as_text(row.at(units.index)) if units else "") or column.unit):
            return None
        if (unit := UNITS.get(text.lower().rstrip("."))) not in SECONDS_PER:
            raise ValueError(f"has the unit {shown(text)}, which is not seconds, minutes or hours")
        return unit

    def _choose_unit(self, timed: list[Column]) -> str:
        """The one unit that the file states, if there is one and the caller names no other."""
        stated, bare = set(), None
        for column in timed:
            for row in self._table.rows:
                cell = row.at(column.index)
                if cell not in ("", "0", 0) and not has_own_unit(cell):
                    unit = self._read(row, column, lambda _, r=row, c=column: self._unit_at(r, c))  # type: ignore[misc]
                    stated |= {unit}
                    bare = bare or (None if unit else column)
        units, wanted = sorted(filter(None, stated)), self._reading.options.time_unit
        if bare and not wanted and set(units) - {"minutes"}:
            cause = (
                f"some times are in {' and '.join(units)}, but those in column {bare} have no unit"
            )
            raise ambiguous(cause, "time_unit", "seconds", "minutes", "hours")
        unit = wanted or (units[0] if len(units) == 1 else "minutes")
        if bare and not wanted:
            self._reading.note(
                "Times without a unit are minutes. If not, set the option time_unit."
            )
        elif units:
            self._reading.note(
                f"The file's times are in {' and '.join(units)}, and the problem's in {unit}."
            )
        return unit

    def _settle_dates(self, jobs: list[Json]) -> Json:
        """Make every date a date-time, and return the problem's `start` and `time_zone`."""
        for field, edge in (("release_at", "start"), ("due_at", "end")):
            dated = [job for job in jobs if field in job]
            no_times = all(_at_midnight(job[field]) for job in dated)
            for job in dated:
                if no_times or not isinstance(job[field], datetime):
                    day = min(date.fromordinal(job[field].toordinal()), date(9998, 12, 31))
                    job[field] = datetime.combine(day, time()) + timedelta(days=edge == "end")
                    role = field.removesuffix("_at")
                    self._reading.note(
                        f"A {role} date without a time means the {edge} of that day."
                    )

        options = self._reading.options
        if options.start or not any("release_at" in job or "due_at" in job for job in jobs):
            naive = options.start and (
                not options.start.tzinfo or any("due_at" in j or "release_at" in j for j in jobs)
            )
            return {
                "start": options.start,
                "time_zone": self._zone() if naive else options.time_zone,
            }
        releases = [job["release_at"] for job in jobs if "release_at" in job]
        today = datetime.combine(datetime.now(UTC).date(), time())
        start = min(releases, key=lambda at: at.replace(tzinfo=None), default=today)
        which = "the first release" if releases else "the start of today"
        self._reading.note(
            f"The plan starts at {start:%Y-%m-%d %H:%M}, {which}. If not, set the option start."
        )
        return {"start": start, "time_zone": self._zone()}

    def _zone(self) -> str:
        if not self._reading.options.time_zone:
            self._reading.note(
                "Dates without an offset are in UTC. If not, set the option time_zone."
            )
        return self._reading.options.time_zone or "UTC"


def _at_midnight(moment: date) -> bool:
    return not isinstance(moment, datetime) or (moment.tzinfo is None and moment.time() == time())
