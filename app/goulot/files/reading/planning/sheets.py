"""Takes the sheets Plan, Goals, Pinned and Remarks out of a workbook, to read after the problem.

No fault in them keeps the problem from being read. What is left out is a doubt.
"""

from collections.abc import Callable
from dataclasses import replace
from typing import TypeVar

from goulot.errors import InvalidInputError
from goulot.files.reading.advice import choice
from goulot.files.reading.cells.names import name_in
from goulot.files.reading.context import Reading, Sheet, chosen, some
from goulot.files.reading.planning.columns import GOALS, PINNED, PLAN, REMARKS
from goulot.files.reading.planning.fitting import Fitting, LeftOut, Planning
from goulot.files.reading.planning.rows import read_goals, read_pins, read_records
from goulot.files.reading.plant.own_layout import has_headings
from goulot.files.reading.plant.stated_format import WITH_PLANNING, stated_format
from goulot.files.reading.tables.rows import doubt_left_out
from goulot.schemas.placements import UnclearError
from goulot.schemas.problem import Attribute, Problem
from goulot.schemas.wording import shown

T = TypeVar("T")

_TITLES = {title.casefold(): title for title in (PLAN, GOALS, PINNED, REMARKS)}
_SIGNS_OF_A_PLAN = ("Order", "Step", "Machine", "Unit", "Start", "End", "Position")
_MOST_CAUSES = 5
"""So many rows of a sheet get a doubt of their own, and the rest share one."""


class PlanningSheets:
    def __init__(self, sheets: list[Sheet], reading: Reading) -> None:
        """It leaves those that it takes empty, so that all sheets keep their names and numbers for
        the options. The sheets must have been tidied."""
        self._reading, self._taken = reading, dict[str, Sheet]()
        is_stated = stated_format(sheets).endswith(WITH_PLANNING)
        self._strays: list[Sheet] = []
        """Those that are laid out like a plan, but have another name."""
        given = _given_a_role(sheets, reading) if reading.format else set(sheets)
        for sheet in (sheet for sheet in sheets if sheet.rows and sheet not in given):
            title = _TITLES.get(sheet.name.strip().casefold())
            if title and (is_stated or (title == PLAN and _is_like_a_plan(sheet))):
                self._taken[title], sheet.rows = replace(sheet), []
            elif is_stated and _is_like_a_plan(sheet):
                self._strays.append(sheet)
                sheet.rows = []

    def planning(self, problem: Problem) -> Planning:
        return self._for_solving(problem)._replace(remarks=self._remarks() or None)

    def _remarks(self) -> list[Attribute]:
        rows = sheet.rows[1:] if (sheet := self._taken.get(REMARKS)) else []
        pairs = ([name_in(row.at(place), self._reading) for place in (0, 1)] for row in rows)
        return [Attribute(name=name[:200], value=value[:1000]) for name, value in pairs if name]

    def _for_solving(self, problem: Problem) -> Planning:
        reading = self._reading
        for sheet in self._strays:
            self._doubt_whole(sheet, f"only the sheet called {PLAN} holds the plan")
        goals = self._read(GOALS, lambda left_out: read_goals(problem, left_out, reading)) or None
        if PLAN in self._taken:
            fitting = Fitting(problem, reading)
            plan = self._read(
                PLAN, lambda out: fitting.plan(read_records(problem, out, reading), out)
            )
            if plan is not None:
                pins = self._read(
                    PINNED, lambda out: fitting.pins(read_pins(problem, out, reading), out)
                )
                return Planning(plan, goals, pins or None)
        if (pinned := self._taken.get(PINNED)) and len(pinned.rows) > 1:
            self._doubt_whole(pinned, "pins need the plan whose units and starts they keep")
        return Planning(goals=goals)

    def _read(self, title: str, read: Callable[[LeftOut], T]) -> T | None:
        if not (sheet := self._taken.get(title)):
            return None
        reading, left_out, known = self._reading, LeftOut(), len(self._reading.doubts)
        with reading.within(sheet):
            try:
                found = read(left_out)
            except (InvalidInputError, UnclearError) as error:
                if isinstance(error, InvalidInputError) and error.code == "invalid_request":
                    raise  # The fault is in an option.
                cause = str(error)
            else:
                reading.note(f"Read the sheet {shown(sheet.name)}.")
                _doubt_rows(left_out, reading)
                return found
        del reading.doubts[known:]
        self._doubt_whole(sheet, cause)
        return None

    def _doubt_whole(self, sheet: Sheet, why: str) -> None:
        cause = f"the sheet {shown(sheet.name)} was left out: {why}"
        self._reading.doubt(cause, "sheet_role", choice("leave it out", f"ignore={sheet.name}"))


def _given_a_role(sheets: list[Sheet], reading: Reading) -> set[Sheet]:
    options, names = reading.options, [sheet.name for sheet in sheets]
    wanted = (entry.partition("=")[2] for entry in options.sheet_role or ())
    given = {sheets[chosen("sheet", name, names, "sheet_role")] for name in wanted}
    if options.sheet and any(names):
        given.add(sheets[chosen("sheet", options.sheet, names)])
    return given


def _is_like_a_plan(sheet: Sheet) -> bool:
    """Judged by its content, such a sheet could pass for the operations and their progress."""
    return any(has_headings(row, _SIGNS_OF_A_PLAN) for row in sheet.rows[:5])


def _doubt_rows(left_out: LeftOut, reading: Reading) -> None:
    jobs = list(map(shown, dict.fromkeys(left_out.unknown_jobs.values())))
    doubt_left_out(reading, list(left_out.unknown_jobs), f"the orders have no {some(jobs)}")
    numbers = list(left_out.causes)
    for number in numbers[:_MOST_CAUSES]:
        doubt_left_out(reading, [number], left_out.causes[number].removeprefix(f"row {number}, "))
    if rest := numbers[_MOST_CAUSES:]:
        doubt_left_out(reading, rest, f"they have faults too, such as: {left_out.causes[rest[0]]}")
