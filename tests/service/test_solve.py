import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import goulot
from goulot.flow.heuristics.table import HEURISTICS
from tests import oracle
from tests.strategies import SMALL, TIES, matrices
from tests.support import EXAMPLE

ANY_SIZE = [name for name in HEURISTICS if name != "johnson"]


@pytest.mark.slow
@given(matrices())
def test_every_method_is_feasible_and_brackets_the_optimum(times):
    optimum = oracle.exact_optimum(times)
    for method in ANY_SIZE:
        schedule = goulot.solve(times, method=method)
        oracle.check(times, schedule)
        assert oracle.exact(schedule.lower_bound) <= optimum <= oracle.exact(schedule.makespan)
        assert schedule.proven_optimal == (schedule.gap_percent == 0)
        assert schedule.proven_optimal == (schedule.lower_bound == schedule.makespan)


@given(matrices(machines=(1, 2)), st.sampled_from(["johnson", "phd"]))
def test_johnson_and_phd_are_proven_optimal_on_two_machines(times, method):
    schedule = goulot.solve(times, method=method)
    assert oracle.exact(schedule.makespan) == oracle.exact_optimum(times)
    assert schedule.proven_optimal


@given(matrices(kinds=(TIES, SMALL)), st.sampled_from(["0.000001", "0.1", "7", "60", "1e11"]))
def test_scaling_all_times_scales_the_answer(times, factor):
    factor = oracle.exact(factor)
    scaled_times = [[float(time * factor) for time in row] for row in times]
    plain, scaled = (goulot.solve(t, portfolio=ANY_SIZE) for t in (times, scaled_times))
    assert scaled.sequence == plain.sequence
    for small, large in zip(plain.candidates, scaled.candidates, strict=True):
        assert oracle.exact(large.makespan) == oracle.exact(small.makespan) * factor


def test_the_worked_example():
    schedule = goulot.solve(EXAMPLE)
    assert (schedule.method, schedule.sequence) == ("phd", ["J2", "J4", "J1", "J3"])
    assert (schedule.makespan, schedule.lower_bound, schedule.proven_optimal) == (38, 38, True)
    assert dict(schedule.bottleneck) == {"machine": "M2", "load": 34, "utilization": 0.8947}
    first = schedule.machines[0]
    assert (first.id, first.load, first.idle, first.utilization) == ("M1", 18, 20, 0.4737)
    assert [job.waiting for job in schedule.jobs] == [0, 4, 6, 8]
    assert [(c.method, c.pivot_machine) for c in schedule.candidates] == [
        ("phd", "M2"),
        ("cds", None),
        ("neh", None),
    ]


def test_evaluate_keeps_the_given_order_and_reports_its_gap():
    schedule = goulot.evaluate(EXAMPLE, ["J1", "J2", "J3", "J4"])
    assert (schedule.method, schedule.makespan, schedule.gap_percent) == ("given", 44, 15.7895)


def test_decimals_are_exact():
    schedule = goulot.solve([[0.1, 0.2], [0, 0.1 + 0.2]])
    assert (schedule.makespan, schedule.warnings) == (0.5, [])
    assert goulot.solve([[0.1, 0.2]]).makespan == 0.3


def test_finer_times_are_rounded_with_a_warning():
    schedule = goulot.solve([[1 / 3, 1e-9, 2]])
    assert schedule.makespan == 2.333333
    assert schedule.warnings == ["rounded 2 values to 6 decimal places"]


def test_a_large_time_keeps_its_decimal():
    assert goulot.solve([[1e12 + 0.1, 0.2]]).makespan == 1_000_000_000_000.3


@pytest.mark.parametrize("times", [[[1e308, 1e308]], [[2**53, 1]], [[1e12, 0.000001]]])
def test_times_that_cannot_stay_exact_are_refused(times):
    with pytest.raises(goulot.InvalidInputError, match="too large to stay exact"):
        goulot.solve(times)


def test_an_option_without_effect_gives_a_warning():
    schedule = goulot.solve(EXAMPLE, method="neh", portfolio=["cds"], phd_pivots="all")
    assert [warning.split()[0] for warning in schedule.warnings] == ["portfolio", "phd_pivots"]


@pytest.mark.parametrize(
    "problem",
    [
        np.array(EXAMPLE, np.int32),
        tuple(map(tuple, EXAMPLE)),
        [goulot.Job(id=np.int64(i), processing_times=t) for i, t in enumerate(EXAMPLE)],
        {"processing_times": np.array(EXAMPLE, float)},
        goulot.Problem(jobs=[goulot.Job(id=i, processing_times=t) for i, t in enumerate(EXAMPLE)]),
    ],
)
def test_a_problem_is_accepted_in_each_python_form(problem):
    assert goulot.solve(problem).makespan == 38


def test_a_long_gantt_chart_survives_its_json():
    schedule = goulot.solve(np.ones((1001, 25)), method="palmer")
    assert goulot.Schedule.model_validate_json(schedule.to_json()) == schedule


@pytest.mark.parametrize(("times", "sequence"), [([{1, 2}], ["J1"]), ([[1, 2]], {"J1"})])
def test_a_set_is_refused_for_having_no_order(times, sequence):
    with pytest.raises(goulot.InvalidInputError, match="a set has no order"):
        goulot.evaluate(times, sequence)
