"""The sheet of machines: a row for each machine, and one for each unit that has a name."""

from goulot.files.reading.cells.names import Directory, name_in, squeezed
from goulot.files.reading.context import Cell, Json, Reading, Row, as_text
from goulot.files.reading.plant.fields import plant_table
from goulot.files.reading.plant.line import Line, Listing, units_of
from goulot.files.reading.tables.rows import doubt_unknown_names
from goulot.files.reading.vocabulary import ANSWERS, ON_BREAK, key_of
from goulot.schemas.wording import shown

_TIMES = ("max_wait", "transfer_time", "default_changeover_time")
MACHINE_ROLES = (
    "unit", "count", "time_factor", "efficiency", "buffer", "on_break", "initial_family",
    "available_from", "unlimited", *_TIMES,
)  # fmt: skip


def unit_groups(reading: Reading) -> dict[str, list[str]]:
    """A routing may name a unit in place of its machine, so these are needed before the orders."""
    table, groups, machine = plant_table(reading), dict[str, list[str]](), ""
    for machines, units in zip(table.all("machine"), table.all("unit"), strict=False):
        for row in table.rows:
            machine = name_in(row.at(machines.index), reading) or machine
            if machine and (unit := name_in(row.at(units.index), reading)):
                groups.setdefault(machine, []).append(unit)
    return groups


def listed_machines(reading: Reading) -> list[Json]:
    """In a workbook with routes, this sheet says which machines there are, and in which order."""
    table = plant_table(reading)
    names = (name_in(cell, reading) for c in table.all("machine")[:1] for cell in table.filled(c))
    return [{"id": name} for name in dict.fromkeys(names)]


def read_machines(line: Line) -> None:
    read_machine_rows(Listing(line, ("machine", *MACHINE_ROLES)))


def read_machine_rows(sheet: Listing) -> list[tuple[Row, Json, Json]]:
    """Returns each row that was used, with its machine, and the machine or unit that it is for."""
    line = sheet.line
    known, name, used, unused = line.machines_by_name(), "", [], []
    for row in sheet.rows():
        name = sheet.name(row, "machine") or name
        unit = sheet.name(row, "unit") if sheet.has(row, "unit") else None
        if (machine := known.get(name)) is None:
            unused += [(row, name)]
            line.unused |= {squeezed(name), squeezed(unit or name)}
            continue
        if not unit and squeezed(name) != squeezed(machine["id"]):
            unit = name
        machine |= _of_the_machine(sheet, row)
        owner = _unit_of(machine, unit, exactly=line.reading.is_exact) if unit else machine
        used.append((row, machine, owner))
        if sheet.has(row, "initial_family"):
            owner["initial_family"] = sheet.name(row, "initial_family")
        if sheet.has(row, "available_from"):
            owner |= sheet.when(row, "available_from", "available_from")
        if (factor := _time_factor(sheet, row)) is not None and (unit or factor != 1):
            for each in [owner] if unit else units_of(machine):
                each["time_factor"] = factor
    line.reading.note_all("No order visits the machines", list(dict.fromkeys(n for _, n in unused)))
    _doubt_misspelt(line, sheet, unused)
    return used


def _doubt_misspelt(line: Line, sheet: Listing, unused: list[tuple[Row, str]]) -> None:
    """A machine of the orders has no row, while a row has no machine."""
    listed = {
        squeezed(name_in(sheet.cell(row, "machine"), line.reading)) for row in sheet.table.rows
    }
    if lacking := [each["id"] for each in line.machines if squeezed(each["id"]) not in listed]:
        why = f"the orders have no such machine, while {shown(lacking[0])} has no row"
        doubt_unknown_names(line.reading, [row.number for row, _ in unused], why)


def _of_the_machine(sheet: Listing, row: Row) -> Json:
    fields: Json = {role: sheet.time(row, role) for role in _TIMES if sheet.has(row, role)}
    for role in (role for role in ("count", "buffer") if sheet.has(row, role)):
        fields[role] = sheet.values.whole(row, sheet.column(role))
    if fields.get("count") == 1 and not sheet.reading.is_exact:
        del fields["count"]
    if sheet.has(row, "on_break"):
        fields["on_break"] = sheet.values.read(row, sheet.column("on_break"), _break_rule)
    if sheet.has(row, "unlimited"):
        fields["unlimited"] = sheet.values.read(row, sheet.column("unlimited"), yes_or_no)
    return fields


def _unit_of(machine: Json, name: str, *, exactly: bool) -> Json:
    units: list[Json] = machine.setdefault("units", [])
    found = Directory((unit["id"], unit) for unit in units).get(name)
    if found is None or (exactly and found["id"] != name):
        units.append(found := {"id": name})
    return found


def _time_factor(sheet: Listing, row: Row) -> float | None:
    if sheet.has(row, "time_factor"):
        return sheet.values.divisor(row, sheet.column("time_factor"))
    if sheet.has(row, "efficiency"):
        return round(1 / sheet.values.share(row, sheet.column("efficiency")), 6)
    return None


def yes_or_no(cell: Cell) -> bool:
    if not (answer := ANSWERS.get(key_of(as_text(cell)))):
        raise ValueError("is not yes or no")
    return answer == "yes"


def _break_rule(cell: Cell) -> str:
    if not (rule := ON_BREAK.get(key_of(as_text(cell)))):
        raise ValueError("is not pause, avoid or continue")
    return rule
