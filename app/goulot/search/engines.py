"""The one table that picks an engine. A line goes to the first that lists all of its rules."""

from collections.abc import Callable
from dataclasses import dataclass

from goulot.line.in_force import Rule
from goulot.line.model import Line
from goulot.line.objective import Solution
from goulot.search.classic import engine as classic
from goulot.search.general import engine as general
from goulot.search.worker import Strategy


@dataclass(frozen=True)
class Engine:
    name: str
    handles: Rule
    strategy: Callable[[Line, Solution], Strategy]


ENGINES = (
    Engine("classic", classic.HANDLES, classic.strategy),
    Engine("general", general.HANDLES, general.strategy),
)


def engine_for(line: Line) -> Engine:
    return next(engine for engine in ENGINES if line.keeps_to(engine.handles))
