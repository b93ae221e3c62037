"""A table with a row per operation, as ERP systems export it."""

import re
from collections.abc import Collection, Iterator
from dataclasses import dataclass, field
from functools import cache
from itertools import groupby

from goulot.files.reading.advice import unreadable
from goulot.files.reading.applying.formula import Formula
from goulot.files.reading.applying.job_fields import (
    JobFields,
    add_attributes,
    problem_of,
)
from goulot.files.reading.applying.routings import Operation, Visit, machine_order, visits_of
from goulot.files.reading.applying.stages import Stages
from goulot.files.reading.applying.statuses import unfinished
from goulot.files.reading.applying.totals import is_close
from goulot.files.reading.cells.headings import is_total, mentions_total
from goulot.files.reading.cells.names import Similar, Spellings, names_in
from goulot.files.reading.context import Cell, Json, Reading, Row, as_text, some
from goulot.files.reading.detection.long_columns import machine_column, required, step_column
from goulot.files.reading.tables.rows import doubt_timeless
from goulot.files.reading.tables.table import Column, Table
from goulot.files.reading.tables.values import Values
from goulot.schemas.wording import counted


@dataclass
class _Order:
    rows: list[Row] = field(default_factory=list)
    operations: list[Operation] = field(default_factory=list)
    fields: Json = field(default_factory=dict)


class LongTable:
    def __init__(self, table: Table, reading: Reading) -> None:
        self._table, self._reading = table, reading
        self._machine = machine_column(table) or required(table, "machine", reading)
        self._machine.role = "machine"
        self._job = table.job_column() or required(table, "job", reading)
        self._job.role = "job"
        self._step, self._id = step_column(table), table.column("operation_id")
        self._alternatives = table.all("alternative")
        self._naming = next((c for c in table.all("step") if c is not self._step), None)
        self._items = table.all("item")
        self._formula, self._fields = Formula(table, reading), JobFields(table, reading)
        table.rows = self._without_totals()
        self._fill_down()
        table.rows = unfinished(table, reading)
        numeric = [*self._formula.numeric, *self._fields.numeric]
        self._values = Values(table, reading, self._formula.times, numeric)
        self._job_name, spelled = Spellings(reading), Spellings(reading)
        similar = Similar(reading, "machine")
        self._centre_name = cache(lambda cell: similar(spelled(cell)))

    def problem(self) -> Json:
        reading, orders = self._reading, self._orders()
        stages = self._stages(orders.values())
        visits = {
            name: visits_of(name, each.operations, stages, reading) for name, each in orders.items()
        }
        machines = machine_order(visits)
        reading.check_size(len(orders), len(machines))
        source = f"column {self._step}" if self._step else "the order of each job's rows"
        reading.note(
            f"A row per operation: {counted(len(orders), 'job')} in column {self._job}. "
            f"By {source}, "
            f"the machines in column {self._machine} are: {some(machines, 20)}."
        )
        jobs = [
            _job(name, each.fields, visits[name], machines, stages) for name, each in orders.items()
        ]
        formula = self._formula
        used = [
            self._job,
            self._machine,
            self._step,
            self._id,
            *self._alternatives,
            *formula.numeric,
        ]
        used += [*formula.times, *formula.times.values(), *self._fields.columns.values()]
        # These describe how a time came about, and not the order.
        used += self._table.all("quantity", "setup", "cleanup", "efficiency", "duration_unit")
        unknown = [c for c in self._table.all(None) if c not in used]
        rows = (each.rows for each in orders.values())
        add_attributes(self._table, used, zip(jobs, rows, strict=True), reading)
        self._doubt_unused_times(unknown)
        return problem_of(list(map(stages.machine, machines)), jobs, self._values.unit, reading)

    def _without_totals(self) -> list[Row]:
        job, machine, rows = self._job.index, self._machine.index, self._table.rows

        def is_sum(row: Row) -> bool:
            name, place, first = (
                as_text(row.at(job)),
                as_text(row.at(machine)),
                as_text(row.filled[0]),
            )
            is_group = re.fullmatch(r".+ \(\d+\)", first)  # Odoo heads a group with its size.
            return is_total(place) or (
                not place and (mentions_total(name) or is_total(first) or bool(is_group))
            )

        suspects = {
            cell
            for cell in {row.at(machine) for row in rows}
            if cell == "" or is_total(as_text(cell))
        }
        totals = {row.number for row in rows if row.at(machine) in suspects and is_sum(row)}
        self._reading.note_all("Left out as totals", [f"row {number}" for number in sorted(totals)])
        return [row for row in rows if row.number not in totals]

    def _fill_down(self) -> None:
        """A row without a job continues the one above. Any row of a job may hold its quantity."""
        job, rows = self._job.index, self._table.rows
        of_the_order = [column.index for column in self._table.all("quantity")]
        of_a_block = [job, *(column.index for column in self._table.all("status", "item"))]
        known: dict[tuple[Cell, int], Cell] = {}
        for number, row in enumerate(rows):
            cells = row.cells + [""] * (self._table.columns[-1].index + 1 - len(row.cells))
            if cells[job] == "" and not number:
                raise unreadable(f"row {row.number} has no job in column {self._job}")
            if cells[job] == "":
                if cells[self._machine.index] != "":
                    self._reading.note("A row without a job belongs to the job above it.")
                for index in (index for index in of_a_block if cells[index] == ""):
                    cells[index] = rows[number - 1].cells[index]
            for index in of_the_order:
                key = cells[job], index
                cells[index] = known[key] = (
                    known.get(key, "") if cells[index] == "" else cells[index]
                )
            rows[number] = Row(row.number, cells)

    def _orders(self) -> dict[str, _Order]:
        orders: dict[str, _Order] = {}
        sums = []
        for row in self._table.rows:
            name = self._values.read(row, self._job, self._job_name)
            order, has_machine = (
                orders.setdefault(name, _Order()),
                row.at(self._machine.index) != "",
            )
            if not has_machine and self._formula.has_time(row):
                sums.append((name, row))
                continue
            fields = self._fields.of(row, self._values)
            order.rows.append(row)
            if has_machine:  # Otherwise the row only introduces its job.
                order.operations.append(self._operation(row, fields.get("family")))
            _merge_fields(name, order, fields, row)

        self._check_sums(sums, orders)
        timed = {name: order for name, order in orders.items() if order.operations}
        if not timed:
            raise unreadable(f"no row names a machine in column {self._machine}")
        timeless = [
            (each.rows[0], name) for name, each in orders.items() if each.rows and name not in timed
        ]
        doubt_timeless(
            timeless, [(each.rows[0], name) for name, each in timed.items()], self._reading
        )
        return timed

    def _operation(self, row: Row, family: str | None) -> Operation:
        values, others = self._values, [row.at(column.index) for column in self._alternatives]
        centres = [values.read(row, self._machine, self._centre_name)]
        centres += [
            self._centre_name(name) for cell in others for name in names_in(cell, self._reading)
        ]
        name = row.at(self._naming.index) if self._naming else ""
        return Operation(
            step=values.number(row, self._step) if self._step else None,
            row=self._machine.row_number(row),
            centres=tuple(dict.fromkeys(centres)),
            time=self._formula.time(row, values),
            names=(name, *(row.at(column.index) for column in self._items)),
            id=values.name(row, self._id) if self._id else "",
            family=family,
        )

    def _stages(self, orders: Collection[_Order]) -> Stages:
        operations = [each for order in orders for each in order.operations]
        centres = list(dict.fromkeys(centre for each in operations for centre in each.centres))
        named = ({c for each in order.operations for c in each.centres} for order in orders)
        stages = Stages(centres, named, self._reading)
        stages.join_alternatives(dict.fromkeys(each.centres for each in operations))
        stages.doubt_likely_units(dict.fromkeys(_sharing_a_step(orders)) if self._step else ())
        return stages

    def _check_sums(self, sums: list[tuple[str, Row]], orders: dict[str, _Order]) -> None:
        """A time without a machine is harmless only as the sum of its job, or of all jobs."""
        main = self._formula.main
        totals = {
            name: sum(each.time for each in order.operations) for name, order in orders.items()
        }
        overall = sum(totals.values())
        for name, row in sums:
            time = None if main.per else self._values.time(row, main)
            if time is None or not (is_close(totals[name], time) or is_close(overall, time)):
                number = self._machine.row_number(row)
                raise unreadable(
                    f"row {number} has a time but no machine in column {self._machine}"
                )
        self._reading.note_all("Left out as sums", [f"row {row.number}" for _, row in sums])

    def _doubt_unused_times(self, columns: list[Column]) -> None:
        """Numbers with a unit of time, or that differ between a job's operations."""
        for column in columns:
            if (column.unit or column.role == "ignore") and self._table.is_numeric(column):
                choices = (
                    column.as_("ignore", "leave it out"),
                    column.as_("cleanup", "add it to the time"),
                )
                self._reading.doubt(
                    f"column {column} has numbers, and was not used", "column", *choices
                )


def _job(
    name: str, fields: Json, visits: dict[str, Visit], machines: list[str], stages: Stages
) -> Json:
    times, operations = {}, []
    for stage, visit in visits.items():
        times[stage], details = stages.operation(stage, visit.times)
        if visit.id:
            details["id"] = visit.id
        if visit.family not in (None, fields.get("family")):
            details["family"] = visit.family
        operations += [{"machine": stage, **details}] * bool(details)
    job = {"id": name, "processing_times": list(map(times.get, machines)), **fields}
    return job | {"operations": operations} if operations else job


def _sharing_a_step(orders: Collection[_Order]) -> Iterator[tuple[str, ...]]:
    for order in orders:
        in_order = sorted(order.operations, key=lambda each: each.step or 0)
        for _, group in groupby(in_order, lambda each: each.step):
            yield tuple(sorted({each.centres[0] for each in group}))


def _merge_fields(name: str, order: _Order, fields: Json, row: Row) -> None:
    """Another family is that operation's own."""
    for key, value in fields.items():
        if order.fields.setdefault(key, value) != value and key != "family":
            raise unreadable(
                f"job {name:.80} has two values for its {key.removesuffix('_at')}: "
                f"{order.fields[key]!s:.80}, and {value!s:.80} in row {row.number}"
            )
