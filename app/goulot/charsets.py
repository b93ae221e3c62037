"""What the label of a charset means.

Labels follow the WHATWG's Encoding Standard, which records what senders mean by them: text that is
called `iso-8859-1` is in Windows-1252, and `shift_jis` has Microsoft's additions. A charset that
the standard lacks, such as `cp850`, goes by Python's name for it.
"""

import codecs
from collections.abc import Callable
from typing import NamedTuple

import webencodings

_NOT_CHARSETS = ("replacement", "x-user-defined")
"""The standard uses these two to block a label and to pass binary data on."""
_NOT_TEXT = ("punycode", "idna", "unicode-escape", "raw-unicode-escape")
"""These codecs of Python are for domain names and escapes, and some are very slow."""


class Codec(NamedTuple):
    name: str
    """Python's name for it."""
    errors: str = "strict"
    """The error handler that reads what the standard has and Python's codec lacks."""


def codec_of(label: str) -> Codec | None:
    literal = _pythons_codec(label)
    standard = _standard_codec(label) or _standard_codec((literal or "").replace("_", "-"))
    if not standard:
        return Codec(literal) if literal else None
    if standard == "utf-16-le" and literal != standard:
        return Codec("utf-16")  # The label names no byte order, so a byte order mark decides.
    if standard in ("cp1252", "cp1254", "cp874") and str(literal).startswith(("iso", "tis")):
        return Codec(standard, _ISO_CONTROLS)
    return _COMPLETED.get(standard, Codec(standard))


def decode(data: bytes, label: str) -> str:
    """Raises UnicodeError if the data is not in that charset. The label must be a known one."""
    codec = codec_of(label)
    assert codec
    if _pythons_codec(label) == "ascii" and is_utf_8(data):
        return data.decode()
    text = data.decode(*codec)
    text.encode()  # Some codecs let half a character through.
    return text


def is_utf_8(data: bytes) -> bool:
    """No other text is by chance, but for those that are made of zeros or escapes and ASCII."""
    try:
        return b"\0" not in data and b"\x1b" not in data and (data.isascii() or bool(data.decode()))
    except UnicodeError:
        return False


def _standard_codec(label: str) -> str | None:
    found = webencodings.lookup(label) if label.isascii() else None
    return found.codec_info.name if found and found.name not in _NOT_CHARSETS else None


def _pythons_codec(label: str) -> str | None:
    try:
        b"\0".decode(name := codecs.lookup(label).name, "ignore")
    except (LookupError, ValueError):
        return None
    return None if name in _NOT_TEXT else name


def _handler(name: str, size: int, read: Callable[[bytes], str | None]) -> str:
    """Register an error handler that gives `read` the `size` bytes at which a codec has failed."""

    def handle(error: UnicodeError) -> tuple[str, int]:
        assert isinstance(error, UnicodeDecodeError)
        code = error.object[error.start : error.start + size]
        try:
            character = read(code) if len(code) == size else None
        except UnicodeError:
            character = None
        if not character:
            raise error
        return character, error.start + size

    codecs.register_error(f"goulot-{name}", handle)
    return f"goulot-{name}"


def _jis_addition(code: bytes, first: int) -> str | None:
    """NEC and IBM filled empty rows of JIS X 0208, with ① and 髙 among others. Only Python's cp932
    has them, so the row and the cell, which count from the byte `first`, are written as there."""
    row, cell = (byte - first for byte in code)
    if not (0 <= row < 94 and 0 <= cell < 94):
        return None
    lead, trail = divmod(94 * row + cell, 188)
    shifted = lead + (0x81 if lead < 0x1F else 0xC1), trail + (0x40 if trail < 0x3F else 0x41)
    return bytes(shifted).decode("cp932")


_ISO_CONTROLS = _handler("c1", 1, lambda code: code.decode("latin-1") if code < b"\xa0" else None)
"""Windows leaves a few bytes unused that are control characters in the ISO charsets."""
_GB18030 = Codec("gb18030", _handler("gb18030", 1, {b"\x80": "€"}.get))
_COMPLETED = {
    "gbk": _GB18030,
    "gb18030": _GB18030,
    "big5hkscs": Codec("big5hkscs", _handler("big5", 2, lambda code: code.decode("cp950"))),
    "euc_jp": Codec("euc_jp", _handler("euc-jp", 2, lambda code: _jis_addition(code, 0xA1))),
    "iso2022_jp": Codec(
        "iso2022_jp_ext", _handler("iso-2022-jp", 2, lambda code: _jis_addition(code, 0x21))
    ),
}
