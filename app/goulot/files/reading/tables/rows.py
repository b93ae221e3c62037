"""The rows of a sheet that are to be read, and doubts about those that are left out."""

import re
from bisect import bisect_left
from collections.abc import Iterable, Sequence
from itertools import chain

from goulot.files.reading.advice import choice, doubt
from goulot.files.reading.cells.numbers import is_amount
from goulot.files.reading.context import Reading, Row, Sheet, as_text, some
from goulot.schemas.files import Choice
from goulot.schemas.wording import shown

_OF_A_RULE = "-=_:+| "
"""The signs with which a text report draws its lines."""
_MOST_LISTED = 200


def tidied(sheet: Sheet) -> Sheet:
    """Without spaces around cells, and without rows that are empty or only draw a line."""
    cells = set(chain.from_iterable(cells for _, cells in sheet.rows))
    texts = [cell for cell in cells if isinstance(cell, str)]
    if untidy := {text: tidy for text in texts if (tidy := _trimmed(text)) != text}:
        for _, own in sheet.rows:
            own[:] = map(untidy.get, own, own)  # type: ignore[arg-type]
    blank = {text for text in (*texts, *untidy.values()) if not text.strip(_OF_A_RULE)}
    sheet.rows = [row for row in sheet.rows if not blank.issuperset(row.cells)]
    return sheet


def is_blank(row: Row) -> bool:
    return all(isinstance(cell, str) and not cell.strip(_OF_A_RULE) for cell in row.cells)


def _trimmed(text: str) -> str:
    """Spreadsheets keep leading zeros by writing ="007" or '007."""
    text = text.strip()
    if text.startswith('="') and text.endswith('"'):
        return text[2:-1]
    return text[1:] if text.startswith("'") and text[1:2] in tuple("0123456789=+-@") else text


def skipped_rows(reading: Reading, *, is_main: bool = True) -> list[range]:
    """By the option. Rows that name no sheet are those of the orders."""
    ranges = []
    for entry in reading.options.skip_rows or ():
        sheet, _, numbers = entry.rpartition("!")
        if sheet.casefold() == reading.sheet.name.casefold() or (is_main and not sheet):
            first, _, last = numbers.partition("-")
            ranges.append(range(int(first), int(last or first) + 1))
    return ranges


def numbers_in(ranges: Iterable[range], sheet: Sheet) -> set[int]:
    """Those of them that the sheet has."""
    known = [row.number for row in sheet.rows]
    own = (known[bisect_left(known, each.start) : bisect_left(known, each.stop)] for each in ranges)
    return set(chain.from_iterable(own))


def rows_to_read(reading: Reading) -> list[Row]:
    sheet, rows = reading.sheet, reading.sheet.rows
    if skipped := [*sheet.skipped, *skipped_rows(reading, is_main=False)]:
        numbers = numbers_in(skipped, sheet)
        rows = [row for row in rows if row.number not in numbers]
    if not (sheet.hidden_rows or sheet.hidden_columns):
        return rows
    hidden = set(sheet.hidden_rows).intersection(row.number for row in rows)
    width = max((len(row.cells) for row in rows), default=0)
    columns = {c for c in sheet.hidden_columns if c < width and any(r.at(c) != "" for r in rows)}
    places = [*(f"row {n}" for n in sorted(hidden)), *(f"column {c + 1}" for c in sorted(columns))]
    if reading.options.hidden == "skip":
        reading.note_all("Left out as hidden", places)
        kept = (
            Row(row.number, ["" if c in columns else cell for c, cell in enumerate(row.cells)])
            for row in rows
            if row.number not in hidden
        )
        return [row for row in kept if not is_blank(row)]
    if places and not reading.options.hidden:
        choices = choice("read them", "read"), choice("leave them out", "skip")
        reading.doubt(f"what is hidden was read too: {some(places)}", "hidden", *choices)
    return rows


def span(reading: Reading, first: int, last: int) -> str:
    return reading.on_sheet(f"{first}-{last}" if last > first else str(first))


def doubt_left_out(reading: Reading, numbers: Sequence[int], why: str) -> None:
    if numbers and not reading.transposed:
        spans = [span(reading, number, number) for number in numbers[:_MOST_LISTED]]
        if len(numbers) == numbers[-1] - numbers[0] + 1:
            spans = [span(reading, numbers[0], numbers[-1])]
        rows = f"row {numbers[0]} was" if len(numbers) == 1 else f"rows {some(numbers)} were"
        reading.doubt(f"{rows} left out: {why}", "skip_rows", choice("leave out", *spans))


def doubt_unknown_names(reading: Reading, numbers: Sequence[int], why: str) -> None:
    """Of rows for an order or a machine that the orders lack. The next file may well have it, so
    the choice does not name these rows."""
    rows = f"row {numbers[0]} was" if len(numbers) == 1 else f"rows {some(numbers)} were"
    if numbers and reading.options.unknown_names:
        reading.note(f"On sheet {shown(reading.sheet.name)}, {rows} left out: {why}.")
    elif numbers:
        reading.doubt(f"{rows} left out: {why}", "unknown_names", choice("leave out", "skip"))


def doubt_unknown_links(
    reading: Reading, links: Sequence[str], what: str, other_role: Choice | None
) -> None:
    """What a link names may be finished, or mistyped. A mapping keeps only a person's answer to
    that, since a guess about one link says nothing about next week's."""
    cause = f"links that name {what} were left out: {some(list(dict.fromkeys(links)))}"
    if links and reading.options.unknown_links:
        reading.note(f"The {cause}.")
    elif links:
        reading.add_doubt(doubt(cause, "unknown_links", [choice("they are finished", "skip")]))
        if other_role and reading.has_mapping:
            reading.add_doubt(doubt("their column may have another role", "column", [other_role]))


def doubt_titles(titles: Sequence[Row], table: list[Row], reading: Reading) -> None:
    """Several rows of numbers are no title."""
    reading.note_all("Skipped above the table", [f"row {row.number}" for row in titles])
    numeric = [row.number for row in titles if sum(map(is_amount, row.cells)) > 1]
    if len(numeric) > 1:
        reading.doubt(
            f"rows {some(numeric)} have numbers, but stand above the headings and were left out",
            "skip_rows",
            choice("leave them out", span(reading, numeric[0], numeric[-1])),
            choice("read only them", span(reading, table[0].number, table[-1].number)),
        )


def doubt_timeless(
    timeless: list[tuple[Row, str]], jobs: list[tuple[Row, str]], reading: Reading
) -> None:
    """Of rows with a name and no times: an order that lacks them, or the title of another block."""
    if not timeless:
        return
    listed = [f"{reading.place(row.number)} ({shown(name)})" for row, name in timeless]
    reading.note_all("Left out because they have no times", listed)
    shapes, orders = {_shape(name) for _, name in jobs}, []
    first, last = jobs[0][0].number, jobs[-1][0].number
    for row, name in timeless:
        if _shape(name) in shapes:
            orders.append(row.number)
        elif first < row.number < last and not reading.transposed:
            reading.doubt(
                f"the rows below {shown(as_text(row.filled[0]))} in row {row.number} were "
                "read as orders too",
                "skip_rows",
                choice("they are orders", span(reading, row.number, row.number)),
                choice("leave them out", span(reading, row.number, last)),
            )
    doubt_left_out(reading, orders, "an order needs times")


def _shape(name: str) -> str:
    return re.sub(r"\d+", "0", re.sub(r"[^\W\d]+", "a", name[:200]))
