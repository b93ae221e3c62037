import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import goulot
from benchmarks.generator import Shape, generate
from goulot.service import bottlenecks, plan_again
from tests import oracle
from tests.strategies import SMALL, TIES, matrices
from tests.support import EXAMPLE


@given(matrices(jobs=(1, 5), kinds=(TIES, SMALL)), st.sampled_from([10, 12.5, 33, 100]))
def test_savings_agree_with_retiming_and_brute_force(times, percent):
    report = goulot.bottlenecks(times, speedup_percent=percent)
    for machine in report.machines:
        faster = [list(row) for row in times]
        for row in faster:
            row[int(machine.id[1:]) - 1] *= 1 - oracle.exact(percent) / 100
        span = oracle.exact(report.makespan)
        kept = span - oracle.makespan(faster, oracle.order_of(report))
        assert oracle.exact(machine.saved_same_sequence) == kept
        assert kept <= oracle.exact(machine.saved_resequenced) <= span - oracle.optimum(faster)

    savings = [machine.saved_resequenced for machine in report.machines]
    assert savings == sorted(savings, reverse=True)
    shares = sum(machine.critical_path_share for machine in report.machines)
    assert shares == pytest.approx(1 if report.makespan else 0, abs=0.001)


def test_the_most_loaded_machine_is_not_always_the_one_to_improve():
    report = goulot.bottlenecks([[30, 5, 20], [30, 35, 20], [5, 35, 25], [30, 10, 20]])
    assert (report.bottleneck.machine, report.makespan) == ("M1", 135)
    savings = [(m.id, m.saved_same_sequence, m.saved_resequenced) for m in report.machines]
    assert savings == [("M2", 7, 7), ("M3", 6, 6), ("M1", 0.5, 1.5)]


def test_a_poor_sequence_shows_what_sequencing_alone_would_save():
    report = goulot.bottlenecks(EXAMPLE, ["J1", "J2", "J3", "J4"])
    assert (report.makespan, report.saved_by_resequencing_alone) == (44, 6)
    assert goulot.evaluate(EXAMPLE, report.better_sequence).makespan == 38
    assert {m.id: m.starved for m in report.machines} == {"M1": 0, "M2": 5, "M3": 28}


def test_huge_times_with_an_awkward_percentage_do_not_overflow():
    report = goulot.bottlenecks([[4e15, 1], [1, 2e15]], speedup_percent=100 / 3)
    assert report.machines[0].saved_same_sequence == pytest.approx(4e15 / 3)


def test_a_large_line_sequences_again_for_its_top_machines_and_says_so(monkeypatch):
    monkeypatch.setattr(plan_again, "_RESEQUENCING_BUDGET", 1)
    report = goulot.bottlenecks(np.random.default_rng(0).integers(1, 99, (9, 4)))
    assert sum(m.saved_resequenced is not None for m in report.machines) == 1
    savings = [m.saved_resequenced or m.saved_same_sequence for m in report.machines]
    assert savings == sorted(savings, reverse=True)
    assert "only the 1 machine" in report.warnings[0]


def test_the_luck_of_the_heuristics_does_not_rank_the_machines_of_a_plant():
    """M1 has 12 % more to do than any other machine, and `best_of` alone gains 6 minutes on it."""
    problem = generate(Shape(40, 5, 5), 124)
    report = goulot.bottlenecks(problem)
    first, second = report.machines[:2]
    assert first.id == "M1"
    assert first.saved_resequenced - second.saved_resequenced > 50
    assert goulot.bottlenecks(problem).machines == report.machines


def test_close_machines_are_searched_further_if_there_is_time(monkeypatch):
    problem = generate(Shape(50, 6, 6, uneven=True), 2071)
    options = {"objective": "total_tardiness"}
    full = goulot.bottlenecks(problem, time_limit_seconds=600, **options)
    monkeypatch.setattr(bottlenecks, "_PLAYED_OFF", 0)
    short = goulot.bottlenecks(problem, time_limit_seconds=600, **options)
    assert not any("ran short" in warning for warning in full.warnings)
    assert short.warnings[0].endswith("close together were not searched further")

    before = {machine.id: machine.saved_resequenced for machine in short.machines}
    gains = [machine.saved_resequenced - before[machine.id] for machine in full.machines]
    assert min(gains) >= 0 < max(gains)
    better = goulot.evaluate(problem, full.better_sequence, **options)
    assert better.objective_value == full.objective_value - full.saved_by_resequencing_alone


def test_ranks_that_rest_on_no_saving_come_with_a_warning():
    jobs = [{"id": "a", "processing_times": [1, 2], "due": 9}]
    report = goulot.bottlenecks({"jobs": jobs}, objective="total_tardiness")
    assert "the ranks say little" in report.warnings[-1]
    assert not goulot.bottlenecks({"jobs": jobs}).warnings


def test_the_analysis_tries_an_extra_unit_and_an_extra_place():
    machines = [{"id": "M1", "buffer": 0}, {"id": "M2"}]
    problem = {
        "machines": machines,
        "processing_times": [[1, 10], [1, 10], [10, 1], [10, 1]],
        "frozen": ["J1", "J2", "J3"],
    }
    first = next(each for each in goulot.bottlenecks(problem).machines if each.id == "M1")
    for change, saved in (
        ({"buffer": 1}, first.saved_with_extra_buffer),
        ({"count": 2}, first.saved_with_extra_unit),
    ):
        changed = goulot.solve(problem | {"machines": [machines[0] | change, machines[1]]})
        assert goulot.solve(problem).makespan - changed.makespan == saved > 0


def test_the_analysis_says_what_it_had_no_time_for():
    report = goulot.bottlenecks(generate(Shape(50, 6, 4), 0), time_limit_seconds=1e-6)
    assert len(report.machines) == 6
    assert "time_limit_seconds ran short: some machines lack saved_resequenced" in report.warnings
