"""The marks of an XLSX workbook.

Parsing a sheet in Python takes several times as long as reading its values. So its bytes are
searched first, and only the rows that may have a mark are parsed.
"""

import io
import re
from collections.abc import Iterator
from functools import cache
from xml.etree.ElementTree import fromstring, iterparse

from goulot.files.reading.formats.archive import Archive, attributes_of, tag_of
from goulot.files.reading.formats.gaps import LONG, Gaps
from goulot.files.reading.formats.marks import (
    MOST_REPEATS,
    NOT_CALCULATED,
    Marks,
    TooManyCellsError,
)
from goulot.files.reading.formats.number_formats import shows_a_unit

_TRUE = ("1", "true")
# Each of these begins with fixed bytes, which makes the search for it fast.
_SIGNS = (rb'"e"', rb"'e'", rb"""hidden=["'](?:1|true)""", rb":f[ >/]")
_FORMULA = rb"<f[ >/]"
_FORMULAS_WITHOUT_A_VALUE = (rb"</f>(?!<v>[^<])", rb"<f\b[^>]*/>(?!<v>[^<])")

_CALCULATED = re.compile(rb"</f><v>(?!0<)[-\d]")
_PREFIX = re.compile(rb"<(\w+:|)sheetData\b")
_DIMENSION = re.compile(rb'<dimension ref="\w+:([A-Z]{1,3})\d')
_FILLED_CELL = re.compile(rb'<c r="([A-Z]{1,3})(\d+)"[^>]*(?<!/)>')
_REFERENCE = re.compile(rb"""(<(?:\w+:)?(?:row|c)\s(?:[^>]*?\s)?r=["'][A-Za-z]*)(\d+)""")


def marks_of_xlsx(archive: Archive, max_cells: int) -> Iterator[tuple[str, Marks]]:
    book, parts = fromstring(archive.read("xl/workbook.xml")), archive.linked_from("workbook.xml")
    is_stale = any(each.get("fullCalcOnLoad") in _TRUE for each in book.findall("{*}calcPr"))
    from_1904 = any(each.get("date1904") in _TRUE for each in book.findall("{*}workbookPr"))
    formats = _formats_with_units(archive)
    for sheet in book.findall("{*}sheets/{*}sheet"):
        if part := parts.get(attributes_of(sheet).get("id")):
            name, content = sheet.get("name", ""), archive.read(part)
            prefix = found[1] if (found := _PREFIX.search(content)) else b""
            rows = content.count(b"<%brow " % prefix) + content.count(b"<%brow>" % prefix)
            _check_size(name, content, rows, max_cells)
            marks = _marks_of_sheet(content, rows, formats, is_stale=is_stale)
            marks.counts_from_1904 = from_1904
            last = _REFERENCE.match(content, max(content.rfind(b"<%brow " % prefix), 0))
            if last and int(last[2]) > rows + LONG and _all_are_numbered(content, rows, prefix):
                archive.replace(part, _without_gaps(content, prefix, marks.gaps))
            yield name, marks


def _marks_of_sheet(content: bytes, rows: int, formats: dict[str, str], *, is_stale: bool) -> Marks:
    is_stale = is_stale and not _CALCULATED.search(content)
    signs = [*_SIGNS, *([_FORMULA] if is_stale else _FORMULAS_WITHOUT_A_VALUE)]
    usual = []
    if formats:  # Every row may have them, so those in the usual spelling are not parsed.
        styles = "|".join(formats).encode()
        sign = rb"""s=(?<=\ss=)["'](?:%b)["']""" % styles
        usual = re.findall(rb'<c r="([A-Z]+)(\d+)" s="(%b)"' % styles, content)
        others = len(re.findall(sign, content)) - len(usual)
        if others > len(re.findall(rb'<row [^>]*?\ss="(?:%b)"' % styles, content)):
            signs.append(sign)
    marked = _only_rows_with(signs, content, rows)
    marks = _marks_in(marked, formats, is_stale=is_stale) if marked else Marks()
    for letters, row, style in usual:
        marks.formats[int(row) - 1, _column_of(letters.decode())] = formats[style.decode()]
    return marks


def _formats_with_units(archive: Archive) -> dict[str, str]:
    """By the number of each style that has one."""
    if "xl/styles.xml" not in archive or b"formatCode" not in archive.read("xl/styles.xml"):
        return {}
    styles = fromstring(archive.read("xl/styles.xml"))
    codes = {
        each.get("numFmtId"): each.get("formatCode", "")
        for each in styles.findall("{*}numFmts/{*}numFmt")
    }
    return {
        str(number): code
        for number, style in enumerate(styles.findall("{*}cellXfs/{*}xf"))
        if shows_a_unit(code := codes.get(style.get("numFmtId"), ""))
    }


def _check_size(name: str, content: bytes, rows: int, max_cells: int) -> None:
    """Refuse a sheet that plainly has too many cells, before any of them is read.

    The size that it declares is only a hint, since that includes empty cells with a format.
    """
    if len(content) > 10 * max_cells and content.count(b"</c>") > max_cells:
        raise MemoryError
    declared = _DIMENSION.search(content, 0, 5000)
    if not declared or rows * (_column_of(declared[1].decode()) + 1) <= max_cells:
        return
    if not (first := _FILLED_CELL.search(content)):
        return
    filled = [row for row in content.split(b"</row>") if b"</c>" in row]
    ends = (_FILLED_CELL.match(row, row.rfind(b"<c ", 0, row.rfind(b"</c>"))) for row in filled)
    places = [(int(end[2]) - 1, _column_of(end[1].decode())) for end in ends if end] or [(0, 0)]
    bottom, right = map(max, zip(*places, strict=True))
    if len(filled) * (right - _column_of(first[1].decode()) + 1) > max_cells:
        raise TooManyCellsError(name, bottom, right)


def _all_are_numbered(content: bytes, rows: int, prefix: bytes = b"") -> bool:
    """A row without a number follows the one before, so it is lost if that one is moved."""
    return content.count(b"<%brow r=" % prefix) == rows or rows == len(
        re.findall(rb"<%brow\s(?:[^>]*?\s)?r=" % prefix, content)
    )


def _only_rows_with(signs: list[bytes], content: bytes, rows: int) -> bytes | None:
    """The sheet with at least those rows. None if there is no such sign anywhere."""
    searches = [search for sign in signs if (search := re.compile(sign).search)(content)]
    if not searches:
        return None
    if b"</row>" not in content or not _all_are_numbered(content, rows):
        return content
    head, *middle, tail = content.split(b"</row>")
    kept = (row for row in middle if any(search(row) for search in searches))
    return b"</row>".join([head, *kept, tail])


def _without_gaps(content: bytes, prefix: bytes, gaps: Gaps) -> bytes:
    def moved(reference: re.Match[bytes]) -> bytes:
        return b"%b%d" % (reference[1], gaps.closed(int(reference[2]) - 1) + 1)

    for row in re.finditer(rb"""<%brow\s(?:[^>]*?\s)?r=["'](\d+)""" % prefix, content):
        gaps.closed(int(row[1]) - 1)
        if gaps:  # The rows above the first gap stay where they are.
            return content[: row.start()] + _REFERENCE.sub(moved, content[row.start() :])
    return content


def _marks_in(content: bytes, formats: dict[str, str], *, is_stale: bool) -> Marks:
    """A program that writes formulas without calculating them stores a 0 for each, and asks the
    spreadsheet to calculate on opening."""
    marks, row, zeros = Marks(), -1, []
    for _, element in iterparse(io.BytesIO(content)):
        if not element.tag.endswith(("row", "col")):
            continue
        if tag_of(element) == "col" and element.get("hidden") in _TRUE:
            first, last = int(element.get("min", 1)), int(element.get("max", 0))
            marks.hidden_columns += range(first - 1, min(last, first + MOST_REPEATS))
        if tag_of(element) != "row":
            continue
        row, column = int(element.get("r", row + 2)) - 1, -1
        space = element.tag.removesuffix("row")
        formula, value = f"{space}f", f"{space}v"
        if element.get("hidden") in _TRUE:
            marks.hidden_rows.append(row)
        for cell in element:
            letters = cell.get("r", "").rstrip("0123456789")
            column = _column_of(letters) if letters else column + 1
            if (style := cell.get("s", "0")) in formats and len(cell):
                marks.formats[row, column] = formats[style]
            if cell.get("t") == "e":
                marks.faults[row, column] = cell.findtext(value) or "#ERROR!"
            elif cell.find(formula) is None:
                continue
            elif cell.findtext(value) or cell.get("t") in ("str", "inlineStr"):
                is_stale &= cell.findtext(value) == "0"
                zeros.append((row, column))
            else:
                marks.faults[row, column] = NOT_CALCULATED
        element.clear()
    marks.faults |= dict.fromkeys(zeros if is_stale else (), NOT_CALCULATED)
    return marks


@cache
def _column_of(letters: str) -> int:
    number = 0
    for letter in letters.upper():
        number = 26 * number + ord(letter) - ord("A") + 1
    return number - 1
