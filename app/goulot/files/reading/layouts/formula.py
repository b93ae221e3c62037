"""Which columns of a long table make up an operation's time."""

from goulot.files.reading.cells.headings import words_of
from goulot.files.reading.context import Reading, ambiguous, some, unreadable
from goulot.files.reading.layouts.table import Column, Table
from goulot.files.reading.vocabulary import TIMINGS

_INCLUDES_SETUP = ("expected", "total", "erwartete", "prevue", "attendue")


def required(table: Table, role: str, column: Column | None) -> Column:
    if not column:
        headings = some([column.text or column.index + 1 for column in table.columns], 20)
        raise unreadable(
            f"the table has a row per operation, but no known heading for the {role}; set the "
            f"option column to {role}=HEADING, from: {headings}"
        )
    return column


def unit_column(table: Table, role: str) -> Column | None:
    own = {"setup": "setup_unit", "run_time": "unit_time_unit", "unit_time": "unit_time_unit"}
    return (table.column(own[role]) if role in own else None) or table.shared_units()


def timing_columns(table: Table, reading: Reading) -> dict[str, Column]:
    """The columns of the one formula that the table has."""
    found = {
        role: column
        for role in ("duration", "run_time", "unit_time", "setup", "quantity", "base_quantity")
        if (column := table.column(role))
    }
    main = sorted(
        (role for role in TIMINGS if role in found), key=lambda role: not found[role].mapped
    )
    if not main:
        if actual := next((column for column in table.columns if column.role == "actual"), None):
            raise unreadable(
                f"column {actual} holds actual times; export the planned ones, "
                f"or set the option column to duration={actual.text}"
            )
        required(table, "duration", None)
    role, column = main[0], found[main[0]]
    setup = {"setup": found["setup"]} if "setup" in found else {}

    if role == "unit_time":
        required(table, "quantity", found.get("quantity"))
        base = " ÷ base quantity" if "base_quantity" in found else ""
        reading.note(f"An operation takes {'setup + ' * len(setup)}unit time × quantity{base}.")
        return {key: each for key, each in found.items() if key not in ("duration", "run_time")}
    if not column.mapped:
        _refuse_unclear_total(table, role, found)
    if "quantity" in found:
        reading.note(
            f"Column {column} is for the whole order, and was not multiplied by its quantity."
        )
    if role == "duration" and setup:
        reading.note(f"Column {column} includes the setup.")
    return {role: column} | (setup if role == "run_time" else {})


def _refuse_unclear_total(table: Table, role: str, found: dict[str, Column]) -> None:
    column, words = found[role], words_of(found[role].text).split()
    per_piece = "quantity" in found and (
        "setup" in found or "base_quantity" in found or "run" in words
    )
    total, adding, multiplying = (
        f"{each}={column.text}" for each in ("duration", "run_time", "unit_time")
    )
    if column.text.endswith("duration") and any("workcenter_id" in c.text for c in table.columns):
        raise unreadable(f"in Odoo, {column} is the actual duration; export duration_expected")
    if not set(words).isdisjoint(_INCLUDES_SETUP) or "unit_time" in found:
        return
    if per_piece:
        cause = f"column {column} could be the time of the whole order or of one piece"
        raise ambiguous(cause, "column", total, f"{adding} (to add the setup)", multiplying)
    if role == "duration" and "setup" in found:
        cause = f"column {column} may or may not include column {found['setup']}"
        raise ambiguous(cause, "column", f"{total} (it does)", f"{adding} (add them)")
