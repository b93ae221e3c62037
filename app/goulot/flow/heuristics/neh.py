"""NEH (Nawaz, Enscore and Ham 1983): insert each job where it costs least."""

import math

import numpy as np

from goulot.compiling.vector.lanes import LANES
from goulot.flow.heuristics.edd import edd
from goulot.flow.heuristics.palmer import palmer
from goulot.flow.insertion import blocking, no_wait
from goulot.flow.insertion.by_placing import insert_by_placing
from goulot.flow.insertion.by_tails import insert_by_tails
from goulot.flow.insertion.by_timing import insert_by_timing
from goulot.flow.insertion.classic import insert_all
from goulot.flow.insertion.workspace import BY_TAILS, workspace_for
from goulot.flow.line.in_force import HOLDS, Rule
from goulot.flow.line.model import Line
from goulot.flow.line.objective import best
from goulot.flow.line.timing.passage import passage_for
from goulot.flow.line.timing.placing import placing_front
from goulot.flow.reduction import pooled, simplified, without_overtaking
from goulot.flow.textbook import is_blocking, is_no_wait
from goulot.interruption import while_there_is_time
from goulot.shop.arrays import Permutation, ascending, descending
from goulot.shop.progress import NOWHERE

_MOST_OPERATIONS = 3 * 10**9
"""NEH times at most so many operations in all, 16 at once. That takes a second or two."""
MOST_PLACINGS = 10**7
"""With units or holds it times them one by one, and at most so many. That takes under 0.1 s."""


def neh(line: Line) -> Permutation:
    """Jobs by descending total; each goes to the earliest position of least objective value.

    If it is cut short, the jobs that are left follow in that order.
    """
    if line.is_classic:
        return _classic(line)
    simple, _ = simplified(without_overtaking(line))
    order, size = descending(simple.totals), simple.jobs * simple.times.size
    if simple.has(HOLDS) and size <= _MOST_OPERATIONS // 10:
        if is_no_wait(simple):
            return no_wait.insert_all(simple.times, order)
        if is_blocking(simple):
            return _blocking(simple, order)
    if line.has(Rule.UNITS | HOLDS) and line.jobs * size // 6 <= MOST_PLACINGS:
        return _by_placing(line)
    line = as_neh_sees(line)
    return _classic(line) if line.is_classic else _by_true_objective(line)


def _classic(line: Line) -> Permutation:
    times, available = line.times, line.available
    if sum(line.loads.tolist()) + max(available.tolist()) < 2**31:
        times = times.astype(np.int32)  # Twice the positions per instruction.
    return insert_all(times, available, descending(line.totals))


def as_neh_sees(line: Line) -> Line:
    """A large line with units or holds is too slow to time so often, so an estimate stands in."""
    return simplified(pooled(line))[0]


def reach(line: Line) -> int:
    """Among how many positions a job can afford to choose. Without tails, all n cost O(n³m)."""
    n, m = line.jobs, line.machines
    scalar_tails = line.keeps_to(BY_TAILS) and n**2 * m <= _MOST_OPERATIONS // 2
    if line.is_classic or scalar_tails or n**3 * m / 6 <= _MOST_OPERATIONS:
        return n
    return min(max(math.isqrt(_MOST_OPERATIONS // (n * m)), LANES), n)


def _blocking(line: Line, order: Permutation) -> Permutation:
    moves, sequence = blocking.moves_for(line.times), order.copy()
    for placed, job in while_there_is_time(enumerate(order)):
        moves.origins[:] = placed
        blocking.find_best_moves(sequence[: placed + 1], moves)
        sequence[: placed + 1] = np.insert(sequence[:placed], moves.targets[0], job)
    return sequence


def _by_placing(line: Line) -> Permutation:
    """The frozen jobs stay in front, and so do the begun ones if they hold anything."""
    rules, order = line.rules, line.frozen_first(descending(line.totals))
    first = len(rules.frozen)
    if line.has(Rule.BEGUN):
        order = line.begun_first(order)
        first += int((rules.begun["machine"][order[first:]] != NOWHERE).sum())
    return _insert_each(line, order[:first], order[first:], first)


def completed(line: Line, sequence: Permutation) -> Permutation:
    """With each job that it lacks at its best position, or last if that would take long."""
    missing = np.setdiff1d(np.arange(line.jobs), sequence)
    affordable = 10 * MOST_PLACINGS // (line.jobs * line.times.size)
    fitted = _insert_each(line, sequence, missing[:affordable], len(line.rules.frozen))
    return np.append(fitted, missing[affordable:])


def _insert_each(line: Line, sequence: Permutation, jobs: Permutation, first: int) -> Permutation:
    rules, front, passage, size = (
        line.rules,
        placing_front(line),
        passage_for(line.rules),
        len(sequence),
    )
    for job in while_there_is_time(jobs):
        at = insert_by_placing(line.times, rules, front.copy(), passage, sequence, job, first)
        sequence = np.insert(sequence, at, job)
    return np.append(sequence, jobs[len(sequence) - size :])


def _by_true_objective(line: Line) -> Permutation:
    space, positions = workspace_for(line, explores=False), reach(line)
    order = descending(line.totals) if positions == line.jobs else _fair_order(line)
    sequence = order.copy()
    for placed, job in while_there_is_time(enumerate(order)):
        arguments = (line.times, line.rules, sequence[:placed], job, space)
        if space.by_tails and positions == line.jobs:
            position, _ = insert_by_tails(*arguments)
        else:
            span = (max(placed + 1 - positions, 0), placed + 1)
            position, _ = insert_by_timing(*arguments, span, math.inf)
        sequence[position + 1 : placed + 1] = sequence[position:placed]
        sequence[position] = job
    return sequence


def _fair_order(line: Line) -> Permutation:
    """With a short reach a job stays near its place in this order, so that must be good already."""
    by_slope, shortest_first = palmer(line), ascending(line.totals / (line.rules.weights + 1e-9))
    by_family = by_slope[np.lexsort(line.rules.families[by_slope].T)]
    return best(
        line, [by_slope, by_family, edd(line), shortest_first, ascending(line.rules.releases)]
    )
