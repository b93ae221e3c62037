"""A table with a row per operation, as ERP systems export it."""

import math
from dataclasses import dataclass, field

from goulot.files.reading.context import Json, Reading, Row, ambiguous, as_text, some, unreadable
from goulot.files.reading.headings import UNITS, is_total, mentions_total, words_of
from goulot.files.reading.numbers import is_amount
from goulot.files.reading.routings import Operation, machine_order
from goulot.files.reading.table import Column, Table
from goulot.files.reading.values import Spellings, Values
from goulot.schemas.wording import counted, shown

_TIMINGS = ("duration", "run_time", "unit_time", "actual")
_INCLUDES_SETUP = ("expected", "total", "erwartete", "prevue", "attendue")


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
    timed = any(column.role in _TIMINGS for column in table.columns)
    return timed or not all(map(is_amount, table.filled(machine)))


def read_long(table: Table, reading: Reading) -> Json:
    job, machine = (
        _required(table, "job", table.column("job")),
        _required(table, "machine", _machine_column(table)),
    )
    step = _step_column(table, machine)
    timing = _timing_columns(table, reading)
    units = {
        column.index: _unit_column(table, role)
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


def _required(table: Table, role: str, column: Column | None) -> Column:
    if not column:
        headings = some([column.text or column.index + 1 for column in table.columns], 20)
        raise unreadable(
            f"the table has a row per operation, but no known heading for the {role}; set the "
            f"option column to {role}=HEADING, from: {headings}"
        )
    return column


def _machine_column(table: Table) -> Column | None:
    """Without a work centre, an operation's name stands for its machine."""
    named = (c for c in table.columns if words_of(c.text) == "operation" and not c.mapped)
    fallback = next((c for c in named if not any(map(is_amount, table.filled(c)))), None)
    timed = any(column.role in _TIMINGS for column in table.columns)
    return table.column("machine") or (fallback if timed else None)


def _step_column(table: Table, machine: Column) -> Column | None:
    for column in table.columns:
        cells = table.filled(column) if column.role == "step" and not column.mapped else ["0"]
        if column is machine or not any(map(is_amount, cells)):
            column.role = "machine" if column is machine else None
    return table.column("step")


def _unit_column(table: Table, role: str) -> Column | None:
    """A bare "Unit" may as well be that of the quantity."""
    own = (
        table.column({"run_time": "unit_time_unit"}.get(role, f"{role}_unit"))
        if role != "duration"
        else None
    )
    shared = table.column("duration_unit")
    if shared and not shared.mapped:
        is_time = any(
            as_text(cell).lower().rstrip(".") in UNITS.keys() - {"m"}
            for cell in table.filled(shared)
        )
        shared = shared if is_time or shared.rank < 3 else None
    return own or shared


def _timing_columns(table: Table, reading: Reading) -> dict[str, Column]:
    """The columns of the one formula that the table has."""
    found = {
        role: column
        for role in ("duration", "run_time", "unit_time", "setup", "quantity", "base_quantity")
        if (column := table.column(role))
    }
    main = sorted(
        (role for role in _TIMINGS if role in found), key=lambda role: not found[role].mapped
    )
    if not main:
        if actual := next((column for column in table.columns if column.role == "actual"), None):
            raise unreadable(
                f"column {actual} holds actual times; export the planned ones, "
                f"or set the option column to duration={actual.text}"
            )
        _required(table, "duration", None)
    role, column = main[0], found[main[0]]
    setup = {"setup": found["setup"]} if "setup" in found else {}

    if role == "unit_time":
        _required(table, "quantity", found.get("quantity"))
        base = " ÷ base quantity" if "base_quantity" in found else ""
        reading.note(f"An operation takes {'setup + ' * len(setup)}unit time × quantity{base}.")
        return {key: each for key, each in found.items() if key not in ("duration", "run_time")}
    if not column.mapped:
        _refuse_unclear_total(table, role, found)
    if "quantity" in found:
        reading.note(
            f"Column {column} is for the whole order, and was not multiplied by its quantity."
        )
    if role == "duration" and setup:
        reading.note(f"Column {column} includes the setup.")
    return {role: column} | (setup if role == "run_time" else {})


def _refuse_unclear_total(table: Table, role: str, found: dict[str, Column]) -> None:
    column, words = found[role], words_of(found[role].text).split()
    per_piece = "quantity" in found and (
        "setup" in found or "base_quantity" in found or "run" in words
    )
    total, adding, multiplying = (
        f"{each}={column.text}" for each in ("duration", "run_time", "unit_time")
    )
    if column.text.endswith("duration") and any("workcenter_id" in c.text for c in table.columns):
        raise unreadable(f"in Odoo, {column} is the actual duration; export duration_expected")
    if not set(words).isdisjoint(_INCLUDES_SETUP) or "unit_time" in found:
        return
    if per_piece:
        cause = f"column {column} could be the time of the whole order or of one piece"
        raise ambiguous(cause, "column", total, f"{adding} (to add the setup)", multiplying)
    if role == "duration" and "setup" in found:
        cause = f"column {column} may or may not include column {found['setup']}"
        raise ambiguous(cause, "column", f"{total} (it does)", f"{adding} (add them)")


def _without_totals(table: Table, job: Column, machine: Column, reading: Reading) -> list[Row]:
    def is_sum(row: Row) -> bool:
        name, place = as_text(row.at(job.index)), as_text(row.at(machine.index))
        first = next(as_text(cell) for cell in row.cells if cell != "")
        return is_total(place) or (not place and (mentions_total(name) or is_total(first)))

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
    name, all_time = "", 0.0
    for row in table.rows:
        given = {role: column for role, column in columns.items() if row.at(column.index) != ""}
        if "job" in given:
            name = job_name(row.at(columns["job"].index))
        elif not name:
            raise unreadable(f"row {row.number} has no job in column {columns['job']}")
        elif "machine" in given:
            reading.note("A row without a job belongs to the job above it.")
        order = orders.setdefault(name, _Order())
        timed = not given.keys().isdisjoint((*_TIMINGS, "setup"))
        if "machine" not in given and timed:
            _refuse_unless_total(row, columns, values, order, all_time, reading)
            continue

        _merge_fields(name, order, values.job_fields(row), row)
        if "quantity" in given:
            order.quantity = values.number(row, given["quantity"])
        if "machine" in given:  # Otherwise the row only introduces its job.
            time = _time(row, columns, given, values, order)
            step = values.number(row, columns["step"]) if "step" in columns else 0
            machine = machine_name(row.at(given["machine"].index))
            order.operations.append(Operation(step, row.number, machine, time))
            all_time += time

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
    role = next(role for role in _TIMINGS if role in columns)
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


def _refuse_unless_total(
    row: Row,
    columns: dict[str, Column],
    values: Values,
    order: _Order,
    all_time: float,
    reading: Reading,
) -> None:
    column = columns.get("duration") or columns.get("run_time")
    sums = (all_time, sum(operation.time for operation in order.operations))
    if not (
        column and any(math.isclose(values.time(row, column), each, rel_tol=1e-4) for each in sums)
    ):
        raise unreadable(
            f"row {row.number} has a time but no machine in column {columns['machine']}"
        )
    reading.note("Rows without a machine that sum the rows above them were left out.")


def _merge_fields(name: str, order: _Order, fields: Json, row: Row) -> None:
    for key, value in fields.items():
        if order.fields.setdefault(key, value) != value:
            raise unreadable(
                f"job {name:.80} has two values for its {key.removesuffix('_at')}: "
                f"{order.fields[key]!s:.80}, and {value!s:.80} in row {row.number}"
            )
