"""An independent checker in exact arithmetic. It shares no code with the product."""

from fractions import Fraction
from itertools import pairwise, permutations


def exact(number):
    return Fraction(str(number))


def makespan(times, order):
    free = [0] * len(times[0])
    for job in order:
        ready = 0
        for k, time in enumerate(times[job]):
            ready = free[k] = max(ready, free[k]) + time
    return free[-1]


def optimum(times):
    return min(makespan(times, order) for order in permutations(range(len(times))))


def exact_optimum(times):
    """For decimal times. Whole millionths are far quicker than fractions."""
    return Fraction(optimum([[int(exact(t) * 10**6) for t in row] for row in times]), 10**6)


def order_of(schedule):
    return [int(job[1:]) - 1 for job in schedule.sequence]


def check(times, schedule):
    """Assert that a schedule is a feasible, earliest timing of the matrix."""
    times = [[exact(time) for time in row] for row in times]
    order, machines = order_of(schedule), range(len(times[0]))
    assert sorted(order) == list(range(len(times)))

    bars = {
        (int(bar.job[1:]) - 1, int(bar.machine[1:]) - 1): (exact(bar.start), exact(bar.end))
        for bar in schedule.gantt
    }
    assert len(bars) == len(schedule.gantt) == len(order) * len(machines)
    for (job, k), (start, end) in bars.items():
        assert start >= 0
        assert end - start == times[job][k]
        assert k == 0 or bars[job, k - 1][1] <= start
    for first, second in pairwise(order):
        assert all(bars[first, k][1] <= bars[second, k][0] for k in machines)
    assert exact(schedule.makespan) == max(end for _, end in bars.values())
    assert exact(schedule.makespan) == makespan(times, order)
