"""The accelerated heuristics give the very sequences of their plain definitions, ties included."""

from fractions import Fraction
from itertools import accumulate

import pytest
from hypothesis import given

import goulot
from tests.oracle import makespan, order_of
from tests.strategies import WHOLE, matrices


def first_best(times, orders):
    return min(orders, key=lambda order: makespan(times, order))


def key(a, b):
    return (0, a) if a < b else (1, -b)


def by(times, sort_key):
    return sorted(range(len(times)), key=lambda job: sort_key(times[job]))


def phd(times):
    def mean(values):
        return Fraction(sum(values), len(values))

    def around(k):
        return by(times, lambda t: key(mean(t[:k] or t[:1]), mean(t[k + 1 :] or t[-1:])))

    pivots = sorted(range(len(times[0])), key=lambda k: -sum(t[k] for t in times))
    return first_best(times, map(around, pivots))


def gupta_1976(times):
    m = len(times[0])

    def at(k):
        stages = [*range(k, m), *range(k - 1, 0, -1)]
        return by(times, lambda t: [key(sum(t[:s]), sum(t[-s:])) for s in stages])

    return first_best(times, map(at, range(1, m)))


def neh(times):
    order = []
    for job in by(times, lambda t: -sum(t)):
        order = first_best(times, ([*order[:i], job, *order[i:]] for i in range(len(order) + 1)))
    return order


def raes(times):
    def weighted(t):
        return sum(k * time for k, time in enumerate(t, 1))

    order, before = by(times, lambda t: key(weighted(t[::-1]), weighted(t))), None
    while order != before:
        before, o = order, order
        swaps = ([*o[:i], o[i + 1], o[i], *o[i + 2 :]] for i in range(len(o) - 1))
        order = first_best(times, [order, *swaps])
    return order


def lwbjd(times):
    def gaps_behind(ends, job):
        starts = [0, *accumulate(times[job])][:-1]
        launch = max(end - start for end, start in zip(ends, starts, strict=True))
        return [launch + start - end for end, start in zip(ends, starts, strict=True)]

    def chain(first):
        order, ends = [first], list(accumulate(times[first]))
        while gaps := {j: gaps_behind(ends, j) for j in range(len(times)) if j not in order}:
            job = min(gaps, key=lambda j: sum(k * gap for k, gap in enumerate(gaps[j], 1)))
            ends = list(map(sum, zip(ends, gaps[job], times[job], strict=True)))
            order.append(job)
        return order

    return first_best(times, map(chain, range(len(times))))


@pytest.mark.parametrize("plain", [phd, gupta_1976, neh, raes, lwbjd])
@given(times=matrices(jobs=(1, 12), machines=(2, 6), kinds=WHOLE))
def test_sequence_is_that_of_the_plain_definition(plain, times):
    assert order_of(goulot.solve(times, method=plain.__name__)) == plain(times)


@pytest.mark.parametrize("horizon", [2**31 - 1, 2**31])
def test_neh_is_exact_at_the_edge_of_32_bits(horizon):
    times = [[horizon // 2 - 20, 1, 3], [2, 9, 4], [8, 1, 8 + horizon % 2]]
    assert order_of(goulot.solve(times, method="neh")) == neh(times)


def test_above_average_pivots_leave_out_the_lighter_machines():
    times = [[9, 3, 9, 2], [6, 5, 3, 9], [1, 7, 6, 6], [2, 2, 9, 1]]  # Loads 18, 17, 27, 18.
    schedule = goulot.solve(times, method="phd", phd_pivots="above_average")
    assert schedule.candidates[0].pivot_machine == "M3"
    assert schedule.sequence == ["J3", "J2", "J1", "J4"]


def test_above_average_pivots_fall_back_to_the_first_machine_on_a_balanced_line():
    schedule = goulot.solve([[1, 2, 3], [3, 2, 1]], method="phd", phd_pivots="above_average")
    assert schedule.candidates[0].pivot_machine == "M1"
