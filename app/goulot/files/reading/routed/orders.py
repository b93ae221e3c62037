"""The sheet Orders, which lists the jobs, and the sheet Times for those that follow the line."""

from goulot.errors import InvalidInputError
from goulot.files.reading.advice import placed, unreadable
from goulot.files.reading.applying.job_fields import JobFields, add_attributes
from goulot.files.reading.cells.headings import understand
from goulot.files.reading.cells.names import name_in
from goulot.files.reading.cells.numbers import is_no_time
from goulot.files.reading.context import Json, Reading, Row
from goulot.files.reading.plant.stated_format import WITH_DEADLINES
from goulot.files.reading.routed.columns import AFTER_ORDERS, DEADLINE
from goulot.files.reading.routed.fixed_table import Known, fixed_table
from goulot.files.reading.routed.operations import Names, awaited_jobs
from goulot.files.reading.tables.table import Column
from goulot.files.reading.tables.values import Values
from goulot.schemas.wording import shown


def read_jobs(unit: str, reading: Reading) -> dict[str, Json]:
    """By their ids, and as yet without any work."""
    roles = {"Order": "job", AFTER_ORDERS: "after_jobs"}
    # In the earlier formats, that heading is another word for the due date.
    optional = {DEADLINE: "deadline"} if reading.format == WITH_DEADLINES else {}
    table = fixed_table(roles | optional, roles, reading, understand)
    ids, links = (min(table.all(role), key=lambda c: c.rank) for role in roles.values())
    fields = JobFields(table, reading)
    values = Values(table, reading, {}, fields.numeric, unit)
    if not (rows := _rows_by_order(table.rows, ids, values)):
        raise unreadable("it has no orders")
    jobs = {name: {"id": name, **fields.of(row, values)} for name, row in rows.items()}
    known = Known(jobs, "Orders", "order")
    for name, row in rows.items():
        if row.at(links.index) not in ("", "-"):
            parts = values.read(row, links, lambda cell: awaited_jobs(cell, known, reading))
            jobs[name]["after_jobs"] = parts
    used = {ids, links, *fields.columns.values()}
    add_attributes(table, used, ((jobs[name], [row]) for name, row in rows.items()), reading)
    return jobs


def read_line_times(names: Names, machines: list[str], unit: str, reading: Reading) -> None:
    """Gives jobs their `processing_times`, with None where a job skips a machine."""
    table = fixed_table({"Order": "job"}, (), reading, understand)
    if not table.rows:
        return
    ids, *others = table.columns
    columns: dict[str, Column] = {}
    for column in (column for column in others if not (column.mapped and column.role == "ignore")):
        try:
            machine = names.machines.find(column.name)
        except InvalidInputError as error:
            raise placed(error, f"the heading of column {column.number}") from None
        if (first := columns.setdefault(machine, column)) is not column:
            raise unreadable(f"columns {first.number} and {column.number} are for one machine")
        column.role = "time"
    reading.check_size(len(table.rows), len(machines))
    values = Values(table, reading, dict.fromkeys(columns.values()), [], unit)
    for row in table.rows:
        job = values.read(row, ids, lambda cell: names.jobs.find(name_in(cell, reading)))
        if "processing_times" in job:
            raise unreadable(f"row {row.number} repeats order {shown(job['id'])}")
        job["processing_times"] = [
            None if not own or is_no_time(row.at(own.index)) else values.time(row, own)
            for own in map(columns.get, machines)
        ]


def _rows_by_order(rows: list[Row], ids: Column, values: Values) -> dict[str, Row]:
    found: dict[str, Row] = {}
    for row in rows:
        if not (name := values.name(row, ids)):
            raise unreadable(f"row {row.number} has no id in column {ids}")
        if (first := found.setdefault(name, row)) is not row:
            raise unreadable(f"order {shown(name)} is in rows {first.number} and {row.number}")
    return found
