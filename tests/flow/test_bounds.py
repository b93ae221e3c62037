from itertools import combinations

import numpy as np
from hypothesis import given

from goulot.flow.bounds.best import lower_bound
from goulot.flow.bounds.classic import two_machine_bound
from goulot.flow.line.model import Line
from tests import oracle
from tests.strategies import WHOLE, matrices


@given(matrices(jobs=(1, 6), kinds=WHOLE))
def test_bounds_lie_between_the_simple_ones_and_the_optimum(times):
    line, optimum = Line(np.array(times)), oracle.optimum(times)
    machine_bound = max(
        min(sum(t[:k]) for t in times)
        + sum(t[k] for t in times)
        + min(sum(t[k + 1 :]) for t in times)
        for k in range(line.machines)
    )
    assert max(machine_bound, *map(sum, times)) <= lower_bound(line) <= optimum
    for pair in combinations(range(line.machines), 2):
        assert two_machine_bound(line, *pair) <= optimum
