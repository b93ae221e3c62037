"""The names of jobs, machines and families, which people do not always spell alike."""

import re
import unicodedata
from collections.abc import Container, Iterable
from functools import lru_cache
from typing import Generic, TypeVar

from goulot.files.quoting import QUOTED, unquoted
from goulot.files.reading.advice import choice
from goulot.files.reading.context import Cell, Reading, as_text
from goulot.files.reading.formats.marks import MERGED, NOT_CALCULATED
from goulot.files.reading.vocabulary import key_of
from goulot.schemas.wording import shown

T = TypeVar("T")

_ERROR = re.compile(r"#(N/A|DIV/0!|NAME\?|(REF|NULL|NUM|VALUE|SPILL|CALC|ERROR)!)|Err:\d{3}")
_BETWEEN_NAMES = re.compile(r"[,;|、\uff0c\uff1b]")
_NOTHING = ("", "-", "–", "—", "--", "0", "-1", "n/a", "na", "none", "null", "nan", "[]")
_FAULTS = {
    NOT_CALCULATED: "the formula has no stored value; recalculate the workbook, and save it again",
    MERGED: "the cell is merged with the number to its left; give each column its own",
}


def fault_in(cell: Cell) -> str | None:
    """Of a cell that has no value to read."""
    if not (isinstance(cell, str) and cell.startswith(("#", "Err"))):
        return None
    return f"the formula has the error {cell}" if _ERROR.fullmatch(cell) else _FAULTS.get(cell)


def name_in(cell: Cell, reading: Reading) -> str:
    name = " ".join(as_text(cell).split())
    return unquoted(name) if reading.is_exact else name


def names_in(cell: Cell, reading: Reading) -> list[str]:
    """Of a list with commas or semicolons."""
    parts = re.findall(rf"\s*({QUOTED}|[^,;、\uff0c]+)", as_text(cell))
    return [name for part in parts if (name := name_in(part, reading))]


def listed_in(cell: Cell, known: Container[str], separator: str | None) -> list[str]:
    """The names in a cell that may list several. `known` has the `plain_key` of names that are no
    list, whatever signs they hold. Spaces part only numbers and known names."""
    text = " ".join(as_text(cell).split())
    if plain_key(text) in known:
        return [text]
    if text.lower() in _NOTHING:
        return []
    text = text[1:-1].replace("'", "") if text.startswith("[") and text.endswith("]") else text
    parts = text.split(separator) if separator else _BETWEEN_NAMES.split(text)
    names: list[str] = []
    for part in filter(None, map(str.strip, parts)):
        between = r" ?[+&] ?" if re.search("[+&]", part) else r" ?[ /] ?"
        words = [] if plain_key(part) in known else re.split(between, part)
        is_a_list = known and words and all(w.isdigit() or plain_key(w) in known for w in words)
        names += words if is_a_list else [part]
    return names


def listed_among(names: Iterable[str]) -> str | None:
    """The first of the names that looks like a list with another of them in it."""
    by_key = {plain_key(name): name for name in names}
    lists = (name for name in by_key.values() if len(listed_in(name, (), None)) > 1)
    return next(
        (n for n in lists if any(plain_key(p) in by_key for p in listed_in(n, (), None))), None
    )


@lru_cache(maxsize=4096)
def plain_key(name: str) -> str:
    """To find what a link names. A spreadsheet drops the zeros of `0010` in one cell and not in
    another, and some programs write `103.0` in a column of whole numbers that has gaps."""
    key = re.sub(r"^(\d+)\.0+$", r"\1", squeezed(name))
    return key.lstrip("0") or "0" if key.isdigit() else key


def folded(name: str) -> str:
    return unicodedata.normalize("NFKC", name).casefold().rstrip(".")


def squeezed(name: str) -> str:
    return folded(name).replace(" ", "")


class Spellings:
    """Names that differ only in letter case or a full stop are the one met first."""

    def __init__(self, reading: Reading) -> None:
        self._reading = reading
        self._first: dict[str, str] = {}

    def __call__(self, cell: Cell) -> str:
        name = name_in(cell, self._reading)
        first = self._first.setdefault(folded(name), name)
        if first != name and len(self._reading.notes) < 50:
            self._reading.note(f"{shown(name)} was read as {shown(first)}.")
        return first


class Similar:
    """Two spellings are one family or machine, or two, and that changes the plan. In a workbook
    that Goulot wrote, they are two if both stand in quotes."""

    def __init__(self, reading: Reading, noun: str) -> None:
        self._reading, self._noun, self._quoted = reading, noun, set[str]()
        self._first: dict[str, str] = {}

    def __call__(self, cell: Cell) -> str:
        reading, name = self._reading, name_in(cell, self._reading)
        first = self._first.setdefault(key_of(name) or name, name)
        if reading.is_exact and as_text(cell).startswith('"'):
            self._quoted.add(name)
        settled = reading.options.similar_names
        if first == name or settled == "different" or {first, name} <= self._quoted:
            return name
        are_one = not reading.is_exact and folded(first) == folded(name)
        if not settled and not reading.doubts_about("similar_names"):
            choices = [choice("the same", "same"), choice("different ones", "different")]
            cause = (
                f"{shown(name)} and {shown(first)} were read as "
                f"{'the same' if are_one else 'a different'} {self._noun}"
            )
            reading.doubt(cause, "similar_names", *choices[:: 1 if are_one else -1])
        return first if settled or are_one else name


class Directory(Generic[T]):
    """Finds what a name in another sheet refers to. The exact spelling comes first."""

    def __init__(self, entries: Iterable[tuple[str, T]]) -> None:
        self._exact = dict(entries)
        self._loose = {squeezed(name): item for name, item in reversed(self._exact.items())}

    def get(self, name: str) -> T | None:
        return self._exact[name] if name in self._exact else self._loose.get(squeezed(name))
