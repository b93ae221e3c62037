"""Settles the roles in a table that names its machines in cells."""

from collections import Counter

from goulot.files.reading.advice import ambiguous, choice, unreadable
from goulot.files.reading.applying.formula import FLAGS
from goulot.files.reading.cells.names import listed_among, listed_in, plain_key
from goulot.files.reading.context import Reading, as_text
from goulot.files.reading.detection.hints import (
    TIME_TAGS,
    hint_in,
    is_open,
    take_timing,
    timing_role,
)
from goulot.files.reading.detection.key_columns import (
    machine_column,
    name_job,
    name_steps,
    required,
    step_column,
)
from goulot.files.reading.detection.quantities import (
    drop_unused_amounts,
    name_quantity,
    settle_quantities,
)
from goulot.files.reading.detection.relations import settle_links, varies_within_jobs
from goulot.files.reading.mapping.model import NO_SEPARATOR
from goulot.files.reading.tables.table import Column, Table
from goulot.files.reading.vocabulary import GUESSED, SCALED, TIMINGS, words_of
from goulot.schemas.wording import shown

_INCLUDES_SETUP = ("expected", "total", "erwartete", "prevue", "attendue", "prevista", "esperada")
_WORK = TIMINGS[:-1]
_ROLE_FOR = {per: role for role, per in SCALED.items()}


def settle_long(table: Table, reading: Reading) -> None:
    groups = sorted({column.step for column in table.columns if column.step is not None})
    machine = None
    if not (groups or table.machine):
        machine = machine_column(table) or required(table, "machine", reading)
        machine.take("machines" if machine.role == "machines" else "machine")
    _name_timings(table, reading)
    name_steps(table)
    name_job(table, reading)
    (table.job_column() or required(table, "job", reading)).take("job")
    _settle_steps(table)
    if machine and (machine.role == "machines" or not machine.mapped):
        _settle_lists(table, machine, reading)
    if (
        machine
        and machine.role == "machine"
        and listed_among(map(as_text, table.distinct(machine)))
    ):
        machine.separator = NO_SEPARATOR
    had_quantity = bool(table.all("quantity"))
    name_quantity(table, reading)
    for number in groups or (None,):
        own = [column for column in table.columns if column.step in (None, number)]
        _settle_formula(Table(own, table.rows, True, is_by_item=table.is_by_item), reading)
    for column in table.all("quantity") if not (had_quantity or table.all(*SCALED)) else ():
        column.role = "attribute"
    for column in table.all("duration_unit") if not table.shared_units() else ():
        column.role = "ignore"
    drop_unused_amounts(table)
    settle_links(table, is_long=True)
    for column in table.all("release"):
        if not column.mapped and varies_within_jobs(table, column):
            column.role = "operation_release"
    for column in _capacities(table)[:1] if not table.all("capacity") else ():
        column.role = "capacity"
    if any(table.sample(c, 1) for c in table.all("capacity")) and not table.all("size"):
        _name_size(table, reading)
    _doubt_unused_times(table, reading)


def _name_timings(table: Table, reading: Reading) -> None:
    """By the words in their headings, where no heading is known as a whole."""
    found = {column: role for column in table.columns if (role := timing_role(table, column))}
    work = [column for column, role in found.items() if role in _WORK]
    work.sort(key=lambda column: hint_in(column.text).has("labour"))
    if work and not table.all(*_WORK):
        take_timing(work[0], found[work[0]])
        if len(work) > 1:
            choices = (column.as_(found[column], "this is it") for column in work)
            reading.doubt(f"column {work[0]} was read as the time of the work", "column", *choices)
    for column in table.all(*TIMINGS, "setup", "cleanup"):
        column.unit = column.unit or hint_in(column.text).unit
    for column, role in found.items():
        if role not in _WORK and not table.all(role):
            take_timing(column, role)


def _settle_steps(table: Table) -> None:
    """A second column of steps, or one of words, names the operations."""
    step, others = step_column(table), table.all("step")
    naming = next((column for column in others if column is not step), None)
    for column in others:
        column.role = "step" if column is step else "operation" if column is naming else "attribute"


def _settle_lists(table: Table, machine: Column, reading: Reading) -> None:
    """Cells such as `P1, P2` list the machines that can do the work, if P1 also stands alone or
    the heading says so. A machine's own name may have a comma as well."""
    cells = [as_text(cell) for cell in table.distinct(machine)]
    whole, heading = set(map(plain_key, cells)), words_of(machine.text)
    is_plural = heading.endswith(("s", "en")) and not heading.endswith("ss")
    says_so = machine.mapped or hint_in(machine.text).has("eligible", "alternative")
    for separator in (None, "/"):
        lists = {cell: own for cell in cells if len(own := listed_in(cell, (), separator)) > 1}
        parts = Counter(plain_key(part) for own in lists.values() for part in own)
        stands_alone = not whole.isdisjoint(parts)
        recurs = not separator and max(parts.values(), default=0) > 1
        is_sure = (says_so and lists and not separator) or (
            (says_so or is_plural) and (stands_alone or recurs)
        )
        if is_sure or stands_alone:
            machine.role, machine.separator = "machines", separator
        if not is_sure and (stands_alone or recurs or (lists and is_plural and not separator)):
            as_list = machine.as_("machines", "any of them can do it")
            choices = [as_list, machine.as_("machine", "each cell is one name")]
            cause = f"cells such as {shown(next(iter(lists)))} in column {machine} could be lists"
            reading.doubt(cause, "column", *choices[:: 1 if stands_alone else -1])
        if lists:
            return
    if hint_in(machine.text).has("eligible"):  # Next week's file may have a list.
        machine.role = "machines"


def _settle_formula(table: Table, reading: Reading) -> None:
    """Leaves the roles of times only to the columns that make up the time."""
    each_batch = _setups_for_each_batch(table, reading)
    main, setup = _main_column(table, reading), table.column("setup")
    extras, efficiency = [*filter(None, [setup]), *table.all("cleanup")], table.column("efficiency")
    is_total = not set(words_of(main.text).split()).isdisjoint(_INCLUDES_SETUP)
    main.per = SCALED.get(str(main.role))
    if not (main.per or main.mapped or is_total or table.all("unit_time")):
        _settle_unclear_total(table, main, extras, reading)
    settle_quantities(table, [main] * bool(main.per or not is_total), reading)
    if is_whole := main.role == "duration" and not main.per:
        if extras or efficiency:
            reading.note(f"Column {main} is the whole operation, with any setup and cleanup.")
        extras = [column for column in extras if column.mapped and column.role == "cleanup"]
    for column in table.all(*TIMINGS):
        column.role = "attribute" if column.role != "actual" else "ignore"
    for column in table.all("setup", "cleanup", "efficiency"):
        if column not in extras and (is_whole or column is not efficiency):
            column.role = "ignore"
    for column in each_batch:
        column.role = "batch_time"
    main.role = _ROLE_FOR[main.per] if main.per else "duration" if is_whole else "run_time"


def _setups_for_each_batch(table: Table, reading: Reading) -> list[Column]:
    """They come on top of the work, so they are set aside while that is settled."""
    setups = [c for c in table.all("setup", "batch_time") if hint_in(c.text).has("setup")]
    for column in setups if table.all("batch_size") and table.all("quantity") else ():
        if hint_in(column.text).per == "batch" and not column.mapped:
            choices = column.as_("setup", "once"), column.as_("batch_time", "once for each batch")
            reading.doubt(f"the setup in column {column} was counted once", "column", *choices)
    found = [
        c for c in setups if c.role == "batch_time" and c.mapped and len(table.all(*_WORK)) > 1
    ]
    for column in found:
        column.role = "ignore"
    return found


def _main_column(table: Table, reading: Reading) -> Column:
    found = [column for role in _WORK if (column := table.column(role))]
    if not found and (actual := next(iter(table.all("actual")), None)):
        cause = f"column {actual} holds actual times, and the planned ones are missing"
        raise unreadable(cause, "column", actual.as_("duration", "use the actual times"))
    if not found:
        return required(table, "duration", reading)
    return min(found, key=lambda column: not column.mapped)


def _settle_unclear_total(
    table: Table, main: Column, extras: list[Column], reading: Reading
) -> None:
    whole = main.as_("duration", "it is the whole operation")
    adding = main.as_("run_time", "setup, cleanup and efficiency come on top")
    if main.text.endswith("duration") and any("workcenter_id" in c.text for c in table.columns):
        raise unreadable(f"in Odoo, {main} is the actual duration; export duration_expected")
    if table.is_by_item or reading.options.times_per or table.all(*FLAGS):
        main.role = "run_time"
        return
    has_setup, has_quantity = bool(table.all("setup")), bool(table.all("quantity"))
    if has_quantity and (
        has_setup or table.all("base_quantity") or "run" in words_of(main.text).split()
    ):
        cause = f"column {main} could be the time of the whole order or of one piece"
        raise ambiguous(
            cause, "column", whole, adding, main.as_("unit_time", "it is for one piece")
        )
    if has_quantity and table.all("batch_size"):
        cause = f"column {main} was read as the time of the whole order, and not of each batch"
        own = whole if main.role == "duration" else adding
        reading.doubt(cause, "column", own, main.as_("batch_time", "it is for one batch"))
    elif main.role == "duration" and (others := extras + table.all("efficiency")):
        cause = f"column {main} may or may not include column {others[0]}"
        if has_setup:
            raise ambiguous(cause, "column", whole, adding)
        reading.doubt(cause, "column", whole, adding)


def _capacities(table: Table) -> list[Column]:
    headed = (c for c in table.columns if is_open(c) and hint_in(c.text).has("capacity"))
    return [column for column in headed if table.is_numeric(column) or not table.sample(column, 1)]


def _name_size(table: Table, reading: Reading) -> None:
    """What an operation takes of an oven's capacity."""
    spare = [
        c
        for c in table.all(None, "attribute", "quantity", "weight", "batch_size")
        if table.is_numeric(c) and not c.mapped
    ]
    spare = [c for c in spare if not hint_in(c.text).has("idle", "money", "code", *TIME_TAGS)]
    if table.all(*SCALED):
        spare = [column for column in spare if column.role != "quantity"]
    if spare:
        spare[0].role = "size"
        choices = [column.as_("size", "this says it") for column in spare]
        none = choice("each takes one place", *(f"attribute={c.reference}" for c in spare))
        cause = f"column {spare[0]} was read as what an operation takes of its machine's capacity"
        reading.doubt(cause, "column", *choices, none)


def _doubt_unused_times(table: Table, reading: Reading) -> None:
    """Numbers with a unit of time, or that differ between a job's operations."""
    for column in table.columns:
        is_unknown = column.role is None or (
            column.role == "attribute" and timing_role(table, column) and column.rank >= GUESSED
        )
        if (
            is_unknown
            and table.is_numeric(column)
            and (column.unit or timing_role(table, column) or varies_within_jobs(table, column))
        ):
            is_kept = not varies_within_jobs(table, column)
            choices = (
                column.as_("attribute", "for information")
                if is_kept
                else column.as_("ignore", "leave it out"),
                column.as_("cleanup", "add it to the time"),
                column.as_("transfer_time", "it passes before the next operation"),
                *[column.as_("workers", "it is the number of people needed")] * (not column.unit),
            )
            reading.doubt(f"column {column} has numbers, and was not used", "column", *choices)
