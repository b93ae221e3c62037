"""The setting Format, by which a workbook says that Goulot wrote it, and in which layout."""

from goulot.files.reading.context import Sheet, as_text

FORMAT_STEM = "Goulot plant workbook "
OF_A_LINE, WITH_ROUTES, WITH_DEADLINES = 1, 2, 3
"""The third is the second with deadlines, extra hours, changeover timing and more of progress."""
FORMATS = {number: f"{FORMAT_STEM}{number}" for number in (OF_A_LINE, WITH_ROUTES, WITH_DEADLINES)}
WITH_PLANNING = " with planning"
"""It follows the number in a workbook that has a plan, goals or pins. A release that does not know
their sheets then refuses the workbook, and cannot take them for something else."""

_MOST_SETTINGS = 50


def stated_format(sheets: list[Sheet]) -> str:
    """It is empty if there is none. An order may be called Format, so Settings is asked first."""
    for sheet in sorted(sheets, key=lambda sheet: sheet.name.strip().casefold() != "settings"):
        for cells in (row.filled for row in sheet.rows[:_MOST_SETTINGS]):
            if cells[:1] == ["Format"] and (text := as_text(cells[:2][-1])).startswith(FORMAT_STEM):
                return text
    return ""


def format_number(stated: str) -> int | None:
    """It is None for a format that this version does not know."""
    return next((n for n, name in FORMATS.items() if stated in (name, name + WITH_PLANNING)), None)
