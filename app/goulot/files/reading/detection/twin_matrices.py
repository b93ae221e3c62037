"""Routes as two matrices with a row for each job and a column for each step. One names the
machines, and the other has the times."""

from goulot.files.reading.advice import choice
from goulot.files.reading.cells.numbers import rough_number
from goulot.files.reading.context import Reading
from goulot.files.reading.detection.hints import TIME_TAGS, hint_in
from goulot.files.reading.detection.joins import names_under
from goulot.files.reading.detection.key_columns import is_unique
from goulot.files.reading.detection.suspects import series_of
from goulot.files.reading.tables.table import Table
from goulot.schemas.wording import shown

_MOST_MACHINES = 40


def are_twins(machines: Table, times: Table) -> bool:
    if not _have_one_shape(machines, times):
        return False
    own, theirs = machines.columns[1:], times.columns[1:]
    if any(column.mapped for column in own + theirs):
        return any(column.mapped and column.role == "machine" for column in own)
    # Under headings such as Saw and Mill, the columns are machines and not steps.
    are_steps = all(series_of(c) or hint_in(c.text).has("step") or not c.text for c in theirs)
    has_times = all(times.is_numeric(column) or not times.sample(column, 1) for column in theirs)
    are_all_alike = len({tuple(row.cells[1:]) for row in machines.rows}) == 1
    if not (are_steps and has_times) or are_all_alike:
        return False
    return _has_names(machines) or _has_numbers_of_machines(machines, times)


def _have_one_shape(one: Table, other: Table) -> bool:
    """The same jobs, with as many filled cells."""
    if not len(one.columns) == len(other.columns) > 2 or not is_unique(one, one.columns[0]):
        return False
    ids, other_ids = (names_under(table, table.columns[0]) for table in (one, other))
    counts, other_counts = (sorted(len(row.filled) for row in t.rows) for t in (one, other))
    return ids == other_ids and counts == other_counts


def _has_names(table: Table) -> bool:
    return not any(map(table.is_numeric, table.columns[1:]))


def _has_numbers_of_machines(machines: Table, times: Table) -> bool:
    """They count from 0 or 1, and are fewer than the times."""
    numbers, others = (
        {
            rough_number(cell) or 0.0
            for column in table.columns[1:]
            for cell in table.distinct(column)
        }
        for table in (machines, times)
    )
    if len(numbers) > _MOST_MACHINES or not all(number.is_integer() for number in numbers):
        return False
    are_counted = max(numbers, default=0) <= len(numbers) + 1 and len(numbers) < len(others)
    return are_counted or _sheets_say_so(machines, times)


def _sheets_say_so(machines: Table, times: Table) -> bool:
    one, other = (hint_in(table.columns[0].sheet) for table in (machines, times))
    return one.has("machine", "step") and not one.has(*TIME_TAGS) and other.has(*TIME_TAGS)


def take_as_twins(machines: Table, times: Table, reading: Reading) -> None:
    own, theirs = machines.columns[1:], times.columns[1:]
    is_sure = any(c.mapped for c in own) or _sheets_say_so(machines, times) or _has_names(machines)
    for ids in machines.columns[0], times.columns[0]:
        ids.role = "job" if ids.role == "job" else "item"
    for number, (machine, time) in enumerate(zip(own, theirs, strict=True), 1):
        machine.take("machine")
        time.take(time.role if time.role in TIME_TAGS else "duration")
        machine.step = time.step = number
    if not is_sure:
        as_read = choice("they are", *(f"{c.role}={c.reference}" for c in own + theirs))
        only_times = choice("they are not", *(f"time={column.reference}" for column in theirs))
        cause = f"the numbers on sheet {shown(own[0].sheet)} were read as the machine of each step"
        reading.doubt(cause, "column", as_read, only_times)
