"""The sheet Machines, which in this format also has needs, capacities and tanks."""

from goulot.files.quoting import unquoted
from goulot.files.reading.advice import choice, unreadable
from goulot.files.reading.cells.names import squeezed
from goulot.files.reading.context import Json, Row, as_text
from goulot.files.reading.plant.line import Line, Listing
from goulot.files.reading.plant.machines import MACHINE_ROLES, read_machine_rows, yes_or_no
from goulot.files.reading.routed.amounts import amount_at
from goulot.files.reading.routed.columns import OF_MACHINES
from goulot.files.reading.routed.fixed_table import Known
from goulot.files.reading.routed.needs import needs_in
from goulot.files.reading.vocabulary import key_of
from goulot.schemas.wording import shown

_FIELDS = {key_of(heading): field for heading, field in OF_MACHINES.items()}


def read_machines_with_needs(line: Line, resources: Known[Json]) -> None:
    """Other formats do not know these headings, since "Capacity" means much else in a plant."""
    sheet = Listing(line, ("machine", *MACHINE_ROLES, *_FIELDS.values()))
    for column in sheet.table.columns:
        if not column.mapped and (field := _FIELDS.get(key_of(column.text))):
            for twin in sheet.table.all(field):
                numbers = f"{twin.number} and {column.number}"
                raise unreadable(f"columns {numbers} are both {column}; remove one")
            column.role = field
    for row, machine, owner in read_machine_rows(sheet):
        for field in (field for field in _FIELDS.values() if sheet.has(row, field)):
            where = line.reading.place(row.number, str(sheet.column(field)))
            if owner is not machine:
                cause = f"it holds for all units of {shown(machine['id'])}"
                raise unreadable(f"{where}: {cause}, so give it in a row without a Unit")
            value = _value(sheet, row, field, resources)
            if machine.setdefault(field, value) != value:
                raise unreadable(f"{where}: an earlier row of {shown(machine['id'])} differs")
    cells = (as_text(sheet.cell(row, "machine")) for row in sheet.table.rows)
    _doubt_similar_names(line, {unquoted(text) for text in cells if text.startswith('"')})


def _doubt_similar_names(line: Line, quoted: set[str]) -> None:
    """After a slip in one row, its needs or capacity would go to a machine of their own. Names in
    quotes are meant as they are."""
    first_by_spelling: dict[str, Json] = {}
    for machine in line.machines if line.reading.options.similar_names != "different" else ():
        first = first_by_spelling.setdefault(squeezed(machine["id"]), machine)
        is_meant = first is machine or {first["id"], machine["id"]} <= quoted
        if not is_meant and any(field in first | machine for field in _FIELDS.values()):
            cause = f"{shown(first['id'])} and {shown(machine['id'])} were read as two machines"
            line.reading.doubt(cause, "similar_names", choice("they are two", "different"))


def _value(sheet: Listing, row: Row, field: str, resources: Known[Json]) -> object:
    values, column = sheet.values, sheet.column(field)
    if field == "capacity":
        return amount_at(values, row, column)
    if field == "tank":
        return values.read(row, column, yes_or_no)
    return values.read(row, column, lambda cell: needs_in(cell, resources, sheet.reading))
