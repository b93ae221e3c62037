"""What a workbook knows besides its values: errors, units, and what is hidden.

The reader of values returns an error as an empty cell, which would pass for a skipped machine. It
tells nothing of a cell's format. So each kind of workbook has a module here that finds its marks.
"""

from dataclasses import dataclass, field

from goulot.files.reading.formats.gaps import Gaps

NOT_CALCULATED, MERGED = "#NOT CALCULATED", "#MERGED"
"""What stands in a cell that has no value of its own, like the text of an error."""
MOST_REPEATS = 10_000
"""Of one mark that a file declares for a whole stretch of rows or columns."""


@dataclass
class Marks:
    """Of one sheet. Rows and columns count from 0."""

    faults: dict[tuple[int, int], str] = field(default_factory=dict)
    formats: dict[tuple[int, int], str] = field(default_factory=dict)
    """The number formats that show a unit of time."""
    hidden_rows: list[int] = field(default_factory=list)
    hidden_columns: list[int] = field(default_factory=list)
    merged: list[tuple[tuple[int, int], tuple[int, int]]] = field(default_factory=list)
    """Only where the reader of values does not report them."""
    gaps: Gaps = field(default_factory=Gaps)
    counts_from_1904: bool = False
    """Whether its day 0 is 1 January 1904, as in workbooks from old Macs."""


class TooManyCellsError(Exception):
    """Its message says how far the sheet reaches, so that a stray cell can be found."""

    def __init__(self, sheet: str, row: int, column: int) -> None:
        super().__init__(
            f"sheet {sheet[:80]!r} reaches to row {row + 1} and column {_letters(column)}"
        )


def _letters(column: int) -> str:
    return _letters(column // 26 - 1) + chr(ord("A") + column % 26) if column >= 0 else ""
