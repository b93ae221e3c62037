"""Cells that say something of a time: that it is fixed, or that there is none."""

from collections.abc import Sequence

from goulot.files.reading.context import Cell, as_text
from goulot.files.reading.vocabulary import ANSWERS, TIME_BASES, key_of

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


def is_fixed(yes_is_fixed: bool, words_for_yes: Sequence[str] | None, cell: Cell) -> bool:
    """An empty cell is a no. Raises ValueError with what is wrong with the cell."""
    key = key_of(as_text(cell))
    if words_for_yes is not None:
        return (key in map(key_of, words_for_yes)) == yes_is_fixed
    if key in TIME_BASES:
        return TIME_BASES[key] == "fixed"
    if key and key not in ANSWERS:
        raise ValueError("is not yes or no; a mapping can list the words for yes")
    return (ANSWERS.get(key) == "yes") == yes_is_fixed


def is_a_flag(cell: Cell) -> bool:
    key = key_of(as_text(cell))
    return key in ANSWERS or key in TIME_BASES


def is_a_mark(cell: Cell) -> bool:
    """Whether it could say that a machine does not do a job, as a cross does."""
    return (
        isinstance(cell, str)
        and (cell.lower() in _MARKS or ANSWERS.get(cell.lower()) == "no")
        and cell != "0"
    )
