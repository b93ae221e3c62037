"""The two spellings of an `Idempotency-Key`.

The IETF's draft makes the header a quoted string, as in RFC 8941, while most clients send it bare.
Both name the same run. A key is stored as it was sent, which is what every release has done, and
looked up in both spellings.
"""

import re

_QUOTED = re.compile(r'"((?:[^"\\]|\\["\\])+)"')


def unquoted(header: str) -> str:
    found = _QUOTED.fullmatch(header)
    return re.sub(r"\\(.)", r"\1", found[1]) if found else header


def spellings(header: str) -> set[str]:
    key = unquoted(header)
    quoted = '"' + re.sub(r'["\\]', r"\\\g<0>", key) + '"'
    # A key that itself looks quoted has no bare spelling, since that would be read as another key.
    return {quoted} if _QUOTED.fullmatch(key) else {quoted, key}
