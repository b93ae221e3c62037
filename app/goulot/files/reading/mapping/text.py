"""A mapping as TOML, which a person can read and edit."""

import json
import re
import tomllib
from collections.abc import Iterator, Sequence
from typing import Any

from goulot.errors import Fault, InvalidInputError, refusal
from goulot.files.reading.mapping.model import Mapping, TableMapping
from goulot.schemas.files import ImportOptions
from goulot.schemas.parse import parse_model
from goulot.schemas.wording import shown

_VERSION = 1
_GUESSED = "# Guessed: "
_NEVER_KEPT = ("mapping", "strict", "start", "skip_rows", "excerpt_rows", "replace_cell")
"""They belong to one request, or to one week's file."""


def mapping_in(text: str) -> Mapping:
    try:
        data = tomllib.loads(text.removeprefix("\ufeff"))
    except (ValueError, RecursionError) as error:
        raise faulty(f"it is not valid TOML: {error!s:.200}") from None
    if isinstance(version := data.get("version"), int) and version > _VERSION:
        raise faulty(f"it has version {shown(version)}, which is later than this Goulot knows")
    try:
        mapping = parse_model(Mapping, data)
        options = parse_model(ImportOptions, mapping.options)
    except InvalidInputError as error:
        faults = (Fault("/mapping", f"in the mapping, {each.message}") for each in error.errors)
        raise InvalidInputError("invalid_request", faults) from None
    for name in mapping.options.keys() & set(_NEVER_KEPT):
        raise faulty(f"{name} does not hold for every file; give it beside the mapping")
    mapping.options = options.model_dump(exclude_none=True)
    return mapping


def guesses_in(text: str) -> list[str]:
    """They stay in an edited mapping until a person removes them."""
    return [line.removeprefix(_GUESSED) for line in text.splitlines() if line.startswith(_GUESSED)]


def faulty(cause: str) -> InvalidInputError:
    return refusal("/mapping", f"the mapping cannot be used: {cause}")


def text_of(mapping: Mapping, guesses: Sequence[str]) -> str:
    """The `guesses` become comments, so that whoever keeps the text sees what nobody confirmed."""
    lines = ["# How Goulot reads this kind of file. Pass this text as the option `mapping`."]
    lines += [_GUESSED + _on_one_line(each) for each in guesses]
    lines += _entries({"version": _VERSION, "file": mapping.file})
    if options := {name: each for name, each in mapping.options.items() if name not in _NEVER_KEPT}:
        lines += ["", "[options]", *_entries(options)]
    for table in mapping.table:
        lines += ["", "[[table]]", *_lines_of(table)]
    return "\n".join(lines) + "\n"


def _lines_of(table: TableMapping) -> Iterator[str]:
    fields = table.model_dump(exclude_none=True)
    skipped, columns = fields.pop("skip", ()), fields.pop("columns", None)
    yield from _entries(fields)
    if skipped:
        yield from ("skip = [", *(f"  {_value(row)}," for row in skipped), "]")
    if columns is not None:
        yield from ("", "[table.columns]")
        yield from _entries(
            {heading: own if len(own) > 1 else own["role"] for heading, own in columns.items()}
        )


def _entries(fields: dict[str, Any]) -> list[str]:
    return [
        f"{name if re.fullmatch(r'[A-Za-z0-9_-]+', name) else _value(name)} = {_value(value)}"
        for name, value in fields.items()
    ]


def _value(value: Any) -> str:
    if isinstance(value, dict):
        return f"{{ {', '.join(_entries(value))} }}" if value else "{}"
    if isinstance(value, list):
        return f"[{', '.join(map(_value, value))}]"
    if isinstance(value, float) and value.is_integer():
        value = int(value)
    # TOML writes strings, numbers and flags as JSON does, but does not allow a bare DEL.
    return json.dumps(value, ensure_ascii=False).replace("\x7f", "\\u007f")


def _on_one_line(text: str) -> str:
    return "".join(char if char.isprintable() else " " for char in text)
