"""The benchmark layouts in which jobs have routes: job shops, flexible job shops and graphs.

Each reader takes the line of sizes and the lines below it, and raises `MisfitError` at the first
line that does not fit its layout.
"""

from collections.abc import Callable, Iterator, Sequence
from graphlib import CycleError, TopologicalSorter
from typing import NamedTuple

from goulot.files.reading.benchmarks.lines import MisfitError, NumberLine
from goulot.files.reading.context import Json
from goulot.schemas.wording import counted

_MOST_IDLE_MACHINES = 10_000
"""A line of sizes may announce this many more machines than the file has numbers."""


class Step(NamedTuple):
    pairs: Sequence[int]
    """A machine's number and its time, for each machine that can do the operation."""
    id: str | None = None
    after: list[str] | None = None


class Routes(NamedTuple):
    jobs: list[list[Step]]
    machines: range
    """Their numbers in the file."""

    def problem(self) -> Json:
        names = {number: f"M{place}" for place, number in enumerate(self.machines, 1)}
        return {
            "machines": [{"id": name} for name in names.values()],
            "jobs": [
                {"id": f"J{number}", "operations": [_operation(step, names) for step in route]}
                for number, route in enumerate(self.jobs, 1)
            ],
        }


def _operation(step: Step, names: dict[int, str]) -> Json:
    times = dict(zip(step.pairs[::2], step.pairs[1::2], strict=True))
    operation, *others = (Json(machine=names[each], time=time) for each, time in times.items())
    if others:
        operation["alternatives"] = others
    if step.id:
        operation |= {"id": step.id, "after": step.after}
    return operation


class _Machines:
    """Finds out from the numbers in use whether a file counts its machines from 0 or from 1."""

    def __init__(self, count: int, first: int | None = None) -> None:
        self._count, self._first = count, first

    def check(self, numbers: Sequence[int], line: NumberLine) -> None:
        for number in numbers:
            if self._first is None and number in (0, self._count):
                self._first = min(number, 1)
            first = self._first or 0
            if not first <= number < first + self._count:
                counting = "" if self._first is None else f", numbered from {first}"
                known = counted(self._count, "machine") + counting
                raise MisfitError(line, f"names machine {number}, but the file has {known}")

    def numbers(self, usual_first: int) -> range:
        first = usual_first if self._first is None else self._first
        return range(first, first + self._count)


def job_shop(sizes: NumberLine, lines: list[NumberLine]) -> Routes:
    """A line for each job, of machine and time pairs."""
    (jobs, count, *_), routes = sizes.values, []
    machines = _Machines(count)
    for line in lines[:jobs]:
        if len(values := line.values) % 2:
            raise MisfitError(line, f"has {len(values)} numbers, which are no machine-time pairs")
        if lines[0].has_end_mark and not line.has_end_mark and line is lines[-1]:
            raise MisfitError(line, f"does not end with -1 -1, as line {lines[0].number} does")
        machines.check(values[::2], line)
        routes.append([Step(values[at : at + 2]) for at in range(0, len(values), 2)])
    check_length(sizes, lines, jobs, counted(jobs, "job"))
    return _routes(routes, machines.numbers(usual_first=0), sizes, lines)


def two_matrices(sizes: NumberLine, lines: list[NumberLine]) -> Routes:
    """Taillard's job shops: a line of times for each job, then a line of machines for each."""
    (jobs, count, *_), routes = sizes.values, []
    machines = _Machines(count)
    for place, line in enumerate(lines[: 2 * jobs]):
        if len(line.values) != count:
            raise MisfitError(line, f"has {len(line.values)} numbers for {count} machines")
        if place >= jobs:
            machines.check(line.values, line)
            if len(set(line.values)) < count:
                raise MisfitError(line, "should name each machine once")
            pairs = zip(line.values, lines[place - jobs].values, strict=True)
            routes.append(list(map(Step, pairs)))
    check_length(sizes, lines, 2 * jobs, f"the times and machines of {counted(jobs, 'job')}")
    return _routes(routes, machines.numbers(usual_first=1), sizes, lines)


def flexible(sizes: NumberLine, lines: list[NumberLine]) -> Routes:
    """For each job its number of operations, and for each of those a count and its pairs."""
    (jobs, count, *_), routes = sizes.values, list[list[Step]]()
    machines, rest = _Machines(count), iter(lines)
    # A job may go on in the next line only if the file has lines to spare, and its mean tells
    # that it is in this layout.
    continuations = rest if len(lines) > jobs and len(sizes.values) == 3 else iter(())
    for line in rest:
        if len(routes) == jobs:
            raise _surplus(sizes, line, counted(jobs, "job"))
        cursor = _Cursor(line, continuations, machines)
        if not (operations := cursor.take(1)[0]):
            raise MisfitError(line, "has a job with no operations")
        routes.append([Step(cursor.choices()) for _ in range(operations)])
        cursor.finish(f"the job's {counted(operations, 'operation')}")
    if len(routes) < jobs:
        raise _too_few(sizes, lines, counted(jobs, "job"))
    return _routes(routes, machines.numbers(usual_first=1), sizes, lines)


def graph(sizes: NumberLine, lines: list[NumberLine]) -> Routes:
    """A line for each link, then one for each operation. What is linked is one job."""
    if len(sizes.values) != 3:
        raise MisfitError(sizes, "should have the numbers of operations, links and machines")
    (operations, links, count), choices = sizes.values, []
    machines, link_lines = _Machines(count), dict[tuple[int, int], NumberLine]()
    for line in lines[:links]:
        if len(line.values) != 2:
            raise MisfitError(line, f"should be one of the {links:,} links, of two numbers each")
        if (highest := max(line.values)) >= operations:
            known = f"{operations:,}, numbered from 0"
            raise MisfitError(line, f"names operation {highest}, but the file has {known}")
        link_lines[line.values[0], line.values[1]] = line
    for line in lines[links : links + operations]:
        cursor = _Cursor(line, iter(()), machines)
        choices.append(cursor.choices())
        cursor.finish("the operation's machines and times")
    announced = f"{counted(links, 'link')} and {counted(operations, 'operation')}"
    check_length(sizes, lines, links + operations, announced)

    predecessors: dict[int, list[int]] = {number: [] for number in range(operations)}
    for before, after in link_lines:
        predecessors[after].append(before)
    try:
        TopologicalSorter(predecessors).prepare()
    except CycleError as error:
        before, after = error.args[1][:2]
        text = "has a link that is part of a circle"
        raise MisfitError(link_lines[before, after], text, each_line_fits=True) from None
    routes = [
        [Step(choices[n], f"O{n}", [f"O{each}" for each in predecessors[n]]) for n in component]
        for component in _components(predecessors)
    ]
    return _routes(routes, machines.numbers(usual_first=0), sizes, lines)


def choices_in(line: NumberLine, machines: int) -> list[int]:
    """Of a line with only a count and that many pairs, whose machines are numbered from 0."""
    cursor = _Cursor(line, iter(()), _Machines(machines, first=0))
    pairs = cursor.choices()
    cursor.finish("its machines and times")
    return pairs


Reader = Callable[[NumberLine, list[NumberLine]], Routes]


class _Cursor:
    """Takes numbers from a line, and then from its continuations."""

    def __init__(
        self, line: NumberLine, continuations: Iterator[NumberLine], machines: _Machines
    ) -> None:
        self._line, self._continuations, self._machines = line, continuations, machines
        self._at = 0

    def take(self, count: int) -> list[int]:
        taken: list[int] = []
        while len(taken) < count:
            if self._at == len(self._line.values):
                if not (following := next(self._continuations, None)):
                    raise MisfitError(self._line, "ends before the operations that it announces")
                self._line, self._at = following, 0
            part = self._line.values[self._at : self._at + count - len(taken)]
            taken += part
            self._at += len(part)
        return taken

    def choices(self) -> list[int]:
        """A count, and that many machine and time pairs."""
        if not (pairs := self.take(2 * self.take(1)[0])):
            raise MisfitError(self._line, "has an operation that no machine can do")
        self._machines.check(pairs[::2], self._line)
        times: dict[int, int] = {}
        for machine, time in zip(pairs[::2], pairs[1::2], strict=True):
            if times.setdefault(machine, time) != time:
                raise MisfitError(self._line, f"gives an operation two times on machine {machine}")
        return pairs

    def finish(self, expected: str) -> None:
        if left := len(self._line.values) - self._at:
            raise MisfitError(self._line, f"has {counted(left, 'number')} beyond {expected}")


def _components(predecessors: dict[int, list[int]]) -> Iterator[list[int]]:
    """The connected sets of operations, in the order of the file."""
    neighbours = {number: own.copy() for number, own in predecessors.items()}
    for after, own in predecessors.items():
        for before in own:
            neighbours[before].append(after)
    seen: set[int] = set()
    for first in (number for number in neighbours if number not in seen):
        component = [first]
        seen.add(first)
        for number in component:
            new = set(neighbours[number]) - seen
            seen |= new
            component += new
        yield sorted(component)


def _routes(
    jobs: list[list[Step]], machines: range, sizes: NumberLine, lines: list[NumberLine]
) -> Routes:
    if len(machines) > _MOST_IDLE_MACHINES + sum(len(line.values) for line in lines):
        text = f"announces {len(machines):,} machines, of which few are used"
        raise MisfitError(sizes, text, each_line_fits=True)
    return Routes(jobs, machines)


def check_length(sizes: NumberLine, lines: list[NumberLine], length: int, announced: str) -> None:
    if len(lines) > length:
        raise _surplus(sizes, lines[length], announced)
    if len(lines) < length:
        raise _too_few(sizes, lines, announced)


def _surplus(sizes: NumberLine, line: NumberLine, announced: str) -> MisfitError:
    return MisfitError(line, f"is one too many, since line {sizes.number} announces {announced}")


def _too_few(sizes: NumberLine, lines: list[NumberLine], announced: str) -> MisfitError:
    found = f"only {counted(len(lines), 'line')} of numbers"
    text = f"is the last, but line {sizes.number} announces {announced} and is followed by {found}"
    return MisfitError(lines[-1], text, each_line_fits=True)
