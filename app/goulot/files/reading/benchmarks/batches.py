"""The layout of Knopp, Dauzère-Pérès and Yugma (2017): a flexible job shop with batches.

After the numbers of jobs, machines and families comes a word for the objective. Then there is a
line for each job, for each machine's capacity, for each family's machines and times, and for each
row of the matrix of changeovers. Machines and families count from 0.
"""

import re
from collections.abc import Iterator
from itertools import islice, product
from typing import NamedTuple

from goulot.files.reading.advice import too_large, unreadable
from goulot.files.reading.benchmarks.lines import WHOLE_NUMBERS, MisfitError, NumberLine
from goulot.files.reading.benchmarks.routes import Routes, Step, check_length, choices_in
from goulot.files.reading.context import Json, Reading
from goulot.schemas.wording import counted, shown

LAYOUT = "complex_job_shop"
_COMPLETION, _TARDINESS = "TWC", "TWT"
_BEGINNING = re.compile(r"\d+\s+\d+\s+\d+\n(TW[CT](\n|$)|[A-Z]+\n\d+(\s+\d+){4,}$)", re.A | re.I)
"""The sizes and a known objective, or any word between the sizes and what could be a job."""
_TOP = 20_000
"""The letters among which the beginning is sought."""


class _Job(NamedTuple):
    release: int
    due: int
    weight: int
    families: list[int]
    """Those of its operations, in order."""


class _Shop(NamedTuple):
    jobs: list[_Job]
    capacities: list[int]
    choices: list[list[int]]
    """For each family, the machine and time pairs of its operations."""
    changeovers: list[list[int]]
    """The row is the family before, and the column is the family after."""


def is_a_complex_job_shop(text: str, reading: Reading) -> bool:
    if reading.options.layout:
        return reading.options.layout == LAYOUT
    top = [line for _, line in islice(_filled_lines(text[:_TOP]), 3)]
    return bool(_BEGINNING.match("\n".join(top)))


def read_complex_job_shop(text: str, reading: Reading) -> Json:
    if len(lines := list(_filled_lines(text))) < 3:
        raise unreadable("the file ends before its first job")
    first, (number, objective), *others = lines
    try:
        if len((sizes := _numbers(*first)).values) != 3 or not all(sizes.values):
            raise MisfitError(sizes, "should have the numbers of jobs, machines and families")
        if objective.upper() not in (_COMPLETION, _TARDINESS):
            cause = f"line {number} should name the objective, {_COMPLETION} or {_TARDINESS}"
            raise unreadable(f"{cause}, but has {shown(objective)}")
        shop = _shop(sizes, [_numbers(*line) for line in others])
    except MisfitError as misfit:
        raise unreadable(str(misfit)) from None
    has_dues = objective.upper() == _TARDINESS
    problem = _problem(shop, reading, has_dues=has_dues)
    operations = sum(len(job.families) for job in shop.jobs)
    reading.note(
        f"A benchmark instance of a job shop with batches: {counted(len(shop.jobs), 'job')} with "
        f"{counted(operations, 'operation')} on {counted(len(shop.capacities), 'machine')}. "
        "M1 is its machine 0, and F1 its family 0."
    )
    reading.note(_about_the_objective(shop, has_dues=has_dues))
    return problem


def _filled_lines(text: str) -> Iterator[tuple[int, str]]:
    """Each with its number, and without its comment."""
    for number, line in enumerate(text.split("\n"), 1):
        if content := line.partition("#")[0].strip():
            yield number, content


def _numbers(number: int, line: str) -> NumberLine:
    words = line.split()
    if odd := next((word for word in words if not WHOLE_NUMBERS.fullmatch(word)), None):
        raise unreadable(f"line {number} has {shown(odd)}, which is not a whole number")
    return NumberLine(number, list(map(int, words)))


def _shop(sizes: NumberLine, lines: list[NumberLine]) -> _Shop:
    jobs, machines, families = sizes.values
    first_family, first_row = jobs + machines, jobs + machines + families
    shop = _Shop(
        [_job(line, families) for line in lines[:jobs]],
        [_capacity(line) for line in lines[jobs:first_family]],
        [choices_in(line, machines) for line in lines[first_family:first_row]],
        [_changeovers(line, families) for line in lines[first_row : first_row + families]],
    )
    announced = (
        f"{counted(jobs, 'job')}, {counted(machines, 'machine')} and "
        f"{families:,} {'family' if families == 1 else 'families'} with their changeovers"
    )
    check_length(sizes, lines, first_row + families, announced)
    return shop


def _job(line: NumberLine, families: int) -> _Job:
    if len(line.values) < 5 or len(line.values) != 4 + line.values[3]:
        expected = "a release, a due date, a weight, a count and that many families"
        raise MisfitError(line, f"should be a job: {expected}")
    release, due, weight, _, *route = line.values
    if max(route) >= families:
        known = f"{families:,}, numbered from 0"
        raise MisfitError(line, f"names family {max(route)}, but the file has {known}")
    return _Job(release, due, weight, route)


def _capacity(line: NumberLine) -> int:
    if len(line.values) != 1 or not line.values[0]:
        raise MisfitError(line, "should be a machine's capacity: one number above 0")
    return line.values[0]


def _changeovers(line: NumberLine, families: int) -> list[int]:
    if len(line.values) != families:
        found = counted(len(line.values), "number")
        raise MisfitError(line, f"has {found}, but a row of changeovers needs {families:,}")
    return line.values


def _problem(shop: _Shop, reading: Reading, *, has_dues: bool) -> Json:
    """One matrix holds for all machines. Each gets the part for the families that it can run."""
    able: list[list[int]] = [[] for _ in shop.capacities]
    for family in sorted({family for job in shop.jobs for family in job.families}):
        for machine in set(shop.choices[family][::2]):
            able[machine].append(family)
    _refuse_if_too_large(shop, able, reading)

    routes = [[Step(shop.choices[family]) for family in job.families] for job in shop.jobs]
    problem = Routes(routes, range(len(shop.capacities))).problem()
    for machine, capacity, own in zip(problem["machines"], shop.capacities, able, strict=True):
        changeovers = [
            {"from_family": f"F{before + 1}", "to_family": f"F{after + 1}", "time": time}
            for before, after in product(own, own)
            if (time := shop.changeovers[before][after])
        ]
        machine |= {"capacity": capacity, "changeovers": changeovers or None}
    for job, read in zip(problem["jobs"], shop.jobs, strict=True):
        job |= {"release": read.release, "weight": read.weight}
        job["due"] = read.due if has_dues else None
        for operation, family in zip(job["operations"], read.families, strict=True):
            operation["family"] = f"F{family + 1}"
    return problem


def _refuse_if_too_large(shop: _Shop, able: list[list[int]], reading: Reading) -> None:
    """The file states a family's machines and changeovers once, and the problem repeats them."""
    choices = sum(len(shop.choices[family]) // 2 for job in shop.jobs for family in job.families)
    pairs = sum(len(own) ** 2 for own in able)
    for count, what in ((choices, "choices of a machine"), (pairs, "changeovers on its machines")):
        if count > reading.max_operations:
            limit = f"{reading.max_operations:,} (GOULOT_MAX_OPERATIONS)"
            raise too_large(f"the instance has {count:,} {what}, over the limit of {limit}")


def _about_the_objective(shop: _Shop, *, has_dues: bool) -> str:
    if has_dues:
        name, cure = "tardiness", "total_tardiness"
    else:
        offset = sum(job.weight * job.release for job in shop.jobs)
        name = "completion time"
        cure = f"total_flow_time, and add {offset:,}, the sum of weight × release"
    return (
        f"The file's objective is the total weighted {name}, which a problem cannot hold. "
        f"Solve with the goal {cure}."
    )
