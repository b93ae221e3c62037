"""CSV and its relatives as rows of cells."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterator
from itertools import islice

from goulot.files.reading.advice import too_large, unreadable
from goulot.files.reading.context import MAX_CELLS, Cell, Reading, Row, Sheet

# A comma comes last, since it is the likeliest to occur inside cells.
_SEPARATORS = {"tab": "\t", "semicolon": ";", "pipe": "|", "comma": ","}


def sheet_of_text(text: str, title: str, reading: Reading) -> Sheet:
    name = reading.options.separator
    if declared := re.match(r'"?sep=(.)"?\n', text):  # Excel's own hint.
        text = text[declared.end() - 1 :]
        name = name or {mark: key for key, mark in _SEPARATORS.items()}.get(declared[1])  # type: ignore[assignment]
    separator = name or _detect(text[:100_000])
    mark = _SEPARATORS.get(separator, " ")
    if text.count(mark) + 3 * text.count("\n") > MAX_CELLS:
        raise too_large(f"the file has too many cells; the limit is about {MAX_CELLS:,}")

    reading.note(f"Read as text, with a {separator} between cells.")
    rows = _aligned(text) if mark == " " else _split(text, mark, strict=True)
    return Sheet(title, list(rows), separator)


def _detect(text: str) -> str:
    """The separator that gives the most rows one same width."""

    def regularity(name: str) -> int:
        rows = list(islice(_split(text, _SEPARATORS[name], strict=False), 200))
        widths = Counter(len(row.cells) for row in rows if len(row.cells) > 1)
        return max(widths.values()) if 3 * widths.total() > len(rows) else 0

    if re.search(r"^[^;\t|\"\n]*\d,\d+ +\d+,\d[^;\t|\"\n]*$", text[:2000], re.MULTILINE):
        return "space"  # Those commas are decimal marks.
    best = max(_SEPARATORS, key=regularity)
    return best if regularity(best) else "space"


def _split(text: str, mark: str, *, strict: bool) -> Iterator[Row]:
    if strict and mark != "\t" and '" ' in text:
        # Spaces after a closing quote are no reason to refuse a file.
        text = re.sub(rf'" +(?=[{mark}\n])', '"', text)
    reader = csv.reader(io.StringIO(text), delimiter=mark, skipinitialspace=True, strict=strict)
    line = 1
    try:
        for cells in reader:
            yield Row(line, cells)  # type: ignore[arg-type]
            line = reader.line_num + 1
    except csv.Error as error:
        if strict:
            raise unreadable(
                f"row {line} has a stray quote or an overlong cell ({error})"
            ) from None


def _aligned(text: str) -> Iterator[Row]:
    """Where columns are set apart by several spaces, a name may hold single ones."""
    lines = [line.strip() for line in text.split("\n")]
    top = [line for line in lines[:50] if line]
    wide_gaps = {len(re.split(r"\s{2,}", line)) for line in top}
    has_names = any(char.isalpha() for line in top for char in line)
    gap = r"\s{2,}" if has_names and len(wide_gaps) == 1 and 1 not in wide_gaps else r"\s+"
    return (Row(number, list[Cell](re.split(gap, line))) for number, line in enumerate(lines, 1))
