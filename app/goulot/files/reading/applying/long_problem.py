"""The problem in a long table: a flow line if its routes are one, and else the routes."""

from collections.abc import Iterator, Sequence

from goulot.files.reading.advice import choice
from goulot.files.reading.applying import routes, steps
from goulot.files.reading.applying.details import add_details, capacities
from goulot.files.reading.applying.flow_line import as_flow_line
from goulot.files.reading.applying.job_fields import PASSED_ON, add_attributes, problem_of
from goulot.files.reading.applying.links import SideTables, link_orders
from goulot.files.reading.applying.long import LongTable
from goulot.files.reading.applying.needs import Needs
from goulot.files.reading.applying.stages import SHARING, Stages, sharing_in, stem_of
from goulot.files.reading.applying.steps import Order, Step
from goulot.files.reading.cells.names import listed_in, plain_key
from goulot.files.reading.context import Json, Reading, some
from goulot.files.reading.tables.table import Table
from goulot.schemas.wording import counted

_SAMPLE = 500
"""Orders."""


def read_long(table: Table, sides: SideTables, reading: Reading) -> Json:
    """Alternative work centres become the units of one machine only if that makes a flow line."""
    if table.all("alternative") and not table.all("machines"):
        rows = table.rows
        if _read(table, sides, reading.aside(), joins_alternatives=True, is_a_trial=True):
            table.rows = rows
            return _read(table, sides, reading, joins_alternatives=True)
        table.rows = rows
    return _read(table, sides, reading)


def _read(
    table: Table,
    sides: SideTables,
    reading: Reading,
    *,
    joins_alternatives: bool = False,
    is_a_trial: bool = False,
) -> Json:
    """A trial gives nothing if the routes are no flow line."""
    rows = LongTable(table, reading)
    orders, values = rows.orders(), rows.values
    stages = _stages(orders, reading)
    if joins_alternatives:
        stages.join_alternatives(dict.fromkeys(tuple(step.times) for step in _steps_of(orders)))
    _settle_steps(orders, table, stages, reading)
    routes.link_steps(orders, table, reading)
    link_orders(orders, table, sides, reading)
    needs = Needs(table, [order.rows for order in orders], values, reading)
    add_details(orders, table, needs, values)
    line = as_flow_line(orders, stages, reading)
    if is_a_trial:
        return {"machines": line} if line else {}
    for order in () if line else orders:
        routes.make_ids_distinct(order.steps)
    names = line or routes.as_routes(orders, stages)
    reading.check_counts(len(orders), len(names))
    shape = "on a flow line of" if line else "with routes of their own, on"
    reading.note(f"A row per operation: {counted(len(orders), 'job')} {shape} {some(names, 20)}.")

    sizes = capacities(orders, table, stages, values)
    machines = [stages.machine(n) | ({"capacity": sizes[n]} if n in sizes else {}) for n in names]
    used = [c for c in table.columns if c.role not in (*PASSED_ON, "attribute", "ignore")]
    used += [table.job_column(), *table.all("quantity"), *rows.fields.columns.values()]  # type: ignore[list-item]
    add_attributes(table, used, ((order.job, order.rows) for order in orders), reading)
    problem = problem_of(machines, [order.job for order in orders], values.unit, reading)
    return problem | {"resources": needs.resources(sides.counts) or None}


def _steps_of(orders: Sequence[Order]) -> Iterator[Step]:
    return (step for order in orders for step in order.steps)


def _stages(orders: Sequence[Order], reading: Reading) -> Stages:
    def visits() -> Iterator[set[str]]:
        return ({centre for step in order.steps for centre in step.times} for order in orders)

    centres = dict.fromkeys(centre for step in _steps_of(orders) for centre in step.times)
    return Stages(list(centres), visits, reading)


def _settle_steps(orders: Sequence[Order], table: Table, stages: Stages, reading: Reading) -> None:
    """Leaves one step for each operation."""
    unclear = [order for order in orders if steps.may_repeat(order.steps)]
    for order in unclear:
        order.steps = steps.without_repeats(
            order, stages, reading, has_components=bool(table.all("component"))
        )
    if not table.all("step", "operation", "operation_id") and not any(
        c.step for c in table.columns
    ):
        _doubt_lots(unclear, table, reading)
        if sharing_in(reading) == "alternatives" or _could_be_a_choice(unclear, table):
            for step in _steps_of(unclear):
                step.name = "the only operation"
    groups = [group for order in unclear for group in steps.shared_steps(order.steps, stages)]
    sharing = sharing_in(reading) or steps.likeliest_sharing(groups)
    if not sharing_in(reading) and _links_tell_apart(groups, table):
        sharing = "together"
    elif groups:
        centres = dict.fromkeys(tuple(sorted({step.centre for step in own})) for own in groups)
        stages.doubt_sharing(centres, sharing, *SHARING)
    elif not table.all("machines"):
        stages.doubt_likely_units()
    for order in unclear:
        order.steps = steps.with_sharing(order.steps, sharing, stages)


def _links_tell_apart(groups: list[list[Step]], table: Table) -> bool:
    """Whether the rows of a step are operations of their own, since links name them one by one."""
    columns = table.all("after", "before")
    centres = {plain_key(step.centre) for group in groups for step in group}
    named = {
        plain_key(name)
        for column in columns
        for cell in table.distinct(column)
        for name in listed_in(cell, centres, column.separator)
    }
    names_machines = not named.isdisjoint(centres)
    return bool(columns and groups) and (
        names_machines or steps.likeliest_sharing(groups) == "none"
    )


def _doubt_lots(orders: Sequence[Order], table: Table, reading: Reading) -> None:
    """Where nothing names the steps, an order's rows may rather be its lines. That shows in a
    column, such as a colour, which tells those rows apart and is not tied to the machine."""
    if reading.options.repeated_rows or reading.doubts_about("repeated_rows"):
        return
    several = [order for order in orders[:_SAMPLE] if len(order.steps) > 1]
    for column in table.all("attribute", "item") if several else ():
        cells = [[step.rows[0].at(column.index) for step in order.steps] for order in several]
        pairs = {(step.rows[0].at(column.index), step.centre) for step in _steps_of(several)}
        tells_apart = all("" not in own and len(set(own)) == len(own) for own in cells)
        if tells_apart and len(pairs) > 1.5 * len({cell for cell, _ in pairs}):
            cause = (
                f"an order's rows differ in column {column}, and were read as the steps of one job"
            )
            reading.doubt(cause, "repeated_rows", choice("they are", "add"), steps.ROW_PER_JOB)
            return


def _could_be_a_choice(orders: Sequence[Order], table: Table) -> bool:
    """An item's speeds on M1, M2 and M3 hardly say that it needs them all."""
    stems = {stem_of(step.centre) for step in _steps_of(orders[:_SAMPLE])}
    return bool(table.all("rate")) and len(stems) == 1 and "" not in stems
