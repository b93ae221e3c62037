"""A table with a row per job and a column per machine."""

import math
import re
from itertools import pairwise

from goulot.files.reading.context import (
    Cell,
    Json,
    Reading,
    Row,
    ambiguous,
    as_text,
    some,
    unreadable,
)
from goulot.files.reading.headings import is_total, mentions_total, words_of
from goulot.files.reading.numbers import is_amount
from goulot.files.reading.table import Column, Table
from goulot.files.reading.values import JOB_ROLES, Values
from goulot.schemas.wording import counted, shown

_NO_TIME = ("", "-", "–", "—", "--", "n/a", "na")
_FORMULA_ERROR = re.compile(r"#[A-Z/0]+[!?]?|###+")
_NEVER_TIMES = (*JOB_ROLES, "ignore", "actual", "total", "quantity", "base_quantity", "step", "job")

Times = list[float | None]


def read_wide(table: Table, reading: Reading) -> Json:
    ids = _id_column(table)
    machines = [
        column for column in table.columns if column is not ids and _has_times(table, column)
    ]
    if not machines:
        headings = some([column.text for column in table.columns if column.text])
        raise unreadable(f"found no column of processing times among: {headings}")
    _refuse_long_table(table, ids, machines)
    reading.check_size(len(table.rows), len(machines))
    table.rows = _without_remarks(table, ids, machines, reading)
    values = Values(table, dict.fromkeys(column.index for column in machines), [], reading)

    timed = [(row, [_time(values, row, column) for column in machines]) for row in table.rows]
    timed = _without_total_row(timed, ids, reading)
    if _last_is_total([times for _, times in timed], machines[-1]):
        reading.note(f"Column {machines.pop()} is the sum of the others, and was left out.")
    used = {column.index for column in (*machines, *values.job_columns.values(), ids) if column}
    reading.note_all("Columns not used", [c for c in table.columns if c.index not in used])
    if table.column("quantity"):
        reading.note("Times are for the whole order, and were not multiplied by its quantity.")

    names = _machine_names(table, machines, reading)
    jobs = [
        {"id": name, "processing_times": times[: len(machines)], **values.job_fields(row)}
        for name, (row, times) in zip(_job_ids(timed, ids, reading), timed, strict=True)
    ]
    shape = f"{counted(len(jobs), 'job')} on {counted(len(names), 'machine')}"
    reading.note(f"A table of {shape}, in this order: {some(names, 20)}.")
    for role, column in values.job_columns.items():
        reading.note(f"Column {column} is the job's {role}.")
    return values.problem(names, jobs)


def _is_empty(cell: Cell) -> bool:
    return isinstance(cell, str) and cell.lower() in _NO_TIME


def _time(values: Values, row: Row, column: Column) -> float | None:
    return None if _is_empty(row.at(column.index)) else values.time(row, column)


def _id_column(table: Table) -> Column | None:
    first = table.columns[0]
    if (named := table.column("job")) and (named.mapped or not _are_names(table, first)):
        return named
    if first.role in ("time", *JOB_ROLES) or first.mapped:
        return named
    cells = table.filled(first)
    if _are_names(table, first) or (table.has_headings and not first.text):
        # An order number is a better id than a product, wherever its column stands.
        return named if named and (first.role or named.rank < 30) else first
    if _look_like_numbering(cells, table):
        cause = f"column {first} could hold the jobs' ids or a machine's times"
        raise ambiguous(cause, "column", f"job={first.index + 1}", f"time={first.index + 1}")
    return None


def _are_names(table: Table, column: Column) -> bool:
    cells = [
        cell for cell in table.filled(column) if not _is_empty(cell) and not is_total(as_text(cell))
    ]
    names = sum(not is_amount(cell) or bool(re.fullmatch(r"0\d+", as_text(cell))) for cell in cells)
    return 2 * names > len(cells)


def _look_like_numbering(cells: list[Cell], table: Table) -> bool:
    texts = [text for text in map(as_text, cells) if not is_total(text)]
    if len(table.columns) < 2 or not all(re.fullmatch(r"\d{1,18}", text) for text in texts):
        return False
    numbers = list(map(int, texts))
    steps = {b - a for a, b in pairwise(numbers)}
    digits = [len(as_text(cell).split(".")[0]) for cell in table.filled(table.columns[1])]
    rising = min(steps, default=0) > 0 and (len(numbers) > 6 or (steps == {1} and len(numbers) > 2))
    far_larger = min(map(len, texts), default=0) > max([*digits, 2]) + 1
    return len(set(numbers)) == len(numbers) and (rising or far_larger)


def _has_times(table: Table, column: Column) -> bool:
    if column.mapped or column.role in _NEVER_TIMES:
        return column.role == "time"
    if words_of(column.text).split()[:1] in (["total"], ["sum"]):
        return False
    cells = [cell for cell in table.filled(column) if not _is_empty(cell)]
    # A few numbers are enough: a column of mostly mistyped times must be refused, not dropped.
    amounts = sum(is_amount(cell) or bool(_FORMULA_ERROR.fullmatch(str(cell))) for cell in cells)
    return 4 * amounts >= len(cells) and bool(amounts or column.text)


def _refuse_long_table(table: Table, ids: Column | None, machines: list[Column]) -> None:
    """A list of operations under unknown headings must not pass for a matrix."""
    names = [as_text(row.at(ids.index)) for row in table.rows] if ids else []
    timings = ("duration", "run_time", "unit_time", "setup")
    has_text = any(
        _are_names(table, c) for c in table.columns if c is not ids and c not in machines
    )
    repeats = len(names) > 3 and len(set(names)) <= 0.6 * len(names)
    if (
        has_text
        and (repeats or any(column.role in timings for column in machines))
        and not any(c.mapped for c in machines)
    ):
        raise unreadable(
            "the table seems to have a row per operation, but its headings are not known; set the "
            "option column to job=HEADING, machine=HEADING and duration=HEADING, from: "
            + some([column.text or column.index + 1 for column in table.columns], 20)
        )


def _without_remarks(
    table: Table, ids: Column | None, machines: list[Column], reading: Reading
) -> list[Row]:
    rows, left_out, totals = [], [], []
    label = ids or table.columns[0]
    for row in table.rows:
        name = as_text(row.at(label.index))
        filled = [cell for cell in row.cells if cell != ""]
        if is_total(name) or is_total(as_text(filled[0])):
            totals.append(reading.place(row.number))
        elif all(_is_empty(row.at(c.index)) for c in machines) or _is_prose(filled, machines):
            left_out.append(f"{reading.place(row.number)} ({shown(as_text(filled[0]))})")
        elif reading.separator and len(row.cells) <= machines[-1].index:
            raise unreadable(
                f"row {row.number} ends before column {machines[-1]}; to skip a machine, "
                "leave its cell empty between the separators"
            )
        else:
            rows.append(row)
    reading.note_all("Left out as totals", totals)
    reading.note_all("Left out because they have no times", left_out)
    if not rows:
        raise unreadable("no row of the table has a processing time")
    return rows


def _is_prose(filled: list[Cell], machines: list[Column]) -> bool:
    """A footer such as "Printed by, MRP" may reach into the table's columns."""
    return len(filled) < min(len(machines), 3) and not any(map(is_amount, filled))


def _without_total_row(
    timed: list[tuple[Row, Times]], ids: Column | None, reading: Reading
) -> list[tuple[Row, Times]]:
    """A total under an unknown name, or under none, shows by its sums."""
    row, last = timed[-1]
    name = as_text(row.at(ids.index)) if ids else ""
    sums = [
        sum(filter(None, column))
        for column in zip(*(times for _, times in timed[:-1]), strict=True)
    ]
    enough = len(timed) > 2 and (
        mentions_total(name) or (ids and not name) or len(timed) * len(last) > 11
    )
    if enough and any(sums) and all(map(_close, sums, last)):
        reading.note(f"Left out as the sum of the others: {reading.place(row.number)}.")
        return timed[:-1]
    if mentions_total(name) and len(timed) > 1:
        raise unreadable(
            f"{reading.place(row.number)} is called {shown(name)} "
            "but is not the sum of the others; correct or remove it"
        )
    return timed


def _last_is_total(matrix: list[Times], last: Column) -> bool:
    enough = (
        len(matrix) > 2 and len(matrix[0]) > 2 and not last.mapped and any(t[-1] for t in matrix)
    )
    return enough and all(_close(sum(filter(None, times[:-1])), times[-1]) for times in matrix)


def _close(total: float, cell: float | None) -> bool:
    return math.isclose(total, cell or 0, rel_tol=1e-4)


def _machine_names(table: Table, machines: list[Column], reading: Reading) -> list[str]:
    if not table.has_headings:
        reading.note("The table has no headings, so the machines are named M1, M2, …")
        return [f"M{k + 1}" for k in range(len(machines))]
    seen: set[str] = set()
    for column in machines:
        if not column.name or column.name.casefold() in seen:
            fault = f"repeats the heading {column}" if column.name else "has times but no heading"
            number = column.index + 1
            raise unreadable(
                f"column {number} {fault}; name it, or set the option column to ignore={number}"
            )
        seen.add(column.name.casefold())
    return [column.name for column in machines]


def _job_ids(timed: list[tuple[Row, Times]], ids: Column | None, reading: Reading) -> list[str]:
    if not ids:
        reading.note("No column holds ids, so the jobs are named J1, J2, …")
        return [f"J{j + 1}" for j in range(len(timed))]
    reading.note(f"Column {ids} holds the jobs' ids.")
    first_rows: dict[str, int] = {}
    for row, _ in timed:
        name, where = " ".join(as_text(row.at(ids.index)).split()), reading.place(row.number)
        if not name:
            raise unreadable(f"{where} has times but no id in column {ids}")
        if first_rows.setdefault(name, row.number) != row.number:
            raise unreadable(
                f"job {name:.80} is in {reading.place(first_rows[name])} and in {where}"
            )
    return list(first_rows)
