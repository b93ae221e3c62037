"""Whether times depend on an order's quantity, and which column holds that."""

import re
from collections.abc import Iterable

from goulot.files.reading.advice import choice, unreadable
from goulot.files.reading.applying.formula import FLAGS, without_quantity
from goulot.files.reading.cells.numbers import rough_number
from goulot.files.reading.context import Reading
from goulot.files.reading.detection.hints import TIME_TAGS, hint_in, hinted
from goulot.files.reading.detection.setups import machine_and_role
from goulot.files.reading.tables.table import Column, Table
from goulot.files.reading.vocabulary import SCALED, mentions

_SAMPLE = 300
_MORE_PIECES, _LONGER = 2, 1.3
"""Orders of so many times the quantity should take at least this much longer."""
_TINY = 0.1
"""Of the quantity. A number below that is more like the time of one piece."""
_MEASURES = {
    "length": {
        "mm": 0.001,
        "cm": 0.01,
        "m": 1,
        "lfm": 1,
        "米": 1,
        "km": 1000,
        "ft": 0.3048,
        "yd": 0.9144,
    },
    "mass": {"g": 0.001, "kg": 1, "t": 1000, "lb": 0.45359237, "lbs": 0.45359237},
}
"""What a speed may count, in metres and in kilograms."""


def name_quantity(table: Table, reading: Reading) -> None:
    """A speed in metres a minute is for a length, and not for a number of pieces."""
    rates = [column for column in table.columns if column.per == "rate" or column.role == "rate"]
    if any(column.mapped for column in table.all("quantity")):
        return
    for rate, kind in ((rate, kind) for rate in rates[:1] for kind in _MEASURES):
        if _measure_in(rate.text, kind) and (amounts := _amounts_of(table, kind)):
            _take_amount(table, amounts, rates, kind, reading)
            return
    if table.all("quantity"):
        return
    is_needed = rates or table.all("unit_time") or any(c.per == "piece" for c in table.columns)
    others = (*TIME_TAGS, "rate", "setup", "workers", "crew", "code", "base_quantity", "step")
    found = hinted(table, "quantity", unless=others) or hinted(table, "length") * bool(rates)
    found = [
        c for c in found if not (mentions("progress", c.text) or hint_in(c.text).unit or c.per)
    ]
    if is_needed and not table.all("batch_time"):  # A lot's size is then that of the order.
        found = found or [column for column in table.all("batch_size") if not column.mapped]
    if found := [column for column in found if table.is_numeric(column)]:
        found[0].take("quantity")
    if len(found) > 1 and (is_needed or table.is_by_item):
        choices = (column.as_("quantity", "this is it") for column in found)
        reading.doubt(f"column {found[0]} was read as the quantity", "column", *choices)


def _amounts_of(table: Table, kind: str) -> list[Column]:
    return [
        column
        for column in table.all(None, "attribute", "weight", "quantity", "total")
        if not (column.mapped or column.per)
        and table.is_numeric(column)
        and (
            hint_in(column.text).has(kind)
            or (column.role in ("quantity", "weight") and _measure_in(column.text, kind))
        )
    ]


def _take_amount(
    table: Table, amounts: list[Column], rates: list[Column], kind: str, reading: Reading
) -> None:
    amount, counts = amounts[0], [c for c in table.all("quantity") if c is not amounts[0]]
    for column in counts:
        column.role = "attribute"
    amount.take("quantity")
    for rate in rates:
        ours, theirs = (_measure_in(column.text, kind) for column in (rate, amount))
        rate.pieces = ours / theirs if ours and theirs and ours != theirs else None
    if counts or amounts[1:]:
        choices = [amount.as_("quantity", "it is")]
        choices += [
            c.as_("factor", f"it is for one piece, and {c} counts them") for c in counts[:1]
        ]
        choices += [column.as_("quantity", "this is it") for column in amounts[1:]]
        if not table.all("factor"):
            reading.doubt(
                f"column {amount} was read as the {kind} of a whole order", "column", *choices
            )


def _measure_in(heading: str, kind: str) -> float | None:
    words = re.findall(r"[^\W_]+", heading.lower())
    return next((_MEASURES[kind][word] for word in words if word in _MEASURES[kind]), None)


def settle_quantities(table: Table, timed: Iterable[Column], reading: Reading) -> None:
    """Settles the `per` of each column of times."""
    timed, quantity = list(timed), table.column("quantity")
    has_batches = table.all("batch_size", "base_quantity")
    open_ones = [c for c in timed if not c.per or (c.per == "batch" and not has_batches)]
    per = (
        _per_where_unstated(table, quantity, open_ones, reading) if quantity and open_ones else None
    )
    for column in open_ones:
        column.per = per
    if (scaled := [column for column in timed if column.per]) and not quantity:
        raise _without_quantity(table, scaled, timed)
    reading.note_all(f"The quantity in column {quantity} counts for", scaled)


def drop_unused_amounts(table: Table) -> None:
    """Those that no time depends on are plain facts about an order."""
    pers = {SCALED.get(str(c.role), c.per if c.role == "time" else None) for c in table.columns}
    is_used = {
        "base_quantity": "piece" in pers or ("batch" in pers and not table.all("batch_size")),
        "batch_size": "batch" in pers,
        "factor": any(pers),
        "setup_unit": bool(table.all("setup")),
        "unit_time_unit": bool(table.all("run_time", "unit_time")),
    } | dict.fromkeys(FLAGS, "piece" in pers or "batch" in pers)
    for column in table.all(*is_used):
        column.role = column.role if is_used[str(column.role)] else "attribute"


def _per_where_unstated(
    table: Table, quantity: Column, columns: list[Column], reading: Reading
) -> str | None:
    choices = [choice("one piece", "piece"), choice("the whole order", "order")]
    if reading.options.times_per:
        return "piece" if reading.options.times_per == "piece" else None
    if table.all(*FLAGS):
        return "piece"
    if any(column.per for column in columns):
        cause = "some times are for a batch, but no column has its size, so each order is one"
        reading.doubt(cause, "times_per", *reversed(choices))
    elif table.is_by_item and not all(c.role == "duration" and c.mapped for c in columns):
        cause = f"an item's times, as in column {columns[0]}, were read as those of one piece"
        reading.doubt(cause, "times_per", *choices)
        return "piece"
    elif not reading.is_exact and (why := _sign_of_pieces(table, quantity, columns)):
        cause = f"the times were read as those of the whole order, but {why}"
        reading.doubt(cause, "times_per", *reversed(choices))
    else:
        reading.note("Times are for the whole order. If not, set the option times_per to piece.")
    return None


def _sign_of_pieces(table: Table, quantity: Column, columns: list[Column]) -> str | None:
    for column in (column for column in columns if not column.mapped):
        if machine_and_role(column.name)[1] in ("unit_time", "run_time"):
            return f"column {column} could be the time of one piece"
    sizes = sorted(
        (pieces, sum(rough_number(row.at(column.index)) or 0 for column in columns))
        for row in table.rows[:_SAMPLE]
        if (pieces := rough_number(row.at(quantity.index)))
    )
    if not (third := (len(sizes) + 1) // 3) or any(column.mapped for column in columns):
        return None
    (few, short), (many, long) = (
        map(sum, zip(*each, strict=True)) for each in (sizes[:third], sizes[-third:])
    )
    if many >= _MORE_PIECES * few and long < min(_LONGER * short, _TINY * many):
        return f"they are small, and do not grow with column {quantity}"
    return None


def _without_quantity(table: Table, scaled: list[Column], timed: list[Column]) -> Exception:
    spare = table.all(None, "attribute", "batch_size", "weight", "base_quantity")
    spare = [c for c in spare if (c not in timed or not c.per) and table.is_numeric(c)]
    spare = [column for column in spare if not column.unit]
    others = [
        c.as_("ignore", "leave it out") for c in scaled if len(scaled) < len(timed) and not c.mapped
    ]
    role = "time" if scaled[0].role in (None, "time") else "duration"
    as_they_are = choice("they are whole times", *(f"{role}={c.reference}" for c in scaled))
    return unreadable(
        without_quantity(scaled[0]),
        "column",
        *(column.as_("quantity", "this is it") for column in spare),
        *[as_they_are] * (not scaled[0].mapped and scaled[0].role != "rate"),
        *others,
    )
