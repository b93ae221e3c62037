"""Sheets that list links between the orders, or how many there are of their crews and tools."""

from goulot.files.reading.advice import choice
from goulot.files.reading.cells.names import squeezed
from goulot.files.reading.context import Reading
from goulot.files.reading.detection.hints import hint_in
from goulot.files.reading.detection.joins import names_under
from goulot.files.reading.tables.table import Column, Table
from goulot.schemas.wording import shown

_LINKS = ("after_jobs", "parent", "component")


def as_links(table: Table, work: Table, reading: Reading, *, is_given: bool) -> bool:
    """Whether two of its columns name the orders or their items. It then gives them their roles."""
    known = {name for c in work.all("job", "item") for name in names_under(work, c)}
    naming = [
        column
        for column in table.columns
        if (column.mapped and column.role in ("job", "item", *_LINKS))
        or (
            not column.mapped
            and column.role != "quantity"
            and _share_known(table, column, known) > (0.5 if table.is_numeric(column) else 0)
        )
    ]
    if len(naming) < 2 or (table.all("machine", "step") and not is_given):
        return False
    sides = [_side_of(column) for column in naming]
    naming = sorted(naming, key=lambda column: not column.mapped and _side_of(column) is None)
    if len(naming) > 2:
        naming = [
            naming[0],
            next(c for c in naming[1:] if _side_of(c) != _side_of(naming[0]) or c is naming[-1]),
        ]
    one, other = naming
    if table.cells(one) == table.cells(other):
        return False
    waits, awaited = (
        (one, other) if _side_of(one) == "waits" or _side_of(other) == "awaited" else (other, one)
    )
    for column in table.columns:
        column.role = "ignore"
    by_item = not names_under(table, waits) & {
        n for c in work.all("job") for n in names_under(work, c)
    }
    waits.role, awaited.role = (
        ("item", "component")
        if by_item or hint_in(awaited.text).has("component")
        else ("job", "after_jobs")
    )
    if not any(sides):

        def way(first: Column, second: Column) -> list[str]:
            return [f"{waits.role}={first.reference}", f"{awaited.role}={second.reference}"]

        reading.doubt(
            f"on sheet {shown(waits.sheet)}, the orders in column {waits} wait for those in column {awaited}",
            "column",
            choice("they do", *way(waits, awaited)),
            choice("the other way round", *way(awaited, waits)),
        )
    return True


def _side_of(column: Column) -> str | None:
    if column.role in ("after", "after_jobs", "component"):
        return "awaited"
    return (
        "waits"
        if column.role == "parent" or (column.mapped and column.role in ("job", "item"))
        else None
    )


def _share_known(table: Table, column: Column, known: set[str]) -> float:
    names = names_under(table, column)
    return len(names & known) / max(len(names), 1)


def as_resources(table: Table, work: Table) -> bool:
    """Whether it has a row for the crews or tools that the work names, with a number beside each."""
    needed = {squeezed(column.name) for column in work.all("workers")}
    naming = [
        c
        for c in work.columns
        if c.role in ("tool", "crew")
        or (c.role in (None, "attribute") and hint_in(c.text).has("crew", "tool"))
    ]
    needed |= {name for column in naming for name in names_under(work, column)}
    names = [c for c in table.columns if c.role in ("crew", "tool") and c.mapped] or [
        c for c in table.columns if _share_known(table, c, needed) > 0.3 and not table.is_numeric(c)
    ]
    counts = table.all("count") or [
        c for c in table.columns if table.is_numeric(c) and c not in names
    ]
    counts = [
        c
        for c in counts
        if len(counts) == 1 or hint_in(c.text).has("quantity", "workers", "release", "rate")
    ]
    if not names or len(counts) != 1 or len(table.distinct(names[0])) < len(table.rows):
        return False
    for column in table.columns:
        column.role = "crew" if column is names[0] else "count" if column is counts[0] else "ignore"
    for column in naming:
        if (
            not column.mapped
            and column.role != "tool"
            and names_under(work, column) & names_under(table, names[0])
        ):
            column.role = "crew"
    return True
