"""The lines of numbers in a benchmark file, among its comments and prose."""

import math
import re
from collections.abc import Iterable, Iterator
from typing import NamedTuple

WHOLE_NUMBERS = re.compile(r"\s*(?:\d{1,18}(?:\s+|$))++", re.ASCII)
_END_MARK = re.compile(r"(?<=\s)-1\s+-1\s*$")
_SIZES_AND_MEAN = re.compile(r"(\s*\d{1,18}\s+\d{1,18}\s+\d{1,18})[.,]\d*\s*", re.ASCII)


class NumberLine(NamedTuple):
    number: int
    """As the user's editor shows it."""
    values: list[int]
    has_end_mark: bool = False
    """Whether it ends with `-1 -1`, which is not among its values."""


class MisfitError(Exception):
    """A file departs from a layout at this line. The text completes the sentence "Line 5 …"."""

    def __init__(self, line: NumberLine, text: str, *, each_line_fits: bool = False) -> None:
        super().__init__(f"line {line.number} {text}")
        self.reach = math.inf if each_line_fits else line.number
        """The lines before this one fit the layout."""


def number_lines(lines: Iterable[tuple[int, str]]) -> Iterator[NumberLine]:
    """The first of them may end with a decimal mean, of which only the whole part is kept."""
    is_first = True
    for number, line in lines:
        text = line.partition("#")[0]
        if is_first and (sizes := _SIZES_AND_MEAN.fullmatch(text)):
            text = sizes[1]
        text, marks = _END_MARK.subn("", text) if "-" in text else (text, 0)
        if WHOLE_NUMBERS.fullmatch(text):
            is_first = False
            yield NumberLine(number, list(map(int, text.split())), bool(marks))
