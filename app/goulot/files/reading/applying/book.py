"""The one way from a mapping and a file's sheets to a problem."""

from goulot.files.reading.applying.details import DETAILS
from goulot.files.reading.applying.formula import (
    EXTRAS,
    FLAGS,
    OF_THE_QUANTITY,
    UNIT_COLUMNS,
    WORK,
)
from goulot.files.reading.applying.job_fields import JOB_ROLES, PASSED_ON
from goulot.files.reading.applying.links import SideTables
from goulot.files.reading.applying.long import MACHINES
from goulot.files.reading.applying.long_problem import read_long
from goulot.files.reading.applying.needs import counts_in
from goulot.files.reading.applying.wide import read_wide
from goulot.files.reading.context import Json, Reading, Sheet
from goulot.files.reading.mapping.columns import give_roles
from goulot.files.reading.mapping.model import (
    EVERY_SHEET,
    OF_THE_WORK,
    SHEET_NAME,
    Mapping,
    TableMapping,
)
from goulot.files.reading.mapping.sheets import (
    Placed,
    placed_tables,
    refuse_new_sheets,
    table_as_stated,
)
from goulot.files.reading.mapping.skipping import rows_stated
from goulot.files.reading.mapping.text import faulty
from goulot.files.reading.plant.book import PlantBook
from goulot.files.reading.tables.join import Keys, joined, stacked
from goulot.files.reading.tables.rows import skipped_rows
from goulot.files.reading.tables.table import Column, Table
from goulot.schemas.wording import nearest, shown

_OF_ANY_TABLE = {
    "job", "attribute", "ignore", "workers", "duration_unit", *JOB_ROLES, *PASSED_ON,
    *OF_THE_QUANTITY, *FLAGS,
}  # fmt: skip
WIDE_ROLES = (_OF_ANY_TABLE | {"time"}) - {"efficiency", "operation"}
LONG_ROLES = _OF_ANY_TABLE | {
    "step", "operation_id", "alternative", "after", "before", "capacity", *MACHINES, *WORK, *EXTRAS,
    *UNIT_COLUMNS, *DETAILS,
}  # fmt: skip


def apply_mapping(mapping: Mapping, sheets: list[Sheet], reading: Reading) -> Json:
    """The mapping's options must be among those of the `reading`."""
    placed, others = placed_tables(mapping, sheets)
    refuse_new_sheets(others)
    if not (work := [each for each in placed if each.stated.holds in OF_THE_WORK]):
        raise faulty("none of its tables holds the orders")
    reading.tables.clear()
    unread = [s for stated, own in placed if stated.holds == "ignore" for s in own if s.rows]
    reading.note_all("Sheets that were not read", [shown(sheet.name) for sheet in unread])
    for stated, own in placed:
        for sheet in own:
            reading.stated[sheet] = stated
            with reading.within(sheet):
                sheet.skipped = skipped_rows(reading, is_main=stated is work[0].stated)
                sheet.skipped = [*sheet.skipped, *rows_stated(stated, reading)]
    plant = PlantBook(
        {sheet: reading.stated[sheet].holds for sheet in sheets if sheet in reading.stated}, reading
    )
    settings = plant.settings()
    plant.find_units()
    problem = _orders(work, _side_tables(placed, reading), reading)
    return plant.added_to(problem | settings)


def _orders(work: list[Placed], sides: SideTables, reading: Reading) -> Json:
    known = len(reading.tables)
    table, *others = (_table(each, reading) for each in work)
    first = work[0].sheets[0] if work[0].stated.sheet != EVERY_SHEET else Sheet("", [])
    with reading.within(first):
        for (stated, _), other in zip(work[1:], others, strict=True):
            table = joined(table, other, _keys(stated, table, other), reading)
        reading.tables[known:] = []
        reading.tables.insert(0, table)
        reading.transposed = table.is_transposed
        is_wide = bool(table.all("time"))
        for column in table.columns:
            if column.role not in (WIDE_ROLES if is_wide else LONG_ROLES):
                kind = "that has the role time" if is_wide else "of orders or routings"
                raise faulty(
                    f"column {column} cannot have the role {column.role} in a table {kind}"
                )
        machines = {column.machine or column.name for column in table.all("time")}
        for column in table.all("tool", "crew", "workers"):
            if column.machine and column.machine not in machines:
                hint = nearest(column.machine, machines)
                raise faulty(
                    f"no column has the times of the machine {shown(column.machine)}{hint}"
                )
        return (read_wide if is_wide else read_long)(table, sides, reading)


def _table(placed: Placed, reading: Reading) -> Table:
    stated, tables = placed.stated, []
    if not stated.columns:
        raise faulty(f"its table of {stated.holds} lists no columns")
    for sheet in placed.sheets:
        with reading.within(sheet):
            tables.append(table := table_as_stated(stated, reading))
            give_roles(stated, table, reading)
    if stated.sheet != EVERY_SHEET:
        return tables[0]
    table, names = stacked(tables), stated.columns.get(SHEET_NAME)
    table.columns[0].role, table.columns[0].mapped = names.role if names else "ignore", True
    return table


def _keys(stated: TableMapping, orders: Table, other: Table) -> Keys:
    if stated.join is None:
        raise faulty(f"its table of {stated.holds} needs a join, since it is not the first")

    def named(key: str, table: Table) -> Column:
        for column in table.columns:
            if key in (column.key, f"{column.sheet}!{column.key}"):
                return column
        hint = nearest(key, [column.key for column in table.columns])
        raise faulty(f"a join names the column {shown(key)}, which is not listed there{hint}")

    return [(named(theirs, orders), named(own, other)) for own, theirs in stated.join.items()]


def _side_tables(placed: list[Placed], reading: Reading) -> SideTables:
    sides = SideTables({}, {})
    for each in (each for each in placed if any(len(sheet.rows) > 1 for sheet in each.sheets)):
        if each.stated.holds == "links":
            sides.links[each.sheets[0]] = _table(each, reading)
        elif each.stated.holds == "resources":
            table = _table(each, reading)
            with reading.within(each.sheets[0]):
                sides.counts.update(counts_in(table, reading))
    return sides
