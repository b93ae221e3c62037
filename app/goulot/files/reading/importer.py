"""Tells a file's format by its content, and reads the problem in it."""

import math
from dataclasses import replace

from goulot.errors import InvalidInputError
from goulot.files.reading.cells.numbers import is_amount
from goulot.files.reading.context import Json, Reading, Row, chosen, some, unreadable
from goulot.files.reading.formats.delimited import rows_of_text
from goulot.files.reading.formats.encoding import decode
from goulot.files.reading.formats.workbook import Sheet, is_workbook, sheets_of
from goulot.files.reading.layouts.benchmark import instances_in, read_instance
from goulot.files.reading.layouts.long import is_long, read_long
from goulot.files.reading.layouts.table import find_table
from goulot.files.reading.layouts.wide import read_wide
from goulot.schemas.files import Imported, ImportOptions
from goulot.schemas.parse import load_json, parse_problem
from goulot.schemas.wording import shown

_FOR_TEXT = {"encoding"}
_FOR_TABLES = {"machines_as_rows", "column", "decimal", "clock", "date_order"}
_FOR_PROBLEMS = ("time_unit", "start", "time_zone")


def import_file(data: bytes, options: ImportOptions, max_operations: float = math.inf) -> Imported:
    reading, choices = Reading(options, max_operations), {}
    if not data.strip():
        raise unreadable("the file is empty")
    if is_workbook(data):
        sheets = sheets_of(data, reading)
        problem, usable = _from_sheets(sheets, reading), {"sheet", *_FOR_TABLES}
        choices["sheets"] = [sheet.name for sheet in sheets]
    elif (text := decode(data, reading)).lstrip().startswith(("{", "[[", "[\n", "[ ")):
        problem, usable = _from_json(text, reading), _FOR_TEXT
    elif instances := instances_in(text):
        names = choices["instances"] = [instance.name for instance in instances]
        instance = instances[chosen("instance", options.instance or names[0], names)]
        if len(names) > 1:
            reading.note(
                f"Read instance {instance.name} of {len(names)}; the option instance picks another."
            )
        problem = {"processing_times": read_instance(instance, reading)}
        usable = {"instance", "machines_as_rows", *_FOR_TEXT}
    elif text.lstrip().startswith(("<?xml", "<!", "<html", "<table", "%PDF")):
        raise unreadable("the file is a document or web page; save its table as XLSX or CSV")
    else:
        problem = _from_rows(rows_of_text(text, reading), reading)
        usable = {"separator", *_FOR_TEXT, *_FOR_TABLES}

    given = options.model_dump(exclude_none=True)
    for name in _FOR_PROBLEMS:
        if name in given and problem.get(name) is None:
            problem[name] = given[name]
        elif name in given and problem[name] != given[name]:
            reading.note(f"The file has its own {name}, which was kept.")
    reading.note_all(
        "Options that do not apply to this file", sorted(given.keys() - {*usable, *_FOR_PROBLEMS})
    )
    several = {kind: names for kind, names in choices.items() if len(names) > 1}
    return Imported(problem=parse_problem(problem, max_operations), notes=reading.notes, **several)


def _from_rows(rows: list[Row], reading: Reading) -> Json:
    table = find_table(rows, reading)
    return read_long(table, reading) if is_long(table) else read_wide(table, reading)


def _from_json(text: str, reading: Reading) -> Json:
    data = load_json(text.encode(), reading.max_operations)
    if isinstance(data, dict) and isinstance(data.get("problem"), dict):
        reading.note_all("Only the problem was read, and not", sorted(data.keys() - {"problem"}))
        data = data["problem"]
    reading.note("Read as a problem in JSON.")
    return data if isinstance(data, dict) else {"processing_times": data}


def _from_sheets(sheets: list[Sheet], reading: Reading) -> Json:
    names = [sheet.name for sheet in sheets]
    if wanted := reading.options.sheet:
        sheet = sheets[chosen("sheet", wanted, names)]
    else:
        sheet = _likeliest(sheets)
    others = f"; the option sheet picks one of {some(names)}" if len(names) > 1 else ""
    reading.note(f"Read the sheet {shown(sheet.name)}{others}.")
    try:
        return _from_rows(sheet.rows, reading)
    except InvalidInputError as error:
        faults = (
            replace(f, message=f"sheet {shown(sheet.name)}: {f.message}{others}")
            for f in error.errors
        )
        raise InvalidInputError(error.code, faults) from None


def _likeliest(sheets: list[Sheet]) -> Sheet:
    """The first with several rows of numbers. A faulty table must not lose to a later one."""
    visible = [sheet for sheet in sheets if not sheet.hidden and sheet.rows] or sheets
    if not visible:
        raise unreadable("the workbook has no sheet")
    return next((sheet for sheet in visible if _has_table(sheet)), visible[0])


def _has_table(sheet: Sheet) -> bool:
    rows = [row for row in sheet.rows[:100] if len(row.filled) > 2]
    return len(rows) > 1 and any(is_amount(cell) for row in rows for cell in row.cells)
