"""Names in a plant workbook. One that reading would change or mistake is written in quotes."""

import json
import unicodedata

QUOTED = r'"(?:[^"\\\x00-\x1f]|\\["\\/bfnrt]|\\u[0-9a-fA-F]{4})*"'
"""A string as JSON writes it."""


def is_tidy(name: str) -> bool:
    """Whether a spreadsheet and its reader leave it as it is."""
    is_plain = name.isprintable() and unicodedata.is_normalized("NFC", name) and "_x" not in name
    return is_plain and name == " ".join(name.split())


def quoted(name: str) -> str:
    if is_tidy(name):
        return json.dumps(name, ensure_ascii=False)
    return (
        json.dumps(name)
        .replace("  ", " \\u0020")
        .replace("_x", "\\u005fx")
        .replace("\x7f", "\\u007f")
    )


def unquoted(text: str) -> str:
    if not text.startswith('"'):
        return text
    try:
        name = str(json.loads(text))
        name.encode()  # Half a character is no name.
    except ValueError:
        return text
    return name
