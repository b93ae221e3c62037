from fractions import Fraction

from hypothesis import given

import goulot
from tests import oracle
from tests.strategies import SMALL, TIES, matrices


@given(matrices(kinds=(TIES, SMALL)))
def test_an_operation_is_critical_when_the_least_delay_moves_the_makespan(times):
    schedule = goulot.solve(times)
    for bar in schedule.gantt:
        delayed = [list(row) for row in times]
        delayed[int(bar.job[1:]) - 1][int(bar.machine[1:]) - 1] += Fraction(1, 2)
        moved = oracle.makespan(delayed, oracle.order_of(schedule)) > schedule.makespan
        assert bar.critical == moved
