"""Text in the charset that its Content-Type declares."""

import codecs
import re

from goulot.charsets import codec_of, decode, is_utf_8
from goulot.errors import failure
from goulot.schemas.wording import shown

_MARKS = (codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE, codecs.BOM_UTF32_BE)


def as_declared(text: bytes, content_type: str | None, code: str) -> bytes:
    """The text in UTF-8, or as it came if `declared_charset` finds none.

    `code` is that of the error, if the text is not what it is declared to be.
    """
    charset = declared_charset(text, content_type)
    return in_utf_8(text, charset, code) if charset else text


def declared_charset(text: bytes, content_type: str | None) -> str | None:
    """None for UTF-8, and if the text shows its encoding: some clients always declare Latin-1."""
    found = re.search(r"""(?i);\s*charset\s*=\s*["']?\s*([^\s"';]+)""", content_type or "")
    if not found or text.startswith(_MARKS) or is_utf_8(text):
        return None
    if not (codec := codec_of(label := found[1])):
        raise failure(
            "unsupported_media_type", f"the charset {shown(label)} is not known; send UTF-8"
        )
    if codec.name in ("utf-16", "utf-32"):
        return codec.name + ("-le" if text[1::2].count(0) > text[::2].count(0) else "-be")
    return None if codec.name == "utf-8" else label


def in_utf_8(text: bytes, charset: str, code: str) -> bytes:
    try:
        return decode(text, charset).encode()
    except UnicodeError:
        raise failure(code, f"the text is not valid {charset:.40}") from None
