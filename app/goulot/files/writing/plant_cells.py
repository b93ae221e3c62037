"""Names and times as cells that the reader of a plant workbook gives back unchanged."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from datetime import datetime, time, timedelta
from decimal import Decimal

from goulot.files.quoting import is_tidy, quoted
from goulot.files.reading.cells.headings import Heading, mentions_total, understand
from goulot.files.reading.cells.hours import WEEK
from goulot.files.reading.cells.names import fault_in
from goulot.files.reading.cells.numbers import is_amount, is_no_time
from goulot.files.reading.plant.line import means_all, means_usual_shifts
from goulot.files.reading.vocabulary import UNITS, is_one_of, key_of
from goulot.files.writing.sheets import Value
from goulot.schemas.base import Input
from goulot.schemas.calendar import Calendar, Downtime, ExtraHours
from goulot.schemas.problem import Job, Machine
from goulot.schemas.wording import plain_number

SHORT_UNITS = {"seconds": "s", "minutes": "min", "hours": "h"}
ALWAYS = "round the clock"


def name(text: str | None) -> str | None:
    if text is None:
        return None
    is_safe = is_tidy(text) and any(map(str.isalnum, text)) and not text.startswith(tuple("'\"="))
    is_a_word = means_all(text) or means_usual_shifts(text) or is_no_time(text) or fault_in(text)
    is_a_total = mentions_total(text) or is_one_of("totals", text)
    return text if is_safe and not (is_a_word or is_a_total) else quoted(text)


def told_apart(texts: Iterable[str | None]) -> dict[str, str | None]:
    """The cell for each name. Those that are spelt nearly alike stand in quotes, which tells the
    reader that neither is a slip."""
    keys = {text: key_of(text) for text in set(texts) if text is not None}
    counts = Counter(keys.values())
    return {text: quoted(text) if counts[key] > 1 else name(text) for text, key in keys.items()}


def names(texts: Sequence[str] | None) -> str | None:
    return ", ".join(map(listed_name, texts or ())) or None


def listed_name(text: str) -> str:
    return quoted(text) if re.search("[,;、\uff0c]", text) else str(name(text))


def times(job: Job, machines: Sequence[Machine]) -> list[Value]:
    """The cell of a machine that the job skips is empty."""
    skips, own = set(job.skips or ()), zip(machines, job.processing_times or (), strict=True)
    return [None if machine.id in skips else time for machine, time in own]


def machine_headings(machines: Sequence[Machine], unit: str) -> list[str]:
    return [_machine_heading(machine.id, unit) for machine in machines]


def _machine_heading(machine: str, unit: str) -> str:
    heading = f"{name(machine)} ({unit})"
    is_clear = understand(heading)._replace(rank=0) == Heading(machine, None, 0, UNITS[unit])
    return heading if is_clear else f"{quoted(machine)} ({unit})"


def attribute_heading(attribute: str, taken: Sequence[str]) -> str:
    if key_of(attribute) in map(key_of, taken):
        return quoted(attribute)
    heading = understand(attribute)
    is_clear = heading.role in (None, "attribute", "item", "quantity") and not (
        heading.unit or heading.per
    )
    return (
        attribute
        if is_clear and name(attribute) == attribute and not is_amount(attribute)
        else quoted(attribute)
    )


def when(owner: Input, field: str, unit: str, *, ends_a_day: bool = False) -> Value:
    """Of a field or its twin. A number has its unit, so that it cannot pass for a date."""
    if at := getattr(owner, f"{field}_at"):
        return moment(at, ends_a_day=ends_a_day)
    if (number := getattr(owner, field)) is None:
        return None
    # With three decimals, the point could be taken to group thousands.
    return re.sub(r"(\.\d{3})$", r"\g<1>0", plain_number(number)) + f" {unit}"


def period(hours: Downtime | ExtraHours, unit: str) -> tuple[Value, Value]:
    return when(hours, "start", unit), when(hours, "end", unit, ends_a_day=True)


def without_shifts(calendar: Calendar) -> list[Value]:
    """The cells from Days on. With an empty list of shifts, it works only its extra hours."""
    return [ALWAYS] if calendar.shifts is None else [days(WEEK), "closed"]


def percentage(percent: float) -> Value:
    """A bare number up to 1 could be a share of the whole, so that one is text with its sign."""
    return f"{Decimal(repr(round(percent, 15))).normalize():f} %" if 0 < percent <= 1 else percent


def moment(at: datetime, *, ends_a_day: bool = False) -> Value:
    """A spreadsheet's dates have no offset. A day alone means its start, or else its end."""
    if at.tzinfo or at.microsecond or at.year < 1902:
        return at.isoformat()
    return at if at.time() != time() else at.date() - timedelta(days=ends_a_day)


def days(listed: Sequence[str]) -> str:
    first = WEEK.index(listed[0])
    is_a_stretch = len(listed) > 2 and list(listed) == WEEK[first : first + len(listed)]
    titles = [day.title() for day in listed]
    return f"{titles[0]}-{titles[-1]}" if is_a_stretch else ", ".join(titles)
