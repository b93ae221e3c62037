"""Looks words up in `words.toml`, and holds the patterns for headings that are in no list."""

import re
import tomllib
import unicodedata
from functools import lru_cache
from importlib.resources import files

SECONDS_PER = {"seconds": 1, "minutes": 60, "hours": 3600}
TIMINGS = ("duration", "run_time", "unit_time", "batch_time", "rate", "actual")
"""The roles that give a long table its times."""
SCALED = {"unit_time": "piece", "batch_time": "batch", "rate": "rate"}
"""Those that need a quantity, and what each is for."""

_LETTERS = str.maketrans("\u0131łø", "ilo")


@lru_cache(maxsize=4096)
def words_of(text: str) -> str:
    """In lower case, without accents or punctuation."""
    plain = unicodedata.normalize("NFKD", text[:300].casefold()).translate(_LETTERS)
    plain = unicodedata.normalize("NFC", re.sub("[\u0300-\u036f]", "", plain))
    return " ".join(re.findall(r"[^\W_]+|∑", plain))


def key_of(text: str) -> str:
    return words_of(text).replace(" ", "")


def _keys(words: str) -> list[str]:
    return [key_of(word) for word in words.split(",")]


_WORDS = tomllib.loads(files(__package__).joinpath("words.toml").read_text("utf-8"))


def _meanings(section: str) -> dict[str, str]:
    return {key: meaning for meaning, words in _WORDS[section].items() for key in _keys(words)}


UNITS, FIELDS, SHEETS, SETTINGS = map(_meanings, ("units", "fields", "sheets", "settings"))
WEEKDAYS, STATUSES, PRIORITIES = map(_meanings, ("weekdays", "statuses", "priorities"))
ON_BREAK, ANSWERS, TIME_BASES = map(_meanings, ("on_break", "answers", "time_bases"))
HINTS = _meanings("hints")
LISTS = {name: tuple(_keys(words)) for name, words in _WORDS["lists"].items()}
MEASURES = {word.strip() for word in _WORDS["lists"]["measures"].split(",")}
"""Of anything but time. They are kept as they are written, since some are only a sign."""
UNITS_ONLY_IN_BRACKETS = ("ora", "ore", "sa")
"""A machine's name may end in one, as in "Crush ore"."""

NAMES_AN_ORDER, NAMES_A_WORK_ORDER, NAMES_ANYTHING, GUESSED = 400, 500, 1000, 2000
"""Ranks of headings. Of several columns with one role, the lowest rank has it."""
_AS_JOB = {"work_order": NAMES_A_WORK_ORDER, "id": NAMES_ANYTHING}
ROLES = {
    key: ("job" if role in _AS_JOB else role, rank)
    for role, languages in reversed(_WORDS["roles"].items())
    for rank, key in reversed(
        list(enumerate(_keys(",".join(languages.values())), _AS_JOB.get(role, 0)))
    )
}

ACTUAL = r"actual|real|reel|reelle|ist|istzeit|istdauer|confirmed|ism0\d|total time in mins"
"""The last is what ERPNext's job cards call the time that was booked."""

# For headings that are in no list: the first pattern that matches all their words gives the role.
_NUMBER = "(no|nr|num|number|id|code)"
PATTERNS = {
    rf"(op|operation|vorgangs?) {_NUMBER}": "operation_id",
    r"machines? (jobs?|orders?)": "machine",
    rf"(.* )?(order|auftrags?|job|wo|mo|ticket)( {_NUMBER})?|jobs? (machine|stage)s?": "job",
    rf".* {_NUMBER}|(start|end|finish) time": "attribute",
    r"(.* )?(price|cost|date|qty|quantity)( .*)?": "attribute",
    r"(.* )?(temp|temperature|width|height|length|thickness|kg|mm|eur|usd)( .*)?": "attribute",
}


def named_kind(name: str) -> str | None:
    """The kind of sheet that a name suggests."""
    return next((kind for stem, kind in SHEETS.items() if stem in key_of(name)), None)


def is_one_of(kind: str, text: str) -> bool:
    return key_of(text) in LISTS[kind]


def mentions(kind: str, text: str) -> bool:
    """Whether a word of the text begins like one of a list. Chinese and Japanese have no spaces."""
    stems = LISTS[kind]
    return any(word.startswith(stems) for word in words_of(text).split()) or any(
        stem in text for stem in stems if not stem.isascii()
    )
