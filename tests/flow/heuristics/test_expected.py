import pytest

import goulot
from benchmarks.instances import DATA, read_table, taillard
from goulot.flow.heuristics.table import HEURISTICS
from tests.support import needs_data

INSTANCES = taillard()
NOT_TABULATED = {"johnson", "edd", "forward_beam", "batching", "atcs"}


@needs_data
@pytest.mark.parametrize("method", sorted(HEURISTICS.keys() - NOT_TABULATED))
def test_makespans_match_a_separate_implementation(method):
    expected = {r["instance"]: int(r[method]) for r in read_table(DATA / "expected_makespans.csv")}
    found = {name: goulot.solve(INSTANCES[name].times, method=method).makespan for name in expected}
    assert found == expected


def test_neh_gives_its_published_makespan_on_the_first_taillard_instance():
    assert goulot.solve(INSTANCES["ta001"].times, method="neh").makespan == 1286
