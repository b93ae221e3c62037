"""A unit of time that is only mentioned: inside the headings, in a title or in a sheet's name."""

import re

from goulot.files.reading.applying.formula import EXTRAS, WORK
from goulot.files.reading.cells.numbers import has_own_unit
from goulot.files.reading.context import Reading, as_text
from goulot.files.reading.detection.hints import hint_in
from goulot.files.reading.tables.table import Table
from goulot.schemas.wording import shown


def settle_unit(table: Table, reading: Reading) -> None:
    """Times without one would otherwise be minutes, and be wrong by a factor of 60."""
    timed = table.all(*WORK, *EXTRAS)
    if reading.is_exact or reading.options.time_unit or table.all("duration_unit"):
        return
    if any(c.unit or c.per == "rate" or any(map(has_own_unit, table.sample(c, 5))) for c in timed):
        return
    if (units := {hint_in(column.text).unit for column in timed}) in ({"hours"}, {"seconds"}):
        for column in timed:
            column.unit = next(iter(units))
        return
    titles = [as_text(cell) for row in table.titles for cell in row.filled[:5]]
    for text in (*titles, *{column.sheet for column in timed}):
        # "Shifts of 8 hours" says nothing about the table's own times.
        if (unit := hint_in(re.sub(r"\d\s*\w+", "", text)).unit) in ("hours", "seconds"):
            reading.options = reading.options.model_copy(update={"time_unit": unit})
            cause = f"the times were read as {unit}, since it says {shown(text)}"
            reading.doubt(cause, "time_unit", str(unit), "minutes")
            return
