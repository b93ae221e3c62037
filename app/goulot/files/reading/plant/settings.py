"""The sheet of settings: a name and a value in each row."""

from datetime import date, datetime

from goulot.files.reading.advice import unreadable
from goulot.files.reading.applying.job_fields import as_moment
from goulot.files.reading.cells.headings import Heading
from goulot.files.reading.context import Json, Reading, Row, as_text
from goulot.files.reading.plant.stated_format import FORMAT_STEM, format_number
from goulot.files.reading.tables.rows import doubt_left_out, rows_to_read
from goulot.files.reading.tables.table import table_of
from goulot.files.reading.tables.values import Values
from goulot.files.reading.vocabulary import ANSWERS, SETTINGS, UNITS, key_of
from goulot.schemas.files import ImportOptions
from goulot.schemas.parse import parse_model
from goulot.schemas.wording import shown


def setting_in(row: Row) -> str | None:
    return SETTINGS.get(key_of(as_text(row.filled[0])))


def read_settings(reading: Reading) -> Json:
    """They replace the caller's options of the same name. Returns those that are no option."""
    rows = [Row(row.number, row.filled) for row in rows_to_read(reading)]
    known = {name: row for row in rows if (name := setting_in(row)) and len(row.cells) > 1}
    texts = {name: as_text(row.cells[1]) for name, row in known.items()}
    if texts.get("format", "").startswith(FORMAT_STEM):
        reading.is_exact = True
        reading.note("Goulot wrote this workbook, so its names were taken to the letter.")
        reading.format = format_number(texts["format"])
        if not reading.format:
            raise unreadable(
                f"a later version wrote this file, as {shown(texts['format'])}; upgrade Goulot"
            )
    unknown = [row.number for row in rows[1:] if len(row.cells) > 1 and not setting_in(row)]
    doubt_left_out(reading, unknown, "no setting has that name")

    own: Json = {name: texts[name] for name in ("time_zone",) if name in texts}
    if "time_unit" in texts:
        own["time_unit"] = UNITS.get(key_of(texts["time_unit"]), texts["time_unit"])
    if "shifts" in texts:
        own["shifts"] = [texts["shifts"]]
    if "start" in known:
        own["start"] = _start(known["start"], reading)
    checked = parse_model(ImportOptions, own).model_dump(exclude_none=True)
    of_the_problem = _of_the_problem(known)
    for name in (
        name for name in checked if getattr(reading.options, name) not in (None, checked[name])
    ):
        reading.note(f"The file has its own {name}, which was kept.")
    reading.options = reading.options.model_copy(update=checked)
    return of_the_problem


def _of_the_problem(known: dict[str, Row]) -> Json:
    fields = Json()
    if row := known.get("overtaking"):
        if (key := key_of(text := as_text(row.cells[1]))) not in ANSWERS:
            raise unreadable(f"row {row.number}: {shown(text)} is not yes or no")
        fields["overtaking"] = ANSWERS[key] == "yes"
    if row := known.get("changeover_timing"):
        if (key := key_of(text := as_text(row.cells[1]))) not in ("early", "late"):
            raise unreadable(f"row {row.number}: {shown(text)} is not early or late")
        fields["changeover_timing"] = key
    return fields


def _start(row: Row, reading: Reading) -> datetime:
    table = table_of([], [row], reading, lambda text: Heading(text, None, 0))
    found = Values(table, reading, {}, table.columns).when(row, table.columns[1])
    if not isinstance(found, date):
        raise unreadable(f"row {row.number}: the start is a date, such as 2027-03-01 06:00")
    return found if isinstance(found, datetime) else as_moment(found, "start")
