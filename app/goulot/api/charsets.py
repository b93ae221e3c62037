"""Text in the charset that its Content-Type declares."""

import codecs
import re

from goulot.errors import failure
from goulot.schemas.files import is_encoding
from goulot.schemas.wording import shown

_MARKS = (codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE, codecs.BOM_UTF32_BE)
_PYTHONS_NAMES = {"windows-31j": "cp932", "windows-874": "cp874", "windows-949": "cp949"}


def as_declared(text: bytes, content_type: str | None, code: str) -> bytes:
    """In UTF-8, unless it shows its encoding by itself: some clients always declare Latin-1.

    `code` is that of the error, if the text is not what it is declared to be.
    """
    found = re.search(r'(?i);\s*charset\s*=\s*"?([^\s";]+)', content_type or "")
    if not found or text.startswith(_MARKS) or _is_utf_8(text):
        return text
    if not is_encoding(charset := _PYTHONS_NAMES.get(found[1].lower(), found[1])):
        raise failure(
            "unsupported_media_type", f"the charset {shown(charset)} is not known; send UTF-8"
        )
    if (charset := codecs.lookup(charset).name) == "utf-8":
        return text
    if charset in ("utf-16", "utf-32"):
        charset += "-le" if text[1::2].count(0) > text[::2].count(0) else "-be"
    return in_utf_8(text, charset, code)


def in_utf_8(text: bytes, charset: str, code: str) -> bytes:
    try:
        return text.decode(charset).encode()
    except UnicodeError:
        raise failure(code, f"the text is not valid {charset}") from None


def _is_utf_8(text: bytes) -> bool:
    """No other text is by chance, but for those that are made of zeros or escapes and ASCII."""
    try:
        return b"\0" not in text and b"\x1b" not in text and (text.isascii() or bool(text.decode()))
    except UnicodeError:
        return False
