"""Random real lines against the minute-by-minute simulator."""

import copy

import numpy as np

import goulot
from goulot.flow.heuristics.table import HEURISTICS
from tests import brute_force
from tests.checker import check
from tests.plants import OBJECTIVES, plant
from tests.simulator import Simulator
from tests.support import batches

METHODS = [name for name in HEURISTICS if name != "johnson"]


@batches(60)
def test_optimize_reaches_the_optimum_and_no_bound_is_false(seeds):
    for seed in seeds:
        problem, objective = plant(seed), OBJECTIVES[seed % 3] if seed % 2 else "makespan"
        simulator = Simulator(problem)
        optimum = brute_force.optimum(simulator, objective)
        quick = goulot.solve(problem, objective=objective, portfolio=METHODS)
        check(simulator, quick)
        assert quick.lower_bound <= optimum <= quick.objective_value, seed
        assert quick.objective_value == min(c.objective_value for c in quick.candidates)

        options = {"method": "optimize", "portfolio": ["palmer"], "max_iterations": 2000}
        found = goulot.solve(problem, objective=objective, **options)
        check(simulator, found)
        assert found.lower_bound == optimum == found.objective_value, seed
        assert found.history[-1].value == optimum


def plain_neh(simulator, objective):
    """Frozen jobs apart, which would make ties of every position that ends before they do."""
    totals = {name: sum(job["processing_times"]) for name, job in simulator.jobs.items()}
    sequence = []
    for name in sorted(totals, key=lambda name: -totals[name]):
        options = ([*sequence[:i], name, *sequence[i:]] for i in range(len(sequence) + 1))
        sequence = min(options, key=lambda option: simulator.values(option)[objective])
    return sequence


@batches(15)
def test_neh_inserts_by_the_true_objective(seeds):
    for seed in seeds:
        problem, objective = plant(seed, jobs=(8, 22)), OBJECTIVES[seed % 3]
        problem["frozen"] = []
        found = goulot.solve(problem, method="neh", objective=objective)
        assert found.sequence == plain_neh(Simulator(problem), objective), seed


@batches(15)
def test_a_search_on_a_larger_plant_reports_true_values(seeds):
    for seed in seeds:
        problem, objective, seen = plant(seed, jobs=(18, 40)), OBJECTIVES[seed % 3], []
        simulator = Simulator(problem)
        options = {"method": "optimize", "max_iterations": 40, "on_improvement": seen.append}
        check(simulator, goulot.solve(problem, objective=objective, **options))
        assert all(simulator.values(step.sequence)[objective] == step.value for step in seen)


@batches(30, count=2)
def test_an_operation_is_critical_when_a_little_more_of_it_moves_the_makespan(seeds):
    for seed in seeds:
        problem = plant(seed)
        schedule = goulot.solve(problem)
        for bar in (bar for bar in schedule.gantt if bar.kind == "processing"):
            longer = copy.deepcopy(problem)
            longer["jobs"][int(bar.job[1:]) - 1]["processing_times"][int(bar.machine[1:]) - 1] += (
                0.5
            )
            moved = goulot.evaluate(longer, schedule.sequence).makespan > schedule.makespan
            assert bar.critical == moved, seed


@batches(40, count=2)
def test_savings_agree_with_the_simulator(seeds):
    for seed in seeds:
        problem, objective = plant(seed), OBJECTIVES[seed % 3]
        for job in problem["jobs"]:
            job["processing_times"] = [2 * time for time in job["processing_times"]]
        report = goulot.bottlenecks(problem, objective=objective, speedup_percent=50)
        assert sum(machine.critical_path_share for machine in report.machines) < 1.001
        for machine in report.machines:
            k = int(machine.id[1:]) - 1
            faster, no_changeovers = copy.deepcopy(problem), copy.deepcopy(problem)
            for job in faster["jobs"]:
                job["processing_times"][k] //= 2
            no_changeovers["machines"][k] |= {"changeovers": [], "default_changeover_time": 0}
            values = [
                Simulator(p).values(report.sequence)[objective] for p in (faster, no_changeovers)
            ]
            savings = [machine.saved_same_sequence, machine.saved_without_changeovers or 0]
            assert savings == (report.objective_value - np.array(values)).tolist(), seed
