"""A table with a row per job and a column per machine."""

from goulot.files.reading.cells.headings import is_total
from goulot.files.reading.cells.numbers import is_amount, is_no_time
from goulot.files.reading.context import Json, Reading, Row, as_text, some, unreadable
from goulot.files.reading.layouts.table import Column, Table
from goulot.files.reading.layouts.totals import Entry, last_column_is_total, without_totals
from goulot.files.reading.layouts.values import Values
from goulot.files.reading.layouts.wide_columns import id_column, machine_columns
from goulot.schemas.wording import counted, shown


def read_wide(table: Table, reading: Reading) -> Json:
    ids = id_column(table)
    machines, units = machine_columns(table, ids), table.shared_units()
    reading.check_size(len(table.rows), len(machines))
    quantity = _quantity_column(table, machines, reading)
    table.rows, total_rows = _rows_with_times(table, ids, machines, reading)
    counts = [quantity] if quantity else []
    values = Values(table, {column.index: units for column in machines}, counts, reading)

    def time(row: Row, column: Column) -> float | None:
        if is_no_time(row.at(column.index)):
            return None
        pieces = values.number(row, quantity) if quantity and column.per_piece else 1
        return pieces * values.time(row, column)

    def entry(row: Row) -> Entry:
        name = " ".join(as_text(row.at(ids.index)).split()) if ids else None
        return Entry(row, name, [time(row, column) for column in machines])

    entries = without_totals(list(map(entry, table.rows)), total_rows, reading)
    if not machines[-1].mapped and last_column_is_total(entries):
        reading.note(f"Column {machines.pop()} is the sum of the others, and was left out.")
    used = {c.index for c in (*machines, *values.job_columns.values(), ids, units, quantity) if c}
    reading.note_all("Columns not used", [c for c in table.columns if c.index not in used])

    names = _machine_names(table, machines, reading)
    jobs = [
        {"id": name, "processing_times": times[: len(machines)], **values.job_fields(row)}
        for name, (row, _, times) in zip(_job_ids(entries, ids, reading), entries, strict=True)
    ]
    shape = f"{counted(len(jobs), 'job')} on {counted(len(names), 'machine')}"
    reading.note(f"A table of {shape}, in this order: {some(names, 20)}.")
    for role, column in values.job_columns.items():
        reading.note(f"Column {column} is the job's {role}.")
    return values.problem(names, jobs)


def _quantity_column(table: Table, machines: list[Column], reading: Reading) -> Column | None:
    """If any times are to be multiplied by it."""
    quantity, per_piece = table.column("quantity"), [c for c in machines if c.per_piece]
    if per_piece and not quantity:
        raise unreadable(
            f"column {per_piece[0]} is per piece; set the option column to quantity=HEADING"
        )
    reading.note_all(f"Multiplied by column {quantity}", per_piece)
    if quantity and not per_piece:
        reading.note(
            "Times are for the whole order. To multiply them by its quantity, give their "
            "headings a unit such as (min/pc)."
        )
    return quantity if per_piece else None


def _rows_with_times(
    table: Table, ids: Column | None, machines: list[Column], reading: Reading
) -> tuple[list[Row], list[Row]]:
    """Those that may be jobs, and those that are plainly totals."""
    rows, totals, left_out = [], [], []
    for row in table.rows:
        filled = row.filled
        # A footer such as "Printed by, MRP" may reach into the table's columns.
        is_prose = len(filled) < min(len(machines), 3) and not any(map(is_amount, filled))
        if is_total(as_text(filled[0])) or (ids and is_total(as_text(row.at(ids.index)))):
            totals.append(row)
        elif is_prose or all(is_no_time(row.at(column.index)) for column in machines):
            left_out.append(f"{reading.place(row.number)} ({shown(as_text(filled[0]))})")
        elif reading.separator and len(row.cells) <= machines[-1].index:
            raise unreadable(
                f"row {row.number} ends before column {machines[-1]}; to skip a machine, "
                "leave its cell empty between the separators"
            )
        else:
            rows.append(row)
    reading.note_all("Left out because they have no times", left_out)
    if not rows:
        raise unreadable("no row of the table has a processing time")
    return rows, totals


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


def _job_ids(entries: list[Entry], ids: Column | None, reading: Reading) -> list[str]:
    if not ids:
        reading.note("No column holds ids, so the jobs are named J1, J2, …")
        return [f"J{j + 1}" for j in range(len(entries))]
    reading.note(f"Column {ids} holds the jobs' ids.")
    first_rows: dict[str, int] = {}
    for row, name, _ in entries:
        where = reading.place(row.number)
        if not name:
            raise unreadable(f"{where} has times but no id in column {ids}")
        if first_rows.setdefault(name, row.number) != row.number:
            raise unreadable(
                f"job {name:.80} is in {reading.place(first_rows[name])} and in {where}"
            )
    return list(first_rows)
