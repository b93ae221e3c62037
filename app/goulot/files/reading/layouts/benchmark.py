"""The text layouts of Taillard, of Vallada, Ruiz and Framinan, and of OR-Library."""

import re
from typing import NamedTuple

from goulot.files.reading.context import Reading, ambiguous, unreadable

_NUMBERS = re.compile(r"\s*(?:\d{1,18}(?:\s+|$))++", re.ASCII)
_TAILLARD = re.compile(r"^[ \t]*number of jobs,\s*number of machines.*", re.I | re.M)
_OR_LIBRARY = re.compile(r"^[ \t]*instance[ \t]+(\S+)[ \t]*$", re.I | re.M)


class Instance(NamedTuple):
    name: str
    text: str
    machines_as_rows: bool | None = None


def instances_in(text: str) -> list[Instance]:
    """None if the text is in another layout."""
    if len(parts := _TAILLARD.split(text)) > 1:
        if any(map(_NUMBERS.fullmatch, parts[0].splitlines())):
            raise unreadable("the file has times before its first line 'number of jobs, …'")
        return [Instance(str(number), part, True) for number, part in enumerate(parts[1:], 1)]
    if len(parts := _OR_LIBRARY.split(text)) > 1 and "+++" in text:
        return [Instance(*named) for named in zip(parts[1::2], parts[2::2], strict=True)]
    top = [line for line in text[:200_000].splitlines() if line.strip()][:3]
    if len(top) > 1 and all(map(_NUMBERS.fullmatch, top)):
        sizes, first = top[0].split(), top[1].split()
        if len(sizes) in (2, 5) and len(first) != len(sizes):
            return [Instance("1", text)]
    return []


def read_instance(instance: Instance, reading: Reading) -> list[list[int]]:
    """A line `jobs machines`, then the times."""
    lines = [line for line in instance.text.splitlines() if line.strip()]
    numbered = [i for i, line in enumerate(lines) if _NUMBERS.fullmatch(line)]
    rows = [list(map(int, lines[i].split())) for i in numbered]
    if len(rows) < 2 or len(rows[0]) < 2:
        raise unreadable(f"instance {instance.name:.80} has no line of sizes followed by times")
    (n, m, *_), rows = rows[0], rows[1:]
    reading.check_size(n, m)
    shapes = {(len(rows), len(row)) for row in rows}

    if shapes == {(n, 2 * m)}:
        reading.note(f"A benchmark instance of {n} jobs, each a row of {m} machine and time pairs.")
        if any(row[::2] not in (list(range(m)), list(range(1, m + 1))) for row in rows):
            raise unreadable("the jobs visit the machines in different orders: it is no flow shop")
        return [row[1::2] for row in rows]

    by_machine = instance.machines_as_rows or reading.options.machines_as_rows
    if by_machine is None and shapes == {(n, m)} == {(m, n)}:
        cause = f"the {n} rows could be jobs or machines"
        raise ambiguous(cause, "machines_as_rows", "true", "false")
    if by_machine is not False and shapes == {(m, n)}:
        reading.note(f"A benchmark instance of {n} jobs, with a row for each of {m} machines.")
        return [list(times) for times in zip(*rows, strict=True)]
    if not by_machine and shapes == {(n, m)}:
        reading.note(f"A benchmark instance of {m} machines, with a row for each of {n} jobs.")
        return rows
    widths = " or ".join(str(width) for _, width in sorted(shapes)[:3])
    raise unreadable(
        f"instance {instance.name:.80} announces {n} jobs and {m} machines, "
        f"but {len(rows)} rows of {widths} whole numbers follow"
    )
