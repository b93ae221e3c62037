"""Settles the roles in a table with a row per job and a column per machine."""

from contextlib import suppress
from dataclasses import replace

from goulot.errors import InvalidInputError
from goulot.files.reading.advice import choice, unreadable
from goulot.files.reading.applying.book import WIDE_ROLES
from goulot.files.reading.applying.stages import SHARING, stem_of
from goulot.files.reading.applying.totals import Entry, is_close
from goulot.files.reading.applying.wide_rows import WideRows
from goulot.files.reading.cells.flags import is_a_mark
from goulot.files.reading.cells.headings import is_a_station_too
from goulot.files.reading.cells.numbers import is_amount, is_no_time, rough_number
from goulot.files.reading.context import Reading, as_text, some
from goulot.files.reading.detection.hints import hint_in, hinted, is_open
from goulot.files.reading.detection.quantities import (
    drop_unused_amounts,
    name_quantity,
    settle_quantities,
)
from goulot.files.reading.detection.relations import settle_links
from goulot.files.reading.detection.setups import shared_machines
from goulot.files.reading.detection.suspects import doubt_machines, without_codes
from goulot.files.reading.detection.timeless import check_for_times
from goulot.files.reading.detection.wide_columns import id_column, machine_columns
from goulot.files.reading.tables.table import Column, Table
from goulot.files.reading.vocabulary import LISTS, NAMES_AN_ORDER, ROLES, key_of
from goulot.schemas.wording import shown

_SAMPLE = 1000
"""Rows."""


def settle_wide(table: Table, reading: Reading) -> None:
    if not reading.is_exact:
        _name_scaled_times(table, reading)
        if not table.all("job") and table.columns[0] in hinted(table, "job", unless=("quantity",)):
            table.columns[0].role, table.columns[0].rank = "job", NAMES_AN_ORDER
    ids = id_column(table, reading)
    for column in table.all("job"):
        column.role = "job" if column.mapped else "attribute"
    if ids:
        ids.take("job")
    columns = without_codes(table, machine_columns(table, ids, reading), reading)
    shared, extras = shared_machines(columns)
    if any(column.name in reading.listed_machines for column in extras):
        shared, extras = {}, []  # A machine of Goulot's own workbook may be called "Press setup".
    settle_quantities(table, [column for column in columns if column not in extras], reading)
    if not table.shared_units():
        for column in table.all("duration_unit"):
            column.role = "attribute"
    _settle_marks(table, columns, reading)

    entries = _first_jobs(table, columns, reading)
    if not (columns[-1].mapped or reading.is_exact) and _last_column_is_total(entries):
        columns[-1].role = "total"
        reading.note(f"Column {columns.pop()} is the sum of the others, and was left out.")
    jobs = replace(table, rows=[entry.row for entry in entries] or table.rows)
    doubt_machines(jobs, [column for column in columns if column not in shared], ids, reading)
    check_for_times(table, columns, reading)
    reading.note_all("Added to the time of their machine", extras)
    for column, name in zip(columns, _machine_names(table, columns, reading), strict=True):
        column.role, column.machine = "time", shared.get(column, name)
    drop_unused_amounts(table)
    _doubt_a_choice_of_machines(jobs, columns, reading)
    settle_links(table, is_long=False)


def _name_scaled_times(table: Table, reading: Reading) -> None:
    """As in `saw_hours_per_piece` or `Daily output: Moulding`. A station may be called Load."""
    for column in table.columns:
        hint = hint_in(column.text)
        if column.role == "total" and is_a_station_too(column.name):
            column.role = None if _could_be_a_station(table, column) else "total"
        elif column.role == "parent" and not column.mapped and _names_no_order(table, column):
            column.role = None
        elif is_open(column) and column.role is None and hint.unit and hint.per and not column.per:
            column.unit, column.per = hint.unit, hint.per
            words = [w for w in column.text.replace("_", " ").split() if key_of(w) in hint.rest]
            column.name = " ".join(words).strip(":,()") or column.text
    if table.is_by_item or any(column.per for column in table.columns):
        name_quantity(table, reading)


def _could_be_a_station(table: Table, column: Column) -> bool:
    """Not if only it lacks a unit, or if its numbers are shares."""
    are_shares = all(0 < (rough_number(cell) or 0) <= 1 for cell in table.sample(column))
    return bool(column.unit) or not (are_shares or any(c.unit for c in table.all(None)))


def _names_no_order(table: Table, column: Column) -> bool:
    """Numbers beside ids that are words are times, whatever their heading says."""
    ids = table.job_column()
    return table.is_numeric(column) and bool(ids and not table.is_numeric(ids))


def _settle_marks(table: Table, machines: list[Column], reading: Reading) -> None:
    """One cross could be a slip. Several, in rows that have times too, are meant."""
    rows = [[row.at(column.index) for column in machines] for row in table.rows[:_SAMPLE]]
    marked = [cells for cells in rows if any(map(is_a_mark, cells))]
    marks = [as_text(cell) for cells in marked for cell in cells if is_a_mark(cell)]
    if (
        len(marks) > (not _title_says_one(table))
        and all(any(map(is_amount, own)) for own in marked)
        and not reading.options.no_time
    ):
        marks = list(dict.fromkeys(marks))
        reading.options = reading.options.model_copy(update={"no_time": marks})
        cause = f"{shown(marks[0])} was read as a sign that the machine does not do that job"
        reading.doubt(cause, "no_time", choice("it is", *marks))


def _first_jobs(table: Table, machines: list[Column], reading: Reading) -> list[Entry]:
    """Nothing if they cannot be read. Applying the mapping then says why."""
    columns = [
        replace(
            column,
            role="time"
            if column in machines
            else column.role
            if column.role in WIDE_ROLES
            else "ignore",
        )
        for column in table.columns
    ]
    with suppress(InvalidInputError):
        return WideRows(
            replace(table, columns=columns, rows=table.rows[:_SAMPLE]), reading.aside()
        ).entries
    return []


def _last_column_is_total(entries: list[Entry]) -> bool:
    matrix = [entry.times for entry in entries]
    beyond_chance = len(matrix) > 2 and len(matrix[0]) > 2 and any(times[-1] for times in matrix)
    return beyond_chance and all(is_close(sum(filter(None, row[:-1])), row[-1]) for row in matrix)


def _machine_names(table: Table, machines: list[Column], reading: Reading) -> list[str]:
    seen: set[str] = set()
    for column in machines:
        key = column.name if reading.is_exact else column.name.casefold()
        if table.has_headings and (not key or key in seen):
            fault = f"repeats the heading {column}" if key else "has times but no heading"
            cause = f"column {column.number} {fault}, and needs a name of its own"
            raise unreadable(cause, "column", column.as_("ignore", "leave it out"))
        seen.add(key)
    if table.has_headings:
        return [column.name for column in machines]
    reading.note("The table has no headings, so the machines are named M1, M2, …")
    return [f"M{k + 1}" for k in range(len(machines))]


def _doubt_a_choice_of_machines(table: Table, machines: list[Column], reading: Reading) -> None:
    """Columns such as Press 1 and Press 2 may be a choice of machines, and no line at all."""
    if reading.options.units or reading.is_exact or len(machines) < 2:
        return
    stem, *others = {stem_of(str(column.machine)) for column in machines}
    are_alike = not others and len(stem) > 2 and not _is_any_station(stem)
    is_told = _title_says_one(table)
    has_gaps = any(is_no_time(cell) for column in machines for cell in table.cells(column))
    if not (are_alike or is_told or reading.options.no_time):
        return
    ways = ["none", "alternatives"]
    if (is_told and has_gaps) or (reading.options.no_time and (is_told or not others)):
        reading.options = reading.options.model_copy(update={"units": ["alternatives"]})
        ways.reverse()
    names = some([shown(column.machine) for column in machines])
    cause = f"{names} could be parallel machines, and were read as: {SHARING[ways[0]]}"
    reading.doubt(cause, "units", *(choice(SHARING[way], way) for way in ways))


def _title_says_one(table: Table) -> bool:
    titles = key_of(" ".join(as_text(cell) for row in table.titles for cell in row.filled[:5]))
    return any(phrase in titles for phrase in LISTS["one_of"])


def _is_any_station(stem: str) -> bool:
    return ROLES.get(key_of(stem), ("",))[0] in ("machine", "step", "duration") or key_of(stem) in (
        "mach",
        "proc",
        "oper",
    )
