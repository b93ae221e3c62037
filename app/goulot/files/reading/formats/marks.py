"""What a workbook knows besides its values: errors, formulas without a value, and what is hidden.

The reader of values returns an error as an empty cell, which would pass for a skipped machine.
"""

import io
import re
import zipfile
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import IO
from xml.etree.ElementTree import Element, fromstring, iterparse

NOT_CALCULATED, MERGED = "#NOT CALCULATED", "#MERGED"
"""What stands in a cell that has no value of its own, like the text of an error."""

_TRUE = ("1", "true")
_XLSX_MARKS = re.compile(rb"""\st=["']e["']|<(\w+:)?f[ >/]|\shidden=["'](1|true)""")
_ODS_MARKS = re.compile(rb"formula=|visibility=|-spanned=|value-type=.error")
_MOST_REPEATS = 10_000


@dataclass
class Marks:
    """Of one sheet. Rows and columns count from 0."""

    faults: dict[tuple[int, int], str] = field(default_factory=dict)
    hidden_rows: list[int] = field(default_factory=list)
    hidden_columns: list[int] = field(default_factory=list)
    merged: list[tuple[tuple[int, int], tuple[int, int]]] = field(default_factory=list)
    """Only where the reader of values does not report them."""


def marks_of(data: bytes) -> dict[str, Marks]:
    if not data.startswith(b"PK"):
        return dict(_of_xls(data))
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        names = {name.lower(): name for name in archive.namelist()}
        if "content.xml" in names:
            content = archive.read(names["content.xml"])
            return dict(_of_ods(io.BytesIO(content))) if _ODS_MARKS.search(content) else {}
        return dict(_of_xlsx(archive, names)) if "xl/workbook.xml" in names else {}


def _of_xlsx(archive: zipfile.ZipFile, names: dict[str, str]) -> Iterator[tuple[str, Marks]]:
    book = fromstring(archive.read(names["xl/workbook.xml"]))
    links = fromstring(archive.read(names["xl/_rels/workbook.xml.rels"]))
    targets = {link.get("Id"): link.get("Target", "").lower() for link in links}
    is_stale = any(each.get("fullCalcOnLoad") in _TRUE for each in book.findall("{*}calcPr"))
    for sheet in book.findall("{*}sheets/{*}sheet"):
        part = "xl/" + targets.get(_attributes(sheet).get("id"), "").lstrip("/").removeprefix("xl/")
        if part in names and _XLSX_MARKS.search(content := archive.read(names[part])):
            yield sheet.get("name", ""), _of_xlsx_sheet(io.BytesIO(content), is_stale=is_stale)


def _of_xlsx_sheet(content: IO[bytes], *, is_stale: bool) -> Marks:
    """A program that writes formulas without calculating them stores a 0 for each, and asks the
    spreadsheet to calculate on opening."""
    marks, row, zeros = Marks(), -1, []
    for _, element in iterparse(content):
        if _tag(element) == "col" and element.get("hidden") in _TRUE:
            first, last = int(element.get("min", 1)), int(element.get("max", 0))
            marks.hidden_columns += range(first - 1, min(last, first + _MOST_REPEATS))
        if _tag(element) != "row":
            continue
        row, column = int(element.get("r", row + 2)) - 1, -1
        if element.get("hidden") in _TRUE:
            marks.hidden_rows.append(row)
        for cell in element:
            column = _column_of(cell.get("r")) if "r" in cell.attrib else column + 1
            parts = {_tag(part): part.text for part in cell}
            if cell.get("t") == "e":
                marks.faults[row, column] = parts.get("v") or "#ERROR!"
            elif "f" in parts and not (parts.get("v") or cell.get("t") in ("str", "inlineStr")):
                marks.faults[row, column] = NOT_CALCULATED
            elif "f" in parts:
                is_stale &= parts.get("v") == "0"
                zeros.append((row, column))
        element.clear()
    marks.faults |= dict.fromkeys(zeros if is_stale else (), NOT_CALCULATED)
    return marks


def _column_of(reference: str | None) -> int:
    number = 0
    for letter in (reference or "").rstrip("0123456789").upper():
        number = 26 * number + ord(letter) - ord("A") + 1
    return number - 1


def _of_ods(content: IO[bytes]) -> Iterator[tuple[str, Marks]]:
    marks, row, column = Marks(), 0, 0
    for _, element in iterparse(content):
        if (tag := _tag(element)) not in ("table", "table-column", "table-row"):
            continue
        facts = _attributes(element)
        is_hidden = facts.get("visibility") in ("collapse", "filter")
        if tag == "table":
            yield facts.get("name", ""), marks
            marks, row, column = Marks(), 0, 0
        elif tag == "table-column":
            repeats = int(facts.get("number-columns-repeated", 1))
            marks.hidden_columns += range(column, column + min(repeats, _MOST_REPEATS) * is_hidden)
            column += repeats
        else:
            repeats = int(facts.get("number-rows-repeated", 1))
            marks.hidden_rows += range(row, row + min(repeats, _MOST_REPEATS) * is_hidden)
            _mark_ods_row(element, range(row, row + min(repeats, _MOST_REPEATS)), marks)
            row += repeats
        element.clear()


def _mark_ods_row(element: Element, rows: range, marks: Marks) -> None:
    column = 0
    for cell in element:
        facts = _attributes(cell)
        repeats = int(facts.get("number-columns-repeated", 1))
        down, across = (int(facts.get(f"number-{way}-spanned", 1)) for way in ("rows", "columns"))
        if down * across > 1:
            marks.merged.append(
                ((rows.start, column), (rows.start + down - 1, column + across - 1))
            )
        text = "".join(cell.itertext()).strip()
        is_error = "error" in cell.attrib.values()
        if is_error or ("formula" in facts and "value-type" not in facts and not len(cell)):
            for each in range(column, column + min(repeats, _MOST_REPEATS)):
                marks.faults |= {(row, each): text or NOT_CALCULATED for row in rows}
        column += repeats


def _of_xls(data: bytes) -> Iterator[tuple[str, Marks]]:
    import xlrd

    book = xlrd.open_workbook(
        file_contents=data, formatting_info=True, ragged_rows=True, logfile=io.StringIO(),
        ignore_workbook_corruption=True,
    )  # fmt: skip
    for sheet in book.sheets():
        faults = {
            (row, column): xlrd.error_text_from_code.get(cell.value, "#ERROR!")
            for row, cells in enumerate(sheet.get_rows())
            for column, cell in enumerate(cells)
            if cell.ctype == xlrd.XL_CELL_ERROR
        }
        hidden = (
            sorted(number for number, about in each.items() if about.hidden)
            for each in (sheet.rowinfo_map, sheet.colinfo_map)
        )
        yield sheet.name, Marks(faults, next(hidden), next(hidden))


def _tag(element: Element) -> str:
    return element.tag.rpartition("}")[2]


def _attributes(element: Element) -> dict[str, str]:
    return {name.rpartition("}")[2]: value for name, value in element.attrib.items()}
