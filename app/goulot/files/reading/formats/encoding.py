"""Bytes to text."""

import codecs
import re
import unicodedata

from goulot import charsets
from goulot.files.reading.advice import ambiguous, choice, unreadable
from goulot.files.reading.context import Reading
from goulot.files.reading.formats.code_pages import likely_code_pages

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8",
}
_CONTROL = [chr(code) for code in (*range(0x09), *range(0x0E, 0x1A), *range(0x1B, 0x20))]
_INVISIBLE = "\ufeff\u200b\u200e\u200f\u2060\x1a"


def decode(data: bytes, reading: Reading) -> str:
    marked = next((name for mark, name in _MARKS.items() if data.startswith(mark)), None)
    given = reading.options.encoding
    if reading.has_mapping and (marked or (b"\0" not in data[:2000] and _fits(data, "utf-8"))):
        given = None  # A code page that fitted last week's file would garble this one.
    encoding = given or marked or _detect(data, reading)
    try:
        text = charsets.decode(data, encoding)
    except UnicodeError as error:
        line = data.count(b"\n", 0, getattr(error, "start", 0)) + 1
        cause = f"row {line} is not valid {encoding}"
        others = likely_code_pages(data)[0] if not data.isascii() else ["utf-8"]
        raise ambiguous(
            cause, "encoding", *(name for name in others if _fits(data, name))
        ) from None
    if any(char in text for char in _CONTROL):  # This is far faster than one search for all.
        first = min(text.index(char) for char in _CONTROL if char in text)
        line = text.count("\n", 0, first) + 1
        raise unreadable(
            f"row {line} has the control character {text[first]!r}: the file is damaged, or is "
            "neither text nor an XLSX, XLS or ODS workbook"
        )
    text = text.replace("\r\n", "\n").replace("\r", "\n").replace("\xa0", " ")
    for char in _INVISIBLE:
        text = text.replace(char, "")
    return unicodedata.normalize("NFC", text)


def _detect(data: bytes, reading: Reading) -> str:
    head = data[:2000]
    even, odd = head[::2].count(0), head[1::2].count(0)
    if max(even, odd) > len(head) / 4 > min(even, odd):
        return "utf-16-be" if even > odd else "utf-16-le"
    # Other encodings hardly ever form valid UTF-8, so a file that mostly does is damaged UTF-8.
    as_utf_8 = data.decode(errors="surrogateescape")
    invalid = len(data) - len(as_utf_8.encode(errors="ignore"))
    if 2 * invalid <= len(data) - len(as_utf_8):
        return "utf-8"

    names, is_sure = likely_code_pages(data)
    names = [name for name in names if _fits(data, name)]
    word = next(re.finditer(rb'[^\s,;"]{0,20}[\x80-\xff][^\s,;"]{0,20}', data))[0]
    choices = [choice(_sample(word, name), name) for name in names]
    cause = f"file is not UTF-8 and was read as {names[0]}, which gives {choices[0].label!r}"
    if is_sure:
        reading.note(f"The {cause}. If that is wrong, set the option encoding.")
    else:
        reading.doubt(f"the {cause}", "encoding", *choices)
    return names[0]


def _sample(word: bytes, encoding: str) -> str:
    """As the option would read it. The word may have been cut in the middle of a character."""
    codec = charsets.codec_of(encoding)
    return word.decode(codec.name if codec else encoding, "ignore")


def _fits(data: bytes, encoding: str) -> bool:
    try:
        charsets.decode(data, encoding)
    except UnicodeError:
        return False
    return True
