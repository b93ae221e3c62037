"""Cells that say something of a time: that it is fixed, or that there is none."""

from collections.abc import Sequence

from goulot.files.reading.context import Cell, as_text
from goulot.files.reading.vocabulary import ANSWERS, LISTS, TIME_BASES, key_of, words_of

_MARKS = (
    "x",
    "xx",
    "xxx",
    "×",
    "✗",
    "✘",
    "/",
    "\\",
    "*",
    "n.a.",
    "n.v.",
    "inf",
    "∞",
    "null",
    "none",
    "nan",
)


def is_fixed(cell: Cell, words_for_fixed: Sequence[str], *, yes_is_fixed: bool) -> bool | None:
    """None if the cell's word is not known. An empty cell is a no."""
    key = key_of(as_text(cell))
    if words_for_fixed:
        return key in map(key_of, words_for_fixed)
    if basis := time_basis(cell):
        return basis == "fixed"
    return None if key and key not in ANSWERS else (ANSWERS.get(key) == "yes") == yes_is_fixed


def time_basis(cell: Cell) -> str | None:
    """`fixed` or `piece`, for words such as "flat" or "per piece"."""
    words = [word for word in words_of(as_text(cell)).split() if word not in LISTS["per"]]
    return TIME_BASES.get("".join(words))


def is_a_flag(cell: Cell) -> bool:
    return key_of(as_text(cell)) in ANSWERS or bool(time_basis(cell))


def is_a_mark(cell: Cell) -> bool:
    """Whether it could say that a machine does not do a job, as a cross does."""
    return (
        isinstance(cell, str)
        and (cell.lower() in _MARKS or ANSWERS.get(cell.lower()) == "no")
        and cell != "0"
    )
