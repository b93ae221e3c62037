"""The marks of an XLS workbook."""

import io
from collections.abc import Iterator
from typing import Any

import xlrd

from goulot.files.reading.formats.marks import Marks, TooManyCellsError
from goulot.files.reading.formats.number_formats import shows_a_unit


def marks_of_xls(data: bytes, max_cells: int) -> Iterator[tuple[str, Marks]]:
    book = xlrd.open_workbook(
        file_contents=data, formatting_info=True, ragged_rows=True, logfile=io.StringIO(),
        ignore_workbook_corruption=True,
    )  # fmt: skip
    codes = {key: each.format_str or "" for key, each in book.format_map.items()}
    formats = {
        number: code
        for number, style in enumerate(book.xf_list)
        if shows_a_unit(code := codes.get(style.format_key, ""))
    }
    for sheet in book.sheets():
        if sheet.nrows * sheet.ncols > max_cells:
            _check_size(sheet, max_cells)
        marks = Marks(counts_from_1904=bool(book.datemode))
        marks.hidden_rows, marks.hidden_columns = (
            sorted(number for number, about in each.items() if about.hidden)
            for each in (sheet.rowinfo_map, sheet.colinfo_map)
        )
        for row in range(sheet.nrows):
            if formats or xlrd.XL_CELL_ERROR in sheet.row_types(row):
                for column, cell in enumerate(sheet.row(row)):
                    if cell.ctype == xlrd.XL_CELL_ERROR:
                        error = xlrd.error_text_from_code.get(cell.value, "#ERROR!")
                        marks.faults[row, column] = error
                    elif cell.xf_index in formats:
                        marks.formats[row, column] = formats[cell.xf_index]
        yield sheet.name, marks


def _check_size(sheet: Any, max_cells: int) -> None:
    """Empty cells with a format do not count."""
    filled = [
        (row, column)
        for row in range(sheet.nrows)
        for column, kind in enumerate(sheet.row_types(row))
        if kind not in (xlrd.XL_CELL_EMPTY, xlrd.XL_CELL_BLANK)
    ]
    rows, columns = zip(*filled or [(0, 0)], strict=True)
    if (max(rows) - min(rows) + 1) * (max(columns) - min(columns) + 1) > max_cells:
        raise TooManyCellsError(sheet.name, max(rows), max(columns))
