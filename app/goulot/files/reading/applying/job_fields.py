"""What a table says of each job besides its times."""

from collections import Counter
from collections.abc import Callable, Collection, Iterable, Sequence
from datetime import date, datetime, time, timedelta
from functools import cache
from itertools import chain

from goulot.files.reading.advice import choice
from goulot.files.reading.cells.names import Similar, name_in
from goulot.files.reading.cells.numbers import rough_number
from goulot.files.reading.context import Cell, Json, Reading, Row, as_text
from goulot.files.reading.tables.table import Column, Table
from goulot.files.reading.tables.values import Values
from goulot.files.reading.vocabulary import ANSWERS, PRIORITIES, key_of

JOB_ROLES = ("release", "due", "deadline", "family", "weight", "priority", "locked")
_MOST_ATTRIBUTES, _LONGEST_NAME, _LONGEST_VALUE = 100, 200, 1000
_OF_OPERATIONS = ("operation", "parent", "after_jobs", "component", "tool", "crew")
"""The roles that also count where they differ between the rows of a job."""
PASSED_ON = ("item", "quantity", "priority", "status", *_OF_OPERATIONS)
"""The roles whose columns are attributes as well."""


class JobFields:
    def __init__(self, table: Table, reading: Reading) -> None:
        self._table, self._reading, self._family = table, reading, Similar(reading, "family")
        self.columns = {role: column for role in JOB_ROLES if (column := table.column(role))}
        self._weights = self._weights_by_priority()
        if not self._weights:
            self.columns.pop("priority", None)
        self._note_unused_deadlines()

    @property
    def numeric(self) -> list[Column]:
        roles = "release", "due", "deadline", "weight"
        return [column for role, column in self.columns.items() if role in roles]

    def of(self, row: Row, values: Values) -> Json:
        fields: Json = {}
        for role, column in self.columns.items():
            if (cell := row.at(column.index)) in ("", "-"):
                continue
            if role == "family":
                fields[role] = values.read(row, column, self._family)
            elif role == "weight":
                fields[role] = values.number(row, column)
            elif role == "priority":
                fields["weight"] = self._weights[cell]
            elif role == "locked":
                fields[role] = values.read(row, column, _place_among_the_locked)
            else:
                found = values.when(row, column)
                fields[f"{role}_at" if isinstance(found, date) else role] = found
        return fields

    def _note_unused_deadlines(self) -> None:
        """The heading Deadline means a due date, as it does in most systems that export one."""
        for column in self._table.all("due"):
            if column is not self.columns["due"] and key_of(column.name) == "deadline":
                self._reading.note(
                    f"Column {column} has no effect on the plan. If its dates must be kept, set "
                    f"the option column to deadline={column.reference}."
                )

    def _weights_by_priority(self) -> dict[Cell, float]:
        """Words say which way they go, and numbers do not."""
        column, reading = self.columns.get("priority"), self._reading
        if not column or "weight" in self.columns or reading.options.priority == "ignore":
            return {}
        cells = set(self._table.filled(column)) - {"-"}
        if all(key_of(as_text(cell)) in PRIORITIES for cell in cells):
            reading.note(
                f"Column {column} gives the weights: low 0.5, normal 1, high 3, urgent 10."
            )
            return {cell: float(PRIORITIES[key_of(as_text(cell))]) for cell in cells}
        ranks = {
            cell: (rough_number(cell) or 0, as_text(cell) * (rough_number(cell) is None))
            for cell in cells
        }
        if way := reading.options.priority:
            levels = sorted(set(ranks.values()), reverse=way == "lowest_first")
            weights = {level: float(weight) for weight, level in enumerate(levels, 1)}
            reading.note(f"Column {column} gives the weights, from 1 to {len(levels)}.")
            return {cell: weights[rank] for cell, rank in ranks.items()}
        if "due" in self.columns and len(cells) > 1:
            reading.doubt(
                f"column {column} was not used for the weights, since it could count either way",
                "priority",
                choice("all orders count alike", "ignore"),
                choice("the lowest matters most", "lowest_first"),
                choice("the highest matters most", "highest_first"),
            )
        return {}


def _place_among_the_locked(cell: Cell) -> float | None:
    if answer := ANSWERS.get(key_of(as_text(cell))):
        return 1 if answer == "yes" else None
    if (place := rough_number(cell)) is None:
        raise ValueError("is not a position, or yes or no")
    return place


def job_names(table: Table, values: Values, spelled: Callable[[Cell], str]) -> list[str]:
    """One for each row. Several columns may make up an id, such as an order and its line."""
    columns = table.all("job") or table.all("item")[:1]
    return table.each(
        columns, lambda row: " ".join(filter(None, (values.read(row, c, spelled) for c in columns)))
    )


def as_lots(names: Sequence[str]) -> list[str]:
    """Makes the names distinct: the second 5511 becomes `5511 (2)`."""
    taken, counts, lots = set(names), Counter[str](), []
    for name in names:
        counts[name] += 1
        while counts[name] > 1 and f"{name} ({counts[name]})" in taken:
            counts[name] += 1
        lots.append(name if counts[name] == 1 else f"{name} ({counts[name]})")
    return lots


def add_attributes(
    table: Table,
    used: Collection[Column | None],
    jobs: Iterable[tuple[Json, Sequence[Row]]],
    reading: Reading,
) -> None:
    """Each other column that has one value for each job. The rest are marked as not used."""
    jobs, names, unused = list(jobs), set[str](), []
    others = [column for column in table.columns if column not in used]
    for column in others:
        name = column.name if column.text.startswith('"') else column.text
        is_wanted = (
            name
            and name not in names
            and len(names) < _MOST_ATTRIBUTES
            and len(name) <= _LONGEST_NAME
        )
        own = []
        if is_wanted and column.role not in ("ignore", "total", "actual"):
            own = [{row.at(column.index) for row in rows} - {""} for _, rows in jobs]
        if not any(own) or any(
            len(cells) > 1 or len(str(cells)) > 7 * _LONGEST_VALUE for cells in own
        ):
            column.role = column.role if column.role in _OF_OPERATIONS else "ignore"
            unused += [column] * (column.role == "ignore")
            continue
        names.add(name)
        column.role = column.role if column.role in PASSED_ON else "attribute"
        value_of = cache(lambda cell: name_in(cell, reading)[:_LONGEST_VALUE])
        for (job, _), cells in zip(jobs, own, strict=True):
            for cell in cells:
                job.setdefault("attributes", []).append({"name": name, "value": value_of(cell)})
    reading.note_all("Kept as attributes", sorted(names), 20)
    reading.note_all("Columns not used", unused, 20)


def problem_of(machines: list[Json], jobs: list[Json], unit: str, reading: Reading) -> Json:
    """The jobs have `None` for a missing time, which becomes a skip."""
    of_a_line, skipping = [job for job in jobs if "processing_times" in job], []
    every_time = set(chain.from_iterable(job["processing_times"] for job in of_a_line))
    rounded = {time: round(time or 0, 6) for time in every_time}
    for job in of_a_line:
        times = job["processing_times"]
        job["processing_times"] = list(map(rounded.__getitem__, times))
        if None in times:
            job["skips"] = [
                m["id"] for m, time in zip(machines, times, strict=True) if time is None
            ]
            skipping.append(f"{job['id']} ({', '.join(job['skips'][:5])})")
    reading.note_all("Jobs skip the machines on which they have no time", skipping)
    if any(abs(short - (time or 0)) > 1e-9 for time, short in rounded.items()):
        reading.note("Times were rounded to 6 decimal places.")
    _settle_dates(jobs, reading)
    places = {job["id"]: place for job in jobs if (place := job.pop("locked", None)) is not None}
    return {
        "machines": machines,
        "jobs": jobs,
        "time_unit": None if unit == "minutes" else unit,
        "frozen": sorted(places, key=places.__getitem__) or None,
    }


def as_moment(day: date, edge: str) -> datetime:
    """Its `start` or its `end`."""
    day = min(date.fromordinal(day.toordinal()), date(9998, 12, 31))
    return datetime.combine(day, time()) + timedelta(days=edge == "end")


def _settle_dates(jobs: list[Json], reading: Reading) -> None:
    """Make every date a date-time."""
    for field, edge in (("release_at", "start"), ("due_at", "end"), ("deadline_at", "end")):
        dated = [job for job in jobs if field in job]
        no_times = all(_at_midnight(job[field]) for job in dated)
        for job in dated:
            if no_times or not isinstance(job[field], datetime):
                job[field], role = as_moment(job[field], edge), field.removesuffix("_at")
                reading.note(f"A {role} date without a time means the {edge} of that day.")


def _at_midnight(moment: date) -> bool:
    return not isinstance(moment, datetime) or (moment.tzinfo is None and moment.time() == time())
