"""Prepares the rows of a table with a row per operation, as reports print them."""

import re

from goulot.files.reading.advice import unreadable
from goulot.files.reading.cells.headings import is_a_station_too, is_total, mentions_total
from goulot.files.reading.context import Cell, Reading, Row, as_text
from goulot.files.reading.tables.table import Column, Table


def without_totals(table: Table, job: Column, machine: Column, reading: Reading) -> list[Row]:
    steps = table.all("step", "operation_id")

    def is_a_sum(row: Row) -> bool:
        name, place = as_text(row.at(job.index)), as_text(row.at(machine.index))
        if place:  # A row with a step is an operation, whatever its machine is called.
            return not (is_a_station_too(place) or any(row.at(c.index) != "" for c in steps))
        first = as_text(row.filled[0])
        is_group = re.fullmatch(r".+ \(\d+\)", first)  # Odoo heads a group with its size.
        return mentions_total(name) or is_total(first) or bool(is_group)

    places = table.cells(machine)
    if not (suspects := {cell for cell in set(places) if cell == "" or is_total(as_text(cell))}):
        return table.rows
    kept, totals = list[Row](), list[Row]()
    for row, place in zip(table.rows, places, strict=True):
        (totals if place in suspects and is_a_sum(row) else kept).append(row)
    reading.note_all("Left out as totals", [f"row {row.number}" for row in totals])
    return kept


def filled_down(table: Table, job: Column, reading: Reading) -> list[Row]:
    """A row without a job continues the one above. Any row of a job may hold its quantity."""
    of_the_order = table.all("quantity", "factor")
    if not any("" in table.cells(column) for column in (job, *of_the_order)):
        return table.rows
    of_a_block = [column.index for column in (job, *table.all("job", "status", "item"))]
    known: dict[tuple[Cell, int], Cell] = {}
    rows: list[Row] = []
    width = table.width
    for row in table.rows:
        cells = row.cells + [""] * (width - len(row.cells))
        if cells[job.index] == "":
            if not rows:
                raise unreadable(f"row {row.number} has no job in column {job}")
            reading.note("A row without a job belongs to the job above it.")
            for index in (index for index in of_a_block if cells[index] == ""):
                cells[index] = rows[-1].cells[index]
        for index in (column.index for column in of_the_order):
            key = cells[job.index], index
            cells[index] = known[key] = known.get(key, "") if cells[index] == "" else cells[index]
        rows.append(Row(row.number, cells))
    return rows
