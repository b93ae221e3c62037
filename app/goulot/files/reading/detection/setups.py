"""In a wide table, a machine may have a column for its setup beside the one for its work."""

import re

from goulot.files.reading.tables.table import Column
from goulot.files.reading.vocabulary import ROLES, TIMINGS, key_of

_EXTRAS = ("setup", "cleanup")


def shared_machines(columns: list[Column]) -> tuple[dict[Column, str], list[Column]]:
    """The machine of each column that shares one, and those of them that are setup or cleanup."""
    groups: dict[str, list[tuple[Column, str, str | None]]] = {}
    for column in columns:
        machine, role = machine_and_role(column.name)
        groups.setdefault(key_of(machine), []).append((column, machine, role))
    names: dict[Column, str] = {}
    extras = []
    for group in groups.values():
        own = [column for column, _, role in group if role in _EXTRAS]
        if (
            own
            and len(group) == len(own) + 1
            and not any(column.text.startswith('"') for column, *_ in group)
        ):
            names |= {column: group[0][1] for column, *_ in group}
            extras += own
    return names, extras


def machine_and_role(heading: str) -> tuple[str, str | None]:
    """As in `Saw setup`, `Setup time: Saw` or `Saw cycle time`."""
    gaps = list(re.finditer(r"[\s_:/-]+", heading[:100]))
    splits = [(heading[: gap.start()], heading[gap.end() :]) for gap in gaps]
    for machine, words in (*splits, *((last, first) for first, last in reversed(splits))):
        role = ROLES.get(key_of(words), ("",))[0]
        if machine and role in (*_EXTRAS, *TIMINGS):
            return machine, role
    return heading, None
