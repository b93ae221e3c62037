"""The sheets of a plant workbook that hold a plan, goals and pins."""

from collections.abc import Sequence
from contextlib import suppress
from datetime import datetime
from itertools import chain

from goulot.errors import refusal
from goulot.files.reading.planning import columns
from goulot.files.writing import plant_cells as cells
from goulot.files.writing.plant_cells import name
from goulot.files.writing.sheets import Rows, Value
from goulot.schemas.checks.planning import KeptPlan
from goulot.schemas.moments import located
from goulot.schemas.plans import Pin, PlannedOperation
from goulot.schemas.problem import Problem
from goulot.schemas.requests import ProblemExport
from goulot.schemas.zones import zone_named

_MOST_RECORDS = 100_000
"""With many more, the workbook would be too large to be imported again."""
_ONLY_IF_USED = ("id", "batch", "resources", "dispatch_order")


def planning_sheets(request: ProblemExport) -> dict[str, Rows]:
    """It has only those that the request has something for."""
    sheets: dict[str, Rows] = {}
    if request.plan is not None:
        if (size := len(request.plan)) > _MOST_RECORDS:
            message = f"plan has {size:,} operations, but a workbook holds {_MOST_RECORDS:,}"
            raise refusal("/plan", message, "limit_exceeded")
        sheets[columns.PLAN] = _plan(request.problem, request.plan)
    if goals := request.goals or [request.objective] * ("objective" in request.model_fields_set):
        sheets[columns.GOALS] = ([each] for each in (columns.GOAL, *goals))
    if request.pinned:
        sheets[columns.PINNED] = _pins(request.pinned)
    if request.remarks:
        pairs = ([name(each.name), name(each.value)] for each in request.remarks)
        sheets[columns.REMARKS] = chain([columns.OF_A_REMARK], pairs)
    return sheets


def _plan(problem: Problem, plan: Sequence[PlannedOperation]) -> Rows:
    """An instant has one cell, so that a planner cannot change the number where the date wins."""
    records = list(map(KeptPlan(problem).add, plan))
    unit = cells.SHORT_UNITS[problem.time_unit or "minutes"]
    fields = {
        heading: field
        for heading, field in columns.OF_A_RECORD.items()
        if field not in _ONLY_IF_USED or any(getattr(each, field) for each in records)
    }
    counted = [f for f in ("start", "end") if not any(getattr(each, f"{f}_at") for each in records)]

    def cell(record: PlannedOperation, field: str) -> Value:
        value = getattr(record, field)
        if field in ("start", "end") and field not in counted:
            at = getattr(record, f"{field}_at")
            return _moment(at, problem.time_zone) if at else cells.when(record, field, unit)
        if field == "resources":
            return cells.names(value)
        return name(value) if isinstance(value, str) else value

    yield [heading + f" ({unit})" * (field in counted) for heading, field in fields.items()]
    yield from ([cell(record, field) for field in fields.values()] for record in records)


def _moment(at: datetime, zone: str | None) -> Value:
    """It is a date of the spreadsheet, on the plant's clock, wherever that says the same."""
    if zone and not at.microsecond:
        with suppress(ValueError, OverflowError):  # The clocks repeat an hour in autumn.
            local = located(at, zone).astimezone(zone_named(zone)).replace(tzinfo=None)
            if located(local, zone) == located(at, zone) and local.year > 1901:
                return local
    return at.isoformat()


def _pins(pins: Sequence[Pin]) -> Rows:
    yield list(columns.OF_A_PIN)
    yield from ([name(each.job), each.step, name(each.id)] for each in pins)
