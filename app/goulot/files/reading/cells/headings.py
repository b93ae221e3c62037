"""What a column's heading says: its role and its unit."""

import re
import unicodedata
from typing import NamedTuple

from goulot.files.reading import vocabulary
from goulot.files.reading.vocabulary import UNITS

_GUESSED = 99
"""The rank of a role that no list gives."""
_UNIT = "|".join(UNITS)
_MEASURE = re.compile(rf"(?:in )?({_UNIT})\.?( ?(/|per |pro ) ?\w+\.?)?", re.IGNORECASE)
_BRACKETS = re.compile(r"(.+?) ?[(\[\uff08]([^()\[\]]+)[)\]\uff09]")
_SUFFIX = re.compile(r"(.+?)(?:,? in |[ _])(h|[A-Za-z]{2,}\.?(?: ?/ ?\w+)?)")


class Heading(NamedTuple):
    name: str
    """Without its unit."""
    role: str | None
    rank: int
    unit: str | None
    per_piece: bool


def words_of(text: str) -> str:
    """In lower case, without accents or punctuation."""
    plain = unicodedata.normalize("NFKD", text[:300].casefold())
    return " ".join(re.findall(r"[^\W_]+|∑", re.sub("[\u0300-\u036f]", "", plain)))


def _key(text: str) -> str:
    return words_of(text).replace(" ", "")


_ROLES = {
    _key(name): (role, rank)
    for role, names in vocabulary.ROLES.items()
    for rank, name in enumerate(names.split(","))
}
_TOTALS = set(map(_key, vocabulary.TOTALS.split(",")))
_ALSO_IN_NAMES = {"load", "average", "capacity"}


def is_total(text: str) -> bool:
    return _key(text) in _TOTALS


def mentions_total(text: str) -> bool:
    return not _TOTALS.isdisjoint(set(words_of(text).split()) - _ALSO_IN_NAMES)


def understand(text: str) -> Heading:
    whole = name = " ".join(text[:300].split())
    unit, per_piece = None, False
    split = _BRACKETS.fullmatch(whole) or _SUFFIX.fullmatch(whole)
    if split and (measure := _MEASURE.fullmatch(split[2])):
        name, unit, per_piece = split[1], UNITS.get(words_of(measure[1])), bool(measure[2])

    role, rank = _listed(whole) or _listed(name) or _guessed(name)
    if re.search(rf"\b({vocabulary.ACTUAL})\b", words_of(whole)):
        role = "actual"
    elif role is None and len(_key(name)) > 2 and _key(name) in UNITS:
        role, unit = "duration", UNITS[_key(name)]
    elif per_piece and role in ("duration", "run_time"):
        role = "unit_time"
    return Heading(name, role, rank, unit, per_piece)


def _listed(name: str) -> tuple[str | None, int] | None:
    if found := _ROLES.get(_key(name)):
        return found
    # ERPNext writes a child table's field as "Field (Operations)", and Odoo as "Table/Field".
    if split := _BRACKETS.fullmatch(name):
        if split[2].lower() in vocabulary.OTHER_MEASURES:
            return "ignore", 0
        found = _ROLES.get(_key(split[1]))
        is_childs = "operation" in split[2].lower()
        return ("ignore", 0) if is_childs and found and found[0] == "job" else found
    table, _, field = name.rpartition("/")
    if re.search(r"(?i)orders|operations|_ids?\b", table):
        for part in (field, table.rpartition("/")[2]):
            if (found := _ROLES.get(_key(part))) and found[0] != "job":
                return found
    return None


def _guessed(name: str) -> tuple[str | None, int]:
    if is_total(name) or words_of(name).split()[:1] in (["total"], ["sum"]):
        return "total", 0
    words = "row no" if name == "#" else words_of(name.replace("#", " no"))
    roles = (role for pattern, role in vocabulary.PATTERNS.items() if re.fullmatch(pattern, words))
    role = next(roles, None)
    return role, 20 if role == "job" else _GUESSED
