"""Whatever its names are, a workbook gives back its problem, plan, goals and pins with no doubt."""

import random

import pytest

import goulot
from goulot.schemas.requests import GOAL_NAMES
from tests.facts.generator import any_floor
from tests.files.awkward_names import with_awkward_names
from tests.files.coupled_problems import coupled_problem
from tests.files.routed_problems import routed_problem
from tests.files.test_plant_workbook import saved_again, with_every_field
from tests.files.test_replanning_workbook import with_new_fields
from tests.files.test_routed_workbook import as_data
from tests.generator import any_problem
from tests.resources.generator import any_sharing_shop
from tests.routes.generator import any_shop
from tests.support import batches

KEPT = (
    "job", "step", "id", "machine", "unit", "start", "start_at", "end", "end_at", "position",
    "batch", "dispatch_order",
)  # fmt: skip


def with_all_fields(seed):
    """Few of these problems have a plan."""
    chance = random.Random(f"names {seed}")
    draw = (with_every_field, routed_problem, with_every_field, coupled_problem, with_new_fields)
    problem = with_awkward_names(draw[seed % 5](seed // 5), chance)
    return problem, {"goals": chance.sample(GOAL_NAMES, 2)} if seed % 2 else {}


def with_a_plan(seed):
    chance = random.Random(f"plans {seed}")
    while True:
        shop = (any_problem, any_shop, any_sharing_shop, None)[seed % 4]
        problem = shop(chance, (2, 6), (1, 4)) if shop else any_floor(chance)
        problem = with_awkward_names(problem, chance)
        goals = chance.sample(GOAL_NAMES[:-1], chance.randint(1, 3))
        direction = chance.choice(["forward", "forward", "backward"])
        try:
            found = goulot.solve(problem, goals=goals, direction=direction, include_operations=True)
        except goulot.InvalidInputError as error:
            if error.code not in ("infeasible", "no_plan_found"):
                raise
            continue
        pins = [
            {"job": each.job} | chance.choice([{}, {"step": each.step}, {"id": each.id}])
            for each in chance.sample(found.operations, min(len(found.operations), 3))
        ]
        return problem, {"plan": found.operations, "goals": goals, "pinned": pins}


def comparable(problem):
    """A workbook has one order of attributes for all jobs, and lists a changeover once."""
    data, links = as_data(problem)
    for job in data["jobs"]:
        job.get("attributes", []).sort(key=lambda each: each["name"])
    for machine in (each for each in data["machines"] if "changeovers" in each):
        machine["changeovers"] = {tuple(each.values()) for each in machine["changeovers"]}
    return data, links


def kept_of(plan):
    return [[*(getattr(each, field) for field in KEPT), each.resources or []] for each in plan]


def assert_that_it_came_back(file, problem, planning):
    imported = goulot.import_file(file)
    assert imported.doubts == []
    assert comparable(imported.problem) == comparable(problem)
    assert imported.goals == planning.get("goals")
    if (plan := planning.get("plan")) is None:
        assert (imported.plan, imported.pinned) == (None, None)
        return
    assert (imported.pinned or []) == [goulot.Pin(**pin) for pin in planning["pinned"]]
    assert kept_of(imported.plan) == kept_of(plan)
    options = {"include_operations": True, "allow_violations": True}
    again = goulot.evaluate(imported.problem, plan=imported.plan, **options)
    assert again.operations == goulot.evaluate(problem, plan=plan, **options).operations
    assert [each.start for each in again.operations] == [each.start for each in plan]


@batches(5)
@pytest.mark.parametrize("draw", [with_all_fields, with_a_plan])
def test_everything_survives(seeds, draw):
    for problem, planning in map(draw, seeds):
        assert_that_it_came_back(goulot.export_problem(problem, **planning), problem, planning)


@pytest.mark.slow
@pytest.mark.parametrize("format", ["xlsx", "ods", "xls"])
def test_and_also_when_libreoffice_has_saved_it_again(tmp_path, format):
    cases = [draw(seed) for draw in (with_all_fields, with_a_plan) for seed in range(100, 110)]
    paths = [tmp_path / f"{number}.xlsx" for number in range(len(cases))]
    for path, (problem, planning) in zip(paths, cases, strict=True):
        path.write_bytes(goulot.export_problem(problem, **planning))
    for path, case in zip(saved_again(paths, format), cases, strict=True):
        assert_that_it_came_back(path, *case)
