"""The bodies of the solve, evaluate and bottlenecks requests."""

from typing import TYPE_CHECKING, Annotated, Literal, TypedDict

from pydantic import Field, StrictBool
from typing_extensions import TypeAliasType

from goulot.heuristics.table import DEFAULT_PORTFOLIO, HEURISTICS
from goulot.schemas.base import Ids, Input, Number
from goulot.schemas.problem import Problem

# Aliases become named enums in the spec, and so in generated clients.
if TYPE_CHECKING:
    HeuristicName = str
    MethodName = str
else:
    HeuristicName = TypeAliasType("HeuristicName", Literal[tuple(HEURISTICS)])
    MethodName = TypeAliasType("MethodName", Literal[("best_of", *HEURISTICS)])
PhdPivots = TypeAliasType("PhdPivots", Literal["all", "above_average"])
Objective = TypeAliasType("Objective", Literal["makespan"])


class Request(Input):
    problem: Problem
    objective: Objective = "makespan"
    """What to minimise. Default `makespan`."""


class SolveRequest(Request):
    """A problem and how to sequence it."""

    method: MethodName = "best_of"
    """Default `best_of`."""
    portfolio: Annotated[list[HeuristicName], Field(min_length=1, fail_fast=True)] | None = None
    """The methods that `best_of` tries. Default `phd`, `cds`, `neh`. The first wins a tie."""
    phd_pivots: PhdPivots | None = None
    """Whether PHD tries `all` machines as its pivot (the default) or those loaded above average."""
    include_gantt: StrictBool = True
    """Default true."""


class EvaluateRequest(Request):
    """A problem and the caller's own sequence."""

    sequence: Ids
    """Every job id, once."""
    include_gantt: StrictBool = True
    """Default true."""


class BottlenecksRequest(Request):
    """A problem whose machines are to be ranked."""

    sequence: Ids | None = None
    """The sequence to analyse. Default: the one that `best_of` finds."""
    speedup_percent: Annotated[Number, Field(gt=0, le=100)] = 10
    """By how much a machine's processing times are cut in the what-if figures. Default 10."""


class SolveOptions(TypedDict, total=False):
    """The keyword arguments of `goulot.solve` and `Client.solve`: see `SolveRequest`."""

    method: str
    portfolio: list[str] | None
    phd_pivots: PhdPivots | None
    objective: Objective
    include_gantt: bool


class EvaluateOptions(TypedDict, total=False):
    objective: Objective
    include_gantt: bool


class BottlenecksOptions(TypedDict, total=False):
    objective: Objective
    speedup_percent: float


def heuristics_of(request: SolveRequest) -> list[str]:
    """The heuristics that the request asks to run, each once."""
    if request.method in HEURISTICS:
        return [request.method]
    return list(dict.fromkeys(request.portfolio or DEFAULT_PORTFOLIO))
