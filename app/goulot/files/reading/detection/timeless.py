"""Files that hold no times, such as a list of orders with only their quantities."""

from collections.abc import Sequence

from goulot.files.reading.advice import choice, unreadable
from goulot.files.reading.cells.numbers import has_own_unit
from goulot.files.reading.context import Reading, as_text, some
from goulot.files.reading.detection.hints import TIME_TAGS, hint_in
from goulot.files.reading.detection.suspects import series_of
from goulot.files.reading.tables.table import Column, Table
from goulot.files.reading.vocabulary import mentions, words_of
from goulot.schemas.files import Choice

MEASURES = (
    "quantity", "length", "mass", "attribute", "weight", "priority", "code", "workers", "due",
    "release", "efficiency", "batch_size", "job", "item", "sizes", "money",
)  # fmt: skip
"""The tags of numbers that are no times."""


def no_times(table: Table, reading: Reading, *choices: Choice) -> Exception:
    """Earlier doubts are dropped, since no answer to them brings the times."""
    reading.doubts.clear()
    headings = some([column.text for column in table.columns if column.text])
    return unreadable(
        f"the file has no processing times{f' among its columns {headings}' * bool(headings)}. "
        "Add a column of times for each machine, such as 'Saw (min)'; or the columns Machine and "
        "Duration; or send a second table with each item's routing and times",
        "column",
        *choices,
    )


def says_times(table: Table, columns: Sequence[Column], titles: Sequence[str] = ()) -> bool:
    """Whether anything but their being numbers shows that these columns hold times."""
    series = [own for column in columns if (own := series_of(column))]
    if any(hint_in(column.text).has("sizes") for column in columns):
        return False
    titles = [*titles, *(as_text(cell) for row in table.titles for cell in row.filled[:5])]
    return (
        len(set(series)) < len(series)
        or any(hint_in(title).has(*TIME_TAGS) for title in titles)
        or any(
            (
                (column.unit or hint_in(column.text).unit)
                and not hint_in(column.text).has("idle", "money")
            )
            or column.mapped
            or column.role
            or mentions("processes", column.text)
            or mentions("painting", column.text)
            or (
                hint_in(column.text).has(*TIME_TAGS, "machine", "step")
                and not hint_in(column.text).has("idle", *MEASURES)
            )
            or any(map(has_own_unit, table.sample(column, 5)))
            for column in columns
        )
    )


def check_for_times(table: Table, machines: list[Column], reading: Reading) -> None:
    """Of a wide table. Machines may have any name, so bare numbers pass unless their headings
    rather name what is counted or measured."""
    is_bare = not table.has_headings or table.is_transposed or reading.is_exact
    if is_bare or says_times(table, machines, [column.sheet for column in machines[:1]]):
        return
    as_times = choice("they are times", *(f"time={column.reference}" for column in machines))
    if 2 * sum(map(_names_a_measure, machines)) >= max(len(machines), 2):
        raise no_times(table, reading, as_times)
    has_facts = any(
        c not in machines
        and c is not table.job_column()
        and c.role in (None, "attribute", "item", "quantity")
        for c in table.columns
    )
    has_dates = any(not table.is_numeric(c) for c in table.all("due", "release"))
    if (has_facts or has_dates) and not reading.doubts_about("column"):
        names = some(list(map(str, machines)))
        cause = f"the numbers under {names} were read as times, but nothing says that they are"
        others = [c.as_("attribute", "this is no time") for c in machines if len(machines) > 1]
        reading.doubt(cause, "column", as_times, *others)


def _names_a_measure(column: Column) -> bool:
    last = "".join(words_of(column.name).split()[-1:])
    is_plural = len(last) > 3 and last.endswith("s") and not last.endswith(("ss", "us", "is"))
    return is_plural or last in ("s", "m", "l") or hint_in(column.text).has(*MEASURES)
