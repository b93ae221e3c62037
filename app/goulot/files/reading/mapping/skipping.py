"""Rows to leave out. The option names them by number, which next week is another order's, so a
mapping names them by their cells."""

from collections.abc import Iterable

from goulot.files.reading.advice import choice, unreadable
from goulot.files.reading.context import Reading, Row, Sheet, as_text
from goulot.files.reading.mapping.model import SkippedRow, TableMapping
from goulot.files.reading.tables.rows import numbers_in, span
from goulot.schemas.wording import shown

_BETWEEN = " | "


def rows_stated(stated: TableMapping, reading: Reading) -> list[range]:
    """Those of the sheet in hand that the mapping leaves out."""
    if not stated.skip:
        return []
    by_text: dict[str, list[int]] = {}
    for row in reading.sheet.rows:
        by_text.setdefault(_text_of(row), []).append(row.number)
    numbers, gone = set[int](), []
    for each in stated.skip:
        found = by_text.get(each.text, [])
        if each.row is None and each.text.endswith("*"):
            found = [
                n for text, own in by_text.items() if text.startswith(each.text[:-1]) for n in own
            ]
        elif each.row is not None and each.row in found:
            found = [each.row]
        elif each.row is not None and len(found) > 1:
            found = []  # It is not known which of them is meant.
        numbers.update(found)
        gone += [each] * (not found)
    _refuse_changed_blocks(stated, gone, numbers, reading)
    reading.note_all("The mapping leaves out", [f"row {number}" for number in sorted(numbers)])
    return [range(number, number + 1) for number in numbers]


def _refuse_changed_blocks(
    stated: TableMapping, gone: list[SkippedRow], skipped: set[int], reading: Reading
) -> None:
    """A block below the orders, such as the week's capacities, keeps its labels but not its
    numbers. Its rows must not pass for orders then."""
    stated_rows = {each.row for each in stated.skip or ()}
    in_blocks = [each for each in gone if each.row and {each.row - 1, each.row + 1} & stated_rows]
    labels = {each.text.partition(_BETWEEN)[0] for each in in_blocks}
    skipped = skipped | numbers_in(reading.sheet.skipped, reading.sheet)
    changed = [
        row
        for row in (reading.sheet.rows if labels else ())
        if as_text(row.filled[0]) in labels and row.number not in skipped
    ]
    if changed:
        raise unreadable(
            f"the file differs from its mapping: row {changed[0].number} begins with "
            f"{shown(as_text(changed[0].filled[0]))} like a row that the mapping leaves out, but "
            "has other cells; end that row's text there with * to leave all such rows out, or "
            "remove it to read them",
            "skip_rows",
            choice("leave them out", *(span(reading, row.number, row.number) for row in changed)),
        )


def stating(sheet: Sheet, ranges: Iterable[range]) -> list[SkippedRow]:
    numbers = numbers_in(ranges, sheet)
    rows = (row for row in sheet.rows if row.number in numbers)
    return [SkippedRow(text=_text_of(row), row=row.number) for row in rows]


def _text_of(row: Row) -> str:
    return _BETWEEN.join(map(as_text, row.filled))
