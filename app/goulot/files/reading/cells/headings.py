"""What a column's heading says: its role and its unit."""

import re
from functools import lru_cache
from typing import NamedTuple

from goulot.files.quoting import QUOTED, unquoted
from goulot.files.reading import vocabulary
from goulot.files.reading.vocabulary import LISTS, ROLES, UNITS, is_one_of, key_of, words_of

_BRACKETS = re.compile(r"(.+?) ?[(\[\uff08【]([^()\[\]]+)[)\]\uff09】]")
_SUFFIX = re.compile(
    r"(.+?)(?:,? (?:in|en|em|w) |[ _]|/(?=[^\0-\x7f]))(h|[^\W\d_]{2,}\.?(?: ?/ ?\w+)?)"
)
_MEASURE = re.compile(
    r"(?:(?:in|en|em|w) )?(\w+)\.?(?: ?(?:/|(?:per|pro|par|por) ) ?([^\W\d]\w*)\.?)?", re.I
)
_EXACT = re.compile(rf"({QUOTED})(?: \((\w+)\))?")
_TOTALS_ONLY = set(LISTS["totals"]) - {"load", "average", "capacity"}
"""The other words for a total also occur in names."""
_LIKE_A_TOTAL = re.compile("|".join(["total", *LISTS["totals"]]))
_SCALED = {"piece": "unit_time", "batch": "batch_time"}
_UNSPACED = re.compile(r"(.+?)(小时|小時|分钟|分鐘)")
_PER_MANY = re.compile(r" ?(?:/|\b(?:per|pro|par|por|je) ) ?(10{1,3})\b(?: ?[^\W\d]+\.?)?", re.I)
_HOURLY = re.compile(r"(.*?)[ _(]*\b[pu]ph\b[ _)]*(.*)", re.IGNORECASE)


class Heading(NamedTuple):
    name: str
    """Without its unit."""
    role: str | None
    rank: int
    unit: str | None = None
    per: str | None = None
    """`piece` or `batch` for a time that is to be multiplied, and `rate` for pieces in a time."""


def is_total(text: str) -> bool:
    return _may_be_a_total(text) and is_one_of("totals", text)


def mentions_total(text: str) -> bool:
    return _may_be_a_total(text) and not _TOTALS_ONLY.isdisjoint(words_of(text).split())


def is_a_station_too(text: str) -> bool:
    """A line may well begin with a station called Load, which also heads a sum of times."""
    return key_of(text) == "load"


def _may_be_a_total(text: str) -> bool:
    """It rules out most ids much faster than splitting them into words would."""
    if text.isascii() and not _LIKE_A_TOTAL.search(text.lower()):
        return False
    return not text.startswith('"')


@lru_cache(maxsize=4096)
def understand(text: str) -> Heading:
    if exact := _EXACT.fullmatch(text):  # In quotes, it is only a name.
        unit = UNITS.get(exact[2] or "")
        return Heading(unquoted(exact[1]), None if unit else "attribute", 0, unit)
    whole = " ".join(text[:300].split())
    name, unit, per = (
        _rate_in(whole)
        or _unit_in(whole)
        or _unit_in(_PER_MANY.sub("/pc", whole))
        or (whole, None, None)
    )
    role, rank = _listed(whole) or _listed(name) or _guessed(name)
    if re.search(rf"\b({vocabulary.ACTUAL})\b", words_of(whole)):
        role = "actual"
    elif role == "rate" or (per == "rate" and (name == whole or role in vocabulary.TIMINGS)):
        role = per = "rate"
    elif role is None and key_of(name) in UNITS and (len(name) > 2 or not name.isascii()):
        role, unit = "duration", UNITS[key_of(name)]
    elif role is None and name == whole and (alone := _measure(whole)) and alone[1]:
        role, (unit, per) = "duration", alone
    if per in _SCALED and role in ("duration", "run_time"):
        role = _SCALED[per]
    return Heading(name, role, rank, unit, per)


@lru_cache(maxsize=4096)
def pieces_in(text: str) -> int:
    """That a time is for, as in `min/100 pcs`."""
    return int(found[1]) if (found := _PER_MANY.search(text[:300])) else 1


def unknown_unit(text: str) -> str | None:
    """What a heading has in brackets, if that is no known unit."""
    split = _BRACKETS.fullmatch(text[:300])
    if (
        not split
        or understand(text).unit
        or _EXACT.fullmatch(text)
        or "operation" in split[2].lower()
    ):
        return None
    return split[2] if any(map(str.isalpha, split[2])) else None


def _unit_in(heading: str) -> tuple[str, str | None, str | None] | None:
    split = _BRACKETS.fullmatch(heading)
    if not split:
        split = _SUFFIX.fullmatch(heading) or _UNSPACED.fullmatch(heading)
        if not split or key_of(split[2]) in vocabulary.UNITS_ONLY_IN_BRACKETS:
            return None
        return (split[1].rstrip(","), *measure) if (measure := _measure(split[2])) else None
    return (split[1], *measure) if (measure := _measure(split[2])) else None


def _measure(text: str) -> tuple[str, str | None] | None:
    """As in `h`, `min/pc` or `h per batch`."""
    parts = _MEASURE.fullmatch(text)
    if not parts or not (unit := UNITS.get(key_of(parts[1]))):
        return None
    if is_one_of("batches", parts[2] or ""):
        return unit, "batch"
    is_whole = not parts[2] or ROLES.get(key_of(parts[2]), ("",))[0] == "job"
    return unit, None if is_whole else "piece"


def _rate_in(heading: str) -> tuple[str, str | None, str | None] | None:
    """As in `Press (pcs/h)`, `Pzas_hr_Prensa` or `Units per hour`."""
    if hourly := _HOURLY.fullmatch(heading.replace("_", " ")):
        return " ".join(hourly.groups()).strip() or heading, "hours", "rate"
    words = list(re.finditer(r"[^\W_]+", heading))
    for at, word in enumerate(words[1:], 1):
        unit, before = UNITS.get(key_of(word[0])), words[at - 1]
        joint = heading[before.end() : word.start()].strip()
        if at > 1 and is_one_of("per", before[0]):
            before, joint = words[at - 2], "/"
        # "Unit min" or "Part (h)" is rather a time. Only a plural says "so many".
        is_plural = joint in ("", "_") and before[0].lower().endswith("s")
        counts = is_one_of("pieces", before[0]) and (joint == "/" or is_plural)
        in_brackets = joint == "/" and heading[: before.start()].endswith(("(", "[", "\uff08"))
        if unit and (counts or in_brackets) and key_of(before[0]) not in UNITS.keys() - {"m"}:
            rest = f"{heading[: before.start()]} {heading[word.end() :]}"
            return " ".join(re.findall(r"[^\s_()\[\]\uff08\uff09]+", rest)) or heading, unit, "rate"
    return None


def _listed(name: str) -> tuple[str | None, int] | None:
    if found := ROLES.get(key_of(name)):
        return found
    # ERPNext writes a child table's field as "Field (Operations)", and Odoo as "Table/Field".
    if split := _BRACKETS.fullmatch(name):
        found = ROLES.get(key_of(split[1]))
        is_childs = "operation" in split[2].lower() and found and found[0] in ("job", "item")
        is_counted = found and found[0] in ("quantity", "efficiency", "batch_size")
        is_measured = split[2].lower().replace(" ", "") in vocabulary.MEASURES and not is_counted
        return ("attribute", 0) if is_childs or is_measured else found
    table, _, field = name.rpartition("/")
    if re.search(r"(?i)orders|operations|_ids?\b", table):
        for part in (field, table.rpartition("/")[2]):
            if (found := ROLES.get(key_of(part))) and found[0] not in ("job", "item"):
                return found
    return None


def _guessed(name: str) -> tuple[str | None, int]:
    if is_total(name) or words_of(name).split()[:1] in (["total"], ["sum"]):
        return "total", 0
    words = "row no" if name == "#" else words_of(name.replace("#", " no"))
    roles = (role for pattern, role in vocabulary.PATTERNS.items() if re.fullmatch(pattern, words))
    role = next(roles, None)
    if role in (None, "attribute") and (numbered := _numbered(words)):
        return numbered
    return role, vocabulary.NAMES_AN_ORDER if role == "job" else vocabulary.GUESSED


def _numbered(words: str) -> tuple[str, int] | None:
    """A listed word with one such as "id", as in `stage_id`, `Nr zlecenia` or `订单号`."""
    for extra in LISTS["numbering"]:
        gap = " " * extra.isascii()
        for rest in (words.removesuffix(gap + extra), words.removeprefix(extra + " ")):
            role, rank = ROLES.get(rest.replace(" ", ""), ("", 0))
            if rest != words and role in ("job", "item", "machine", "step"):
                return role, rank + (
                    vocabulary.NAMES_AN_ORDER if role == "job" else vocabulary.GUESSED
                )
    return None
