"""Branch and bound over all queues of a very small line: machine by machine, unit by unit."""

import math
from typing import NamedTuple

import numpy as np

from goulot.compiling.jit import inner_kernel, lean_kernel
from goulot.compiling.references import by_reference
from goulot.compiling.vector.memory import Array, record
from goulot.flow.bounds.alone import earliest_end
from goulot.flow.line.model import Line
from goulot.flow.line.plan import LinePlan, plan_of
from goulot.flow.line.rules import Rules
from goulot.flow.line.timing.steps import copy_front, place
from goulot.flow.line.totals import TOTALS, add_job, is_better
from goulot.shop.arrays import FOREVER, Floats, Ints, copy_range
from goulot.shop.goals import extend_runs
from goulot.shop.model import CHANGEOVER_TIME, MOVED_JOBS, NEW
from goulot.shop.timing.operation import CURSOR, FREE, first_front, process


@by_reference
class Tree(NamedTuple):
    """Each level puts one more operation at the end of a queue. Arrays start with the depth."""

    state: Array
    machines: Ints
    path: Ints
    """Each choice is unit × jobs + job."""
    best: Ints
    fronts: Ints
    ends: Ints
    """[depth, job]: of its last operation so far."""
    done: Ints
    """[depth, job]: the machine of that operation, or −1."""
    changeovers: Ints
    """[depth]: their time so far."""
    totals: Floats
    """Scratch space, like `runs`."""
    runs: Ints
    cutoff: Floats
    """The totals to beat."""
    ranks: Ints
    """[job]: its place among the frozen jobs. All others share the place after those."""


def log_size(line: Line) -> float:
    """The logarithm of the number of plans."""
    sizes = zip(line.rules.visits.sum(axis=0).tolist(), line.counts.tolist(), strict=True)
    return sum(math.lgamma(jobs + units) - math.lgamma(units) for jobs, units in sizes)


def tree_for(line: Line) -> Tree:
    """The search is over when its depth falls below 0."""
    rules, state = line.rules, record(depth=np.int64, has_given_up=np.bool_)
    machines = np.repeat(np.arange(line.machines), rules.visits.sum(axis=0))
    depths, ranks = len(machines) + 1, np.full(line.jobs, len(rules.frozen))
    ranks[rules.frozen] = np.arange(len(rules.frozen))
    state[0]["depth"] = 0 if len(machines) else -1  # If all work is running, there is one plan.
    return Tree(
        state=state,
        machines=machines,
        path=np.full(len(machines), -1),
        best=np.zeros(len(machines), np.int64),
        fronts=np.tile(first_front(rules), (depths, 1, 1)),
        ends=np.tile(rules.releases, (depths, 1)),
        done=np.full((depths, line.jobs), -1),
        changeovers=np.zeros(depths, np.int64),
        totals=np.zeros(TOTALS),
        runs=np.zeros(line.jobs, np.int64),
        cutoff=np.zeros(TOTALS),
        ranks=ranks,
    )


def best_plan(line: Line, tree: Tree) -> LinePlan:
    units, jobs = np.divmod(tree.best, line.jobs)
    return plan_of(line, [jobs[units == unit] for unit in range(line.units)])


@lean_kernel
def explore(times: Ints, rules: Rules, tree: Tree, budget: int) -> int:
    """Lower the cutoff to each better plan met. Return the work, in vector steps."""
    state, n, work = tree.state[0], len(times), 0
    while work < budget and state.depth >= 0:
        depth, k = state.depth, tree.machines[state.depth]
        if not _next_child(rules, tree, depth):
            state.depth -= 1
            continue
        unit, job = divmod(tree.path[depth], n)
        copy_front(tree.fronts[depth], tree.fronts[depth + 1])
        copy_range(tree.ends[depth], tree.ends[depth + 1], 0, n)
        copy_range(tree.done[depth], tree.done[depth + 1], 0, n)
        arrival = _arrival(rules, tree.ends[depth, job], tree.done[depth, job])
        _, changeover, end = place(times, rules, tree.fronts[depth + 1], job, k, arrival, unit)
        tree.ends[depth + 1, job], tree.done[depth + 1, job] = end, k
        tree.changeovers[depth + 1] = tree.changeovers[depth] + changeover

        work += 30 + times.size
        if not (
            _bound(times, rules, tree, depth + 1, unit)
            and is_better(rules, tree.totals, tree.cutoff)
        ):
            continue
        if depth + 1 < len(tree.path):
            state.depth, tree.path[depth + 1] = depth + 1, -1
        else:
            copy_range(tree.totals, tree.cutoff, 0, TOTALS)
            copy_range(tree.path, tree.best, 0, len(tree.path))
    return work


@inner_kernel
def _next_child(rules: Rules, tree: Tree, depth: int) -> bool:
    """A machine's queues are filled one after the other, so that each plan is met only once."""
    n, k = len(tree.ranks), tree.machines[depth]
    open_unit, least_rank = rules.first_units[k], 0
    if depth and tree.machines[depth - 1] == k:
        open_unit, least_rank = tree.path[depth - 1] // n, tree.ranks[tree.path[depth - 1] % n]
    for choice in range(max(tree.path[depth] + 1, open_unit * n), rules.first_units[k + 1] * n):
        unit, job = divmod(choice, n)
        in_order = unit > open_unit or tree.ranks[job] >= least_rank
        if rules.eligible[job, unit] and tree.done[depth, job] < k and in_order:
            tree.path[depth] = choice
            return True
    return False


@inner_kernel
def _arrival(rules: Rules, end: int, machine: int) -> int:
    return end + int(rules.transfers[machine]) if machine >= 0 else end


@inner_kernel
def _bound(times: Ints, rules: Rules, tree: Tree, depth: int, open_unit: int) -> bool:
    """Fill in the totals as if each job went on at once, with no changeover. That is exact at a
    leaf. Say whether every job still has a unit to go to, and can end within the horizon."""
    totals, front, here = tree.totals, tree.fronts[depth], tree.machines[depth - 1]
    totals[:] = 0
    totals[CHANGEOVER_TIME], totals[MOVED_JOBS] = (
        tree.changeovers[depth],
        _moved(rules, tree, depth),
    )
    for job in range(len(times)):
        end, done = tree.ends[depth, job], tree.done[depth, job]
        if done < here and rules.visits[job, here]:
            arrival, end, done = _arrival(rules, end, done), FOREVER, here
            for unit in range(open_unit, rules.first_units[here + 1]):
                if rules.eligible[job, unit]:
                    ready, time = max(arrival, front[FREE, unit]), times[job, unit]
                    end = min(end, process(rules, here, unit, front[CURSOR, unit], ready, time)[0])
            if end == FOREVER:
                return False
        for k in range(here + 1, len(rules.transfers)):
            if rules.visits[job, k]:
                end, done = earliest_end(times, rules, job, k, _arrival(rules, end, done)), k
        if end > rules.horizon:
            return False
        add_job(rules, totals, totals, job, end, 0)
    return True


@inner_kernel
def _moved(rules: Rules, tree: Tree, depth: int) -> int:
    """Against initial queues: the operations so far that cannot count as having stayed."""
    places, n, moved, longest = rules.initial_places, len(tree.ranks), 0, 0
    for i in range(depth if places.shape[1] > 1 else 0):
        (unit, job), k = divmod(tree.path[i], n), tree.machines[i]
        before = longest = longest if i and tree.path[i - 1] // n == unit else 0
        longest = extend_runs(places[job, unit], tree.runs, longest)
        for own in range(rules.first_units[k], rules.first_units[k + 1]):
            moved += places[job, own] != NEW
        moved -= longest - before
    return moved
