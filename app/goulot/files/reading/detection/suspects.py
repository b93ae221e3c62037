"""Columns that were read as a machine's times, but whose values look like something else.

No list of words covers every language, so a column is judged by its values and its neighbours.
"""

import re
from collections import Counter
from itertools import pairwise
from statistics import median

from goulot.files.reading.advice import choice
from goulot.files.reading.cells.headings import understand
from goulot.files.reading.cells.numbers import rough_number
from goulot.files.reading.context import Reading
from goulot.files.reading.detection.hints import hint_in
from goulot.files.reading.tables.table import Column, Table
from goulot.files.reading.vocabulary import ROLES, mentions, words_of
from goulot.schemas.wording import shown

_NO_TIMES = ("attribute", "quantity", "rate", "efficiency", "due", "release", "weight", "priority")
_ALSO_IN_MACHINES_NAMES = ("line", "area", "plant", "start", "end", "ready")
_SAMPLE, _HUGE = 200, 1e100
_FAR_LARGER, _FAR_SMALLER = 6, 10
"""Times the other columns' usual value."""
_STEADY, _LARGER_IF_STEADY = 1.3, 3
"""A temperature or a size varies little, so it stands out sooner."""


def doubt_machines(
    table: Table, machines: list[Column], ids: Column | None, reading: Reading
) -> None:
    samples = {column: _numbers(table, column) for column in machines}
    open_ones = [c for c in machines if samples[c] and not (c.mapped or understand(c.text).unit)]
    if len(open_ones) > 1 and all(_is_constant(samples[column]) for column in open_ones):
        as_read = choice("they are times", *(f"time={column.reference}" for column in open_ones))
        reading.doubt(
            "all rows have the same numbers, as if they named machines", "column", as_read
        )
        return
    for column in table.all("setup", "cleanup") if len(machines) > 1 else ():
        if column in machines and not column.mapped:
            choices = [
                column.as_("time", "a machine's times"),
                column.as_("attribute", "an attribute"),
            ]
            reading.doubt(f"column {column} was read as a machine of its own", "column", *choices)
    judge = _Judge(table, samples, ids)
    for column in open_ones:
        if why := judge.suspicion(column):
            choices = [
                column.as_("time", "a machine's times"),
                column.as_("attribute", "an attribute"),
            ]
            if set(samples[column]) <= judge.ids:
                choices.append(column.as_("after_jobs", "orders that it waits for"))
                choices.append(column.as_("parent", "orders that wait for it"))
            if not ids and len(set(samples[column])) == len(samples[column]):
                choices.append(column.as_("job", "the jobs' ids"))
            if ROLES.get(_word_for_no_time(column) or "", ("",))[0] == "rate":
                choices.append(column.as_("rate", "pieces in a time"))
            cause = f"column {column} was read as a machine, but {why}"
            if len(machines) == 1:
                del choices[1]
            reading.doubt(cause, "column", *choices)


def without_codes(table: Table, machines: list[Column], reading: Reading) -> list[Column]:
    """Where the machines all name their unit, numbers without one that also look like a code or
    a measure are none."""
    timed = [column for column in machines if column.unit]
    bare = [c for c in machines if not (c.unit or c.mapped or c.role or _names_a_process(c))]
    if len(timed) < 2 or not bare or reading.is_exact:
        return machines
    largest = max(max(_numbers(table, column), default=0) for column in timed)
    codes = []
    for column in bare:
        is_far_larger = min(_numbers(table, column), default=0) > _FAR_LARGER * largest
        has_other_unit = any(c.unit != "minutes" for c in timed) and not reading.options.time_unit
        if (
            is_far_larger
            or hint_in(column.text).has("code", "length", "mass")
            or (has_other_unit and _numbers(table, column))
        ):
            codes.append(column)
            column.role = "attribute"
            reading.doubt(
                f"column {column} has no unit, unlike the machines, and was read as an attribute",
                "column",
                column.as_("attribute", "an attribute"),
                column.as_("time", "a machine's times"),
            )
    return [column for column in machines if column not in codes]


def _names_a_process(column: Column) -> bool:
    return mentions("processes", column.text) and not hint_in(column.text).has("code")


class _Judge:
    def __init__(
        self, table: Table, samples: dict[Column, list[float]], ids: Column | None
    ) -> None:
        self._samples = samples
        self.ids = set(map(rough_number, table.sample(ids))) if ids else set()
        self._usual = {
            column: median(filter(None, own)) for column, own in samples.items() if any(own)
        }
        self._with_cents = {column for column, own in samples.items() if any(x % 1 for x in own)}
        self._series = Counter[str | None](filter(None, map(series_of, samples)))
        self._with_units = sum(bool(understand(column.text).unit) for column in samples)
        facts = (c for c in table.all("attribute") if not c.mapped and c is not ids)
        self._among_facts = any(map(table.is_numeric, facts))
        runs: list[list[Column]] = [[]]
        for column in table.columns:
            if column in samples:
                runs[-1].append(column)
            else:
                runs.append([])
        self._main_run = max(runs, key=len)

    def suspicion(self, column: Column) -> str | None:
        own = self._samples[column]
        if word := _word_for_no_time(column):
            return f"its heading has the word {shown(word)}"
        if hint_in(column.text).has("workers", "code", "release") and not mentions(
            "processes", column.text
        ):
            return "its heading does not sound like one"
        if min(own) >= 100 and set(own) <= self.ids:
            return "its numbers are those of orders"
        steps = {round(b - a, 6) for a, b in pairwise(own)}
        if len(steps) == 1 and steps != {0} and len(own) > 3:
            return "its numbers change in equal steps"
        if self._series[series_of(column)] > 1 or mentions("processes", column.text):
            return "it is far larger than the other columns" if self._ratio(column) > 100 else None
        return self._by_values(column) or self._by_heading(column)

    def _by_values(self, column: Column) -> str | None:
        own, ratio = self._samples[column], self._ratio(column)
        if _is_constant(own):
            return "all its numbers are the same"
        is_steady = len(own) > 2 and max(own) < _STEADY * min(own)
        if ratio > (_LARGER_IF_STEADY if is_steady else _FAR_LARGER):
            return "it is far larger than the other columns"
        if ratio < 1 / _FAR_SMALLER or (
            ratio < 0.25 and set(own) <= set(range(6)) and len(own) > 2
        ):
            return "it is far smaller than the other columns"
        has_cents = 2 * sum(round(100 * x) % 25 > 0 for x in own) > len(own) > 2
        if has_cents and self._with_cents == {column} and len(self._samples) > 1:
            return "only it has decimals, as prices do"
        return None

    def _by_heading(self, column: Column) -> str | None:
        if not column.text:
            return None
        if self._with_units:
            return "it has no unit, unlike other machines"
        if max(self._series.values(), default=0) > 1:
            return "it is not numbered like the others"
        if column not in self._main_run and len(self._main_run) > 1:
            return "it stands apart from the other machines"
        return "the table has other numbers that are no times" if self._among_facts else None

    def _ratio(self, column: Column) -> float:
        others = [usual for each, usual in list(self._usual.items())[:50] if each is not column]
        return self._usual[column] / median(others) if others and column in self._usual else 1


def _numbers(table: Table, column: Column) -> list[float]:
    """None if any cell has a unit of its own."""
    numbers = list(map(rough_number, table.sample(column, _SAMPLE)))
    return [] if None in numbers else [min(max(each or 0, -_HUGE), _HUGE) for each in numbers]


def _word_for_no_time(column: Column) -> str | None:
    words = words_of(column.name).split()
    words += [
        text[at : at + 2]
        for text in words
        if not text.isascii() and text >= "\u2e80"
        for at in range(len(text))
    ]
    known = (word for word in words if word in ROLES and word not in _ALSO_IN_MACHINES_NAMES)
    return next((word for word in known if ROLES[word][0] in _NO_TIMES), None)


def _is_constant(numbers: list[float]) -> bool:
    return len(numbers) > 2 and len(set(numbers)) == 1


def series_of(column: Column) -> str | None:
    """What "M1" and "M2" share, or "A" and "B"."""
    words = words_of(column.name)
    if len(words) == 1 and words.isascii() and words.isalpha():
        return "a"
    return re.sub(r"\d+", "0", words) if re.search(r"\d", words) else None
