"""The table of the orders and their times, with a role for each of its columns."""

from goulot.files.reading.advice import unreadable
from goulot.files.reading.applying.book import LONG_ROLES, WIDE_ROLES
from goulot.files.reading.applying.formula import UNIT_COLUMNS
from goulot.files.reading.applying.job_fields import JOB_ROLES
from goulot.files.reading.cells.numbers import is_amount
from goulot.files.reading.context import Reading, Sheet
from goulot.files.reading.detection.finding import find_table
from goulot.files.reading.detection.hints import hint_in
from goulot.files.reading.detection.joins import (
    keys_between,
    name_keys,
    prepare_join,
)
from goulot.files.reading.detection.layout import is_long
from goulot.files.reading.detection.long import settle_long
from goulot.files.reading.detection.relations import name_relations
from goulot.files.reading.detection.twin_matrices import are_twins, take_as_twins
from goulot.files.reading.detection.units import settle_unit
from goulot.files.reading.detection.unused import doubt_unused
from goulot.files.reading.detection.wide import settle_wide
from goulot.files.reading.detection.work_sheets import Sheets
from goulot.files.reading.mapping.columns import stated_columns
from goulot.files.reading.mapping.model import EVERY_SHEET, TableMapping
from goulot.files.reading.tables.join import Keys, joined, stacked
from goulot.files.reading.tables.naming import give_named_roles
from goulot.files.reading.tables.rows import skipped_rows
from goulot.files.reading.tables.table import Table
from goulot.files.reading.vocabulary import NAMES_AN_ORDER, key_of
from goulot.schemas.wording import shown

_OF_ONE_COLUMN = (
    *JOB_ROLES, *UNIT_COLUMNS, "quantity", "base_quantity", "batch_size", "operation_id",
)  # fmt: skip
"""Of several columns with such a role, the likeliest keeps it."""


class Work:
    def __init__(self, groups: list[Sheets], reading: Reading) -> None:
        self._groups, self._reading = groups, reading
        self._parts = [self._part(group, is_main=group is groups[0]) for group in groups]
        self._keys: list[Keys] = []
        self._first = groups[0][0] if len(groups[0]) == 1 else Sheet("", [])
        with reading.within(self._first):
            give_named_roles(self._parts, reading)
            _refuse_if_plainly_too_large(self._parts[0], reading)
            self.table = table = self._joined()
            reading.tables[:], reading.transposed = [table], table.is_transposed
            self._is_long = is_long(table, reading)
            (settle_long if self._is_long else settle_wide)(table, reading)

    def doubt_the_rest(self) -> None:
        """It comes after the other sheets, since these may give a column its use."""
        with self._reading.within(self._first):
            doubt_unused(self.table, self._reading, is_long=self._is_long)
            self._keep_only_roles_in_use()
            settle_unit(self.table, self._reading)

    def stated(self) -> list[TableMapping]:
        tables: list[TableMapping] = []
        for group, part, keys in zip(self._groups, self._parts, [None, *self._keys], strict=True):
            name = EVERY_SHEET if len(group) > 1 else group[0].name
            stated = stated_table(
                part,
                name if self._reading.has_several_sheets else None,
                "routings" if tables else "orders",
            )
            if keys is not None:
                firsts = {column.key: column for column in reversed(self.table.columns)}
                stated.join = {
                    theirs.key: own.key if firsts[own.key] is own else f"{own.sheet}!{own.key}"
                    for own, theirs in keys
                }
            tables.append(stated)
        tables[0].machine = self.table.machine
        tables[0].keep_family = any(column.mapped for column in self.table.all("family")) or None
        return tables

    def _part(self, group: Sheets, *, is_main: bool) -> Table:
        reading, tables = self._reading, []
        for sheet in group:
            with reading.within(sheet):
                sheet.skipped = skipped_rows(reading, is_main=is_main)
                tables.append(find_table(reading, is_main=is_main))
        if len(group) > 1:
            reading.note(f"Each of {len(group)} sheets has the routing of what it is called after.")
        if len(group) == 1:
            return tables[0]
        for sheet, table in zip(group, tables, strict=True):
            if {(c.key, c.unit) for c in table.columns} != {
                (c.key, c.unit) for c in tables[0].columns
            }:
                names = f"{shown(group[0].name)} and {shown(sheet.name)}"
                raise unreadable(f"the sheets {names} state different units; give them the same")
        for column in tables[0].all("job"):  # A heading such as "No." counts the steps.
            column.role = "step" if tables[0].is_numeric(column) else "attribute"
        return stacked(tables)

    def _joined(self) -> Table:
        reading, table = self._reading, self._parts[0]
        for part in self._parts if not reading.is_exact else ():
            name_relations(part)
            if len(self._parts) > 1 or len(self._groups[0]) > 1:
                name_keys(part)
        twins = len(self._parts) > 1 and are_twins(*self._parts[-2:])
        if twins:
            take_as_twins(self._parts[-2], self._parts[-1], reading)
        for other in self._parts[1:]:
            is_the_twin = twins and other is self._parts[-1]
            if is_the_twin:
                keys: Keys | None = [(self._parts[-2].columns[0], other.columns[0])]
            else:
                keys = keys_between(table, other)
            if keys is None:
                sheet = shown(other.columns[0].sheet)
                raise unreadable(
                    f"no column has the items or orders that sheet {sheet} gives times for"
                )
            is_by_item = prepare_join(table, other, keys, reading)
            is_by_item = table.is_by_item or (is_by_item and not is_the_twin)
            self._keys.append(keys)
            table = joined(table, other, keys, reading)
            table.is_by_item = is_by_item
        return table

    def _keep_only_roles_in_use(self) -> None:
        table, usable = self.table, LONG_ROLES if self._is_long else WIDE_ROLES
        kept = {table.column(role) for role in _OF_ONE_COLUMN} | set(table.all("status")[:1])
        kept |= {c for c in table.all("job") if c.mapped} or {table.column("job")}
        kept |= set(table.all("machine", "machines") if any(c.step for c in table.columns) else ())
        kept |= {min(table.all("machine", "machines"), key=lambda c: c.rank, default=None)}
        for column in table.columns:
            is_unknown = column.role is None or hint_in(column.text).has("crew", "fixed", "basis")
            is_unused = column.role in (None, "attribute") and not column.mapped
            column.is_unsettled = is_unknown and is_unused and not table.sample(column, 1)
            is_second = column not in kept and column.role in (
                *_OF_ONE_COLUMN,
                "status",
                "job",
                "machine",
            )
            if is_second and column.role == "due" and key_of(column.name) == "deadline":
                self._reading.note(
                    f"Column {column} has no effect on the plan. If its dates must be kept, set "
                    f"the option column to deadline={column.reference}."
                )
            if column.role in ("total", "actual") or (
                is_second and self._is_long and column.role == "quantity"
            ):
                column.role = "ignore"
            elif is_second or column.role not in usable:
                column.role = "attribute"


def _refuse_if_plainly_too_large(table: Table, reading: Reading) -> None:
    """It saves the caller a wait. Some of the rows may be totals or finished, and some of the
    columns no machines, so a table that is near a limit is only refused once it has been read."""
    if table.all("status") or reading.options.units:
        return
    jobs, machines = (
        min((len(table.distinct(column)) for column in table.all(role)), default=0)
        for role in ("job", "machine")
    )
    if any(column.unit or column.rank > NAMES_AN_ORDER for column in table.all("machine")):
        machines = 0  # Such a column may hold one machine's times.
    if not table.all("machine", "machines"):
        machines = sum(is_amount(table.rows[0].at(c.index)) for c in table.all(None, "time"))
    limits = reading.limits
    reading.check_counts(
        jobs * (jobs > 2 * limits.max_jobs), machines * (machines > 2 * limits.max_machines)
    )


def stated_table(table: Table, sheet: str | None, holds: str) -> TableMapping:
    return TableMapping.model_construct(
        sheet=sheet,
        holds=holds,
        machines_as_rows=table.is_transposed or None,
        headings=None if table.has_headings else False,
        last_column=table.last_column,
        columns=stated_columns(table),
    )
