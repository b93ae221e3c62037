"""Rows that by their status need no planning."""

from goulot.files.reading.advice import choice, unreadable
from goulot.files.reading.context import Cell, Reading, Row, as_text, some
from goulot.files.reading.tables.table import Column, Table
from goulot.files.reading.vocabulary import STATUSES, key_of


def unfinished(table: Table, reading: Reading) -> list[Row]:
    if not (column := next(iter(table.all("status")), None)):
        return table.rows
    keys = {cell: key_of(as_text(cell)) for cell in table.distinct(column)}
    named = set(map(key_of, reading.options.skip_status or ()))
    skipped = {cell for cell, key in keys.items() if key in named and key != "none"}
    over = {cell for cell, key in keys.items() if STATUSES.get(key) in ("done", "cancelled")}

    def numbers(cells: set[Cell]) -> list[int]:
        return list(
            dict.fromkeys(row.number for row in table.rows if row.at(column.index) in cells)
        )

    if reading.options.finished == "skip":
        skipped |= over
    elif over - skipped and not reading.options.finished:
        reading.doubt(
            f"by column {column} some rows are done or cancelled, but they were planned: "
            f"{some(numbers(over - skipped))}",
            "finished",
            choice("plan them", "plan"),
            choice("leave them out", "skip"),
        )
    if len(keys) > 1 and "none" not in named and not reading.is_exact:
        unknown = [
            as_text(cell)
            for cell, key in keys.items()
            if key and key not in STATUSES and key not in named
        ]
        _doubt_unknown(column, [each for each in unknown if len(each) < 60], reading)
    if not skipped:
        return table.rows
    reading.note_all("Left out for their status", [f"row {number}" for number in numbers(skipped)])
    if not (rows := [row for row in table.rows if row.at(column.index) not in skipped]):
        raise unreadable(f"every row was left out for its status in column {column}")
    return rows


def _doubt_unknown(column: Column, statuses: list[str], reading: Reading) -> None:
    if statuses:
        reading.doubt(
            f"column {column} has statuses that are not known, and their rows were "
            f"planned: {some(statuses)}",
            "skip_status",
            choice("plan them", "none"),
            *(choice(f"leave out {status}", status) for status in statuses),
        )
