"""Where a table begins among a sheet's rows, and which way round it is."""

import re

from goulot.files.reading.cells.headings import understand
from goulot.files.reading.cells.numbers import is_amount, is_no_time
from goulot.files.reading.context import Cell, Row, as_text
from goulot.files.reading.tables.shape import is_units_row
from goulot.files.reading.vocabulary import TIMINGS, mentions, words_of

_CORNERS = ("job", "item", "machine")
_LIKE_A_MACHINE = re.compile(r"(m|mc|machine|maschine|station|stage|work cent(er|re)|wc) ?\d\d?")


def first_row(rows: list[Row]) -> int:
    """That of the headings, or else the first with times. What stands above is a title."""
    for index, row in enumerate(rows):
        if "machine" in (roles := set(_roles(row))) and not roles.isdisjoint(TIMINGS):
            return index

    widest = max(len(row.filled) for row in rows)
    candidates = [
        index
        for index, row in enumerate(rows)
        if len(row.filled) >= max(widest - 1, 2) and not is_units_row(row)
    ]
    known = [index for index in candidates if _corner(rows[index]) in _CORNERS]
    if candidates and not any(is_amount(cell) for row in rows for cell in row.cells):
        return (known or candidates)[0]
    in_words = [
        index
        for index in candidates
        if not any(is_amount(cell) or is_no_time(cell) for cell in rows[index].filled)
        and _is_above_the_data(rows, index)
    ]
    if in_words:
        return max(in_words, key=lambda index: (index in known, len(rows[index].filled), index))
    with_amounts = (index for index, row in enumerate(rows) if any(map(is_amount, row.cells)))
    return known[0] if known else next(with_amounts, 0)


def are_headings(row: Row, below: list[Row]) -> bool:
    """Machines may have numbers for names, so the corner counts too."""
    filled = row.filled
    has_times = any(map(is_amount, filled[1:] or filled)) or any(map(is_no_time, filled))
    if not has_times or _corner(row) in _CORNERS:
        return True
    if not below or below[0].at(0) == "":
        return False
    if row.cells[0] == "":
        return not is_amount(below[0].at(0))
    numbered = not is_amount(row.cells[0]) and all(is_amount(each.at(0)) for each in below[:5])
    words = sum(not is_amount(cell) and not is_no_time(cell) for cell in filled)
    return numbered or (2 * words > len(filled) and _kinds(row) != _kinds(below[0]))


def has_machines_as_rows(rows: list[Row]) -> bool:
    """It does if its corner says so, or if its columns are called J1, J2, …"""
    corner, *headings = (as_text(cell) for cell in rows[0].cells)
    headings = [text for text in headings if text and understand(text).role != "total"]
    like_jobs = all(re.fullmatch(r"(j|job|order|wo) ?\d+", words_of(text)) for text in headings)
    named = understand(corner).role == "machine" and not any(_roles(Row(0, [*headings])))
    cells = [cell for row in rows[1:3] for cell in row.cells[1:]]
    only_times = all(is_amount(cell) or is_no_time(cell) for cell in cells)
    return bool(headings) and (like_jobs or named) and only_times


def are_machines_names(cells: list[Cell]) -> bool:
    names = [as_text(cell) for cell in cells]
    return 1 < len(names) <= 50 and all(
        _LIKE_A_MACHINE.fullmatch(words_of(name))
        or (name.isalpha() and mentions("processes", name))
        for name in names
    )


def _is_above_the_data(rows: list[Row], index: int) -> bool:
    """A row of words between rows of times is a mistake among them, and no heading."""
    below = [row for row in rows[index + 1 : index + 4] if any(map(is_amount, row.cells))]
    above = [row for row in rows[:index] if any(map(is_amount, row.cells))]
    if not below:
        return not above
    return all(_kinds(row) != _kinds(below[0]) for row in above)


def _roles(row: Row) -> list[str | None]:
    return [understand(cell).role for cell in row.filled[:200] if isinstance(cell, str)]


def _corner(row: Row) -> str | None:
    return understand(as_text(row.filled[0])).role


def _kinds(row: Row) -> list[bool]:
    return [is_amount(cell) for cell in row.filled]
