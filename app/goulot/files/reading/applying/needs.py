"""The tools and the people that rows name, as resources and the needs of operations."""

import math
from collections.abc import Iterable, Iterator, Sequence

from goulot.errors import refusal
from goulot.files.reading.advice import choice, unreadable
from goulot.files.reading.cells.names import Directory, Spellings, listed_in
from goulot.files.reading.cells.numbers import is_no_time
from goulot.files.reading.context import Json, Reading, Row, some
from goulot.files.reading.tables.table import Column, Table
from goulot.files.reading.tables.values import Values
from goulot.schemas.wording import nearest, shown

NEEDS = ("tool", "crew", "workers")


class Needs:
    def __init__(
        self, table: Table, jobs: Sequence[Sequence[Row]], values: Values, reading: Reading
    ) -> None:
        """`jobs` has the rows of each job."""
        self._values, self._reading, self._spelled = values, reading, Spellings(reading)
        self._tools = [c for c in table.all("tool") if self._is_shared(c, jobs)]
        self._crews, self._workers = table.all("crew"), table.all("workers")
        self._most: dict[str, float] = {}
        """Of each resource, what one operation needs at most."""
        self._counted: set[str] = set()
        """The resources of which a column says how many are needed."""

    def __bool__(self) -> bool:
        return bool(self._tools or self._crews or self._workers)

    def of(self, rows: Iterable[Row], where: Iterable[object]) -> list[Json]:
        """`where` is the operation's step or its machines, for columns that only hold for one."""
        needs: dict[str, Json] = {}
        places = {None, *where}
        for row in rows:
            for column, name, amount in self._in_row(row):
                if amount and {column.machine, column.step} <= places:
                    self._most[name] = max(self._most.get(name, 0), amount)
                    need = needs.setdefault(name, {"resource": name})
                    need |= {"amount": amount} if amount != 1 else {}
                    need |= {"during": "both"} if column.role == "tool" else {}
        return list(needs.values())

    def resources(self, listed: dict[str, int]) -> list[Json]:
        """`listed` has the counts from a sheet of resources. The option outranks it."""
        counts = Directory([*listed.items(), *self._counts_by_option()])
        resources, singles = [], []
        for name, most in self._most.items():
            if (count := counts.get(name)) is None:
                count = math.ceil(most)
                if name in self._counted:
                    self._doubt_count(name, count)
                else:
                    singles.append(name)
            elif count < most:
                cause = f"an operation needs {most:g} of {shown(name)}, but there are only {count}"
                enough = math.ceil(most)
                raise unreadable(
                    cause, "resources", choice(f"there are {enough}", f"{name:.180}={enough}")
                )
            resources.append({"id": name} | ({} if count == 1 else {"count": count}))
        self._reading.note_all(
            "There is one of each, unless the option resources says more", singles
        )
        return resources

    def _in_row(self, row: Row) -> Iterator[tuple[Column, str, float]]:
        """One column of workers beside one of crews says how many of that crew are needed. Any
        other is a crew of its own, which is called like its heading."""
        yield from ((c, name, 1) for c in self._tools for name in self._names(row, c))
        is_paired = len(self._crews) == len(self._workers) == 1
        crews = [(c, name) for c in self._crews for name in self._names(row, c)]
        for column in self._workers:
            if not is_no_time(row.at(column.index)):
                own = crews if is_paired and crews else [(column, column.name or "Workers")]
                self._counted.update(name for _, name in own)
                yield from ((c, name, self._values.number(row, column)) for c, name in own)
                crews = [] if is_paired else crews
        yield from ((column, name, 1) for column, name in crews)

    def _names(self, row: Row, column: Column) -> list[str]:
        names = self._values.read(row, column, lambda cell: listed_in(cell, (), column.separator))
        return list(map(self._spelled, names))

    def _is_shared(self, column: Column, jobs: Sequence[Sequence[Row]]) -> bool:
        """Tools that no two jobs share hold nothing up, and the problem does without them."""
        used = [name for rows in jobs for name in {n for r in rows for n in self._names(r, column)}]
        return len(set(used)) < len(used)

    def _counts_by_option(self) -> Iterator[tuple[str, int]]:
        known = Directory((name, name) for name in self._most)
        for entry in self._reading.options.resources or ():
            name, _, count = (part.strip() for part in entry.rpartition("="))
            if not (name and count.isascii() and count.isdigit()):
                raise refusal("/resources", f"write it like Operators=4, not {shown(entry)}")
            if not (known.get(name) or self._reading.has_mapping):
                hint = nearest(name, self._most) or f"; it has {some([*self._most]) or 'none'}"
                raise refusal("/resources", f"the file needs no resource {shown(name)}{hint}")
            yield known.get(name) or name, int(count)

    def _doubt_count(self, name: str, count: int) -> None:
        cause = (
            f"the file does not say how many there are of {shown(name)}, and {count} were taken, "
            "which is the most that one operation needs"
        )
        counts = sorted({count, count + 1, count + 2, 2 * count, 3 * count})
        choices = (choice(str(each), f"{name:.180}={each}") for each in counts)
        self._reading.doubt(cause, "resources", *choices)


def counts_in(table: Table, reading: Reading) -> dict[str, int]:
    """Of a sheet with a row for each crew or tool."""
    names, counts = table.all("crew", "tool"), table.all("count")
    if not (names and counts):
        raise unreadable(
            "a table of resources needs a column with the role crew or tool, and one with the role "
            "count"
        )
    values, found = Values(table, reading, {}, counts), dict[str, int]()
    for row in table.rows:
        name, count = values.name(row, names[0]), values.whole(row, counts[0])
        if found.setdefault(name, count) != count:
            raise unreadable(f"row {row.number} gives a second count for {shown(name)}")
    return found
