"""Prints a workbook's sheets as JSON. It runs as a process of its own, with capped memory.

A few bytes can declare billions of cells, and the reader aborts when it cannot allocate them.
"""

import io
import json
import sys
from contextlib import suppress
from datetime import date, time, timedelta

from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

MEMORY = 768 * 2**20


def _tagged(cell: date | time | timedelta) -> list[object]:
    if isinstance(cell, time):  # A duration of under a day.
        cell = timedelta(0, cell.second, cell.microsecond, 0, cell.minute, cell.hour)
    return [cell.total_seconds() if isinstance(cell, timedelta) else cell.isoformat()]


def _sheets(data: bytes, max_cells: int) -> list[dict[str, object]]:
    book, sheets = CalamineWorkbook.from_filelike(io.BytesIO(data)), []
    for about in book.sheets_metadata:
        if about.typ != SheetTypeEnum.WorkSheet:
            continue
        sheet = book.get_sheet_by_name(about.name)
        max_cells -= sheet.height * sheet.width
        if max_cells < 0:
            raise MemoryError
        top, _ = sheet.start or (0, 0)
        hidden = about.visible != SheetVisibleEnum.Visible
        rows = sheet.to_python()
        sheets.append({"name": about.name, "hidden": hidden, "top": top, "rows": rows})
    return sheets


if __name__ == "__main__":
    with suppress(ImportError, ValueError, OSError):  # Windows and macOS have no such limit.
        import resource

        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        resource.setrlimit(resource.RLIMIT_AS, (MEMORY, MEMORY))
    print(json.dumps(_sheets(sys.stdin.buffer.read(), int(sys.argv[1])), default=_tagged))
