"""Options as edits to a mapping. A doubt's choices are options, so they are edits too."""

from goulot.errors import refusal
from goulot.files.reading.cells.headings import understand
from goulot.files.reading.context import Reading, Sheet, chosen
from goulot.files.reading.mapping.columns import heading_row, matched, missing
from goulot.files.reading.mapping.model import (
    NO_SEPARATOR,
    OF_THE_WORK,
    ColumnMapping,
    Mapping,
    TableMapping,
)
from goulot.files.reading.mapping.sheets import placed_tables, table_as_stated
from goulot.files.reading.tables.naming import give_named_roles
from goulot.files.reading.tables.rows import rows_to_read
from goulot.files.reading.tables.table import Column, Table, table_of
from goulot.schemas.files import REPEATABLE, ImportOptions

OF_THE_TABLES = ("column", "sheet", "sheet_role", "machines_as_rows", "last_column", "times_per")
"""The options that become part of a mapping's tables. The others are kept as they are."""


def with_options(kept: dict[str, object], given: ImportOptions) -> ImportOptions:
    """The `given` ones replace those that a mapping has kept, or add to them."""
    options = dict(kept)
    for name, value in given.model_dump(exclude_none=True).items():
        before = options.get(name) if name in _ADDED_TO else None
        options[name] = (
            list(dict.fromkeys([*before, *value])) if isinstance(before, list) else value
        )
    return ImportOptions.model_construct(**options)  # type: ignore[arg-type]


_ADDED_TO = set(REPEATABLE) - {"shifts", "changeovers_on"}
"""Those two list all that there are, so a new answer replaces the old one."""


def sheet_roles(sheets: list[Sheet], reading: Reading) -> dict[Sheet, str]:
    """By the options `sheet_role` and `sheet`."""
    options, names = reading.options, reading.sheet_names
    entries = (entry.partition("=") for entry in options.sheet_role or ())
    roles = {
        sheets[chosen("sheet", name, names, "sheet_role")]: role.strip()
        for role, _, name in entries
    }
    if options.sheet and any(names):
        roles[sheets[chosen("sheet", options.sheet, names)]] = "orders"
    for entry in options.skip_rows or ():
        if "!" in entry:
            chosen("sheet", entry.rpartition("!")[0], names, "skip_rows")
    return roles


def edit_tables(mapping: Mapping, sheets: list[Sheet], reading: Reading) -> None:
    """For a mapping that the caller gave. While one is detected, these options steer that."""
    options = reading.options
    for sheet, role in sheet_roles(sheets, reading).items():
        _edit_sheet(mapping, sheet, role)
    work = [stated for stated in mapping.table if stated.holds in OF_THE_WORK]
    for stated in work[:1]:
        stated.last_column = options.last_column or stated.last_column
        if options.machines_as_rows not in (None, bool(stated.machines_as_rows)):
            raise refusal("/machines_as_rows", "the mapping reads the table the other way round")
    if options.column:
        _edit_columns(mapping, sheets, reading)
    for stated in work if options.times_per else ():
        for own in (stated.columns or {}).values():
            _edit_times_per(own, is_per_piece=options.times_per == "piece")


def _edit_sheet(mapping: Mapping, sheet: Sheet, role: str) -> None:
    """Orders and routings have their columns in the mapping, so they only move to that sheet."""
    name = sheet.name.casefold()
    there = next((each for each in mapping.table if (each.sheet or "").casefold() == name), None)
    if there and there.holds == role:
        return
    mapping.table = [each for each in mapping.table if each is not there]
    if role in ("links", "resources"):
        raise refusal(
            "/sheet_role", f"a table of {role} needs its columns; read the file without the mapping"
        )
    if role not in OF_THE_WORK:
        mapping.table.append(TableMapping(sheet=sheet.name, holds=role))
    elif stated := next((each for each in mapping.table if each.holds == role), None):
        stated.sheet = sheet.name
    else:
        raise refusal("/sheet_role", f"the mapping has no {role}; read the file without it")


def _edit_times_per(own: ColumnMapping, *, is_per_piece: bool) -> None:
    if own.role == "time" and own.per in (None, "order", "piece"):
        own.per = "piece" if is_per_piece else "order"
    elif own.role in ("duration", "run_time", "unit_time"):
        own.role = "unit_time" if is_per_piece else "run_time"
        own.pieces = own.pieces if is_per_piece else None


def _edit_columns(mapping: Mapping, sheets: list[Sheet], reading: Reading) -> None:
    aside, tables = reading.aside(), []
    for stated, own in placed_tables(mapping, sheets)[0]:
        if stated.columns and own:
            with aside.within(own[0]):
                tables.append((stated, _located(stated, aside)))
    entries = []
    for entry in reading.options.column or ():
        if not any(_drops_a_missing_column(entry, *each, reading) for each in tables):
            entries.append(entry)
    aside.options = aside.options.model_copy(update={"column": entries})
    give_named_roles([table for stated, table in tables if stated.holds in OF_THE_WORK], aside)
    for stated, table in tables:
        if stated.holds not in OF_THE_WORK and table.columns:
            give_named_roles([table], aside, own_entries_only=True)
        for column in (column for column in table.columns if column.mapped):
            _edit_column(mapping, stated, table, column)


def _located(stated: TableMapping, reading: Reading) -> Table:
    if stated.holds in OF_THE_WORK:
        return table_as_stated(stated, reading)
    rows = rows_to_read(reading)
    first = heading_row(stated, rows)[0]
    return table_of(rows[first].cells if rows else [], rows[first + 1 :], reading, understand)


def _drops_a_missing_column(
    entry: str, stated: TableMapping, table: Table, reading: Reading
) -> bool:
    role, _, wanted = entry.partition("=")
    sheet = table.columns[0].sheet if table.columns else ""
    key = wanted.removeprefix(f"{sheet}!") if reading.has_several_sheets else wanted
    if role.strip() != "ignore" or key not in missing(stated, matched(stated, table)):
        return False
    del (stated.columns or {})[key]
    return True


def _edit_column(mapping: Mapping, stated: TableMapping, table: Table, column: Column) -> None:
    """A new column takes the place of a missing one with its role, since that was renamed."""
    found, columns, role = matched(stated, table), dict(stated.columns or {}), str(column.role)
    if key := next((key for key, each in found.items() if each is column), None):
        columns[key] = columns[key].with_role(role)
        columns[key].separator = NO_SEPARATOR if role == "machine" else None
        stated.columns = columns
        return
    entries = list(columns.items())
    if old := next((key for key in missing(stated, found) if columns[key].role == role), None):
        own = columns[old].model_copy(update={"unit": None, "per": None} if column.unit else {})
        entries[list(columns).index(old)] = column.key, own
        for each in mapping.table:
            _rename_in_join(each, old, column.key, is_its_own=each is stated)
    else:
        before = [
            at
            for at, key in enumerate(columns, 1)
            if key in found and found[key].index < column.index
        ]
        entries.insert(max(before, default=0), (column.key, ColumnMapping(role=role)))
    stated.columns = dict(entries)


def _rename_in_join(stated: TableMapping, old: str, new: str, *, is_its_own: bool) -> None:
    if stated.join and is_its_own:
        stated.join = {new if own == old else own: other for own, other in stated.join.items()}
    elif stated.join:
        stated.join = {own: new if other == old else other for own, other in stated.join.items()}
