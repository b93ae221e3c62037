"""A table with a row per operation, as ERP systems export it."""

import re
from dataclasses import dataclass, field

from goulot.files.reading.cells.headings import is_total, mentions_total, words_of
from goulot.files.reading.cells.numbers import is_amount
from goulot.files.reading.context import Json, Reading, Row, as_text, some, unreadable
from goulot.files.reading.layouts.formula import required, timing_columns, unit_column
from goulot.files.reading.layouts.routings import Operation, machine_order
from goulot.files.reading.layouts.table import Column, Table
from goulot.files.reading.layouts.totals import is_close
from goulot.files.reading.layouts.values import Spellings, Values
from goulot.files.reading.vocabulary import TIMINGS
from goulot.schemas.wording import counted, shown


@dataclass
class _Order:
    operations: list[Operation] = field(default_factory=list)
    fields: Json = field(default_factory=dict)
    quantity: float | None = None


def is_long(table: Table) -> bool:
    machine = _machine_column(table)
    if not machine or machine.mapped:
        return bool(machine)
    # In a wide table, "Machine" could be the name of one, with times below it.
    timed = any(column.role in TIMINGS for column in table.columns)
    return timed or not all(map(is_amount, table.filled(machine)))


def read_long(table: Table, reading: Reading) -> Json:
    job, machine = (
        required(table, "job", table.column("job")),
        required(table, "machine", _machine_column(table)),
    )
    step = _step_column(table, machine)
    timing = timing_columns(table, reading)
    units = {
        column.index: unit_column(table, role)
        for role, column in timing.items()
        if "quantity" not in role
    }
    counts = [column for role, column in timing.items() if "quantity" in role]
    table.rows = _without_totals(table, job, machine, reading)
    values = Values(table, units, counts, reading)

    roles = {"job": job, "machine": machine, "step": step, **timing, **values.job_columns}
    reading.note_all(
        "A row per operation", [f"{role} from column {c}" for role, c in roles.items() if c], 20
    )
    used = {column.index for column in (*roles.values(), *units.values()) if column}
    reading.note_all("Columns not used", [c for c in table.columns if c.index not in used], 20)

    orders = _orders(table, roles, values, reading)
    machines = machine_order({name: order.operations for name, order in orders.items()})
    reading.check_size(len(orders), len(machines))
    source = f"column {step}" if step else "the order of each job's rows"
    reading.note(
        f"{counted(len(orders), 'job')}. By {source}, the machines are: {some(machines, 20)}."
    )

    def as_job(name: str, order: _Order) -> Json:
        times = {operation.machine: operation.time for operation in order.operations}
        return {"id": name, "processing_times": list(map(times.get, machines)), **order.fields}

    return values.problem(machines, [as_job(*order) for order in orders.items()])


def _machine_column(table: Table) -> Column | None:
    """Without a work centre, an operation's name stands for its machine."""
    named = (c for c in table.columns if words_of(c.text) == "operation" and not c.mapped)
    fallback = next((c for c in named if not any(map(is_amount, table.filled(c)))), None)
    timed = any(column.role in TIMINGS for column in table.columns)
    return table.column("machine") or (fallback if timed else None)


def _step_column(table: Table, machine: Column) -> Column | None:
    for column in table.columns:
        cells = table.filled(column) if column.role == "step" and not column.mapped else ["0"]
        if column is machine or not any(map(is_amount, cells)):
            column.role = "machine" if column is machine else None
    return table.column("step")


def _without_totals(table: Table, job: Column, machine: Column, reading: Reading) -> list[Row]:
    def is_sum(row: Row) -> bool:
        name, place = as_text(row.at(job.index)), as_text(row.at(machine.index))
        first = as_text(row.filled[0])
        is_group = re.fullmatch(r".+ \(\d+\)", first)  # Odoo heads a group with its size.
        return is_total(place) or (
            not place and (mentions_total(name) or is_total(first) or bool(is_group))
        )

    known = {as_text(row.at(machine.index)) for row in table.rows}
    suspects = {name for name in known if not name or is_total(name)}
    totals = {
        row.number
        for row in table.rows
        if as_text(row.at(machine.index)) in suspects and is_sum(row)
    }
    reading.note_all("Left out as totals", [f"row {number}" for number in sorted(totals)])
    return [row for row in table.rows if row.number not in totals]


def _orders(
    table: Table, roles: dict[str, Column | None], values: Values, reading: Reading
) -> dict[str, _Order]:
    columns = {role: column for role, column in roles.items() if column}
    job_name, machine_name = Spellings(reading), Spellings(reading)
    orders: dict[str, _Order] = {}
    name, sums = "", []
    for row in table.rows:
        given = {role: column for role, column in columns.items() if row.at(column.index) != ""}
        if "job" in given:
            name = job_name(row.at(columns["job"].index))
        elif not name:
            raise unreadable(f"row {row.number} has no job in column {columns['job']}")
        elif "machine" in given:
            reading.note("A row without a job belongs to the job above it.")
        order = orders.setdefault(name, _Order())
        timed = not given.keys().isdisjoint((*TIMINGS, "setup"))
        if "machine" not in given and timed:
            sums.append((name, row))
            continue

        _merge_fields(name, order, values.job_fields(row), row)
        if "quantity" in given:
            order.quantity = values.number(row, given["quantity"])
        if "machine" in given:  # Otherwise the row only introduces its job.
            time = _time(row, columns, given, values, order)
            step = values.number(row, columns["step"]) if "step" in columns else 0
            machine = machine_name(row.at(given["machine"].index))
            order.operations.append(Operation(step, row.number, machine, time))

    _check_sums(sums, orders, columns, values)
    reading.note_all("Left out as sums", [f"row {row.number}" for _, row in sums])

    reading.note_all(
        "Left out because they have no operation",
        [shown(name) for name, order in orders.items() if not order.operations],
    )
    if not any(order.operations for order in orders.values()):
        raise unreadable(f"no row names a machine in column {columns['machine']}")
    return {name: order for name, order in orders.items() if order.operations}


def _time(
    row: Row, columns: dict[str, Column], given: dict[str, Column], values: Values, order: _Order
) -> float:
    setup = values.time(row, given["setup"]) if "setup" in given else 0
    role = next(role for role in TIMINGS if role in columns)
    if role not in given and "setup" in given:
        return setup
    time = values.time(row, columns[role])
    if role == "unit_time":
        quantity = (
            values.number(row, columns["quantity"]) if order.quantity is None else order.quantity
        )
        base = values.number(row, columns["base_quantity"]) if "base_quantity" in columns else 1
        if not base:
            raise unreadable(f"row {row.number} has a base quantity of 0")
        time = time * quantity / base
    return setup + time


def _check_sums(
    sums: list[tuple[str, Row]],
    orders: dict[str, _Order],
    columns: dict[str, Column],
    values: Values,
) -> None:
    """A time without a machine is harmless only as the sum of its job, or of all jobs."""
    column = columns.get("duration") or columns.get("run_time")
    totals = {name: sum(each.time for each in order.operations) for name, order in orders.items()}
    overall = sum(totals.values())
    for name, row in sums:
        time = values.time(row, column) if column else None
        if not (time is not None and (is_close(totals[name], time) or is_close(overall, time))):
            raise unreadable(
                f"row {row.number} has a time but no machine in column {columns['machine']}"
            )


def _merge_fields(name: str, order: _Order, fields: Json, row: Row) -> None:
    for key, value in fields.items():
        if order.fields.setdefault(key, value) != value:
            raise unreadable(
                f"job {name:.80} has two values for its {key.removesuffix('_at')}: "
                f"{order.fields[key]!s:.80}, and {value!s:.80} in row {row.number}"
            )
