"""What the words inside a heading suggest, where the heading as a whole is not known."""

import re
from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple

from goulot.files.reading.cells.dates import is_date
from goulot.files.reading.cells.headings import understand
from goulot.files.reading.cells.numbers import as_duration
from goulot.files.reading.tables.table import Column, Table
from goulot.files.reading.vocabulary import (
    HINTS,
    LISTS,
    NAMES_AN_ORDER,
    NAMES_ANYTHING,
    ROLES,
    SECONDS_PER,
    UNITS,
    UNITS_ONLY_IN_BRACKETS,
    mentions,
    words_of,
)

TIME_TAGS = ("duration", "run_time", "unit_time", "batch_time")
_OF_WORK = (*TIME_TAGS, "rate")
_OF_OTHER_NUMBERS = (
    "idle", "attribute", "due", "release", "past", "ending", "code", "workers", "efficiency",
)  # fmt: skip
_LONGEST_PHRASE, _SHORTEST_STEM = 4, 4
"""In words, and in letters."""
_TAGS = (
    dict.fromkeys(LISTS["numbering"], "code")
    | {key: "code" if rank >= NAMES_ANYTHING else role for key, (role, rank) in ROLES.items()}
    | HINTS
)
_STEMS = sorted(
    (key for key in _TAGS if len(key) >= _SHORTEST_STEM or key >= "\u2e80"), key=len, reverse=True
)
_NO_UNITS = ("s", "m", "d", "std", "tag", "second", *UNITS_ONLY_IN_BRACKETS)
"""Inside a heading these are other words more often than they are units."""
_PER = ("per", "pro", "par", "por", "je")
_CAMEL = re.compile(
    r"(?<=[a-z])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z]{2})|(?<=[^\W\d])(?=\d)|(?<=\d)(?=[^\W\d])"
)


class Hint(NamedTuple):
    tags: frozenset[str]
    """Roles, and the other keys under [hints]."""
    unit: str | None
    per: str | None
    rest: tuple[str, ...]
    """The words that mean nothing."""

    def has(self, *tags: str) -> bool:
        return not self.tags.isdisjoint(tags)


@lru_cache(maxsize=4096)
def hint_in(text: str) -> Hint:
    heading, spaced = understand(text), _CAMEL.sub(" ", text[:100].replace("/", " per "))
    # "OF" is a French order, and "of" is no word at all.
    words = words_of(re.sub(r"\b[oO]f\b", " ", spaced)).split()
    tags, rest, unit, per, at = set[str](), [], heading.unit, heading.per, 0
    while at < len(words):
        word, after = words[at], "".join(words[at + 1 : at + 2])
        length = _phrase_at(words, at)
        if (
            word in _PER
            and length < 2
            and (found := _per(after, counts="rate" in tags or "quantity" in tags))
        ):
            per, unit, length = per or found, UNITS.get(after, unit), 2
        elif length > 1 or (length and (word not in UNITS or word in _NO_UNITS)):
            tags.add(_TAGS["".join(words[at : at + length])])
        elif word in UNITS and word not in _NO_UNITS:
            unit = unit or UNITS[word]
        elif stems := list(_stems_in(word)):
            tags.update(stems)
        else:
            rest.append(word)
        at += max(length, 1)
    if "length" in tags and words[-1:] == ["m"] and not per:
        unit = None
    if "daily" in tags and tags & {"rate", "quantity"}:
        unit, per = "days", "rate"
    return Hint(frozenset(tags), unit, per, tuple(rest))


def _phrase_at(words: list[str], at: int) -> int:
    """The number of words in the longest known phrase that begins there."""
    lengths = range(min(_LONGEST_PHRASE, len(words) - at), 0, -1)
    return next((n for n in lengths if "".join(words[at : at + n]) in _TAGS), 0)


def _per(word: str, *, counts: bool) -> str | None:
    """Only what `counts` something is a rate: in Chinese, `切割/小时` is a time in hours."""
    if word in LISTS["pieces"] or word in ("item", "each"):
        return "piece"
    return "batch" if word in LISTS["batches"] else "rate" if word in UNITS and counts else None


def _stems_in(word: str) -> Iterator[str]:
    """Of words that are run together, as in `itemno`, `Maschinengruppe` or `计划开始时间`."""
    is_unspaced = word >= "\u2e80"
    for stem in _STEMS:
        if (stem in word) if is_unspaced else (word.startswith(stem) or word.endswith(stem)):
            rest = word.replace(stem, " " if is_unspaced else "", 1)
            # Many words begin like a short one: "partial" is no part, and "cellophane" no cell.
            if (
                is_unspaced
                or rest in _TAGS
                or (rest in ("s", "es", "en") and len(stem) > 5)
                or (len(rest) > 2 and (len(stem) > 4 or word.endswith(stem)))
            ):
                yield _TAGS[stem]
                yield from [_TAGS[rest]] if rest in _TAGS else _stems_in(rest.strip())
                return


def is_open(column: Column) -> bool:
    """Whether nothing surer than a pattern of words has given it a role."""
    is_any_order = column.role == "job" and column.rank >= NAMES_AN_ORDER
    is_unknown = column.role in (None, "attribute") or is_any_order
    return is_unknown and not column.mapped and not column.text.startswith('"')


def hinted(table: Table, *tags: str, unless: tuple[str, ...] = ()) -> list[Column]:
    """The open columns with cells whose headings have one of the tags, and none of the others."""
    return [
        column
        for column in table.columns
        if is_open(column)
        and (hint := hint_in(column.text)).has(*tags)
        and not hint.has(*unless)
        and table.sample(column, 1)
    ]


def holds_dates(table: Table, column: Column) -> bool:
    cells = table.sample(column, 50)
    return bool(cells) and all(is_date(cell) and as_duration(cell) is None for cell in cells)


def timing_role(table: Table, column: Column) -> str | None:
    """For an open column of numbers whose heading speaks of the time that work takes."""
    hint = hint_in(column.text)
    is_spare = re.search(r"\d", column.text) and not table.sample(column, 1)  # As "Op 9 time" is.
    if not is_open(column) or hint.has("money", "actual"):
        return None
    if not (is_spare or table.is_numeric(column)):
        return None
    if hint.per == "rate" or (hint.has("rate") and not hint.has("idle", "code", *TIME_TAGS)):
        return "rate"
    if hint.has(*_OF_OTHER_NUMBERS):
        return None
    if hint.has("setup", "cleanup"):
        return "setup" if hint.has("setup") else "cleanup"
    if not (hint.has(*TIME_TAGS) or hint.unit in SECONDS_PER):
        return None
    names_a_piece = hint.has("duration_unit", "quantity") or set(hint.rest) & set(LISTS["pieces"])
    if hint.per == "piece" or hint.has("unit_time") or names_a_piece:
        return "unit_time"
    if hint.has("batch_time") or hint.per == "batch":
        return "batch_time"
    return "run_time" if hint.has("run_time", "machine") else "duration"


def timings_in(table: Table) -> list[Column]:
    """The columns with the time of the work itself, unless their headings name a machine."""

    def names_no_machine(hint: Hint) -> bool:
        return bool(hint.tags or not hint.rest) and not mentions("processes", " ".join(hint.rest))

    return [
        column
        for column in table.columns
        if column.role in _OF_WORK
        or (timing_role(table, column) in _OF_WORK and names_no_machine(hint_in(column.text)))
    ]


def take_timing(column: Column, role: str) -> None:
    column.role, column.unit = role, column.unit or hint_in(column.text).unit


def reopen_misleading_headings(table: Table) -> None:
    """Takes back what a heading only seems to say: `Step_Order` is no order, `op_hours` no step,
    `Metres (m)` no time in minutes, and `Day` no duration."""
    for column in (c for c in table.columns if not c.mapped and not c.text.startswith('"')):
        hint = hint_in(column.text)
        is_no_order = (
            column.role == "job"
            and is_open(column)
            and (hint.has("step", *TIME_TAGS) or hint.unit in SECONDS_PER)
        )
        is_a_time = column.role in ("step", "machine") and column.unit and table.is_numeric(column)
        if is_no_order or is_a_time:
            column.role = None
        elif column.unit == "days" and table.sample(column, 1) and not table.is_numeric(column):
            column.unit = None  # In German, the "tag" of "Asset tag" is a day.
        elif column.role == "duration" and words_of(column.text) in ("day", "dia", "tag", "jour"):
            column.role, column.unit = "attribute", None
        elif hint.has("length") and words_of(column.text).endswith(" m") and not column.per:
            column.role, column.unit = column.role or "attribute", None
