"""Each vector kernel against plain Python, at every lane width and at its edges."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from goulot.compiling.jit import lean_kernel
from goulot.compiling.vector.selection import finish_level, shortlist_for
from goulot.flow.engines.classic import beam, exact, greedy
from goulot.flow.engines.classic.guide import set_weights
from goulot.flow.engines.classic.insertion import find_best_moves, moves_for
from goulot.flow.engines.classic.narrow import edges_around, narrowed
from goulot.flow.engines.walk import walk_from
from goulot.flow.line.model import Line
from tests import oracle
from tests.strategies import WHOLE, matrices

EDGES = [
    (2**16 - 2, np.uint16),
    (2**16 - 1, np.uint32),
    (2**32 - 2, np.uint32),
    (2**32 - 1, np.int64),
    (2**53, np.int64),
]
ENDLESS = 10**15


def shop_for(times):
    span = oracle.makespan(times, range(len(times)))
    narrow = narrowed(Line(np.array(times, np.int64)), span)
    return narrow, narrow.times.tolist(), span // narrow.divisor


def at_edge(largest, jobs, machines, seed):
    """A matrix for which the largest value that a lane must hold is exactly `largest`."""

    def needed(times):
        return oracle.makespan(times, range(jobs)) + 2 * max(map(sum, times))

    random = np.random.default_rng(seed)
    while True:
        times = random.integers(1, 1000, (jobs, machines)).tolist()
        scale = needed(times)
        times = [[time * largest // scale for time in row] for row in times]
        times[-1][-1] += largest - needed(times)
        if needed(times) == largest and np.gcd.reduce(times, axis=None) == 1:
            return times


def check_moves(times):
    narrow, times, _ = shop_for(times)
    order, moves = list(range(len(times))), moves_for(narrow)
    moves.origins[:] = np.arange(16) * 7 % len(order)
    find_best_moves(narrow, np.array(order), moves)
    for job, target, span in zip(*(lanes.tolist() for lanes in moves[:3]), strict=True):
        rest = order[:job] + order[job + 1 :]
        spans = [oracle.makespan(times, [*rest[:i], job, *rest[i:]]) for i in order]
        assert span == spans[target] == min(spans)


def beam_pass(narrow, cutoff, width, jobs=None, edges=None, budget=ENDLESS):
    jobs = np.arange(len(narrow.times)) if jobs is None else jobs
    room = beam.beam_for(narrow, len(jobs), width)
    set_weights(room.guide, 3, np.random.default_rng(0))
    beam.begin(narrow, room, jobs, narrow.edges if edges is None else edges, cutoff)
    while not room.state[0].done:
        beam.advance(narrow, room, budget)
    return room.state[0], beam.best_leaf(room, jobs) if room.state[0].nodes else None, jobs.tolist()


def check_trees(times):
    narrow, times, start = shop_for(times)
    optimum = oracle.optimum(times)

    state, span, order = beam_pass(narrow, start + 1, 5040)
    assert state.exhaustive
    assert state.bound == span == optimum == oracle.makespan(times, order)

    tree = exact.tree_for(narrow)
    exact.restart(tree, start + 1)
    exact.explore(narrow, tree, ENDLESS)
    assert tree.state[0].cutoff == optimum == oracle.makespan(times, tree.best)


@given(matrices(jobs=(1, 20), kinds=WHOLE))
def test_each_lane_finds_its_jobs_best_position(times):
    check_moves(times)


@given(matrices(jobs=(1, 6), kinds=WHOLE).filter(np.any))
def test_both_tree_searches_find_the_optimum(times):
    check_trees(times)


@pytest.mark.parametrize(("largest", "lane"), EDGES)
@pytest.mark.parametrize("seed", range(4))
def test_nothing_overflows_at_the_edge_of_a_lane(largest, lane, seed):
    small, large = at_edge(largest, 6, 5, seed), at_edge(largest, 35, 18, seed)
    assert shop_for(small)[0].times.dtype == shop_for(large)[0].times.dtype == lane
    check_trees(small)
    check_moves(large)

    narrow, times, start = shop_for(large)
    walk = walk_from(np.arange(35), start, narrow.mean_time)
    greedy.iterate(narrow, walk, moves_for(narrow), 10**6, seed)
    assert sorted(walk.best) == list(range(35))
    assert walk.state[0].best == oracle.makespan(times, walk.best) < start

    _, span, order = beam_pass(narrow, start, 20)
    assert sorted(order) == list(range(35))
    assert span == oracle.makespan(times, order) < start


@given(matrices(jobs=(2, 6), kinds=WHOLE).filter(np.any), st.integers(1, 4))
def test_a_narrow_beam_proves_nothing_false(times, width):
    narrow, times, start = shop_for(times)
    state, _, _ = beam_pass(narrow, start + 1, width)
    assert state.bound <= oracle.optimum(times)


def test_pauses_do_not_change_a_pass():
    narrow, _, start = shop_for(at_edge(20_000, 50, 8, 0))
    assert beam_pass(narrow, start, 30, budget=1)[1:] == beam_pass(narrow, start, 30)[1:]


def test_a_window_is_timed_as_part_of_the_whole_sequence():
    narrow, times, start = shop_for(at_edge(60_000, 40, 7, 1))
    sequence, edges = np.arange(40), narrow.edges.copy()
    shift = edges_around(narrow, sequence, 10, 30, edges)
    _, span, _ = beam_pass(narrow, start + 1 - shift, 50, sequence[10:30], edges)
    assert span + shift == oracle.makespan(times, sequence) < start


def test_times_with_a_common_divisor_keep_the_narrow_lane():
    narrow, _, _ = shop_for([[60_000, 120_000], [180_000, 60_000]])
    assert (narrow.divisor, narrow.times.dtype) == (60_000, np.uint16)


@lean_kernel
def cut(shortlist, count):
    shortlist.state[0].count = count
    return finish_level(shortlist)


@given(st.lists(st.integers(-20, 20), min_size=2, max_size=60), st.data())
def test_the_shortlist_keeps_the_least_ranks(ranks, data):
    width = data.draw(st.integers((len(ranks) + 1) // 2, len(ranks) - 1))
    shortlist = shortlist_for(width)
    shortlist.ranks[: len(ranks)], shortlist.parents[: len(ranks)] = ranks, range(len(ranks))
    assert cut(shortlist, len(ranks)) == width
    kept = shortlist.parents[:width]
    assert len(set(kept)) == width
    assert sorted(ranks[entry] for entry in kept) == sorted(ranks)[:width]
