"""Reads a plant workbook with routes or resources. Its sheets are known by their names."""

from goulot.errors import refusal
from goulot.files.reading.advice import choice, unreadable
from goulot.files.reading.applying.job_fields import problem_of
from goulot.files.reading.context import Json, Reading, Sheet, some
from goulot.files.reading.mapping.edits import sheet_roles
from goulot.files.reading.plant.book import PlantBook
from goulot.files.reading.plant.line import Line
from goulot.files.reading.plant.machines import listed_machines
from goulot.files.reading.plant.stated_format import (
    FORMATS,
    OF_A_LINE,
    WITH_DEADLINES,
    WITH_ROUTES,
    format_number,
    stated_format,
)
from goulot.files.reading.routed import columns, resources
from goulot.files.reading.routed.fixed_table import Known
from goulot.files.reading.routed.machines import read_machines_with_needs
from goulot.files.reading.routed.operations import Names, read_details, read_routes
from goulot.files.reading.routed.orders import read_jobs, read_line_times
from goulot.schemas.wording import counted, shown

_OF_THE_JOBS = ("orders", "routes", "times", "operations")
_OF_THE_PLANT = (
    "machines", "shifts", "breaks", "holidays", "downtimes", "changeovers", "settings",
)  # fmt: skip
_RESOURCES = columns.RESOURCES.casefold()
_HOURS_OF_RESOURCES = {
    columns.RESOURCE_SHIFTS.casefold(): resources.read_resource_shifts,
    columns.RESOURCE_HOLIDAYS.casefold(): resources.read_resource_holidays,
    columns.RESOURCE_DOWNTIMES.casefold(): resources.read_resource_downtimes,
    columns.RESOURCE_EXTRA_HOURS.casefold(): resources.read_resource_extra_hours,
}
"""They are read in this order, since a holiday needs shifts."""
_KINDS = {
    name: name for name in (*_OF_THE_JOBS, *_OF_THE_PLANT, _RESOURCES, *_HOURS_OF_RESOURCES)
} | {"operations": "details", columns.EXTRA_HOURS.casefold(): "extra_hours"}
"""By a sheet's name. The sheet Operations is not read as that of a workbook without routes is."""
_OWN_HEADINGS = {
    "routes": {"Order", "Machine", "Operation ID", "After", columns.AFTER_ORDERS},
    "needs, capacities and tanks": {"Machine", "Unlimited", *columns.OF_MACHINES},
}
"""A sheet that has one of these sets of headings comes from such a workbook."""


def holds_routes(sheets: list[Sheet]) -> bool:
    """Without its format, such a workbook could pass for a flow line and lose rules."""
    if (stated := stated_format(sheets)) and format_number(stated) != OF_A_LINE:
        return True
    for sheet in (sheet for sheet in sheets if sheet.rows):
        for part, headings in _OWN_HEADINGS.items():
            if headings.issubset(sheet.rows[0].cells):
                needed = FORMATS[WITH_DEADLINES if _is_of_format_3(sheets) else WITH_ROUTES]
                raise unreadable(
                    f"the file has the {part} of a plant workbook, so it needs that workbook's "
                    f"other sheets, and Settings with the Format {shown(needed)}"
                )
    return False


def _is_of_format_3(sheets: list[Sheet]) -> bool:
    own = {field.heading for field in columns.DETAILS if field.is_of_format_3}
    return any(own.issubset(sheet.rows[0].cells) for sheet in sheets if sheet.rows)


class RoutedBook:
    def __init__(self, sheets: list[Sheet], reading: Reading) -> None:
        """A planner may hide a sheet that seldom changes, and it still counts."""
        self._sheets, self._reading = sheets, reading
        given = self._given_roles()
        self._kinds = {s: given.get(s) or _KINDS.get(s.name.strip().casefold(), "") for s in sheets}
        self._plant = PlantBook(self._kinds, reading)

    def problem(self) -> Json:
        self._needed("settings")
        settings = self._plant.settings()
        self._doubt_other_sheets()
        self._refuse_resources_among_machines()
        by_id = self._resources()
        known = Known(by_id, columns.RESOURCES, "resource")
        problem = self._jobs_and_machines(known) | {"resources": list(by_id.values()) or None}
        return self._plant.added_to(
            problem | settings, machines=lambda line: read_machines_with_needs(line, known)
        )

    def _given_roles(self) -> dict[Sheet, str]:
        roles = sheet_roles(self._sheets, self._reading)
        for sheet, role in roles.items():
            if role in ("routings", "operations", "unit_times"):
                cause = f"the sheet {shown(sheet.name)} cannot hold the {role}"
                raise refusal("/sheet_role", f"{cause}: this workbook has them on its sheet Routes")
        return roles

    def _needed(self, kind: str) -> Sheet:
        if len(found := self._plant.of_kind(kind)) != 1:
            raise unreadable(
                f"a plant workbook in this format needs one sheet called {kind.title()}"
            )
        return found[0]

    def _resources(self) -> dict[str, Json]:
        """By their ids. They come first, since the machines and the operations name them."""
        reading, by_id = self._reading, dict[str, Json]()
        line = Line({"machines": [], "time_unit": reading.options.time_unit}, reading)
        if self._plant.of_kind(_RESOURCES):
            with reading.within(self._needed(_RESOURCES)):
                by_id = resources.read_resources(line)
        known = Known(by_id, columns.RESOURCES, "resource")
        for kind, read in _HOURS_OF_RESOURCES.items():
            for sheet in self._plant.of_kind(kind):
                with reading.within(sheet):
                    read(line, known)
        tools = [shown(name) for name, each in by_id.items() if "calendar" not in each]
        reading.note_all("Resources without shifts are tools, which are always there", tools)
        return by_id

    def _refuse_resources_among_machines(self) -> None:
        """Such a row would name no machine, and so would hold for them all."""
        for kind in ("shifts", "breaks", "holidays", "downtimes", "extra_hours"):
            for sheet in self._plant.of_kind(kind):
                if {"Machine", "Resource"}.issubset(sheet.rows[0].cells):
                    own = "shifts" if kind == "breaks" else kind.replace("_", " ")
                    raise unreadable(
                        f"sheet {shown(sheet.name)} is for machines, but has a column 'Resource'; "
                        f"give those hours on a sheet called Resource {own}"
                    )

    def _jobs_and_machines(self, known_resources: Known[Json]) -> Json:
        reading = self._reading
        unit = reading.options.time_unit or "minutes"
        with (aside := reading.aside()).within(self._needed("machines")):
            machines = listed_machines(aside)
        with reading.within(self._needed("orders")):
            jobs = read_jobs(unit, reading)
        ids = [machine["id"] for machine in machines]
        names = Names(
            Known(jobs, "Orders", "order"),
            Known({each: each for each in ids}, "Machines", "machine"),
            known_resources,
        )
        for sheet in self._plant.of_kind("times"):
            with reading.within(sheet):
                read_line_times(names, ids, unit, reading)
        for kind, read in (("routes", read_routes), ("details", read_details)):
            for sheet in self._plant.of_kind(kind):
                with reading.within(sheet):
                    read(names, unit, reading)
        work = ("operations", "processing_times")
        if idle := [shown(name) for name, job in jobs.items() if job.keys().isdisjoint(work)]:
            raise unreadable(f"the sheet Routes has no step for these orders: {some(idle)}")
        shape = f"{counted(len(jobs), 'job')} on {counted(len(machines), 'machine')}"
        reading.note(f"A plant workbook in format {reading.format}, of {shape}.")
        return problem_of(machines, list(jobs.values()), unit, reading)

    def _doubt_other_sheets(self) -> None:
        for sheet in self._sheets:
            if not self._kinds[sheet] and len(sheet.rows) > 1:
                cause = f"the sheet {shown(sheet.name)} was not read, since its name is not known"
                ignoring = choice("leave it out", f"ignore={sheet.name}")
                self._reading.doubt(cause, "sheet_role", ignoring)
