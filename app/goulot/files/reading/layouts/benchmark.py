"""The text layouts of the literature's benchmarks."""

import re
from itertools import permutations
from typing import NamedTuple

from goulot.files.reading.advice import ambiguous, unreadable
from goulot.files.reading.context import Json, Reading
from goulot.files.reading.layouts.finding import doubt_which_way
from goulot.files.reading.layouts.rows import doubt_left_out

_NUMBERS = re.compile(r"\s*(?:\d{1,18}(?:\s+|$))++", re.ASCII)
_TAILLARD = re.compile(r"^[ \t]*number of jobs,\s*number of machines.*", re.I | re.M)
_OR_LIBRARY = re.compile(r"^[ \t]*instance[ \t]+(\S+)[ \t]*$", re.I | re.M)
_DUE_LINE = re.compile(r"\s*(-1|\d{1,18})\s+(-1|\d{1,18})\s+-1\s+(-1|\d{1,9})\s*", re.ASCII)
_MORE_NUMBERS = re.compile(r"[\s\d.,;+-]*\d[\s\d.,;+-]*|[A-Za-z ]{1,20}[:=]?(\s+-?[\d.]+){2,}\s*")

Matrix = list[list[int]]


class Instance(NamedTuple):
    name: str
    text: str
    machines_as_rows: bool | None = None
    first_line: int = 1


def instances_in(text: str) -> list[Instance]:
    """None if the text is in another layout."""
    if len(parts := _TAILLARD.split(text)) > 1:
        if any(map(_NUMBERS.fullmatch, parts[0].splitlines())):
            raise unreadable("the file has times before its first line 'number of jobs, …'")
        names, bodies, by_machine = [str(n) for n in range(1, len(parts))], parts[1:], True
    elif len(parts := _OR_LIBRARY.split(text)) > 1 and "+++" in text:
        names, bodies, by_machine = parts[1::2], parts[2::2], None
    else:
        return [Instance("1", text)] if _begins_with_sizes(text) else []
    line, instances = parts[0].count("\n") + 1, []
    for name, body in zip(names, bodies, strict=True):
        instances.append(Instance(name, body, by_machine, line))
        line += body.count("\n")
    return instances


def _begins_with_sizes(text: str) -> bool:
    top = [line for line in text[:200_000].splitlines() if line.strip()][:3]
    if len(top) < 2 or not all(map(_NUMBERS.fullmatch, top)):
        return False
    first, second, *third = (len(line.split()) for line in top)
    return (first in (2, 5) and second != first) or (first == second == 1 and third > [1])


def read_instance(instance: Instance, reading: Reading) -> Json:
    """The numbers of jobs and machines, the times, and what some sets add to those."""
    lines = dict(enumerate(instance.text.split("\n"), instance.first_line))
    dues = _take_due_block(lines)
    rows = [list(map(int, line.split())) for line in lines.values() if _NUMBERS.fullmatch(line)]
    others = [
        n
        for n, line in lines.items()
        if _MORE_NUMBERS.fullmatch(line[:2000]) and not _NUMBERS.fullmatch(line)
    ]
    doubt_left_out(reading, others, "they are no part of a known layout")
    if len(rows) > 2 and len(rows[0]) == len(rows[1]) == 1:
        return _with_sizes_on_two_lines(rows[0][0], rows[1][0], rows[2:], reading)
    if len(rows) < 2 or len(rows[0]) < 2:
        raise unreadable(f"instance {instance.name:.80} has no line of sizes followed by times")
    (n, m, *_), rows = rows[0], rows[1:]
    reading.check_size(n, m)
    problem: Json = {}
    if len(rows) == m + 1 and n != m and list(map(len, rows)) == [m, *[n] * m]:
        counts, *rows = rows
        reading.note("The second line has the number of units of each machine.")
        problem["machines"] = [
            {"id": f"M{k + 1}", "count": count} for k, count in enumerate(counts)
        ]
    times = _times(instance, (n, m), rows, reading)
    if not dues:
        return problem | {"processing_times": times}
    if len(dues) != len(times):
        raise unreadable(f"the block Reldue has {len(dues)} lines for {len(times)} jobs")
    reading.note("The block Reldue has each job's release, due date and weight.")
    return problem | {"jobs": _jobs(times, dues)}


def _times(instance: Instance, sizes: tuple[int, int], rows: Matrix, reading: Reading) -> Matrix:
    (n, m), shapes = sizes, {(len(rows), len(row)) for row in rows}
    if shapes == {(n, 2 * m)}:
        reading.note(f"A benchmark instance of {n} jobs, each a row of {m} machine and time pairs.")
        if any(row[::2] not in (list(range(m)), list(range(1, m + 1))) for row in rows):
            raise unreadable("the jobs visit the machines in different orders: it is no flow shop")
        return [row[1::2] for row in rows]

    if shapes not in ({(n, m)}, {(m, n)}):
        widths = " or ".join(str(width) for _, width in sorted(shapes)[:3])
        raise unreadable(
            f"instance {instance.name:.80} announces {n} jobs and {m} machines, "
            f"but {len(rows)} rows of {widths} whole numbers follow"
        )
    by_machine = instance.machines_as_rows or reading.options.machines_as_rows
    if by_machine is None:
        if n == m:
            raise ambiguous(
                f"the {n} rows could be jobs or machines", "machines_as_rows", "true", "false"
            )
        by_machine = len(rows) == m
        if n < m:  # The first line may have the machines first.
            doubt_which_way(n, m, reading, by_machine=by_machine)
    times = [list(each) for each in zip(*rows, strict=True)] if by_machine else rows
    rows_are = "machine" if by_machine else "job"
    reading.note(
        f"A benchmark instance of {len(times)} jobs on {len(times[0])} machines, with a "
        f"row per {rows_are}."
    )
    return times


def _with_sizes_on_two_lines(n: int, m: int, rows: Matrix, reading: Reading) -> Json:
    """Due dates before the times, or a matrix of changeovers for each machine after them."""
    reading.check_size(n, m)
    widths = list(map(len, rows))
    if len(rows) == n + 1 and widths == [n, *[m] * n]:
        reading.note(
            f"A benchmark instance of {n} jobs on {m} machines, with their due dates first."
        )
        return {"jobs": _jobs(rows[1:], [{"due": due} for due in rows[0]])}
    if len(rows) == n * (m + 1) and widths == [m] * n + [n] * (n * m):
        reading.note(
            f"A benchmark instance of {n} jobs, with changeovers for each of {m} machines."
        )
        machines = [
            {
                "id": f"M{k}",
                "changeovers": [
                    {
                        "from_family": f"J{a + 1}",
                        "to_family": f"J{b + 1}",
                        "time": rows[k * n + a][b],
                    }
                    for a, b in permutations(range(n), 2)
                ],
            }
            for k in range(1, m + 1)
        ]
        return {"processing_times": rows[:n], "machines": machines}
    return {"processing_times": _times(Instance("1", ""), (n, m), rows, reading)}


def _take_due_block(lines: dict[int, str]) -> list[Json]:
    """Below the word Reldue, each job has a release, a due date, −1 and a weight. −1 is none."""
    first = next((n for n, line in lines.items() if line.strip().lower() == "reldue"), None)
    dues = []
    for number in [n for n in lines if first is not None and n > first]:
        if found := _DUE_LINE.fullmatch(lines[number]):
            fields = zip(("release", "due", "weight"), map(int, found.groups()), strict=True)
            dues.append({name: value for name, value in fields if value >= 0})
            del lines[number]
    return dues


def _jobs(times: Matrix, fields: list[Json]) -> list[Json]:
    pairs = enumerate(zip(times, fields, strict=True), 1)
    return [{"id": f"J{j}", "processing_times": own, **more} for j, (own, more) in pairs]
