"""Which code page a text that is not UTF-8 is in.

A table has too few words for a statistical detector. Known headings decide first, and then whether
the letters are the usual ones of some language.
"""

import re

import charset_normalizer

from goulot.files.reading.vocabulary import FIELDS, ROLES, UNITS, key_of

_WESTERN = "éäüößèàçñóáíêåøæãúôâîëûùïõìòœ"  # The commonest first.
_LETTERS_OF = {
    "cp1252": _WESTERN,
    "cp850": _WESTERN,
    "mac_roman": _WESTERN,
    "cp1250": "ąćęłńóśźżáčďéěíňřšťúůýžöőüűäăâîşţľ",
    "cp1254": "\u0131şüçğöâİ",
}
_SIGNS = "°µ€²³×–—’“”\xa0ºª"  # noqa: RUF001
_COMMON = {
    "gbk": rb"[\xa1-\xa3\xb0-\xd7][\xa1-\xfe]",
    "cp932": rb"[\x81-\x83\x88-\x98][\x40-\xfc]",
    "cp949": rb"[\xa1-\xa3\xb0-\xc8][\xa1-\xfe]",
    "big5": rb"[\xa1\xa4-\xc6][\x40-\x7e\xa1-\xfe]",
}
"""The two bytes of a character that is in everyday use."""
_HANGUL_ENOUGH = 8
"""So many Chinese characters would hardly all lie in the range of Korean's."""
_CYRILLIC = "\u0410-\u042f\u0401\u0406\u0407\u0404", "\u0430-\u044f\u0451\u0456\u0457\u0454"


def likely_code_pages(data: bytes) -> tuple[list[str], bool]:
    """The likeliest first, and whether that one is beyond doubt. The last fits any bytes."""
    first = max(next(re.finditer(rb"[\x80-\xff]", data)).start() - 40, 0)
    words = dict.fromkeys(re.findall(rb"[^\t\r\n,;\"]+", data[first : first + 10**6]))
    sample = b"\n".join([word for word in words if not word.isascii()][:500])[:20_000]

    latin = [name for name in _LETTERS_OF if _reads_as_latin(sample, name)]
    latin.sort(key=lambda name: _rarity(sample, name))
    others = ["cp1251"] * _reads_as_cyrillic(sample) + _far_eastern(sample)
    known = {name: _known_words(sample, name) for name in (*_LETTERS_OF, "cp1251", *_COMMON)}
    names = list(dict.fromkeys([*latin, *others, *filter(known.__getitem__, known)]))
    if not names:
        guess = charset_normalizer.from_bytes(
            sample, cp_exclusion=["utf_16_be", "utf_16_le"]
        ).best()
        return [*([guess.encoding] if guess else []), "cp1252", "cp1251", "gbk", "latin-1"], False
    names.sort(key=lambda name: -known[name])
    is_sure = bool(known[names[0]]) or names[0] in latin or len(names) == 1
    return [*names, "latin-1"], is_sure


def _known_words(sample: bytes, encoding: str) -> int:
    parts = re.split(r"[\n()\uff08\uff09]", sample.decode(encoding, "replace"))
    keys = (
        key_of(part) for part in parts if not part.isascii() and part.replace(" ", "").isalpha()
    )
    return sum(len(key) > 1 and (key in ROLES or key in UNITS or key in FIELDS) for key in keys)


def _rarity(sample: bytes, encoding: str) -> int:
    """Windows' code page is far the likeliest. Between the others, the commoner letters win."""
    ranks = (_LETTERS_OF[encoding].find(char) + 1 for char in sample.decode(encoding).lower())
    return 0 if encoding == "cp1252" else 1 + sum(ranks)


def _reads_as_latin(sample: bytes, encoding: str) -> bool:
    text, letters = sample.decode(encoding, "replace"), _LETTERS_OF[encoding]
    capitals = letters.replace("ß", "").replace("\u0131", "").upper()
    odd = f"[a-z][{capitals}]|[a-z][“”–—][a-z]|[A-Z][{capitals}][a-z]"
    without_plain_letters = r"(?<![^\W\d_])[^\W\x00-\x7f]{2,}(?![^\W\d_])"
    return all(
        char.isascii() or char in letters or char.lower() in letters or char in _SIGNS
        for char in text
    ) and not re.search(rf"[^\x00-\x7f]{{4}}|{without_plain_letters}|{odd}", text)


def _reads_as_cyrillic(sample: bytes) -> bool:
    """Words in one case or with a capital, and no Latin letter inside one."""
    (upper, lower), text = _CYRILLIC, sample.decode("cp1251", "replace")
    word = rf"(?<![^\W\d_])([{upper}]?[{lower}]+|[{upper}]+)(?![^\W\d_])|№"
    return re.sub(word, "", text).isascii()


def _far_eastern(sample: bytes) -> list[str]:
    found = {}
    for name, common in _COMMON.items():
        characters = sum(not char.isascii() for char in sample.decode(name, "replace"))
        usual = sum(map(bool, re.findall(rb"(%b)|[\x81-\xfe].|." % common, sample, re.DOTALL)))
        if "\ufffd" not in sample.decode(name, "replace") and usual >= 0.8 * characters:
            found[name] = usual / characters + (
                name == "cp949" and usual == characters >= _HANGUL_ENOUGH
            )
    return sorted(found, key=lambda name: -found[name])
