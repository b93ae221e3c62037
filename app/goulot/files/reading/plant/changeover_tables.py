"""Changeover times as people list them: a row for each pair, or a matrix for each machine."""

from collections.abc import Iterator
from typing import NamedTuple

from goulot.files.reading.advice import unreadable
from goulot.files.reading.cells.headings import Heading, understand
from goulot.files.reading.cells.names import fault_in, name_in, squeezed
from goulot.files.reading.cells.numbers import is_amount, is_no_time
from goulot.files.reading.context import Json, Row, as_text
from goulot.files.reading.plant.line import OWN_WORDS, Line, Listing, means_all
from goulot.files.reading.tables.rows import doubt_left_out, rows_to_read
from goulot.files.reading.tables.shape import unit_in
from goulot.files.reading.tables.table import table_of
from goulot.files.reading.tables.values import Values
from goulot.files.reading.vocabulary import FIELDS, key_of, named_kind, words_of
from goulot.schemas.wording import shown

Pairs = dict[tuple[str | None, str | None], float]
"""From one family to another. None is any."""

_LABELS_WITHIN = 3
"""Columns from a matrix's left edge."""


class Matrix(NamedTuple):
    titles: list[Row]
    headings: Row
    labels: int
    """The column that names the rows."""
    rows: list[Row]


def matrices_in(rows: list[Row]) -> Iterator[Matrix]:
    """Each has the same families in its headings and down its side."""
    at, end = 0, 0
    while at < len(rows) - 1:
        if (labels := _label_column(rows[at], rows[at + 1])) is None:
            at += 1
            continue
        titles, headings, end = rows[end:at], rows[at], at + 1
        while end < len(rows) and _is_of_times(rows[end], labels):
            end += 1
        yield Matrix(titles, headings, labels, rows[at + 1 : end])
        at = end


def _label_column(headings: Row, below: Row) -> int | None:
    first = next(index for index, cell in enumerate(below.cells) if cell != "")
    for column in range(first, first + _LABELS_WITHIN):
        labels = [squeezed(as_text(cell)) for cell in headings.cells[column + 1 :] if cell != ""]
        is_among = (
            len(set(labels)) == len(labels) > 1 and squeezed(as_text(below.at(column))) in labels
        )
        if is_among and _is_of_times(below, column):
            return column
    return None


def _is_of_times(row: Row, labels: int) -> bool:
    cells = [cell for cell in row.cells[labels + 1 :] if not is_no_time(cell)]
    times = sum(is_amount(cell) or bool(fault_in(cell)) for cell in cells)
    return row.at(labels) != "" and 2 * times >= len(cells) and len(row.filled) > 1


def changeovers_in(line: Line) -> list[tuple[Json | None, Pairs]]:
    """With the machine that has them, if the sheet says."""
    rows = rows_to_read(line.reading)
    matrices = [] if _is_a_list(rows) else list(matrices_in(rows))
    if not matrices:
        return _of_a_list(line)
    last = matrices[-1].rows[-1].number
    others = [row for each in matrices for row in each.titles] + [
        r for r in rows if r.number > last
    ]
    numbers = [row.number for row in others if any(map(is_amount, row.cells))]
    doubt_left_out(line.reading, numbers, "they are no part of a matrix")
    return [found for matrix in matrices for found in _of_a_matrix(matrix, line)]


def _is_a_list(rows: list[Row]) -> bool:
    def fields(row: Row) -> set[str | None]:
        return {FIELDS.get(key_of(as_text(cell))) for cell in row.filled[:20]}

    return any({"from", "to"} <= fields(row) for row in rows[:20])


def _of_a_list(line: Line) -> list[tuple[Json | None, Pairs]]:
    sheet, found = Listing(line, ("machine", "from", "to", "time")), dict[str | None, Pairs]()
    table, titles = sheet.table, [line.reading.sheet.name] * (not line.reading.is_exact)
    usual = _machine_named_in(titles, line)
    for column in (
        table.all("default_changeover_time")
        or [c for c in table.all(None) if table.is_numeric(c)][:1]
    ):
        column.role = column.role if table.all("time") else "time"

    def family(row: Row, role: str) -> str | None:
        name = sheet.name(row, role)
        cell = sheet.cell(row, role)
        return None if means_all(cell) and cell not in families else name

    families = _families_in(line) - {*OWN_WORDS} if line.reading.is_exact else set()
    for row in sheet.rows(names=("from", "to")):
        pair, time = (family(row, "from"), family(row, "to")), sheet.time(row, "time")
        if not sheet.has(row, "machine"):
            machines = [usual]
        else:
            machines = (
                [*line.machines] if sheet.is_for_all(row) else [*filter(None, [sheet.machine(row)])]
            )
        for machine in machines:
            if (
                found.setdefault(machine["id"] if machine else None, {}).setdefault(pair, time)
                != time
            ):
                raise unreadable(
                    f"row {row.number} gives a second time from {pair[0]} to {pair[1]}"
                )
    known = line.machines_by_name()
    return [(None if name is None else known.get(name), pairs) for name, pairs in found.items()]


def _families_in(line: Line) -> set[str]:
    jobs = line.problem["jobs"]
    operations = (each for job in jobs for each in job.get("operations", ()))
    own = {each["family"] for each in operations if "family" in each}
    return own | {job.get("family", job["id"]) for job in jobs}


def _of_a_matrix(matrix: Matrix, line: Line) -> Iterator[tuple[Json | None, Pairs]]:
    reading, corner = line.reading, as_text(matrix.headings.at(matrix.labels))
    titles = [as_text(cell) for row in matrix.titles[::-1] for cell in row.filled[:5]]
    unit = understand(corner).unit or unit_in(
        [*matrix.titles, Row(0, [corner, reading.sheet.name])]
    )
    table = table_of(
        matrix.headings.cells, matrix.rows, reading, lambda text: Heading(text, "ignore", 0, unit)
    )
    timed = [column for column in table.columns if column.index > matrix.labels and column.text]
    for column in table.columns:
        column.role = (
            "time" if column in timed else "from" if column.index == matrix.labels else "machine"
        )
    reading.tables.append(table)
    values, known = (
        Values(table, reading, dict.fromkeys(timed), [], line.unit),
        line.machines_by_name(),
    )
    is_flipped = FIELDS.get(next(iter(words_of(corner).split()), "")) == "to"
    usual = _machine_named_in([corner, *titles, reading.sheet.name], line)
    found: dict[str | None, Pairs] = {}
    for row in matrix.rows:
        named = (known.get(name_in(cell, reading)) for cell in row.cells[: matrix.labels])
        usual = next(filter(None, named), usual)
        own, pairs = (
            name_in(row.at(matrix.labels), reading),
            found.setdefault(usual["id"] if usual else None, {}),
        )
        for column in timed:
            other, cell = name_in(column.text, reading), row.at(column.index)
            is_diagonal = squeezed(own) == squeezed(other)
            if not is_no_time(cell) and not (
                is_diagonal and (not is_amount(cell) or not values.time(row, column))
            ):
                pairs[(other, own) if is_flipped else (own, other)] = round(
                    values.time(row, column), 6
                )
    yield from ((None if name is None else known.get(name), pairs) for name, pairs in found.items())


def _machine_named_in(texts: list[str], line: Line) -> Json | None:
    """As in "Changeovers at Paint". The longest name wins, unless the mapping names one."""
    if (stated := line.reading.stated.get(line.reading.sheet)) and stated.machine:
        if not (machine := line.machines_by_name().get(stated.machine)):
            raise unreadable(f"the orders have no machine {shown(stated.machine)}")
        return machine
    for text in texts:
        words = f" {words_of(text)} "
        named = [
            m
            for m in line.machines
            if (own := words_of(m["id"])) and len(own) > 1 and f" {own} " in words
        ]
        if named:
            return max(named, key=lambda machine: len(machine["id"]))
    return next(filter(None, (_machine_run_together(text, line) for text in texts)), None)


def _machine_run_together(text: str, line: Line) -> Json | None:
    """As in SETUPMIX. What is left must be a word for changeovers, or a short prefix."""
    key = key_of(text)
    for machine in sorted(line.machines, key=lambda machine: -len(machine["id"])):
        own = key_of(machine["id"])
        rest = key.removesuffix(own) if key.endswith(own) else key.removeprefix(own)
        if rest != key and (named_kind(rest) == "changeovers" or len(rest) <= 4 < len(key)):
            return machine if len(own) > 1 or len(rest) > 4 else None
    return None
