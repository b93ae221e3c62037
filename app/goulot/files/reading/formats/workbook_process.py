"""Prints a workbook's sheets as JSON. It runs as a process of its own, with capped memory.

A few bytes can declare billions of cells, and the reader aborts when it cannot allocate them.
"""

import io
import json
import sys
from collections.abc import Iterator
from contextlib import suppress
from datetime import date, time, timedelta

from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from goulot.files.reading.formats.marks import MERGED, Marks, marks_of

MEMORY = 768 * 2**20


def _tagged(cell: date | time | timedelta) -> list[object]:
    if isinstance(cell, time):  # A duration of under a day.
        cell = timedelta(0, cell.second, cell.microsecond, 0, cell.minute, cell.hour)
    return [cell.total_seconds() if isinstance(cell, timedelta) else cell.isoformat()]


def _sheets(data: bytes, max_cells: int) -> Iterator[dict[str, object]]:
    book, all_marks = CalamineWorkbook.from_filelike(io.BytesIO(data)), marks_of(data)
    for about in book.sheets_metadata:
        if about.typ != SheetTypeEnum.WorkSheet:
            continue
        sheet, marks = book.get_sheet_by_name(about.name), all_marks.get(about.name, Marks())
        corners = [*marks.faults, *filter(None, (sheet.start, sheet.end))] or [(0, 0)]
        (top, left), (bottom, right) = (map(end, zip(*corners, strict=True)) for end in (min, max))
        max_cells -= (bottom - top + 1) * (right - left + 1)
        if max_cells < 0:
            raise MemoryError
        rows: list[list[object]] = [[""] * (right - left + 1) for _ in range(top, bottom + 1)]
        first_row, first_column = sheet.start or (0, 0)
        for row, values in enumerate(sheet.to_python(), first_row - top):
            rows[row][first_column - left : first_column - left + len(values)] = values
        for (row, column), fault in marks.faults.items():
            rows[row - top][column - left] = fault
        for (row, column), (last_row, last_column) in sheet.merged_cell_ranges or marks.merged:
            if top <= row <= bottom and left <= column <= right:
                _spread(rows[row - top : last_row - top + 1], column - left, last_column - left)
        yield {
            "name": about.name,
            "hidden": about.visible != SheetVisibleEnum.Visible,
            "top": top,
            "rows": rows,
            "hidden_rows": [row + 1 for row in marks.hidden_rows],
            "hidden_columns": [column - left for column in marks.hidden_columns if column >= left],
        }


def _spread(rows: list[list[object]], first: int, last: int) -> None:
    """A merged cell holds for each of its rows. Across columns, text is a title over them."""
    value = rows[0][first]
    for row in rows:
        row[first] = value
        if isinstance(value, int | float):
            row[first + 1 : last + 1] = [MERGED] * len(row[first + 1 : last + 1])


if __name__ == "__main__":
    with suppress(ImportError, ValueError, OSError):  # Windows and macOS have no such limit.
        import resource

        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        resource.setrlimit(resource.RLIMIT_AS, (MEMORY, MEMORY))
    print(json.dumps(list(_sheets(sys.stdin.buffer.read(), int(sys.argv[1]))), default=_tagged))
