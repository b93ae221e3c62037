"""A table with a row per job and a column per machine."""

from goulot.files.reading.advice import unreadable
from goulot.files.reading.applying.job_fields import (
    JobFields,
    add_attributes,
    problem_of,
)
from goulot.files.reading.applying.quantities import Quantities
from goulot.files.reading.applying.stages import Stages
from goulot.files.reading.applying.statuses import unfinished
from goulot.files.reading.applying.totals import Entry, last_column_is_total, without_totals
from goulot.files.reading.cells.headings import is_total
from goulot.files.reading.cells.numbers import is_amount, is_no_time
from goulot.files.reading.context import Json, Reading, Row, as_text, some
from goulot.files.reading.detection.setups import shared_machines
from goulot.files.reading.detection.suspects import doubt_machines
from goulot.files.reading.detection.wide_columns import id_column, machine_columns
from goulot.files.reading.tables.rows import doubt_timeless
from goulot.files.reading.tables.table import Column, Table
from goulot.files.reading.tables.values import Values
from goulot.schemas.wording import counted, shown


def read_wide(table: Table, reading: Reading) -> Json:
    ids = id_column(table, reading)
    columns, units = machine_columns(table, ids, reading), table.shared_units()
    reading.check_size(len(table.rows), len(columns))
    shared, extras = shared_machines(columns)
    quantities = Quantities(table, [c for c in columns if c not in extras], reading)
    fields = JobFields(table, reading)
    table.rows = unfinished(table, reading)
    table.rows, total_rows = _rows_with_times(table, ids, columns, reading)
    timed = {column: units for column in columns if column.per != "rate"}
    rates = [column for column in columns if column not in timed]
    values = Values(table, reading, timed, [*rates, *quantities.columns, *fields.numeric])

    def entry(row: Row) -> Entry:
        times = [
            None if is_no_time(row.at(c.index)) else quantities.time(row, c, values)
            for c in columns
        ]
        label = as_text(row.at(ids.index)) if ids else None
        return Entry(row, label, times)

    entries = without_totals(list(map(entry, table.rows)), total_rows, reading)
    if not (columns[-1].mapped or reading.is_exact) and last_column_is_total(entries):
        columns[-1].role = "total"
        reading.note(f"Column {columns.pop()} is the sum of the others, and was left out.")
    table.rows = [entry.row for entry in entries]
    doubt_machines(table, [c for c in columns if c not in shared], ids, reading)
    reading.note_all("Added to the time of their machine", extras)

    names = _machine_names(table, columns, reading)
    centres = [shared.get(column, name) for column, name in zip(columns, names, strict=True)]
    timings = [_by_centre(centres, entry) for entry in entries]
    stages = Stages(list(dict.fromkeys(centres)), timings, reading)
    stages.doubt_likely_units()
    machines = list(dict.fromkeys(map(stages.of, centres)))
    jobs = [
        {"id": name, **_routing(times, machines, stages), **fields.of(row, values)}
        for name, times, row in zip(
            _job_ids(table, ids, values, reading), timings, table.rows, strict=True
        )
    ]
    shape = f"{counted(len(jobs), 'job')} on {counted(len(machines), 'machine')}"
    reading.note(f"A table of {shape}, in this order: {some(machines, 20)}.")
    for role, column in fields.columns.items():
        reading.note(f"Column {column} is the job's {role}.")
    used = {*columns, *fields.columns.values(), ids, units}
    add_attributes(table, used, zip(jobs, ([row] for row in table.rows), strict=True), reading)
    return problem_of(list(map(stages.machine, machines)), jobs, values.unit, reading)


def _by_centre(centres: list[str], entry: Entry) -> dict[str, float]:
    times: dict[str, float] = {}
    for centre, time in zip(centres, entry.times, strict=False):
        if time is not None:
            times[centre] = times.get(centre, 0) + time
    return times


def _routing(times: dict[str, float], machines: list[str], stages: Stages) -> Json:
    by_stage: dict[str, dict[str, float]] = {}
    for centre, time in times.items():
        by_stage.setdefault(stages.of(centre), {})[centre] = time
    visits = {stage: stages.operation(stage, own) for stage, own in by_stage.items()}
    routing: Json = {"processing_times": [visits[m][0] if m in visits else None for m in machines]}
    operations = [
        {"machine": stage, **details} for stage, (_, details) in visits.items() if details
    ]
    return routing | {"operations": operations} if operations else routing


def _rows_with_times(
    table: Table, ids: Column | None, machines: list[Column], reading: Reading
) -> tuple[list[Row], list[Row]]:
    """Those that may be jobs, and those that are plainly totals."""
    rows, totals, timeless = [], [], []
    for row in table.rows:
        filled = row.filled
        name = as_text(row.at(ids.index) if ids else "") or as_text(filled[0])
        # A footer such as "Printed by, MRP" may reach into the table's columns.
        is_prose = len(filled) < min(len(machines), 3) and not any(map(is_amount, filled))
        if is_total(as_text(filled[0])) or is_total(name):
            totals.append(row)
        elif is_prose or all(is_no_time(row.at(column.index)) for column in machines):
            timeless.append((row, name))
        elif reading.sheet.separator and len(row.cells) <= machines[-1].index:
            raise unreadable(
                f"row {row.number} ends before column {machines[-1]}; to skip a machine, "
                "leave its cell empty between the separators"
            )
        else:
            rows.append((row, name))
    if not rows:
        raise unreadable("no row of the table has a processing time")
    doubt_timeless(timeless, rows, reading)
    return [row for row, _ in rows], totals


def _machine_names(table: Table, machines: list[Column], reading: Reading) -> list[str]:
    seen: set[str] = set()
    for column in machines:
        column.role, key = "time", column.name if reading.is_exact else column.name.casefold()
        if table.has_headings and (not key or key in seen):
            fault = f"repeats the heading {column}" if key else "has times but no heading"
            cause = f"column {column.number} {fault}, and needs a name of its own"
            raise unreadable(cause, "column", column.as_("ignore", "leave it out"))
        seen.add(key)
    if table.has_headings:
        return [column.name for column in machines]
    reading.note("The table has no headings, so the machines are named M1, M2, …")
    return [f"M{k + 1}" for k in range(len(machines))]


def _job_ids(table: Table, ids: Column | None, values: Values, reading: Reading) -> list[str]:
    if not ids:
        reading.note("No column holds ids, so the jobs are named J1, J2, …")
        return [f"J{j + 1}" for j in range(len(table.rows))]
    reading.note(f"Column {ids} holds the jobs' ids.")
    ids.role = "job"
    first_rows: dict[str, Row] = {}
    for row in table.rows:
        name = values.name(row, ids)
        if not name:
            raise unreadable(f"{reading.place(row.number)} has times but no id in column {ids}")
        if (first := first_rows.setdefault(name, row)) is not row:
            # An order is repeated too if its item has two rows of times.
            column = ids if first.number != row.number else table.columns[-1]
            one, other = (reading.place(column.row_number(each)) for each in (first, row))
            sheet = f" of sheet {shown(column.sheet)}" * (column is not ids)
            raise unreadable(f"job {name:.80} is in {one} and in {other}{sheet}")
    return list(first_rows)
