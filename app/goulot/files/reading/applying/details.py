"""Columns that say more of an operation or of its machine than its time."""

from collections.abc import Sequence
from datetime import date, datetime

from goulot.files.reading.advice import unreadable
from goulot.files.reading.applying.job_fields import as_moment
from goulot.files.reading.applying.needs import Needs
from goulot.files.reading.applying.stages import Stages
from goulot.files.reading.applying.steps import Order
from goulot.files.reading.cells.numbers import is_no_time
from goulot.files.reading.context import Json, Row
from goulot.files.reading.tables.table import Column, Table
from goulot.files.reading.tables.values import Values
from goulot.schemas.wording import shown

DETAILS = ("transfer_time", "max_wait", "size", "operation_release")


def add_details(orders: Sequence[Order], table: Table, needs: Needs, values: Values) -> None:
    columns = table.all(*DETAILS)
    for step in (step for order in orders if columns or needs for step in order.steps):
        details = step.details or {}
        for column in (c for c in columns if c.step in (None, step.number)):
            if row := next((r for r in step.rows if not is_no_time(r.at(column.index))), None):
                details |= _detail(row, column, values)
        if own := needs.of(step.rows, [step.number, *step.times]):
            details["needs"] = own
        step.details = details


def _detail(row: Row, column: Column, values: Values) -> Json:
    if column.role == "size":
        return {"size": values.divisor(row, column)}
    if column.role != "operation_release":
        time = round(values.time(row, column), 6)
        return {str(column.role): time} if time or column.role == "max_wait" else {}
    if not isinstance(found := values.when(row, column), date):
        return {"release": found}
    return {"release_at": found if isinstance(found, datetime) else as_moment(found, "start")}


def capacities(
    orders: Sequence[Order], table: Table, stages: Stages, values: Values
) -> dict[str, float]:
    """Of the machines that run batches, such as ovens. Each row may repeat its machine's."""
    found: dict[str, float] = {}
    for column in table.all("capacity"):
        for step in (step for order in orders for step in order.steps):
            if not is_no_time((row := step.rows[0]).at(column.index)):
                machine, capacity = stages.of(step.centre), values.divisor(row, column)
                if found.setdefault(machine, capacity) != capacity:
                    where = f"row {column.row_number(row)}{column.elsewhere(row)}"
                    raise unreadable(f"{where} gives {shown(machine)} a second capacity")
    return found
