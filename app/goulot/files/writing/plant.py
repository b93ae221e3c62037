"""A problem as a plant workbook, which imports to the same problem."""

import math
from collections.abc import Iterator

from goulot.files.reading.cells.dates import is_date
from goulot.files.reading.planning.columns import PLAN
from goulot.files.reading.plant.line import USUAL_SHIFTS
from goulot.files.reading.plant.stated_format import (
    FORMATS,
    WITH_DEADLINES,
    WITH_PLANNING,
    WITH_ROUTES,
)
from goulot.files.reading.routed.columns import AFTER_ORDERS, DEADLINE, EXTRA_HOURS, OF_MACHINES
from goulot.files.writing import plant_cells as cells
from goulot.files.writing.plant_cells import name
from goulot.files.writing.plant_formats import format_for
from goulot.files.writing.plant_planning import planning_sheets
from goulot.files.writing.plant_resources import has_coupling_fields, needs_cell, resource_sheets
from goulot.files.writing.plant_routes import detail_fields, details, line_times, routes
from goulot.files.writing.sheets import Rows, Workbook
from goulot.files.writing.size import refuse_a_large_workbook
from goulot.schemas.calendar import Calendar
from goulot.schemas.problem import (
    Job,
    Machine,
    Operation,
    Problem,
    Unit,
    jobs_of,
    machines_of,
)
from goulot.schemas.requests import ProblemExport

_ANSWERS = {True: "yes", False: "no", None: None}


def to_plant_workbook(request: ProblemExport, most_bytes: float = math.inf) -> bytes:
    refuse_a_large_workbook(request.problem, most_bytes)
    book, planning = Workbook(), planning_sheets(request)
    sheets = _Plant(request.problem, has_planning=bool(planning)).sheets() | planning
    for title, rows in sheets.items():
        book.add(title, rows, filtered=title in ("Routes", PLAN))
    return book.close()


class _Plant:
    def __init__(self, problem: Problem, *, has_planning: bool) -> None:
        self._problem, self._machines, self._jobs = problem, machines_of(problem), jobs_of(problem)
        self._unit = cells.SHORT_UNITS[problem.time_unit or "minutes"]
        self._has_couplings = has_coupling_fields(problem)
        self._format = format_for(problem)
        self._stated_format = FORMATS[self._format] + WITH_PLANNING * has_planning
        self._is_by_operation = self._format >= WITH_ROUTES
        self._is_format_3 = self._format >= WITH_DEADLINES

    def sheets(self) -> dict[str, Rows]:
        plant = {
            "Machines": self.machines(),
            "Shifts": self.shifts(),
            "Holidays": self.holidays(),
            "Downtimes": self.downtimes(),
            **({EXTRA_HOURS: self.extra_hours()} if self._is_format_3 else {}),
            "Changeovers": self.changeovers(),
        }
        if self._is_by_operation:
            sheets = self._sheets_of_routes() | plant
            if self._has_couplings:
                sheets |= resource_sheets(
                    self._problem.resources or (), self._unit, with_extra_hours=self._is_format_3
                )
        else:
            sheets = plant | {
                "Operations": self.operations(),
                "Unit times": self.unit_times(),
                "Progress": self.progress(),
            }
        return {"Orders": self.orders(), **sheets, "Settings": self.settings()}

    def _sheets_of_routes(self) -> dict[str, Rows]:
        routed = [job for job in self._jobs if job.processing_times is None]
        fields = detail_fields(with_couplings=self._has_couplings, in_format_3=self._is_format_3)
        sheets = {"Routes": routes(routed, fields, self._unit)}
        if on_the_line := [job for job in self._jobs if job.processing_times is not None]:
            sheets["Times"] = line_times(on_the_line, self._machines, self._unit)
            sheets["Operations"] = details(on_the_line, fields, self._unit)
        return sheets

    def orders(self) -> Rows:
        """From format 2 on, the times have sheets of their own."""
        jobs, unit, has_links = self._jobs, self._unit, self._is_by_operation
        attributes = list(dict.fromkeys(each.name for job in jobs for each in job.attributes or ()))
        places = {job: place for place, job in enumerate(self._problem.frozen or (), 1)}
        families = cells.told_apart(job.family for job in jobs)
        counted = [field for field in ("release", "due", "deadline") if self._is_in_numbers(field)]
        yield [
            *("Order", "Family"),
            *(
                f"{f.title()} ({unit})" if f in counted else f"{f.title()} date"
                for f in ("release", "due")
            ),
            *[DEADLINE + f" ({unit})" * ("deadline" in counted)] * self._is_format_3,
            *("Weight", "Locked"),
            *([AFTER_ORDERS] if has_links else cells.machine_headings(self._machines, unit)),
            *(cells.attribute_heading(each, [AFTER_ORDERS] * has_links) for each in attributes),
        ]
        for job in jobs:
            own = {each.name: name(each.value) for each in job.attributes or ()}
            release, due, deadline = (
                getattr(job, field)
                if field in counted
                else cells.when(job, field, unit, ends_a_day=field != "release")
                for field in ("release", "due", "deadline")
            )
            yield [
                *(name(job.id), job.family and families[job.family], release, due),
                *[deadline] * self._is_format_3,
                *(job.weight, places.get(job.id)),
                *([cells.names(job.after_jobs)] if has_links else cells.times(job, self._machines)),
                *map(own.get, attributes),
            ]

    def machines(self) -> Rows:
        times = (
            f"{each} ({self._unit})" for each in ("Max wait", "Transfer time", "Default changeover")
        )
        yield [
            "Machine",
            "Unit",
            "Count",
            "Time factor",
            "Initial family",
            "Available from",
            "On break",
            "Buffer",
            *times,
            *["Unlimited"] * self._is_by_operation,
            *[*OF_MACHINES] * self._has_couplings,
        ]
        for machine, owner, names in self._owners():
            state = name(owner.initial_family), cells.when(owner, "available_from", self._unit)
            if isinstance(owner, Unit):
                yield [*names, None, owner.time_factor, *state]
            else:
                rules = machine.on_break, machine.buffer, machine.max_wait, machine.transfer_time
                couplings = needs_cell(machine.needs), machine.capacity, _ANSWERS[machine.tank]
                yield [
                    *(*names, machine.count, None, *state, *rules, machine.default_changeover_time),
                    *[_ANSWERS[machine.unlimited]] * self._is_by_operation,
                    *couplings * self._has_couplings,
                ]

    def shifts(self) -> Rows:
        yield ["Machine", "Unit", "Days", "From", "To"]
        for names, calendar in self._calendars():
            for each in calendar.shifts or ():
                yield [*names, cells.days(each.days), each.start, each.end]
            if not calendar.shifts:
                yield [*names, *cells.without_shifts(calendar)]

    def holidays(self) -> Rows:
        yield ["Date", "Machine", "Unit"]
        for day in self._problem.holidays or ():
            yield [day, "All"]
        for names, calendar in self._calendars():
            yield from ([day, *names] for day in calendar.closed_dates or ())

    def downtimes(self) -> Rows:
        yield ["Machine", "Unit", "From", "To"]
        for _, owner, names in self._owners():
            yield from ([*names, *cells.period(each, self._unit)] for each in owner.downtimes or ())

    def extra_hours(self) -> Rows:
        yield ["Machine", "Unit", "From", "To"]
        for names, calendar in self._calendars():
            for each in calendar.extra_hours or ():
                yield [*names, *cells.period(each, self._unit)]

    def changeovers(self) -> Rows:
        yield ["Machine", "From", "To", f"Time ({self._unit})"]
        for machine in self._machines:
            for each in machine.changeovers or ():
                yield [name(machine.id), name(each.from_family), name(each.to_family), each.time]

    def operations(self) -> Rows:
        yield ["Order", "Machine", "Operation ID", "Family", "Eligible units"]
        for job, each, names in self._operations():
            details = name(each.id), name(each.family), cells.names(each.eligible_units)
            # With nothing to say, a row still keeps the order of a job's operations.
            if any(details) or len(job.operations or ()) > 1 or not each.status:
                yield [*names, *details]

    def unit_times(self) -> Rows:
        yield ["Order", "Machine", "Unit", f"Time ({self._unit})"]
        for _, operation, names in self._operations():
            yield from ([*names, name(each.unit), each.time] for each in operation.unit_times or ())

    def progress(self) -> Rows:
        yield ["Order", "Machine", "Unit", "Status", f"Remaining ({self._unit})", "Ended", "Left"]
        for _, each, names in self._operations():
            if each.status:
                moments = (cells.when(each, field, self._unit) for field in ("end", "leaves"))
                yield [*names, name(each.unit), each.status, each.remaining_time, *moments]

    def settings(self) -> Rows:
        problem = self._problem
        yield ["Setting", "Value"]
        yield ["Format", self._stated_format]
        yield ["Start", problem.start and cells.moment(problem.start)]
        yield ["Time zone", problem.time_zone]
        yield ["Time unit", problem.time_unit]
        yield ["Overtaking", _ANSWERS[problem.overtaking]]
        if self._is_format_3:
            yield ["Changeover timing", problem.changeover_timing]
        yield ["Working hours without shifts", None if problem.calendar else cells.ALWAYS]

    def _is_in_numbers(self, field: str) -> bool:
        numbers = [number for job in self._jobs if (number := getattr(job, field)) is not None]
        has_dates = any(getattr(job, f"{field}_at") for job in self._jobs)
        return bool(numbers) and not has_dates and not any(map(is_date, numbers))

    def _owners(self) -> Iterator[tuple[Machine, Machine | Unit, list[str | None]]]:
        names = cells.told_apart(machine.id for machine in self._machines)
        for machine in self._machines:
            own = names[machine.id]
            yield machine, machine, [own, None]
            yield from ((machine, unit, [own, name(unit.id)]) for unit in machine.units or ())

    def _calendars(self) -> Iterator[tuple[list[str | None], Calendar]]:
        if self._problem.calendar:
            yield [USUAL_SHIFTS, None], self._problem.calendar
        yield from ((names, owner.calendar) for _, owner, names in self._owners() if owner.calendar)

    def _operations(self) -> Iterator[tuple[Job, Operation, list[str | None]]]:
        for job in self._jobs:
            yield from (
                (job, each, [name(job.id), name(each.machine)]) for each in job.operations or ()
            )
