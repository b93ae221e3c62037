"""Adds to the orders what the other sheets say of the plant."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from copy import deepcopy
from datetime import UTC, datetime, time

from goulot.errors import InvalidInputError
from goulot.files.reading.advice import choice, doubt
from goulot.files.reading.cells.dates import is_date
from goulot.files.reading.cells.numbers import is_amount
from goulot.files.reading.context import Json, Reading, Sheet
from goulot.files.reading.plant import calendars, extra_hours, operations, shifts
from goulot.files.reading.plant.changeovers import read_changeovers
from goulot.files.reading.plant.line import Line
from goulot.files.reading.plant.machines import read_machines, unit_groups
from goulot.files.reading.plant.settings import read_settings
from goulot.files.reading.vocabulary import named_kind
from goulot.schemas.files import Choice
from goulot.schemas.wording import shown

_READERS: dict[str, Callable[[Line], None]] = {
    "machines": read_machines,
    "shifts": shifts.read_shifts,
    "breaks": shifts.read_breaks,
    "downtimes": calendars.read_downtimes,
    "extra_hours": extra_hours.read_extra_hours,
    "operations": operations.read_operations,
    "unit_times": operations.read_unit_times,
    "changeovers": read_changeovers,
}
"""In this order, and holidays last: a machine's own closed date is added to its shifts."""
_OF_THE_LINE = ("machines", "calendar", "holidays")


KINDS = (*_READERS, "holidays", "settings")


class PlantBook:
    def __init__(self, kinds: dict[Sheet, str], reading: Reading) -> None:
        """`kinds` says what each sheet holds."""
        self._kinds, self._reading = kinds, reading

    def of_kind(self, kind: str) -> list[Sheet]:
        return [sheet for sheet, own in self._kinds.items() if own == kind and sheet.rows]

    def settings(self) -> Json:
        """They come first, since they replace options. Returns those that are no option."""
        settings = Json()
        for sheet in self.of_kind("settings"):
            with self._or_left_out(sheet):
                settings |= read_settings(self._reading)
        return settings

    def find_units(self) -> None:
        """A routing may name a unit in place of its machine, so this comes before the orders."""
        reading = self._reading
        for sheet in self.of_kind("machines") if not reading.is_exact else ():
            with suppress(InvalidInputError), (aside := reading.aside()).within(sheet):
                reading.unit_groups |= unit_groups(aside)

    def added_to(self, problem: Json, **own_readers: Callable[[Line], None]) -> Json:
        """`own_readers` replace the usual ones for those kinds of sheet."""
        line = Line(problem, self._reading)
        for kind, read in (_READERS | own_readers).items():
            self._read_all(kind, read, line)
        shifts.settle_working_hours(line)
        independent = extra_hours.with_own_calendars(line)
        shifts.take_out_breaks(line)
        self._read_all("holidays", calendars.read_holidays, line)
        extra_hours.add_extra_hours(line, independent)
        return line.problem | _start_and_zone(line.problem["jobs"], self._reading)

    def _read_all(self, kind: str, read: Callable[[Line], None], line: Line) -> None:
        reading = self._reading
        for sheet in (
            sheet for sheet in self.of_kind(kind) if len(sheet.rows) > 1 or has_data(sheet)
        ):
            before = deepcopy(
                {key: line.problem[key] for key in _OF_THE_LINE if key in line.problem}
            )
            with self._or_left_out(sheet):
                try:
                    read(line)
                except InvalidInputError:
                    line.problem = {
                        k: v for k, v in line.problem.items() if k not in _OF_THE_LINE
                    } | before
                    raise
                reading.note(f"Read the sheet {shown(sheet.name)} as {kind.replace('_', ' ')}.")
                if sheet in reading.guessed_sheets and named_kind(sheet.name) != kind:
                    self._doubt_kind(sheet, kind)

    def _doubt_kind(self, sheet: Sheet, kind: str) -> None:
        """Any list of dates looks like holidays, and hours without work look like shifts."""
        as_read = choice(f"they are {kind}", f"{kind}={sheet.name}")
        if kind in ("holidays", "downtimes"):
            self._reading.doubt(
                f"its dates were read as {kind}", "sheet_role", as_read, ignoring(sheet)
            )
        elif kind == "breaks" and not self.of_kind("shifts"):
            as_shifts = choice("they are shifts", f"shifts={sheet.name}")
            self._reading.doubt(
                "its hours were read as time without work", "sheet_role", as_read, as_shifts
            )
        elif kind == "shifts" and len(self.of_kind(kind)) > 1:
            as_breaks = choice("they are breaks", f"breaks={sheet.name}")
            self._reading.doubt(
                "its hours were read as shifts too",
                "sheet_role",
                as_read,
                as_breaks,
                ignoring(sheet),
            )

    @contextmanager
    def _or_left_out(self, sheet: Sheet) -> Iterator[None]:
        """A sheet that only seemed to be of its kind must not keep the orders from being read."""
        reading = self._reading
        known, guessed = len(reading.doubts), len(reading.guesses)
        try:
            with reading.within(sheet):
                yield
        except InvalidInputError as error:
            if (
                reading.is_exact
                or sheet not in reading.guessed_sheets
                or (error.errors[0].pointer in ("/column", "/changeovers_on") and not error.doubts)
            ):
                raise
            del reading.doubts[known:], reading.guesses[guessed:]
            cause = (
                f"a sheet that looks like {str(self._kinds[sheet]).replace('_', ' ')} was left out"
            )
            for advice in error.doubts:
                reading.add_doubt(
                    advice.model_copy(update={"message": f"{cause}: {advice.message}"})
                )
            fault = error.errors[0].message.partition("; set the option")[0]
            # That is no guess for a mapping to keep: next week's sheet may have no fault.
            reading.add_doubt(doubt(f"{cause}: {fault}", "sheet_role", [ignoring(sheet)]))


def ignoring(sheet: Sheet) -> Choice:
    return choice("leave it out", f"ignore={sheet.name}")


def has_data(sheet: Sheet) -> bool:
    return any(
        is_amount(cell) or (is_date(cell) and len(str(cell)) < 30)
        for row in sheet.rows[:100]
        for cell in row.filled[:100]
    )


def _start_and_zone(jobs: list[Json], reading: Reading) -> Json:
    start, zone = reading.options.start, reading.options.time_zone
    if reading.needs_start and not start:
        releases = [job["release_at"] for job in jobs if "release_at" in job]
        today = datetime.combine(datetime.now(UTC).date(), time())
        start = min(releases, key=lambda at: at.replace(tzinfo=None), default=today)
        which = "the first release" if releases else "the start of today"
        cause = f"the plan starts at {start:%Y-%m-%d %H:%M}, {which}"
        if reading.has_mapping:  # It cannot hold the start, which is another each week.
            reading.note(f"{cause.capitalize()}. If not, set the option start.")
        else:
            reading.doubt(cause, "start", choice("or any other time", start.isoformat()))
    is_local = reading.needs_zone or (start and not start.tzinfo)
    if not zone and (is_local or (reading.needs_start and not reading.is_exact)):
        reading.note("Dates without an offset are in UTC. If not, set the option time_zone.")
        zone = reading.assumed_zone = "UTC"
    return {"start": start, "time_zone": zone}
