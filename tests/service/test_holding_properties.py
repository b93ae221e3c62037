"""Random lines with every rule, buffers, waits and work in progress too, against the simulator."""

from itertools import islice
from random import Random

import pytest

import goulot
from goulot.heuristics.table import HEURISTICS
from goulot.service import plan_again
from tests import brute_force
from tests.checker import check, check_and_repeat, given
from tests.holding import all_timings
from tests.plants import OBJECTIVES, plant
from tests.simulator import HORIZON, Simulator
from tests.support import batches

METHODS = [name for name in HEURISTICS if name != "johnson"]


def any_plant(seed, jobs, machines=(2, 4), *, begun=None):
    begun = seed % 3 == 0 if begun is None else begun
    return plant(seed, jobs, machines, queues=seed % 2, holds=seed % 9 > 0, begun=begun)


def unless_infeasible(call, problem, **options):
    try:
        return call(problem, **options)
    except goulot.InvalidInputError as error:
        if error.code == "infeasible" and "job J" in str(error) and "machine M" in str(error):
            return None
        raise


def as_request(simulator, queues):
    machines = {unit: machine["id"] for unit, (machine, _) in simulator.units.items()}
    return [
        {"machine": machines[unit], "unit": unit, "jobs": jobs} for unit, jobs in queues.items()
    ]


@batches(50)
def test_every_method_gives_a_valid_plan_that_evaluate_repeats(seeds):
    checked = 0
    for seed in seeds:
        problem = any_plant(seed, (1, 8))
        options = {"method": METHODS[seed % len(METHODS)], "objective": OBJECTIVES[seed // 6 % 3]}
        if seed % 5 == 0:
            options |= {"method": "optimize", "max_iterations": 10}
        schedule = unless_infeasible(goulot.solve, problem, include_operations=True, **options)
        if schedule and schedule.makespan < HORIZON:
            check_and_repeat(problem, schedule)
            checked += 1
    assert checked > 0.7 * len(seeds)


@batches(15)
def test_any_queues_are_timed_as_early_as_possible_or_truly_infeasible(seeds):
    for seed in seeds:
        problem = any_plant(seed, (2, 4), (2, 3), begun=False) | {"overtaking": True}
        simulator = Simulator(problem)
        plans = list(islice(brute_force.every_plan(simulator), 2000))
        for queues in Random(seed).choices(plans, k=3):
            schedule = unless_infeasible(
                goulot.evaluate, problem, queues=as_request(simulator, queues)
            )
            if not schedule:
                assert not next(all_timings(simulator, queues), None), seed
            elif schedule.makespan < HORIZON:
                check(simulator, schedule)


@batches(25)
def test_no_bound_proof_or_refusal_is_false(seeds):
    for seed in seeds:
        problem, objective = any_plant(seed, (2, 3), (2, 3)), OBJECTIVES[seed // 6 % 3]
        simulator = Simulator(problem)
        if len(plans := list(islice(brute_force.every_plan(simulator), 41))) > 40:
            continue
        timings = [timing for queues in plans for timing in all_timings(simulator, queues)]
        options = {"method": "optimize", "max_iterations": 100, "objective": objective}
        found = unless_infeasible(goulot.solve, problem, **options)
        assert found or not timings, seed
        values = [simulator.values_of_ends(t.ends())[objective] for t in timings if not t.overdue()]
        if values:
            assert found.lower_bound <= min(values), seed
            assert not any("has begun" in warning for warning in found.warnings), seed
            if not simulator.overtaking and len(simulator.units) == len(simulator.machines):
                assert found.objective_value == min(values), seed


def running_in(problem):
    return {
        (job.id, each.machine)
        for job in goulot.Problem.model_validate(problem).jobs or ()
        for each in job.operations or ()
        if each.status == "running"
    }


def instants(schedule, since):
    """Of what is left at that time, counted from there."""
    return {
        (each.job, each.unit): [
            max(time - since, 0) for time in (each.start, each.end, each.leaves)
        ]
        for each in schedule.operations
        if each.leaves > since or each.start >= since
    }


@batches(50)
def test_advance_leaves_every_remaining_operation_at_its_instant(seeds):
    for seed in seeds:
        problem, random = any_plant(seed, (2, 9)), Random(seed)
        schedule = unless_infeasible(goulot.solve, problem, include_operations=True)
        for _ in range(3 if schedule else 0):
            edges = [0, *(edge for bar in schedule.gantt for edge in (bar.start, bar.end))]
            now = max(random.choice(edges) + random.choice([0, 0, -1, 1, -20]), 0)
            running = running_in(problem)
            later = goulot.advance(problem, to=now, **given(schedule))
            problem = goulot.Advanced.model_validate_json(later.to_json()).problem
            again = goulot.evaluate(problem, include_operations=True, **given(later))
            wanted, found = instants(schedule, now), instants(again, 0)
            begun = (
                o for o in schedule.operations if o.start < now or (o.job, o.machine) in running
            )
            for key in {(each.job, each.unit) for each in begun}:
                for each in (wanted, found):  # One that has begun may resume after a break.
                    each[key] = each.get(key, [0, 0, 0])[1:]
            assert found == wanted, seed
            assert (again.end_at == schedule.end_at) or not again.operations, seed
            schedule = again


@batches(25, count=2)
def test_bottlenecks_work_on_any_line(seeds, monkeypatch):
    monkeypatch.setattr(plan_again, "_iterations", lambda _: 1)  # Lines this small get no search.
    for seed in seeds:
        if report := unless_infeasible(goulot.bottlenecks, problem := any_plant(seed, (1, 8))):
            assert sum(machine.critical_path_share for machine in report.machines) < 1.001
            assert report.saved_by_resequencing_alone >= 0
            if report.saved_by_resequencing_alone:
                plan = {"sequence": report.better_sequence, "queues": report.better_queues}
                assert sum(each is not None for each in plan.values()) == 1
                check(Simulator(problem), better := goulot.evaluate(problem, **plan))
                saved = report.objective_value - better.objective_value
                assert saved == pytest.approx(report.saved_by_resequencing_alone)


@pytest.mark.parametrize("rule", ["buffer", "max_wait"])
def test_the_textbook_engines_reach_the_optimum_that_the_general_one_proves(rule):
    for seed in range(12):
        random = Random(seed)
        times = [[random.randint(0, 30) for _ in range(2 + seed % 4)] for _ in range(9)]
        machines = [{"id": f"M{k + 1}", rule: 0} for k in range(len(times[0]))]
        problem = {"processing_times": times, "machines": machines}
        found = goulot.solve(problem, method="optimize", max_iterations=100)
        assert found.history[-1].value == found.makespan
        machines[-1]["downtimes"] = [{"start": 10**6, "end": 10**6 + 1}]
        proved = goulot.solve(problem, method="optimize", max_iterations=10**5)
        assert proved.proven_optimal
        assert found.lower_bound <= proved.makespan == found.makespan
        neh = [
            goulot.solve(each, method="neh").sequence
            for each in (
                problem,
                problem | {"machines": [{"id": m["id"], rule: 0} for m in machines]},
            )
        ]
        assert neh[0] == neh[1]
