"""A table with a row per job and a column per machine."""

from collections.abc import Sequence

from goulot.files.reading.advice import unreadable
from goulot.files.reading.applying.job_fields import (
    PASSED_ON,
    add_attributes,
    as_lots,
    job_names,
    problem_of,
)
from goulot.files.reading.applying.links import SideTables, link_orders
from goulot.files.reading.applying.needs import Needs
from goulot.files.reading.applying.stages import Stages, sharing_in
from goulot.files.reading.applying.steps import ADDED_UP, ONLY_THE_FIRST, ROW_PER_JOB, Order
from goulot.files.reading.applying.totals import Entry
from goulot.files.reading.applying.wide_rows import WideRows
from goulot.files.reading.cells.names import name_in
from goulot.files.reading.context import Json, Reading, Row, some
from goulot.files.reading.tables.table import Table
from goulot.files.reading.tables.values import Values
from goulot.schemas.wording import counted

Timings = dict[str, float]
"""A job's time on each work centre that has one."""


def read_wide(table: Table, sides: SideTables, reading: Reading) -> Json:
    centres = [column.machine or column.name or f"M{column.number}" for column in table.all("time")]
    reading.check_counts(0, len(set(centres)) * (not reading.options.units))
    rows = WideRows(table, reading)
    orders, timings = _orders(table, rows.entries, centres, rows.values, reading)
    stages = Stages(list(dict.fromkeys(centres)), lambda: timings, reading)
    stages.doubt_likely_units()
    machines = list(dict.fromkeys(map(stages.of, centres)))
    reading.check_size(len(orders), len(machines))
    needs = Needs(table, [order.rows for order in orders], rows.values, reading)
    needs_only_one = sharing_in(reading) == "alternatives"
    for order, times in zip(orders, timings, strict=True):
        if needs_only_one:
            order.job["operations"] = [stages.step(times) | _needs(order, times, needs)]
        else:
            order.job |= _on_the_line(order, times, machines, stages, needs)
        if rows.fields.columns:
            order.job |= rows.fields.of(order.rows[0], rows.values)
    link_orders(orders, table, sides, reading)

    shape = f"{counted(len(orders), 'job')} on {counted(len(machines), 'machine')}"
    way = "of which each job needs one" if needs_only_one else "in this order"
    reading.note(f"A table of {shape}, {way}: {some(machines, 20)}.")
    for role, column in rows.fields.columns.items():
        reading.note(f"Column {column} is the job's {role}.")
    used = [c for c in table.columns if c.role not in (*PASSED_ON, "attribute", "ignore")]
    used += filter(None, [table.job_column(), *rows.fields.columns.values()])
    add_attributes(table, used, ((order.job, order.rows) for order in orders), reading)
    jobs = [order.job for order in orders]
    problem = problem_of(list(map(stages.machine, machines)), jobs, rows.values.unit, reading)
    return problem | {"resources": needs.resources(sides.counts) or None}


def _orders(
    table: Table, entries: list[Entry], centres: list[str], values: Values, reading: Reading
) -> tuple[list[Order], list[Timings]]:
    names = ids = _names(table, values, reading)
    if (repeats := reading.options.repeated_rows) == "separate":
        ids = as_lots(names)
    orders: dict[str, Order] = {}
    timings: dict[str, Timings] = {}
    for id, name, (row, _, times) in zip(ids, names, entries, strict=True):
        if order := orders.get(id):
            if not repeats:
                raise _repeated(order, row, table, reading)
            order.rows.append(row)
            if repeats == "once":
                continue
        else:
            orders[id] = Order(name, {"id": id}, [row])
        own = timings.setdefault(id, {})
        for centre, time in zip(centres, times, strict=True):
            if time is not None:
                own[centre] = own.get(centre, 0) + time
    return list(orders.values()), list(timings.values())


def _names(table: Table, values: Values, reading: Reading) -> list[str]:
    if not (ids := table.job_column()):
        reading.note("No column holds ids, so the jobs are named J1, J2, …")
        return [f"J{j + 1}" for j in range(len(table.rows))]
    reading.note(f"Column {ids} holds the jobs' ids.")
    names = job_names(table, values, lambda cell: name_in(cell, reading))
    if "" in names:
        where = reading.place(table.rows[names.index("")].number)
        raise unreadable(f"{where} has times but no id in column {ids}")
    return names


def _repeated(order: Order, row: Row, table: Table, reading: Reading) -> Exception:
    """An order is repeated too if its item has two rows of times."""
    first = order.rows[0]
    column = table.columns[0] if first.number != row.number else table.all("time")[-1]
    one, other = (reading.place(column.row_number(each)) for each in (first, row))
    return unreadable(
        f"job {order.name:.80} is in {one} and in {other}{column.elsewhere(row)}",
        "repeated_rows",
        *[ROW_PER_JOB] * (first.number != row.number),
        ONLY_THE_FIRST,
        ADDED_UP,
    )


def _on_the_line(
    order: Order, times: Timings, machines: list[str], stages: Stages, needs: Needs
) -> Json:
    if not (stages.has_units or needs):
        return {"processing_times": list(map(times.get, machines))}
    by_stage: dict[str, Timings] = {}
    for centre, time in times.items():
        by_stage.setdefault(stages.of(centre), {})[centre] = time
    usual, operations = {}, []
    for stage, own in by_stage.items():
        usual[stage], details = stages.operation(stage, own)
        if details := details | _needs(order, [stage, *own], needs):
            operations.append({"machine": stage, **details})
    fields = {"processing_times": list(map(usual.get, machines))}
    return fields | {"operations": operations} if operations else fields


def _needs(order: Order, centres: Sequence[str] | Timings, needs: Needs) -> Json:
    return {"needs": own} if needs and (own := needs.of(order.rows, centres)) else {}
