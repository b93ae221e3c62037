"""The marks of an XLSB workbook, whose parts are sequences of binary records."""

from collections.abc import Iterator
from struct import pack_into, unpack_from

from goulot.files.reading.formats.archive import Archive
from goulot.files.reading.formats.marks import MOST_REPEATS, Marks
from goulot.files.reading.formats.number_formats import shows_a_unit

# These are the types of record that matter here.
_ROW, _COLUMNS, _MERGED = 0, 60, 176
_ERRORS, _LAST_OF_CELLS = (3, 11, 14), 18
_SHORT = range(12, 19)
"""Such a cell does not name its column, and follows the one before."""
_NUMBER_FORMAT, _STYLE, _START_OF_CELL_STYLES = 44, 47, 617
_PROPERTIES, _SHEET = 153, 156

_ERROR_TEXTS = {
    0x00: "#NULL!", 0x07: "#DIV/0!", 0x0F: "#VALUE!", 0x17: "#REF!",
    0x1D: "#NAME?", 0x24: "#NUM!", 0x2A: "#N/A",
}  # fmt: skip
_ROW_IS_HIDDEN = 0x10
_NO_TEXT = 0xFFFFFFFF


def marks_of_xlsb(archive: Archive) -> Iterator[tuple[str, Marks]]:
    book, parts = archive.read("xl/workbook.bin"), archive.linked_from("workbook.bin")
    formats, from_1904 = _formats_with_units(archive), False
    for kind, at in _records(book):
        if kind == _PROPERTIES:
            from_1904 = bool(book[at] & 1)
        elif kind == _SHEET:
            link, after = _text(book, at + 8)
            if part := parts.get(link):
                content, marks = bytearray(archive.read(part)), Marks(counts_from_1904=from_1904)
                _mark_and_close_gaps(content, formats, marks)
                if marks.gaps:
                    archive.replace(part, bytes(content))
                yield _text(book, after)[0], marks


def _formats_with_units(archive: Archive) -> dict[int, str]:
    """By the number of each style that has one."""
    styles = archive.read("xl/styles.bin") if "xl/styles.bin" in archive else b""
    codes, of_styles = {}, list[str]()
    for kind, at in _records(styles):
        if kind == _NUMBER_FORMAT:
            codes[unpack_from("<H", styles, at)[0]] = _text(styles, at + 2)[0]
        elif kind == _START_OF_CELL_STYLES:
            of_styles.clear()  # Those before were named styles, to which no cell refers.
        elif kind == _STYLE:
            of_styles.append(codes.get(unpack_from("<H", styles, at + 2)[0], ""))
    return {number: code for number, code in enumerate(of_styles) if shows_a_unit(code)}


def _mark_and_close_gaps(content: bytearray, formats: dict[int, str], marks: Marks) -> None:
    row, column = 0, -1
    for kind, at in _records(content):
        if kind == _ROW:
            (row,), column = unpack_from("<I", content, at), -1
            pack_into("<I", content, at, marks.gaps.closed(row))
            if content[at + 11] & _ROW_IS_HIDDEN:
                marks.hidden_rows.append(row)
        elif kind <= _LAST_OF_CELLS:
            if kind in _SHORT:
                column += 1
            else:
                (column,), at = unpack_from("<I", content, at), at + 4
            if kind in _ERRORS:
                marks.faults[row, column] = _ERROR_TEXTS.get(content[at + 4], "#ERROR!")
            elif formats and (style := unpack_from("<H", content, at)[0]) in formats:
                marks.formats[row, column] = formats[style]
        elif kind == _COLUMNS and content[at + 16] & 1:
            first, last = unpack_from("<II", content, at)
            marks.hidden_columns += range(first, min(last + 1, first + MOST_REPEATS))
        elif kind == _MERGED:
            top, bottom, left, right = unpack_from("<4I", content, at)
            marks.merged.append(((top, left), (bottom, right)))


def _records(part: bytes | bytearray) -> Iterator[tuple[int, int]]:
    """The type of each, and where its data begin."""
    at, end = 0, len(part) - 1
    while at < end:
        kind, size = part[at], part[at + 1]
        if (kind | size) < 0x80:
            at += 2
        else:
            kind, at = _number(part, at)
            size, at = _number(part, at)
        yield kind, at
        at += size


def _number(part: bytes | bytearray, at: int) -> tuple[int, int]:
    """And where it ends. Each byte holds seven bits, and says whether another follows."""
    number = 0
    for shift in (0, 7, 14, 21):
        number |= (part[at] & 0x7F) << shift
        at += 1
        if part[at - 1] < 0x80:
            break
    return number, at


def _text(part: bytes, at: int) -> tuple[str, int]:
    """And where it ends."""
    (length,) = unpack_from("<I", part, at)
    end = at + 4 + 2 * (length if length != _NO_TEXT else 0)
    return part[at + 4 : end].decode("utf-16-le", "replace"), end
