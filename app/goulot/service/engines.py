"""The one table that picks an engine. A line goes to the first that lists all of its rules."""

from collections.abc import Callable
from dataclasses import dataclass

from goulot.flow.engines.blocking import engine as blocking
from goulot.flow.engines.classic import engine as classic
from goulot.flow.engines.hybrid import engine as hybrid
from goulot.flow.engines.no_wait import engine as no_wait
from goulot.flow.engines.permutation import engine as permutation
from goulot.flow.engines.queues import engine as queues
from goulot.flow.line.in_force import Rule
from goulot.flow.line.model import Line
from goulot.flow.line.plan import LinePlan
from goulot.search.worker import Solution, Strategy


@dataclass(frozen=True)
class Engine:
    name: str
    handles: Rule
    strategy: Callable[[Line, Solution[LinePlan]], Strategy]
    suits: Callable[[Line], bool] = lambda _: True
    """What else it needs of a line. It can only turn a line down."""
    one_order_share: Callable[[Line], float] = lambda _: 0
    """Of the search: what should first go into the same line without overtaking."""


ENGINES = (
    Engine("classic", classic.HANDLES, classic.strategy),
    Engine("no_wait", no_wait.HANDLES, no_wait.strategy, no_wait.suits),
    Engine("blocking", blocking.HANDLES, blocking.strategy, blocking.suits),
    Engine("permutation", permutation.HANDLES, permutation.strategy),
    Engine("hybrid", hybrid.HANDLES, hybrid.strategy, hybrid.suits, hybrid.one_order_share),
    Engine("queues", queues.HANDLES, queues.strategy, queues.suits, queues.one_order_share),
)


def engine_for(line: Line) -> Engine | None:
    """None takes a line that has overtaking and holds jobs too. Its common orders are searched."""
    fitting = (each for each in ENGINES if line.keeps_to(each.handles) and each.suits(line))
    return next(fitting, None)
