"""Which columns of a long table make up an operation's time."""

from goulot.files.reading.advice import ambiguous, unreadable
from goulot.files.reading.applying.quantities import Quantities
from goulot.files.reading.context import Reading, Row
from goulot.files.reading.detection.long_columns import required
from goulot.files.reading.tables.table import Column, Table
from goulot.files.reading.tables.values import Values
from goulot.files.reading.vocabulary import SCALED, TIMINGS, words_of

_INCLUDES_SETUP = ("expected", "total", "erwartete", "prevue", "attendue", "prevista", "esperada")
_UNIT_COLUMNS = {"setup": "setup_unit", "run_time": "unit_time_unit", "unit_time": "unit_time_unit"}


class Formula:
    """Setup + the main time, for the quantity and at the efficiency + cleanup."""

    def __init__(self, table: Table, reading: Reading) -> None:
        self.main = main = _main_column(table, reading)
        setup, efficiency = table.column("setup"), table.column("efficiency")
        extras = [*[setup] * bool(setup), *table.all("cleanup")]
        is_total = not set(words_of(main.text).split()).isdisjoint(_INCLUDES_SETUP)
        main.per = SCALED.get(str(main.role))
        if not (main.per or main.mapped or is_total or table.all("unit_time")):
            _settle_unclear_total(table, main, [c for c in extras if c], reading)
        self._quantities = Quantities(table, [main] * bool(main.per or not is_total), reading)
        is_whole = main.role == "duration" and not main.per
        if is_whole and (extras or efficiency):
            reading.note(f"Column {main} is the whole operation, with any setup and cleanup.")
        self._extras = [
            c for c in extras if c and ((c.mapped and c.role == "cleanup") or not is_whole)
        ]
        self._efficiency = None if is_whole else efficiency

        def units(column: Column) -> Column | None:
            return table.column(_UNIT_COLUMNS.get(str(column.role), "-")) or table.shared_units()

        self.times = {c: units(c) for c in (main, *self._extras) if c.per != "rate"}
        self.numeric = [c for c in (*self._quantities.columns, self._efficiency, main) if c]
        parts = [f"{c.role} from column {c}" for c in dict.fromkeys((*self.times, *self.numeric))]
        reading.note_all("An operation's time is made of", parts)

    def has_time(self, row: Row) -> bool:
        return any(row.at(column.index) != "" for column in (self.main, *self._extras))

    def time(self, row: Row, values: Values) -> float:
        extras = [values.time(row, column) for column in self._extras if row.at(column.index) != ""]
        if extras and row.at(self.main.index) == "":
            return sum(extras)
        time = self._quantities.time(row, self.main, values)
        if self._efficiency and row.at(self._efficiency.index) != "":
            time /= values.share(row, self._efficiency)
        return sum(extras) + time


def _main_column(table: Table, reading: Reading) -> Column:
    found = [column for role in TIMINGS if role != "actual" and (column := table.column(role))]
    if not found and (actual := next(iter(table.all("actual")), None)):
        cause = f"column {actual} holds actual times, and the planned ones are missing"
        raise unreadable(cause, "column", actual.as_("duration", "use the actual times"))
    return (
        min(found, key=lambda column: not column.mapped)
        if found
        else required(table, "duration", reading)
    )


def _settle_unclear_total(
    table: Table, main: Column, extras: list[Column], reading: Reading
) -> None:
    whole = main.as_("duration", "it is the whole operation")
    adding = main.as_("run_time", "setup, cleanup and efficiency come on top")
    if main.text.endswith("duration") and any("workcenter_id" in c.text for c in table.columns):
        raise unreadable(f"in Odoo, {main} is the actual duration; export duration_expected")
    if table.is_by_item or reading.options.times_per:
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
