"""The rows of the sheets Plan, Pinned and Goals. A row with a bad cell is left out."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from datetime import date, datetime
from typing import TypeVar

from goulot.errors import InvalidInputError
from goulot.files.reading.advice import unreadable
from goulot.files.reading.applying.job_fields import as_moment
from goulot.files.reading.cells.names import names_in
from goulot.files.reading.context import Cell, Json, Reading, Row, as_text
from goulot.files.reading.planning.columns import GOAL, OF_A_PIN, OF_A_RECORD
from goulot.files.reading.planning.fitting import LeftOut
from goulot.files.reading.routed.amounts import count_at
from goulot.files.reading.routed.fixed_table import fixed_table
from goulot.files.reading.tables.table import Column
from goulot.files.reading.tables.values import Values
from goulot.files.reading.vocabulary import SECONDS_PER, key_of
from goulot.schemas.moments import located
from goulot.schemas.parse import parse_model
from goulot.schemas.plans import LAST_PLACE, Pin, PlannedOperation
from goulot.schemas.problem import Problem
from goulot.schemas.progress import since_start
from goulot.schemas.requests import GOAL_NAMES

T = TypeVar("T")

_PLACES = ("step", "position", "batch", "dispatch_order")
_INSTANTS = ("start", "end")
_GOALS = {key_of(name): name for name in GOAL_NAMES}


def read_records(
    problem: Problem, left_out: LeftOut, reading: Reading
) -> Iterator[tuple[int, PlannedOperation]]:
    sheet = _Rows(OF_A_RECORD, ("Order", "Unit"), problem, reading)

    def record(row: Row) -> PlannedOperation:
        found = parse_model(PlannedOperation, sheet.fields(row))
        for name in (name for name in _INSTANTS if getattr(found, f"{name}_at")):
            setattr(found, name, round(since_start(problem, found, name) or 0, 6))
        return found

    return sheet.each(record, left_out)


def read_pins(problem: Problem, left_out: LeftOut, reading: Reading) -> Iterator[tuple[int, Pin]]:
    sheet = _Rows(OF_A_PIN, ("Order",), problem, reading)
    return sheet.each(lambda row: parse_model(Pin, sheet.fields(row)), left_out)


def read_goals(problem: Problem, left_out: LeftOut, reading: Reading) -> list[str]:
    sheet, goals = _Rows({GOAL: "goal"}, (GOAL,), problem, reading), list[str]()
    for number, goal in sheet.each(lambda row: str(sheet.fields(row)["goal"]), left_out):
        if goal in goals:
            left_out.causes[number] = f"an earlier row has the goal {goal}"
        else:
            goals.append(goal)
    return goals


class _Rows:
    def __init__(
        self, roles: Mapping[str, str], needed: Sequence[str], problem: Problem, reading: Reading
    ) -> None:
        table = fixed_table(roles, needed, reading)
        self._rows, self._problem, self._reading = table.rows, problem, reading
        self._needed = {roles[heading] for heading in needed}
        self._columns = {role: c for role in roles.values() for c in table.all(role)[:1]}
        for column in table.columns:
            if column.role not in (*self._columns, "ignore") and table.sample(column, 1):
                cause = f"column {column} was not used"
                reading.doubt(cause, "column", column.as_("ignore", "leave it out"))
        unit = problem.time_unit or "minutes"
        self._values = Values(table, reading, {}, table.all(*_INSTANTS), unit)

    def each(self, read: Callable[[Row], T], left_out: LeftOut) -> Iterator[tuple[int, T]]:
        """Each comes with the number of its row."""
        for row in self._rows:
            try:
                yield row.number, read(row)
            except InvalidInputError as error:
                left_out.causes[row.number] = error.errors[0].message

    def fields(self, row: Row) -> Json:
        fields = Json()
        for role, column in self._columns.items():
            if row.at(column.index) not in ("", "-"):
                fields |= self._field(row, role, column)
            elif role in self._needed:
                raise unreadable(f"{self._reading.place(row.number, str(column))} is empty")
        return fields

    def _field(self, row: Row, role: str, column: Column) -> Json:
        values = self._values
        if role in _INSTANTS:
            found = self._instant(row, column)
            return {f"{role}_at" if isinstance(found, datetime) else role: found}
        if role in _PLACES:
            return {role: count_at(values, row, column, 1, LAST_PLACE)}
        if role == "resources":
            return {role: values.read(row, column, lambda cell: names_in(cell, self._reading))}
        if role == "goal":
            return {role: values.read(row, column, _goal_in)}
        return {role: values.name(row, column)}

    def _instant(self, row: Row, column: Column) -> datetime | float:
        cell, unit = row.at(column.index), self._values.unit
        # Under a unit, a number is a time even if it looks like a date, as 20270313 does.
        if isinstance(cell, float) and column.unit in SECONDS_PER:
            factor = SECONDS_PER[column.unit] / SECONDS_PER[unit]
            return cell if factor == 1 else round(cell * factor, 6)
        if not isinstance(found := self._values.when(row, column), date):
            return found
        moment = found if isinstance(found, datetime) else as_moment(found, "start")
        return self._values.read(row, column, lambda _: self._located(moment))

    def _located(self, moment: datetime) -> datetime:
        if not self._problem.start:
            raise ValueError("is a date, but the sheet Settings has no Start")
        try:
            moment.utcoffset()
        except ValueError:
            raise ValueError("has an offset of a day or more") from None
        try:
            return located(moment, self._problem.time_zone)
        except ValueError as error:
            raise unreadable(str(error)) from None


def _goal_in(cell: Cell) -> str:
    if not (goal := _GOALS.get(key_of(as_text(cell)))):
        raise ValueError(f"is none of {', '.join(GOAL_NAMES)}")
    return goal
