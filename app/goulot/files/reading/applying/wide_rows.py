"""The rows of a wide table that are jobs, each with its times."""

from goulot.files.reading.advice import unreadable
from goulot.files.reading.applying.formula import Formula, values_of
from goulot.files.reading.applying.job_fields import JobFields
from goulot.files.reading.applying.statuses import unfinished
from goulot.files.reading.applying.totals import Entry, is_close, without_totals
from goulot.files.reading.cells.headings import is_a_station_too, is_total
from goulot.files.reading.cells.numbers import is_amount, is_no_time, rough_number
from goulot.files.reading.context import Reading, Row, as_text
from goulot.files.reading.tables.rows import doubt_left_out, doubt_timeless
from goulot.files.reading.tables.table import Column, Table


class WideRows:
    """Leaves the table with only those rows."""

    def __init__(self, table: Table, reading: Reading) -> None:
        self._table, self._reading, self._ids = table, reading, table.job_column()
        self._machines = table.all("time")
        self.fields = JobFields(table, reading)
        table.rows = unfinished(table, reading)
        table.rows, totals = self._rows_with_times()
        self.values = values_of(table, [*self.fields.numeric, *table.all("workers")], reading)
        formula = Formula(table, self.values, reading)
        times = zip(*map(formula.times, self._machines), strict=True)
        names = map(as_text, table.cells(self._ids)) if self._ids else [None] * len(table.rows)
        entries = list(map(Entry, table.rows, names, times))
        count = len(self._machines) + any(map(table.is_numeric, table.all("ignore")))
        self.entries = without_totals(entries, totals, reading, columns=count)
        table.rows = [entry.row for entry in self.entries]

    def _rows_with_times(self) -> tuple[list[Row], list[Row]]:
        """Those that may be jobs, and those that are plainly totals."""
        table, machines = self._table, self._machines
        last: Column = max(machines, key=lambda column: column.index)
        has_time = table.each(machines[:1], lambda row: is_amount(row.at(machines[0].index)))
        ids = table.cells(self._ids) if self._ids else [""] * len(table.rows)
        rows, totals, timeless = [], list[Row](), []
        for row, id, is_timed in zip(table.rows, ids, has_time, strict=True):
            first = as_text(row.cells[0] if row.cells[0] != "" else row.filled[0])
            name = as_text(id) or first
            if (is_total(first) or (name != first and is_total(name))) and self._sums(row, totals):
                totals.append(row)
            elif not is_timed and self._has_no_times(row):
                timeless.append((row, name))
            elif len(row.cells) <= last.index and self._reading.sheet.separator:
                raise unreadable(
                    f"row {row.number} ends before column {last}; to skip a machine, "
                    "leave its cell empty between the separators"
                )
            else:
                rows.append((row, name))
        if not rows:
            raise unreadable("no row of the table has a processing time")
        doubt_timeless(timeless, rows, self._reading)
        return [row for row, _ in rows], totals

    def _sums(self, row: Row, totals: list[Row]) -> bool:
        """Of a row that is called like a total. Among the jobs, Load is a job."""
        if totals or not any(is_a_station_too(as_text(cell)) for cell in row.filled[:3]):
            return True
        if any(row is each for each in self._table.rows[-2:]) and len(self._table.rows) > 2:
            own, *others = (
                rough_number(each.at(self._machines[0].index)) or 0
                for each in (row, *(each for each in self._table.rows if each is not row))
            )
            if not is_close(sum(others), own):
                doubt_left_out(self._reading, [row.number], "it seems to be the machines' load")
            return True
        return False

    def _has_no_times(self, row: Row) -> bool:
        filled, marks = row.filled, self._reading.options.no_time or ()
        # A footer such as "Printed by, MRP" may reach into the table's columns.
        is_prose = len(filled) < min(len(self._machines), 3) and not any(map(is_amount, filled))
        cells = (row.at(column.index) for column in self._machines)
        return is_prose or all(is_no_time(cell) or cell in marks for cell in cells)
