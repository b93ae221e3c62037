"""Bytes to text."""

import codecs
import re
import unicodedata

import charset_normalizer

from goulot.files.reading.context import Reading, ambiguous, unreadable

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8",
}
_WESTERN = "éäüößèàçñóáíêåøæãúôâîëûùïõìòœ"  # The commonest first.
_LETTERS_OF = {
    "cp1252": _WESTERN,
    "cp850": _WESTERN,
    "mac_roman": _WESTERN,
    "cp1250": "ąćęłńóśźżáčďéěíňřšťúůýžöőüűäăâîşţľ",
}
_SIGNS = "°µ€²³×–—’“”\xa0"  # noqa: RUF001
_CONTROL = re.compile(r"[\x00-\x08\x0e-\x19\x1b-\x1f]")
_INVISIBLE = re.compile("[\ufeff\u200b\u200e\u200f\u2060\x1a]")


def decode(data: bytes, reading: Reading) -> str:
    marked = next((name for mark, name in _MARKS.items() if data.startswith(mark)), None)
    encoding = reading.options.encoding or marked or _detect(data, reading)
    try:
        text = data.decode(encoding)
        text.encode()  # Some codecs let half a character through.
    except UnicodeError as error:
        line = data.count(b"\n", 0, getattr(error, "start", 0)) + 1
        cause = f"row {line} is not valid {encoding}"
        raise ambiguous(cause, "encoding", "the one that it was saved in") from None
    if control := _CONTROL.search(text):
        line = text.count("\n", 0, control.start()) + 1
        raise unreadable(
            f"row {line} has the control character {control[0]!r}: the file is damaged, or is "
            "neither text nor an XLSX, XLS or ODS workbook"
        )
    text = text.replace("\r\n", "\n").replace("\r", "\n").replace("\xa0", " ")
    return unicodedata.normalize("NFC", _INVISIBLE.sub("", text))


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

    first = max(next(re.finditer(rb"[\x80-\xff]", data)).start() - 20, 0)
    words = [
        word
        for word in dict.fromkeys(re.findall(rb"[^\s,;\"]+", data[first : first + 10**6]))
        if not word.isascii()
    ]
    sample = b" ".join(words[:500])[:20_000]
    plausible = [name for name in _LETTERS_OF if _reads_well(sample, name)]
    encoding = min(plausible, key=lambda name: _rarity(sample, name), default=None)
    if not encoding:
        guess = charset_normalizer.from_bytes(
            sample, cp_exclusion=["utf_16_be", "utf_16_le"]
        ).best()
        encoding = guess.encoding if guess else "cp1252"
    example = words[0][:40].decode(encoding, "replace")
    reading.note(
        f"The file is not UTF-8 and was read as {encoding}, which gives {example!r}. "
        "If that is wrong, set the option encoding."
    )
    return encoding


def _rarity(sample: bytes, encoding: str) -> int:
    """Windows' code page is far the likeliest. Between the others, the commoner letters win."""
    ranks = (_LETTERS_OF[encoding].find(char) + 1 for char in sample.decode(encoding).lower())
    return 0 if encoding == "cp1252" else 1 + sum(ranks)


def _reads_well(sample: bytes, encoding: str) -> bool:
    """A few accents are too little for a statistical detector, so likely letters decide first."""
    text = sample.decode(encoding, "replace")
    letters = _LETTERS_OF[encoding]
    capitals = letters.replace("ß", "").upper()
    return (
        all(char.isascii() or char.lower() in letters or char in _SIGNS for char in text)
        and not re.search(r"[^\x00-\x7f]{4}", text)
        and not re.search(f"[a-z][{capitals}]|[a-z][“”–—][a-z]|[A-Z][{capitals}][a-z]", text)
    )
