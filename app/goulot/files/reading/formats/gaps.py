"""Long runs of empty rows, which are cut out before the values are read.

The reader of values allocates every cell between a sheet's corners. One stray cell in the last row
would cost it hundreds of megabytes.
"""

from bisect import bisect_right

LONG = 1000
"""A shorter run is left as it is."""


class Gaps:
    """Of one sheet. Rows count from 0."""

    def __init__(self) -> None:
        self._starts, self._shifts, self._last = [0], [0], -1

    def __bool__(self) -> bool:
        return len(self._starts) > 1

    def cut(self, first: int, count: int) -> None:
        """Record that these rows were taken out. Call it from the top down."""
        self._starts.append(first - self._shifts[-1])
        self._shifts.append(self._shifts[-1] + count)

    def closed(self, row: int) -> int:
        """Where a row moves to, after a gap above it is cut. Call it for each row in turn."""
        if row - self._last > LONG:
            self.cut(self._last + 1, row - self._last - 1)
        self._last = row
        return row - self._shifts[-1]

    def original(self, row: int) -> int:
        """Where a moved row came from."""
        return row + self._shifts[bisect_right(self._starts, row) - 1]
