"""The one table that names the heuristics. Reading it loads no kernel."""

from collections.abc import Callable
from dataclasses import dataclass
from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from goulot.flow.line.model import Line
    from goulot.shop.arrays import Permutation


@dataclass(frozen=True)
class Heuristic:
    name: str
    module: str
    """The file of this package that holds the function called `name`."""
    source: str
    cost: str
    description: str
    max_jobs: int | None = None
    max_machines: int | None = None

    def fits(self, jobs: int, machines: int) -> bool:
        return jobs <= (self.max_jobs or jobs) and machines <= (self.max_machines or machines)

    def load(self) -> "Callable[[Line], Permutation]":
        module = import_module(f"goulot.flow.heuristics.{self.module}")
        function: Callable[[Line], Permutation] = getattr(module, self.name)
        return function


_SORT = "O(nm + n log n)"
_SORTS = "O(nm² + nm log n)"


def _chaining(name: str, rule: str) -> Heuristic:
    description = f"Chains jobs as rigid blocks, always taking the one with {rule}."
    source = "King and Spachis 1980"
    return Heuristic(name, "king_spachis", source, "O(n³ + n²m)", description, max_jobs=1_000)


# fmt: off
HEURISTICS = {row.name: row for row in (
    Heuristic("phd", "phd", "Han and Dejax 1990", _SORTS,
              "Johnson's rule on the mean times before and after each bottleneck machine."),
    Heuristic("johnson", "johnson", "Johnson 1954", "O(n log n)",
              "Optimal on two machines.", max_machines=2),
    Heuristic("palmer", "palmer", "Palmer 1965", _SORT,
              "Jobs whose times grow along the line go first."),
    Heuristic("gupta", "gupta", "Gupta 1971", _SORT,
              "Johnson's rule on each job's least time over two adjacent machines."),
    Heuristic("cds", "cds", "Campbell, Dudek and Smith 1970", _SORTS,
              "Johnson's rule on the first k and last k machines, for every k."),
    Heuristic("gupta_1976", "gupta_1976", "Gupta 1976", _SORTS,
              "CDS, with ties settled by the other stages."),
    Heuristic("ra", "dannenbring", "Dannenbring 1977", _SORT,
              "Johnson's rule on two linearly weighted sums."),
    Heuristic("racs", "dannenbring", "Dannenbring 1977", _SORT,
              "RA, then its best swap of adjacent jobs."),
    Heuristic("raes", "dannenbring", "Dannenbring 1977", "O(nm) a swap",
              "RA, then swaps of adjacent jobs until none improves.", max_jobs=2_000),
    _chaining("lfd", "the least front delay"),
    _chaining("lbd", "the least back delay"),
    _chaining("lbjd", "the least delay between jobs"),
    _chaining("lwbjd", "the least delay, weighted by machine number"),
    _chaining("mlss", "the greatest left-shift savings"),
    Heuristic("ham", "ham", "Ham, in Han and Dejax 1990", _SORT,
              "The better of two orders on the first and last half of the machines."),
    Heuristic("chen", "chen", "Chen 1983", _SORT,
              "Johnson's rule on the end machines, with the longest job in the middle."),
    Heuristic("neh", "neh", "Nawaz, Enscore and Ham 1983", "O(n²m)",
              "Inserts jobs, longest first, each at its best position."),
    Heuristic("ppe", "ppe", "Park, Pegden and Enscore 1984", _SORTS,
              "CDS, with more weight on the machines near each end."),
    Heuristic("hundal_rajgopal", "hundal_rajgopal", "Hundal and Rajgopal 1988", _SORT,
              "The best of Palmer's index and two shifted ones."),
    Heuristic("edd", "edd", "Jackson 1955", "O(n log n)",
              "Earliest due date first, for tardiness."),
    Heuristic("forward_beam", "forward_beam", "Goulot, after Liu and Reeves 2001", "O(n²m)",
              "Appends the jobs that leave least idle time, for flow time and tardiness."),
    Heuristic("batching", "batching", "Goulot", "O(nm), and a fixed amount",
              "Groups the jobs by family and moves the batches, for lines with changeovers."),
    Heuristic("atcs", "atcs", "Lee, Bhaskaran and Pinedo 1997", "O(n²)",
              "Takes the job with least slack and shortest changeover next, for tardiness."),
)}
# fmt: on

PLAIN_PORTFOLIO = ("phd", "cds", "neh")
DUE_DATE_GOALS = ("total_tardiness", "late_jobs", "max_tardiness")


def default_portfolio(goal: str, *, has_changeovers: bool) -> list[str]:
    by_due_dates = goal in DUE_DATE_GOALS
    others = {
        "edd": by_due_dates,
        "forward_beam": by_due_dates or goal == "total_flow_time",
        "batching": has_changeovers,
        "atcs": has_changeovers and by_due_dates,
    }
    return [*PLAIN_PORTFOLIO, *(name for name, is_used in others.items() if is_used)]
