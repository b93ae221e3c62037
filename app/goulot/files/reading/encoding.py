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
_WESTERN = "äöüßéèêëàâçîïôûùñáíóúåæøãõìòœ"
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
    encoding = marked or reading.options.encoding or _detect(data, reading)
    try:
        text = data.decode(encoding)
        text.encode()  # Some codecs let half a character through.
    except UnicodeError as error:
        cause = f"the file is not valid {encoding} at byte {getattr(error, 'start', 0):,}"
        raise ambiguous(cause, "encoding", "the one that it was saved in") from None
    if _CONTROL.search(text):
        raise unreadable("the file is neither text nor an XLSX, XLS or ODS workbook")
    return unicodedata.normalize("NFC", _INVISIBLE.sub("", text))


def _detect(data: bytes, reading: Reading) -> str:
    head = data[:2000]
    even, odd = head[::2].count(0), head[1::2].count(0)
    if max(even, odd) > len(head) / 4 > min(even, odd):
        return "utf-16-be" if even > odd else "utf-16-le"
    try:
        data.decode()
    except UnicodeDecodeError:
        pass
    else:
        return "utf-8"

    words = [word for word in dict.fromkeys(re.split(rb"[\s,;\"]+", data)) if not word.isascii()]
    sample = b" ".join(words[:500])[:20_000]
    if re.search(rb"[\xc3\xc5][\x80-\xbf]", sample) and len(
        sample.decode(errors="ignore")
    ) > 0.8 * len(sample):
        cause = "the file mixes UTF-8 with another encoding"
        raise ambiguous(cause, "encoding", "cp1252, or save it again as UTF-8")
    encoding = next((name for name in _LETTERS_OF if _reads_well(sample, name)), None)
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


def _reads_well(sample: bytes, encoding: str) -> bool:
    """A few accents are too little for a statistical detector, so likely letters decide first."""
    text = sample.decode(encoding, "replace")
    letters = _LETTERS_OF[encoding]
    return (
        all(char.isascii() or char.lower() in letters or char in _SIGNS for char in text)
        and not re.search(r"[^\x00-\x7f]{4}", text)
        and not re.search(f"[a-z][{letters.replace('ß', '').upper()}]|[a-z][“”–—][a-z]", text)
    )
