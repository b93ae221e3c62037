"""Runs several heuristics and keeps what each one found."""

from collections.abc import Iterable
from dataclasses import dataclass

from goulot.heuristics.phd import phd_with_pivot
from goulot.heuristics.table import HEURISTICS
from goulot.line.model import Line
from goulot.line.objective import Solution, feasible_solution


@dataclass(frozen=True, eq=False)
class Result:
    method: str
    solution: Solution
    pivot: int | None = None


def run_all(line: Line, names: Iterable[str], *, above_average: bool = False) -> list[Result]:
    def run(name: str) -> Result:
        if name == "phd":
            sequence, pivot = phd_with_pivot(line, above_average=above_average)
        else:
            sequence, pivot = HEURISTICS[name].load()(line), None
        return Result(name, feasible_solution(line, sequence), pivot)

    return [run(name) for name in names]


def winner(results: Iterable[Result]) -> Result:
    """The first of the best."""
    return min(results, key=lambda result: result.solution.value)
