"""The marks of an ODS workbook."""

import io
import re
from collections.abc import Iterator
from xml.etree.ElementTree import Element, iterparse

from goulot.files.reading.formats.archive import Archive, attributes_of, tag_of
from goulot.files.reading.formats.gaps import LONG
from goulot.files.reading.formats.marks import MOST_REPEATS, NOT_CALCULATED, Marks
from goulot.files.reading.formats.number_formats import shows_a_unit

_SIGNS = (
    rb"formula=",
    rb"visibility=",
    rb"-spanned=",
    rb"value-type=.error",
    rb"value-type=.float[^>]*(?<!/)>(?!\s*<text:p>[-\d., ]*</)",  # It shows more than its number.
)
_NUMBER_AND_WORD = re.compile(r"[-+~≈\s]*[.,]?\d[\d.,/'\s]*([^\W\d_]+)\.?\s*")
_REPEATED_ROW = re.compile(
    rb'(<table:table-row\b[^>]*?number-rows-repeated=")(\d{4,9})("[^>]*(?:/>|(?<!/)>'
    rb"(?:\s*<table:table-cell\b(?:(?!value-type)[^>])*/>)*\s*</table:table-row>))"
)
"""Of those that are empty."""
_ROW = re.compile(rb'<table:table-row(?=[\s/>])(?:[^>]*?number-rows-repeated="(\d+)")?')
_END_OF_SHEET = b"</table:table>"


def marks_of_ods(archive: Archive) -> Iterator[tuple[str, Marks]]:
    content = archive.read("content.xml")
    sheets = content.split(_END_OF_SHEET)
    if not (any(map(_gaps_in, sheets)) or any(re.search(sign, content) for sign in _SIGNS)):
        return
    found = list(_marks_in(content))
    # Where a sheet has no closing tag of its own, the pieces are not the sheets and stay whole.
    if len(sheets) == len(found) + 1 and any(map(_gaps_in, sheets)):
        closed = map(_without_gaps, sheets, (marks for _, marks in found))
        archive.replace("content.xml", _END_OF_SHEET.join([*closed, sheets[-1]]))
    yield from found


def _gaps_in(sheet: bytes) -> list[re.Match[bytes]]:
    """Empty rows below the last value cost nothing, and most sheets have them."""
    last = sheet.rfind(b"value-type=")
    if not re.search(rb'number-rows-repeated="\d{4}', sheet[: max(last, 0)]):
        return []
    return [found for found in _REPEATED_ROW.finditer(sheet, 0, last) if int(found[2]) > LONG]


def _without_gaps(sheet: bytes, marks: Marks) -> bytes:
    """Each gap shrinks to one empty row."""
    pieces, at, row = list[bytes](), 0, 0
    for gap in _gaps_in(sheet):
        row += sum(int(repeats or 1) for repeats in _ROW.findall(sheet, at, gap.start()))
        marks.gaps.cut(row + 1, int(gap[2]) - 1)
        pieces += sheet[at : gap.start()], gap[1], b"1", gap[3]
        at, row = gap.end(), row + int(gap[2])
    return b"".join([*pieces, sheet[at:]])


def _marks_in(content: bytes) -> Iterator[tuple[str, Marks]]:
    marks, row, column = Marks(), 0, 0
    for _, element in iterparse(io.BytesIO(content)):
        if (tag := tag_of(element)) not in ("table", "table-column", "table-row"):
            continue
        facts = attributes_of(element)
        is_hidden = facts.get("visibility") in ("collapse", "filter")
        if tag == "table":
            yield facts.get("name", ""), marks
            marks, row, column = Marks(), 0, 0
        elif tag == "table-column":
            repeats = int(facts.get("number-columns-repeated", 1))
            marks.hidden_columns += range(column, column + min(repeats, MOST_REPEATS) * is_hidden)
            column += repeats
        else:
            repeats = int(facts.get("number-rows-repeated", 1))
            marks.hidden_rows += range(row, row + min(repeats, MOST_REPEATS) * is_hidden)
            _mark_row(element, range(row, row + min(repeats, MOST_REPEATS)), marks)
            row += repeats
        element.clear()


def _mark_row(element: Element, rows: range, marks: Marks) -> None:
    column = 0
    for cell in element:
        facts = attributes_of(cell)
        repeats = int(facts.get("number-columns-repeated", 1))
        down, across = (int(facts.get(f"number-{way}-spanned", 1)) for way in ("rows", "columns"))
        if down * across > 1:
            marks.merged.append(
                ((rows.start, column), (rows.start + down - 1, column + across - 1))
            )
        columns = range(column, column + min(repeats, MOST_REPEATS))
        is_error = "error" in cell.attrib.values()
        if is_error or ("formula" in facts and "value-type" not in facts and not len(cell)):
            fault = _shown_in(cell) or NOT_CALCULATED
            marks.faults |= {(row, each): fault for row in rows for each in columns}
        elif facts.get("value-type") == "float" and (code := _format_with_a_unit(cell)):
            marks.formats |= {(row, each): code for row in rows for each in columns}
        column += repeats


def _format_with_a_unit(cell: Element) -> str | None:
    """A cell holds its text as it is shown, which spares a search through its inherited styles."""
    shown = _NUMBER_AND_WORD.fullmatch(_shown_in(cell)[:100])
    return code if shown and shows_a_unit(code := f'0 "{shown[1]}"') else None


def _shown_in(cell: Element) -> str:
    """Without its comment."""
    return "".join(text for part in cell if tag_of(part) == "p" for text in part.itertext()).strip()
