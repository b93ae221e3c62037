"""The names of jobs, machines and families, which people do not always spell alike."""

import re
import unicodedata
from collections.abc import Iterable
from typing import Generic, TypeVar

from goulot.files.quoting import QUOTED, unquoted
from goulot.files.reading.advice import choice
from goulot.files.reading.context import Cell, Reading, as_text
from goulot.files.reading.formats.marks import MERGED, NOT_CALCULATED
from goulot.files.reading.vocabulary import key_of
from goulot.schemas.wording import shown

T = TypeVar("T")

_ERROR = re.compile(r"#(N/A|DIV/0!|NAME\?|(REF|NULL|NUM|VALUE|SPILL|CALC|ERROR)!)|Err:\d{3}")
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
    """Two spellings are one family or machine, or two, and that changes the plan."""

    def __init__(self, reading: Reading, noun: str) -> None:
        self._reading, self._noun = reading, noun
        self._first: dict[str, str] = {}

    def __call__(self, cell: Cell) -> str:
        reading, name = self._reading, name_in(cell, self._reading)
        first = self._first.setdefault(key_of(name) or name, name)
        if first == name or (settled := reading.options.similar_names) == "different":
            return name
        are_one = not reading.is_exact and folded(first) == folded(name)
        if not settled and not any(each.option == "similar_names" for each in reading.doubts):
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
