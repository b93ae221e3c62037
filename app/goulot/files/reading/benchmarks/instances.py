"""The text layouts of the literature's benchmarks."""

import re
from itertools import islice, permutations
from typing import NamedTuple

from goulot.errors import InvalidInputError
from goulot.files.reading.advice import ambiguous, too_large, unreadable
from goulot.files.reading.benchmarks.fitting import (
    LAYOUTS,
    doubt_a_short_job,
    doubt_layout,
    fits_of,
)
from goulot.files.reading.benchmarks.lines import (
    WHOLE_NUMBERS,
    MisfitError,
    NumberLine,
    number_lines,
)
from goulot.files.reading.context import Json, Reading
from goulot.files.reading.tables.rows import doubt_left_out
from goulot.files.reading.tables.shape import doubt_which_way
from goulot.schemas.wording import counted, shown

_TAILLARD = re.compile(r"^[ \t]*number of jobs,\s*number of machines.*", re.I | re.M)
_TAILLARD_JOB_SHOP = re.compile(r"^[ \t]*nb of jobs,\s*nb of machines.*", re.I | re.M)
_OR_LIBRARY = re.compile(r"^[ \t]*instance[ \t]+(\S+)[ \t]*$", re.I | re.M)
_DUE_LINE = re.compile(r"\s*(-1|\d{1,18})\s+(-1|\d{1,18})\s+-1\s+(-1|\d{1,9})\s*", re.ASCII)
_MORE_NUMBERS = re.compile(r"[\s\d.,;+-]*\d[\s\d.,;+-]*|[A-Za-z ]{1,20}[:=]?(\s+-?[\d.]+){2,}\s*")
_TOP = 200
"""The lines among which the sizes are sought."""

Matrix = list[list[int]]


class Instance(NamedTuple):
    name: str
    text: str
    machines_as_rows: bool | None = None
    first_line: int = 1


def instances_in(text: str, reading: Reading) -> list[Instance]:
    """None if the text is in another layout."""
    if reading.options.layout == "table":
        return []
    if len(parts := _TAILLARD.split(text)) > 1:
        if any(map(WHOLE_NUMBERS.fullmatch, parts[0].splitlines())):
            raise unreadable("the file has times before its first line 'number of jobs, …'")
        names, bodies, by_machine = [str(n) for n in range(1, len(parts))], parts[1:], True
    elif len(parts := _TAILLARD_JOB_SHOP.split(text)) > 1:
        names, bodies, by_machine = [str(n) for n in range(1, len(parts))], parts[1:], None
    elif len(parts := _OR_LIBRARY.split(text)) > 1 and "+++" in text:
        names, bodies, by_machine = parts[1::2], parts[2::2], None
    else:
        is_named = bool(text and reading.options.layout)
        is_one = is_named or _begins_with_sizes(text) or _seems_to_have_routes(text, reading)
        return [Instance("1", text)] if is_one else []
    line, instances = parts[0].count("\n") + 1, []
    for name, body in zip(names, bodies, strict=True):
        instances.append(Instance(name, body, by_machine, line))
        line += body.count("\n")
    return instances


def _begins_with_sizes(text: str) -> bool:
    top = [line for line in text[:200_000].splitlines() if line.strip()][:3]
    if len(top) < 2 or not all(map(WHOLE_NUMBERS.fullmatch, top)):
        return False
    first, second, *third = (len(line.split()) for line in top)
    return (first in (2, 5) and second != first) or (first == second == 1 and third > [1])


def _seems_to_have_routes(text: str, reading: Reading) -> bool:
    """The sizes may come after comments or prose. What could be a table is read as one."""
    top = text.split("\n", _TOP)[:_TOP]
    first = list(islice(number_lines(enumerate(top, 1)), 2))
    if len(first) < 2 or len(first[0].values) not in (2, 3):
        return False
    texts = text.split("\n")
    sizes, *lines = number_lines(enumerate(texts, 1))
    if any(map(_is_prose, texts[sizes.number : lines[0].number - 1])):
        return False
    fits = fits_of(sizes, lines, None)
    tabs = {texts[line.number - 1].count("\t") for line in (sizes, *lines)}
    widths = {len(line.values) + 2 * line.has_end_mark for line in (sizes, *lines)}
    if len(widths) == 1 or (len(tabs) == 1 and max(tabs) >= max(widths) - 1):
        if not any(map(_is_prose, texts[: sizes.number - 1])):
            doubt_layout(["table", *fits.routes], reading)
        return False
    if fits.routes or (fits.misfit and fits.misfit.reach > lines[0].number):
        return True
    # The first line after the sizes may be the faulty one, so its shape has to tell.
    (n, m, *mean), is_ragged = sizes.values, len(widths) > 2 or lines[0].has_end_mark
    has_its_jobs = len(lines) == n and (bool(mean) or 2 * m in widths)
    return (is_ragged or has_its_jobs) and not any(map(_is_prose, texts))


def _is_prose(line: str) -> bool:
    return any(map(str.isalpha, line.partition("#")[0]))


def read_instance(instance: Instance, reading: Reading) -> Json:
    """The numbers of jobs and machines, the times, and what some sets add to those."""
    texts = dict(enumerate(instance.text.split("\n"), instance.first_line))
    dues = _take_due_block(texts)
    lines = list(number_lines(texts.items()))
    for line in lines:
        del texts[line.number]
    others = [number for number, text in texts.items() if _MORE_NUMBERS.fullmatch(text[:2000])]
    doubt_left_out(reading, others, "they are no part of a known layout")
    rows = [line.values for line in lines]
    if len(rows) > 2 and len(rows[0]) == len(rows[1]) == 1:
        return _with_sizes_on_two_lines(rows[0][0], rows[1][0], rows[2:], reading)
    if len(rows) < 2 or len(rows[0]) < 2:
        raise unreadable(f"instance {instance.name:.80} has no line of sizes followed by times")
    problem = _in_its_layout(instance, lines, texts, reading)
    if not dues:
        return problem
    jobs = problem.get("jobs") or _jobs(problem.pop("processing_times"))
    if len(dues) != len(jobs):
        raise unreadable(f"the block Reldue has {len(dues)} lines for {len(jobs)} jobs")
    reading.note("The block Reldue has each job's release, due date and weight.")
    return problem | {"jobs": [job | more for job, more in zip(jobs, dues, strict=True)]}


def _in_its_layout(
    instance: Instance, numbers: list[NumberLine], others: dict[int, str], reading: Reading
) -> Json:
    """`others` are the instance's lines that are not among its `numbers`."""
    (sizes, *lines), wanted = numbers, reading.options.layout
    if instance.machines_as_rows:
        wanted = "flow_shop"
    if sum(len(line.values) for line in lines) > 4 * reading.max_operations:
        limit = f"{reading.max_operations:,} operations (GOULOT_MAX_OPERATIONS)"
        raise too_large(f"instance {instance.name:.80} is over the limit of {limit}")
    if wanted in (None, "flow_shop") and _is_a_flow_shop(sizes, lines):
        also = fits_of(sizes, lines, wanted).routes
        if _are_pairs_in_order(sizes, lines):  # Every flow shop in pairs is a job shop too.
            also.pop("job_shop", None)
        doubt_layout(["flow_shop", *also], reading)
        return _flow_shop(instance, sizes, lines, reading)
    fits = fits_of(sizes, lines, wanted)
    if not fits.routes:
        raise _refusal(instance, sizes, lines, others, fits.misfit)
    layout, routes = next(iter(fits.routes.items()))
    if layout == "job_shop" and not wanted:
        doubt_a_short_job(sizes, lines, reading)
    doubt_layout(list(fits.routes), reading)
    reading.note(
        f"A benchmark instance of {LAYOUTS[layout]}: {counted(len(routes.jobs), 'job')} with "
        f"{counted(sum(map(len, routes.jobs)), 'operation')} on "
        f"{counted(len(routes.machines), 'machine')}. M1 is its machine {routes.machines.start}."
    )
    return routes.problem()


def _refusal(
    instance: Instance,
    sizes: NumberLine,
    lines: list[NumberLine],
    others: dict[int, str],
    misfit: MisfitError | None,
) -> InvalidInputError:
    """Names the first line that is at fault, under the layout that the file comes nearest to."""
    for number, text in others.items():
        words = text.partition("#")[0].split()
        odd = [word for word in words if not WHOLE_NUMBERS.fullmatch(word)]
        if number > sizes.number and 0 < 2 * len(odd) <= len(words):
            return unreadable(f"line {number} has {shown(odd[0])}, which is not a whole number")
    (n, m, *_), width = sizes.values, len(lines[0].values)
    is_a_matrix = width in (n, m) and (not misfit or misfit.reach <= lines[0].number)
    if misfit and not is_a_matrix:
        return unreadable(str(misfit))
    odd_line = next((line for line in lines if len(line.values) != width), None)
    where = f"line {odd_line.number} differs" if odd_line else f"up to line {lines[-1].number}"
    return unreadable(f"{_announced(instance, (n, m), [each.values for each in lines])} ({where})")


def _announced(instance: Instance, sizes: tuple[int, int], rows: Matrix) -> str:
    widths = " or ".join(map(str, sorted(set(map(len, rows)))[:3]))
    return (
        f"instance {instance.name:.80} announces {sizes[0]} jobs and {sizes[1]} machines, "
        f"but {len(rows)} rows of {widths} whole numbers follow"
    )


def _is_a_flow_shop(sizes: NumberLine, lines: list[NumberLine]) -> bool:
    n, m, *_ = sizes.values
    shapes = {(len(lines), len(line.values)) for line in lines}
    return not any(line.has_end_mark for line in lines) and (
        shapes in ({(n, m)}, {(m, n)})
        or _has_counts_of_units(sizes, lines)
        or _are_pairs_in_order(sizes, lines)
    )


def _has_counts_of_units(sizes: NumberLine, lines: list[NumberLine]) -> bool:
    n, m, *_ = sizes.values
    widths = [len(line.values) for line in lines]
    return len(lines) == m + 1 and n != m and widths == [m, *[n] * m]


def _are_pairs_in_order(sizes: NumberLine, lines: list[NumberLine]) -> bool:
    n, m, *_ = sizes.values
    return len(lines) == n and all(_goes_in_order(line.values, m) for line in lines)


def _goes_in_order(row: list[int], m: int) -> bool:
    return len(row) == 2 * m and row[::2] in (list(range(m)), list(range(1, m + 1)))


def _flow_shop(
    instance: Instance, sizes: NumberLine, lines: list[NumberLine], reading: Reading
) -> Json:
    (n, m, *_), rows = sizes.values, [line.values for line in lines]
    reading.check_size(n, m)
    problem: Json = {}
    if _has_counts_of_units(sizes, lines):
        counts, *rows = rows
        reading.note("The second line has the number of units of each machine.")
        problem["machines"] = [
            {"id": f"M{k + 1}", "count": count} for k, count in enumerate(counts)
        ]
    return problem | {"processing_times": _times(instance, (n, m), rows, reading)}


def _times(instance: Instance, sizes: tuple[int, int], rows: Matrix, reading: Reading) -> Matrix:
    (n, m), shapes = sizes, {(len(rows), len(row)) for row in rows}
    if len(rows) == n and all(_goes_in_order(row, m) for row in rows):
        reading.note(f"A benchmark instance of {n} jobs, each a row of {m} machine and time pairs.")
        return [row[1::2] for row in rows]

    if shapes not in ({(n, m)}, {(m, n)}):
        raise unreadable(_announced(instance, sizes, rows))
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
        jobs = zip(_jobs(rows[1:]), rows[0], strict=True)
        return {"jobs": [job | {"due": due} for job, due in jobs]}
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


def _jobs(times: Matrix) -> list[Json]:
    return [{"id": f"J{j}", "processing_times": own} for j, own in enumerate(times, 1)]
