"""Writes out a workbook's sheets, pickled. It runs as a process of its own, with capped memory.

A few bytes can declare billions of cells, and the reader aborts when it cannot allocate them.
It starts anew for each workbook, so it imports as little as it can.
"""

import gc
import io
import os
import pickle
import sys
from collections.abc import Iterator
from contextlib import suppress

from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from goulot.files.reading.formats.archive import Archive
from goulot.files.reading.formats.marks import Marks, TooManyCellsError
from goulot.files.reading.formats.ods import marks_of_ods
from goulot.files.reading.formats.workbook_rows import Rows
from goulot.files.reading.formats.xlsb import marks_of_xlsb
from goulot.files.reading.formats.xlsx import marks_of_xlsx

MEMORY = 768 * 2**20


def _sheets(data: bytes, max_cells: int) -> Iterator[dict[str, object]]:
    try:
        all_marks, data = _surveyed(data, max_cells)
    except (TooManyCellsError, MemoryError):
        raise
    except Exception:
        CalamineWorkbook.from_filelike(io.BytesIO(data))  # Its error tells of a password.
        raise
    book = CalamineWorkbook.from_filelike(io.BytesIO(data))
    for about in book.sheets_metadata:
        if about.typ != SheetTypeEnum.WorkSheet:
            continue
        marks = all_marks.get(about.name, Marks())
        rows = Rows(book.get_sheet_by_name(about.name), marks, max_cells)
        max_cells -= rows.size
        filled = sorted(rows.cells)
        yield {
            "name": about.name,
            "hidden": about.visible != SheetVisibleEnum.Visible,
            "numbers": [row + 1 for row in filled],
            "cells": [rows.cells[row] for row in filled],
            "hidden_rows": [row + 1 for row in marks.hidden_rows],
            "hidden_columns": [
                each - rows.left for each in marks.hidden_columns if each >= rows.left
            ],
        }


def _surveyed(data: bytes, max_cells: int) -> tuple[dict[str, Marks], bytes]:
    """Each sheet's marks, and the workbook without its gaps."""
    if not data.startswith(b"PK"):
        from goulot.files.reading.formats.xls import marks_of_xls  # Its library is slow to load.

        return dict(marks_of_xls(data, max_cells)), data
    archive, marks = Archive(data), {}
    if "content.xml" in archive:
        marks = dict(marks_of_ods(archive))
    elif "xl/workbook.xml" in archive:
        marks = dict(marks_of_xlsx(archive, max_cells))
    elif "xl/workbook.bin" in archive:
        marks = dict(marks_of_xlsb(archive))
    return marks, archive.packed()


if __name__ == "__main__":
    with suppress(ImportError, ValueError, OSError):  # Windows and macOS have no such limit.
        import resource

        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        resource.setrlimit(resource.RLIMIT_AS, (MEMORY, MEMORY))
    gc.disable()  # The collector would walk the rows again and again, and find no garbage.
    sheets = list(_sheets(sys.stdin.buffer.read(), int(sys.argv[1])))
    pickle.dump(sheets, sys.stdout.buffer)
    sys.stdout.flush()
    os._exit(0)  # The caller need not wait while each cell is freed.
