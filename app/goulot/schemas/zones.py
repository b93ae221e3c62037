"""Time zones from the tzdata package. The host's own may be old, and differ between hosts."""

import functools
from importlib.resources import files
from zoneinfo import ZoneInfo

from tzlocal.windows_tz import win_tz

from goulot.schemas.wording import nearest, shown


@functools.cache
def zone_named(name: str) -> ZoneInfo:
    with files("tzdata").joinpath("zoneinfo", *iana_name(name).split("/")).open("rb") as file:
        return ZoneInfo.from_file(file, name)


def iana_name(name: str) -> str:
    """.NET and SAP send Windows' names, which the Unicode CLDR maps. Raises ValueError."""
    if name in _names():
        return name
    if name in win_tz:
        return str(win_tz[name])
    is_like_windows = " " in name.strip() and "/" not in name
    hint = nearest(name, win_tz if is_like_windows and "time" in name.lower() else _names())
    raise ValueError(
        f"{shown(name)} is not an IANA or Windows time "
        f"zone{hint or '; use a name such as Europe/Paris'}"
    )


@functools.cache
def _names() -> dict[str, None]:
    return dict.fromkeys(sorted(files("tzdata").joinpath("zones").read_text("ascii").split()))
