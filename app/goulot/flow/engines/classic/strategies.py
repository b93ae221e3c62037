"""The three ways to shorten a makespan, each a short loop over its kernels."""

import numpy as np

from goulot.flow.engines.classic import beam, exact, greedy
from goulot.flow.engines.classic.guide import set_weights, usual_idle_weight
from goulot.flow.engines.classic.insertion import moves_for
from goulot.flow.engines.classic.narrow import NarrowLine, edges_around
from goulot.flow.engines.walk import walk_from
from goulot.flow.line.plan import LinePlan
from goulot.search.worker import CALL, Steps, Worker
from goulot.shop.arrays import Permutation

_WINDOW_JOBS, _WINDOW_WIDTH = 64, 256
"""A window has up to so many consecutive jobs, and is reordered by a beam of this width."""
_WINDOW_MEMORY = 1 / 8
"""The most that windows take of a worker's memory."""


class BeamSearch:
    """Beam passes over the whole sequence. It learns how much they cost and how to rank."""

    def __init__(self, narrow: NarrowLine, worker: Worker) -> None:
        self._narrow, self._worker = narrow, worker
        n, m = narrow.times.shape
        self.widest = beam.widest_in(worker.memory * (1 - _WINDOW_MEMORY), narrow, n)
        self._idle_weight = usual_idle_weight(n, m)
        self._costs: list[float] = [n * m * (3 + n / 16)]
        self._result = 0
        self.failures = 0
        """How many widths in a row have found nothing better."""

    def work_at(self, width: int) -> float:
        """The work that a pass of this width will take, going by the last few."""
        return width * max(self._costs[-3:])

    def run(self, width: int) -> Steps:
        jitter = 2 ** self._worker.random.uniform(-0.5, 0.5)
        cutoff = self._worker.best.value
        yield from self._pass(width, self._idle_weight * jitter, cutoff)
        self.failures = 0 if self._result < cutoff else self.failures + 1

    def calibrate(self, width: int) -> Steps:
        """Try a lower and a higher idle weight too, and move towards the one that does best."""
        cutoff, results = self._worker.best.value, {}
        for factor in (1, 3, 1 / 3):
            yield from self._pass(width, self._idle_weight * factor, cutoff)
            results[factor] = self._result
        self._idle_weight *= min(results, key=results.__getitem__) ** 0.4
        self.failures = 0 if min(results.values()) < cutoff else self.failures + 1

    def _pass(self, width: int, idle_weight: float, cutoff: int) -> Steps:
        narrow, worker = self._narrow, self._worker
        sequence = np.arange(len(narrow.times))
        space = beam.beam_for(narrow, len(sequence), width)
        state, began = space.state[0], worker.work
        set_weights(space.guide, idle_weight, worker.random)
        beam.begin(narrow, space, sequence, narrow.edges, cutoff // narrow.divisor)
        while not state.done:
            work = beam.advance(narrow, space, worker.allowance())
            worker.proved(state.bound * narrow.divisor)
            yield work
        self._costs.append((worker.work - began) / width)
        self._result = cutoff
        if state.nodes:
            self._result = beam.best_leaf(space, sequence) * narrow.divisor
            worker.found(LinePlan.common(sequence), self._result)
        yield CALL


class LocalSearch:
    """Iterated greedy, in turn with beam passes over a window of its current sequence."""

    def __init__(self, narrow: NarrowLine, worker: Worker) -> None:
        self._narrow, self._worker = narrow, worker
        self._moves = moves_for(narrow)
        self._adopt_best()
        self._longest = min(_WINDOW_JOBS, 3 * len(narrow.times) // 4)
        affordable = beam.widest_in(worker.memory * _WINDOW_MEMORY, narrow, self._longest)
        self._width = min(_WINDOW_WIDTH, affordable) if self._longest >= 16 else 0
        self._space = beam.beam_for(narrow, self._longest, self._width)
        self._window_share, self._owed_to_windows = 0.6, 0.0

    def run(self, work: float) -> Steps:
        narrow, worker = self._narrow, self._worker
        end = worker.work + work
        while (began := worker.work) < end:
            if worker.best.value < int(self._state.best) * narrow.divisor:
                self._adopt_best()
            if self._owed_to_windows > 0 and self._width:
                yield from self._reorder_window(self._walk.current)
                self._owed_to_windows -= worker.work - began
            else:
                budget = worker.allowance(end - began)
                done = greedy.iterate(narrow, self._walk, self._moves, budget, worker.seed())
                self._report(self._walk.best, self._state.best, by_window=False)
                yield done
            self._owed_to_windows += (worker.work - began) * self._window_share

    def _report(self, sequence: Permutation, makespan: float, *, by_window: bool) -> None:
        """Time goes to whichever improves, and a gain counts for more the less time it had."""
        if self._worker.found(LinePlan.common(sequence), int(makespan) * self._narrow.divisor):
            share = self._window_share
            share += 0.2 * (1 - share) ** 2 if by_window else -0.2 * share**2
            self._window_share = min(max(share, 0.1), 0.8)

    def _adopt_best(self) -> None:
        narrow, best = self._narrow, self._worker.best
        temperature = greedy.TEMPERATURE * narrow.mean_time
        self._walk = walk_from(best.plan.sequence, best.value // narrow.divisor, temperature)
        self._state = self._walk.state[0]

    def _reorder_window(self, sequence: Permutation) -> Steps:
        """Search the orders of a random window, and take any that is no worse."""
        narrow, worker, space = self._narrow, self._worker, self._space
        first, last = self._random_window(len(sequence))
        window, edges = sequence[first:last], narrow.edges.copy()
        shift = edges_around(narrow, sequence, first, last, edges)
        usual = usual_idle_weight(self._longest, narrow.times.shape[1])
        set_weights(space.guide, usual * 2 ** worker.random.uniform(-1, 1), worker.random)
        beam.begin(narrow, space, window, edges, int(self._state.current) + 1 - shift)
        state = space.state[0]
        while not state.done:
            yield beam.advance(narrow, space, worker.allowance())
        if state.nodes:
            self._state.current = beam.best_leaf(space, window) + shift
            self._report(sequence, self._state.current, by_window=True)
        yield CALL + narrow.times.size // 2

    def _random_window(self, jobs: int) -> tuple[int, int]:
        """Drawn from beyond the ends too, which would otherwise be in hardly any window."""
        random = self._worker.random
        size = int(random.integers(self._longest // 2, self._longest + 1))
        first = int(random.integers(-size // 3, jobs - size + size // 3 + 1))
        first = min(max(first, 0), jobs - size)
        return first, first + size


class Proof:
    """Branch and bound, which goes on where it last paused."""

    def __init__(self, narrow: NarrowLine, worker: Worker) -> None:
        self._narrow, self._worker = narrow, worker
        self._tree = exact.tree_for(narrow)
        self._restart()

    @property
    def within_reach(self) -> bool:
        """Whether it might finish. The hardest subtrees come first, so the share of the tree
        that it has covered understates its progress by far."""
        return bool(1000 * self._tree.state[0].covered * self._worker.work_left > self._spent)

    def run(self, work: float) -> Steps:
        narrow, worker, state = self._narrow, self._worker, self._tree.state[0]
        end = worker.work + work
        while worker.work < end:
            if worker.best.value < state.cutoff * narrow.divisor:
                self._restart()
            done = exact.explore(narrow, self._tree, worker.allowance(end - worker.work))
            worker.found(LinePlan.common(self._tree.best), state.cutoff * narrow.divisor)
            if state.depth < 0:
                worker.proved(state.cutoff * narrow.divisor)
            self._spent += done
            yield done

    def _restart(self) -> None:
        """A lower cutoff changes the side that each node should take, and so the whole tree."""
        exact.restart(self._tree, self._worker.best.value // self._narrow.divisor)
        self._spent = 0
