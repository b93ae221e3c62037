"""The unit of time that a number format such as `0.0 "h"` shows."""

import operator
import re
from functools import cache

_SECTION = re.compile(r'(?:"[^"]*"|\\.|[^;])+')
_TOKEN = re.compile(
    r'"(?P<quoted>[^"]*)"|\\(?P<escaped>.)|\[\$(?P<symbol>[^-\]]*)[^\]]*\]'
    r"|(?P<unseen>\[[^\]]*\]|[_*].)|(?P<digits>General|[0#?](?:[0#?.,/ ]*[0#?])?\.?)|(?P<other>.)",
    re.IGNORECASE,
)
_SHOWN = re.compile(r"[-+~≈ ]*\0\s*([^\W\d_]+)\.?\s*")
"""A number, which the zero character stands for, and one word."""
_CONDITION = re.compile(r"\[(<=|>=|<>|<|>|=)(-?\d+(?:\.\d+)?)\]")
_COMPARISONS = {
    "<": operator.lt, "<=": operator.le, "=": operator.eq,
    ">": operator.gt, ">=": operator.ge, "<>": operator.ne,
}  # fmt: skip


def shows_a_unit(number_format: str) -> bool:
    return any(unit for _, unit in _sections(number_format))


def unit_shown(number_format: str, number: float) -> str | None:
    """A format may have sections for several ranges of numbers. The first that applies counts."""
    for condition, unit in _sections(number_format):
        if not condition or _COMPARISONS[condition[1]](number, float(condition[2])):
            return unit
    return None


@cache
def _sections(number_format: str) -> list[tuple[re.Match[str] | None, str | None]]:
    return [
        (_CONDITION.search(section), _unit_in(section))
        for section in _SECTION.findall(number_format[:300])
    ]


def _unit_in(section: str) -> str | None:
    if not (shown := _SHOWN.fullmatch(_TOKEN.sub(_as_shown, section))):
        return None
    # Few workbooks get here, and loading the words would slow down the start for all of them.
    from goulot.files.reading.vocabulary import UNITS, key_of

    return UNITS.get(key_of(shown[1]))


def _as_shown(token: re.Match[str]) -> str:
    kind = token.lastgroup or ""
    return {"unseen": "", "digits": "\0"}.get(kind, token[kind])
