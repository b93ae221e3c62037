"""A table that names the machines in its cells: with a row per operation, as ERP systems export
it, or with a group of columns for each step."""

from collections.abc import Iterator
from functools import cache
from itertools import repeat
from operator import attrgetter

from goulot.files.reading.advice import ambiguous, unreadable
from goulot.files.reading.applying import long_rows
from goulot.files.reading.applying.formula import EXTRAS, WORK, Formula, Times, values_of
from goulot.files.reading.applying.job_fields import JobFields, as_lots, job_names
from goulot.files.reading.applying.statuses import unfinished
from goulot.files.reading.applying.steps import ADDED_UP, ONLY_THE_FIRST, ROW_PER_JOB, Order, Step
from goulot.files.reading.applying.totals import is_close
from goulot.files.reading.cells.names import Similar, Spellings, listed_among, listed_in, names_in
from goulot.files.reading.cells.numbers import is_amount, is_no_time
from goulot.files.reading.context import Cell, Json, Reading, Row, as_text
from goulot.files.reading.tables.rows import doubt_timeless
from goulot.files.reading.tables.table import Column, Table
from goulot.schemas.wording import shown

MACHINES = ("machine", "machines")


class LongTable:
    """Reads its rows as orders with steps, and leaves open how the steps relate."""

    def __init__(self, table: Table, reading: Reading) -> None:
        self._table, self._reading = table, reading
        if not (job := table.job_column()):
            raise unreadable("no column has the role job or item")
        self._job, self.fields = job, JobFields(table, reading)
        self._numbers = sorted({c.step for c in table.columns if c.step is not None})
        self._machine = next(iter(table.all(*MACHINES)), None)
        if self._machine and not self._numbers:
            table.rows = long_rows.without_totals(table, job, self._machine, reading)
        table.rows = long_rows.filled_down(table, job, reading)
        every_row, table.rows = table.rows, unfinished(table, reading)
        kept = set(map(id, table.rows)) if table.rows is not every_row else None
        self._finished = [row for row in every_row if id(row) not in kept] if kept else []
        others = table.all("workers", "capacity", "size", "operation_release")
        self.values = values_of(table, [*self.fields.numeric, *others], reading)
        spelled, similar = Spellings(reading), Similar(reading, "machine")
        self._centre = cache(lambda cell: similar(spelled(cell)))

    def orders(self) -> list[Order]:
        table, reading = self._table, self._reading
        spelled = Spellings(reading)
        names = ids = job_names(table, self.values, spelled)
        if reading.options.repeated_rows == "separate":
            ids = self._lots(names)
        elif not reading.options.repeated_rows:
            self._refuse_repeated_orders(names)
        reading.check_counts(len(set(ids)), 0)
        fields = table.each([*self.fields.columns.values()], self._fields_of)
        groups = [self._steps(number, fields) for number in self._numbers or (None,)]
        orders: dict[str, Order] = {}
        sums, merged = [], None
        for id, name, row, own, *found in zip(ids, names, table.rows, fields, *groups, strict=True):
            if not (order := orders.get(id)):
                order = orders[id] = Order(name, {"id": id})
            if isinstance(found[0], float):
                sums.append((order, row, found[0]))
                continue
            if own is not merged or not order.rows:
                self._merge_fields(order, merged := own, row)
            order.rows.append(row)
            order.steps += filter(None, found)  # A row without any only introduces its job.
        finished = Table(table.columns, self._finished, has_headings=True)
        for name, row in zip(job_names(finished, self.values, spelled), finished.rows, strict=True):
            if order := orders.get(name):
                order.finished.append(row)
                order.job = self._fields_of(row) | order.job
        self._check_sums(sums, list(orders.values()))
        return self._with_steps([order for order in orders.values() if order.rows])

    def _lots(self, names: list[str]) -> list[str]:
        """An id for each row of the orders, which a join may have made several rows."""
        rows = list(zip(names, (row.number for row in self._table.rows), strict=True))
        distinct = list(dict.fromkeys(rows))
        ids = dict(zip(distinct, as_lots([name for name, _ in distinct]), strict=True))
        return [ids[row] for row in rows]

    def _refuse_repeated_orders(self, names: list[str]) -> None:
        """Two rows of the orders that lead to one routing would pass for repeats of its steps."""
        own = self._table.all(*MACHINES, *WORK, "step")
        firsts: dict[object, int] = {}
        if not all(column.row_at for column in own) or len({c.row_at for c in own}) != 1:
            return
        for name, row in zip(names, self._table.rows, strict=True):
            routing = (row.at(own[0].row_at or 0), own[0].elsewhere(row) if own[0].sheet_at else "")
            if (first := firsts.setdefault((name, routing), row.number)) != row.number:
                cause = f"job {name:.80} is in row {first} and in row {row.number}"
                raise unreadable(cause, "repeated_rows", ROW_PER_JOB, ONLY_THE_FIRST, ADDED_UP)
            if firsts.setdefault(name, row.number) != row.number and not self._reading.doubts_about(
                "repeated_rows"
            ):
                cause = f"rows {firsts[name]} and {row.number} were read as one job, {name:.80}"
                self._reading.doubt(cause, "repeated_rows", ADDED_UP, ROW_PER_JOB)

    def _fields_of(self, row: Row) -> Json:
        return self.fields.of(row, self.values)

    def _steps(self, number: int | None, fields: list[Json]) -> Iterator[Step | float | None]:
        """For each row, its step from the group of columns with that number. A row that has a time
        but no machine gives just the time."""
        own = [column for column in self._table.columns if column.step in (None, number)]
        table = Table(own, self._table.rows, True, machine=self._table.machine)
        if not (work := table.all(*WORK)):
            raise unreadable(f"no column has the time{f' of step {number}' * bool(number)}")
        centres = self._centres(table)
        times = self._times(table, centres)
        naming, ids = table.all("operation")[:1], table.column("operation_id")
        items = [table.cells(column) for column in table.all("item")]
        for row, step, where, time, name, id, item, of_the_job in zip(
            table.rows,
            self._step_numbers(table, number, centres),
            centres,
            times,
            table.cells(naming[0]) if naming else repeat(""),
            table.each([ids], lambda row: self.values.name(row, ids)) if ids else repeat(""),
            zip(*items, strict=True) if items else repeat(()),
            fields,
            strict=False,
        ):
            if where and time is not None:
                on_each = dict.fromkeys(where, time)
                yield Step(step, [row], on_each, name, id, item, of_the_job.get("family"))
            elif where:
                self.values.read(row, work[0], _refuse_as_no_time)
            elif time and self._numbers:
                raise self._no_machine(row, table)
            else:
                yield None if time is None or self._numbers else float(time)

    def _centres(self, table: Table) -> list[tuple[str, ...]]:
        """For each row, its own work centre and then any alternatives."""
        named = table.all(*MACHINES)
        if len(named) > 1:
            cause = f"columns {named[0]} and {named[1]} could both hold the machine"
            raise unreadable(cause, "column", *(c.as_("attribute", "not this one") for c in named))
        if not (named or table.machine):
            raise unreadable("no column has the role machine, and the table names no machine")
        alternatives = table.all("alternative")

        def listed(cell: Cell) -> list[str]:
            is_a_list = named[0].role == "machines"
            names = listed_in(cell, ["0"], named[0].separator) if is_a_list else [cell]
            is_empty = cell == "" or (bool(self._numbers) and is_no_time(cell))
            return [] if is_empty else list(map(self._centre, names))

        def read(row: Row) -> tuple[str, ...]:
            own = self.values.read(row, named[0], listed) if named else [str(table.machine)]
            for column in alternatives if own else ():
                own += map(self._centre, names_in(row.at(column.index), self._reading))
            return tuple(dict.fromkeys(own))

        found = table.each([*named, *alternatives], read)
        for column in table.all("machine") if self._reading.has_mapping else ():
            _refuse_lists(table, column)
        self._reading.check_counts(
            0, len({own[0] for own in set(found) if own}) * (not alternatives)
        )
        return found

    def _times(self, table: Table, centres: list[tuple[str, ...]]) -> Times:
        columns = table.all(*WORK, *EXTRAS)
        self._reading.note_all(
            "An operation's time is made of", [f"{c.role} from column {c}" for c in columns]
        )
        if not all(centres) and any(column.per for column in columns):
            for row, own in zip(table.rows, centres, strict=True):
                if not own and not all(is_no_time(row.at(c.index)) for c in columns):
                    raise self._no_machine(row, table)
        return Formula(table, self.values, self._reading).total(columns)

    def _step_numbers(
        self, table: Table, number: int | None, centres: list[tuple[str, ...]]
    ) -> list[float | None]:
        """Without a column of steps, ids that are all numbers give the order."""
        ids = (
            c for c in table.all("operation_id") if all(map(is_amount, table.distinct(c) or [""]))
        )
        if not (column := table.column("step") or next(ids, None)):
            return [None if number is None else float(number)] * len(table.rows)
        work = Table([column], [r for r, own in zip(table.rows, centres, strict=True) if own], True)
        numbers = iter(work.each([column], lambda row: self.values.number(row, column)))
        return [next(numbers) if own else None for own in centres]

    def _merge_fields(self, order: Order, fields: Json, row: Row) -> None:
        """Another family is that operation's own."""
        for key, value in fields.items():
            if order.job.setdefault(key, value) != value and key != "family":
                role = key.removesuffix("_at")
                column = self.fields.columns.get(role) or self.fields.columns["priority"]
                raise unreadable(
                    f"job {order.name:.80} has two values for its {role}: {order.job[key]!s:.80}, "
                    f"and {value!s:.80} in row {row.number}",
                    "column",
                    *[column.as_("operation_release", "each operation's own")]
                    * (role == "release"),
                    column.as_("ignore", "leave the column out"),
                )

    def _check_sums(self, sums: list[tuple[Order, Row, float]], orders: list[Order]) -> None:
        """A time without a machine is harmless only as the sum of its job, or of all jobs."""
        totals = {
            order: sum(step.times[step.centre] for step in order.steps)
            for order in (orders if sums else ())
        }
        overall = sum(totals.values())
        for order, row, time in sums:
            if not (is_close(totals[order], time) or is_close(overall, time)):
                raise self._no_machine(row, self._table)
        self._reading.note_all("Left out as sums", [f"row {row.number}" for _, row, _ in sums])

    def _with_steps(self, orders: list[Order]) -> list[Order]:
        if not (timed := [order for order in orders if order.steps]):
            raise unreadable("no row has a machine and a time")
        timeless = [(row, order.name) for order in orders if not order.steps for row in order.rows]
        doubt_timeless(timeless, [(order.rows[0], order.name) for order in timed], self._reading)
        for order in timed if timed[0].steps[0].number is not None else ():
            order.steps.sort(key=attrgetter("number"))
        return timed

    @staticmethod
    def _no_machine(row: Row, table: Table) -> Exception:
        column: Column = table.all(*MACHINES)[0]
        where = f"row {column.row_number(row)}{column.elsewhere(row)}"
        return unreadable(f"{where} has a time but no machine in column {column}")


def _refuse_lists(table: Table, column: Column) -> None:
    """A list would pass for one more machine, in a file whose mapping was made without any."""
    if not column.separator and (cell := listed_among(map(as_text, table.distinct(column)))):
        as_list = column.as_("machines", "any of them can do it")
        cause = f"{shown(cell)} in column {column} could list several machines"
        raise ambiguous(cause, "column", as_list, column.as_("machine", "it is one name"))


def _refuse_as_no_time(cell: Cell) -> None:
    raise ValueError("is not a time")
