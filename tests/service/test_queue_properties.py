"""Random lines with units and overtaking, and all other rules, against the simulator."""

import copy

import pytest

import goulot
from goulot.flow.heuristics.table import HEURISTICS
from tests import brute_force
from tests.checker import check, check_and_repeat, check_plan, given, plan_of
from tests.plants import OBJECTIVES, plant
from tests.simulator import Simulator
from tests.support import batches

METHODS = [name for name in HEURISTICS if name != "johnson"]


@batches(125)
def test_every_heuristic_gives_a_valid_plan_that_its_queues_repeat(seeds):
    for seed in seeds:
        problem = plant(seed, jobs=(1, 9), queues=True)
        options = {"method": METHODS[seed % len(METHODS)], "objective": OBJECTIVES[seed // 21 % 3]}
        check_and_repeat(problem, goulot.solve(problem, include_operations=True, **options))


@batches(40)
def test_optimize_reaches_the_optimum_and_no_bound_is_false(seeds):
    for seed in seeds:
        problem, objective = plant(seed, (2, 4), (1, 3), queues=True), OBJECTIVES[seed % 5 % 3]
        simulator = Simulator(problem)
        if len(simulator.units) > 7:
            continue
        optimum = brute_force.optimum(simulator, objective)
        assert goulot.solve(problem, objective=objective).lower_bound <= optimum, seed
        options = {"method": "optimize", "portfolio": ["palmer"], "max_iterations": 3000}
        found = goulot.solve(problem, objective=objective, **options)
        check(simulator, found)
        assert found.lower_bound == optimum == found.objective_value, seed


@batches(20)
def test_a_search_on_a_larger_plant_reports_true_values(seeds):
    for seed in seeds:
        problem, seen = plant(seed, jobs=(8, 30), queues=True), []
        simulator, objective = Simulator(problem), OBJECTIVES[seed % 5 % 3]
        options = {"method": "optimize", "max_iterations": 60, "on_improvement": seen.append}
        found = goulot.solve(problem, objective=objective, include_operations=True, **options)
        check_and_repeat(problem, found)
        for step in seen[-4:]:
            check_plan(simulator, step.sequence, simulator.queues(plan_of(step)))
            assert simulator.values(plan_of(step))[objective] == step.value >= step.lower_bound
        if found.queues:
            options = {"method": "optimize", "max_iterations": 1, "initial_queues": found.queues}
            again = goulot.solve(problem, objective=objective, **options)
            assert again.objective_value <= found.objective_value


@batches(15, count=2)
def test_an_operation_is_critical_when_a_little_more_of_it_moves_the_makespan(seeds):
    for seed in seeds:
        problem = plant(seed, queues=True)
        schedule, simulator = goulot.solve(problem), Simulator(problem)
        for bar in (bar for bar in schedule.gantt if bar.kind == "processing"):
            longer = copy.deepcopy(problem)
            job = longer["jobs"][int(bar.job[1:]) - 1]
            details = {each["machine"]: each for each in job["operations"]}
            own = details.setdefault(bar.machine, {"machine": bar.machine})
            own["unit_times"] = [
                {"unit": bar.unit, "time": simulator.time(bar.job, bar.unit) + 0.5}
            ]
            job["operations"] = list(details.values())
            moved = goulot.evaluate(longer, **given(schedule)).makespan > schedule.makespan
            assert bar.critical == moved, seed


@batches(30, count=2)
def test_savings_agree_with_the_simulator(seeds):
    for seed in seeds:
        problem, objective = plant(seed, queues=True), OBJECTIVES[seed % 3]
        report = goulot.bottlenecks(problem, objective=objective, speedup_percent=100)
        assert sum(machine.critical_path_share for machine in report.machines) < 1.001
        for machine in report.machines:
            faster = copy.deepcopy(problem)
            for job in faster["jobs"]:
                job["processing_times"][int(machine.id[1:]) - 1] = 0
                for each in job["operations"]:
                    if each["machine"] == machine.id:
                        each.pop("unit_times", None)
            value = Simulator(faster).values(plan_of(report))[objective]
            assert machine.saved_same_sequence == report.objective_value - value, seed
        if report.better_queues:
            better = goulot.evaluate(problem, queues=report.better_queues, objective=objective)
            saved = report.objective_value - better.objective_value
            assert saved == pytest.approx(report.saved_by_resequencing_alone)
