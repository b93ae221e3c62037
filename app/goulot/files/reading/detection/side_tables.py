"""Sheets that list links between the orders, or how many there are of their crews and tools."""

from goulot.files.reading.advice import choice
from goulot.files.reading.cells.names import squeezed
from goulot.files.reading.context import Reading
from goulot.files.reading.detection.hints import hint_in, hinted
from goulot.files.reading.detection.joins import names_under
from goulot.files.reading.detection.key_columns import is_unique
from goulot.files.reading.tables.table import Column, Table
from goulot.schemas.wording import shown

_AWAITED = ("after", "after_jobs", "component")


def as_links(table: Table, work: Table, reading: Reading, *, is_given: bool) -> bool:
    """Whether two of its columns name the orders or their items. It then gives them their roles."""
    orders, items = (_names(work, role) for role in ("job", "item"))
    naming = [column for column in table.columns if _names_any_of(orders | items, table, column)]
    if len(naming) < 2 and table.all(*_AWAITED):  # This week's orders may have none of its links.
        naming = table.all("job", "item", "parent", *_AWAITED)
    if len(naming) < 2 or (table.all("machine", "step") and not is_given):
        return False
    # A bill of materials may have both an item and its parent, beside the component.
    awaited = next((c for c in naming if c.role in _AWAITED), None)
    waiting = next(
        (c for c in naming if c.role == "parent" or (c.mapped and c is not awaited)), None
    )
    is_sure = bool(awaited or waiting)
    waiting = waiting or next(column for column in naming if column is not awaited)
    awaited = awaited or next(column for column in naming if column is not waiting)
    if table.cells(waiting) == table.cells(awaited):
        return False
    is_a_bill = awaited.role == "component" or not items.isdisjoint(names_under(table, waiting))
    by_item = is_a_bill and orders.isdisjoint(names_under(table, waiting))
    roles = (
        "item" if by_item else "job",
        "component" if by_item or awaited.role == "component" else "after_jobs",
    )
    for column in table.columns:
        column.role = "ignore"
    waiting.role, awaited.role = roles
    if not is_sure:
        ways = {"they do": (waiting, awaited), "the other way round": (awaited, waiting)}
        reading.doubt(
            f"on sheet {shown(waiting.sheet)}, the orders in column {waiting} were taken to wait "
            f"for those in column {awaited}",
            "column",
            *(
                choice(label, f"{roles[0]}={first.reference}", f"{roles[1]}={second.reference}")
                for label, (first, second) in ways.items()
            ),
        )
    return True


def _names(table: Table, *roles: str) -> set[str]:
    return {name for column in table.all(*roles) for name in names_under(table, column)}


def _names_any_of(known: set[str], table: Table, column: Column) -> bool:
    """A few numbers could be known by chance, and a few names could not."""
    if column.mapped or column.role == "quantity":
        return column.role in ("job", "item", "parent", *_AWAITED)
    names = names_under(table, column)
    return len(names & known) > (len(names) / 2 if table.is_numeric(column) else 0)


def as_resources(table: Table, work: Table) -> bool:
    """Whether it has a row for each crew or tool that the work names, with a number beside it.
    It then gives their roles to its columns, and to those of the work that name the crews."""
    could_be_crews = hinted(work, "crew", "tool")
    needed = _names(work, "tool", "crew") | {squeezed(c.name) for c in work.all("workers")}
    needed |= {name for column in could_be_crews for name in names_under(work, column)}
    names = [column for column in table.all("crew", "tool") if column.mapped] or [
        c for c in table.columns if names_under(table, c) & needed and not table.is_numeric(c)
    ]
    counts = table.all("count") or list(filter(table.is_numeric, table.columns))
    if len(counts) > 1:
        counts = [
            c for c in counts if hint_in(c.text).has("quantity", "workers", "release", "rate")
        ]
    if not names or len(counts) != 1 or not is_unique(table, names[0]):
        return False
    for column in table.columns:
        column.role = "crew" if column is names[0] else "count" if column is counts[0] else "ignore"
    for column in could_be_crews:
        if names_under(work, column) & names_under(table, names[0]):
            column.role = "tool" if hint_in(column.text).has("tool") else "crew"
    return True
