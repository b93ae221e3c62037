"""Finds the sheet of orders, and that of their routings if they have no times of their own."""

from collections.abc import Iterator
from itertools import permutations

from goulot.errors import InvalidInputError
from goulot.files.reading.advice import unreadable
from goulot.files.reading.applying.long import LongTable
from goulot.files.reading.applying.wide import read_wide
from goulot.files.reading.cells.numbers import is_amount
from goulot.files.reading.context import Json, Reading, Sheet
from goulot.files.reading.detection.finding import IS_A_PLAN, find_table, is_a_plan
from goulot.files.reading.detection.long_columns import is_long
from goulot.files.reading.tables.join import has_times, joined, keys_of
from goulot.files.reading.tables.table import Table, apply_mapping
from goulot.schemas.wording import shown

_MOST_TRIED = 8
"""Sheets, for a pair that joins."""


def orders_among(
    sheets: list[Sheet], orders: Sheet | None, routings: Sheet | None, reading: Reading
) -> tuple[Sheet, Sheet | None]:
    """Those that the caller named stay."""
    others = [sheet for sheet in sheets if sheet not in (orders, routings)]
    if orders and routings:
        return orders, routings
    if routings and others:
        return next((sheet for sheet in others if len(sheet.rows) > 1), others[0]), routings
    first = orders or routings or _likeliest(others)
    tables = (
        dict(_tables([first, *(s for s in others if s is not first)], reading))
        if len(sheets) > 1
        else {}
    )
    for (own, table), (other, times) in permutations(tables.items(), 2):
        is_wanted = own is first or (other is first and not orders)
        if is_wanted and not has_times(table) and has_times(times) and _leads_to(table, times):
            return own, other
    if (
        not orders
        and first in tables
        and not has_times(tables[first])
        and not _has_numbers(tables[first])
    ):
        return next((sheet for sheet, table in tables.items() if has_times(table)), first), None
    return first, None


def read_orders(
    orders: Sheet, routings: Sheet | None, all_sheets: list[Sheet], reading: Reading
) -> Json:
    is_a_summary = orders.rows[:1] and orders.rows[0].filled == ["figure", "value"]
    if is_a_plan(orders.rows) or (
        is_a_summary and any(is_a_plan(each.rows) for each in all_sheets)
    ):
        raise unreadable(IS_A_PLAN)
    others = []
    if routings:
        with reading.within(routings):
            others.append(find_table(reading, is_main=False))
    with reading.within(orders):
        table = find_table(reading)
        apply_mapping([table, *others], reading)
        for times in others:
            if not (keys := keys_of(table, times)):
                sheet = shown(times.columns[0].sheet)
                raise unreadable(
                    f"no column has the items or orders that sheet {sheet} gives times for"
                )
            table = joined(table, times, keys, reading)
            reading.tables[:] = [table]
        return (
            LongTable(table, reading).problem()
            if is_long(table, reading)
            else read_wide(table, reading)
        )


def _likeliest(sheets: list[Sheet]) -> Sheet:
    """The first with several rows of numbers. A faulty table must not lose to a later one, but one
    whose rows are all alike has machines' numbers rather than times."""
    tables = [sheet for sheet in sheets if _has_table(sheet)] or sheets
    return next((sheet for sheet in tables if not _repeats_one_row(sheet)), tables[0])


def _has_table(sheet: Sheet) -> bool:
    rows = [row for row in sheet.rows[:100] if len(row.filled) > 2]
    return len(rows) > 1 and any(is_amount(cell) for row in rows for cell in row.cells)


def _repeats_one_row(sheet: Sheet) -> bool:
    rows = [tuple(filter(is_amount, row.filled[1:])) for row in sheet.rows[1:100]]
    return len(rows) > 2 and len(set(rows)) == 1 and len(rows[0]) > 1


def _tables(sheets: list[Sheet], reading: Reading) -> Iterator[tuple[Sheet, Table]]:
    for sheet in sheets[:_MOST_TRIED]:
        aside = reading.aside()
        try:
            with aside.within(sheet):
                table = find_table(aside, is_main=False)
                apply_mapping([table], aside, own_entries_only=True)
                has_times(table)
        except InvalidInputError:
            continue
        yield sheet, table


def _leads_to(orders: Table, routings: Table) -> bool:
    """Not if it only describes the other's orders, as a list of their customers does."""
    keys = keys_of(orders, routings)
    return bool(
        keys and (keys[1].role != "job" or orders.all("quantity", "due", "release", "item"))
    )


def _has_numbers(table: Table) -> bool:
    return any(map(table.is_numeric, table.all(None)))
