"""Small requests that mix every field, against all of their plans."""

from collections import Counter
from dataclasses import fields
from itertools import combinations, product
from random import Random

import pytest
from pydantic import BaseModel

import goulot
from goulot import library
from goulot.schemas import requests
from goulot.schemas.plans import BESIDE_JOBS
from goulot.schemas.schedule import TimedOperation
from tests import generator
from tests.enumeration import REFUSALS, answer_or_refusal, check_evaluating, check_solving
from tests.facts.generator import any_floor, in_other_words
from tests.replanning import claims as replanning
from tests.resources.generator import any_sharing_shop
from tests.routes.generator import any_shop
from tests.support import batches

REQUESTS = {
    requests.SolveRequest: lambda problem, random: (
        generator.solve_options(problem, random) | generator.search_options(random)
    ),
    requests.EvaluateRequest: generator.evaluate_options,
    requests.AdvanceRequest: generator.advance_options,
    requests.BottlenecksRequest: generator.bottlenecks_options,
}
WITH_A_BASELINE = requests.MoveRequest, requests.PromiseRequest
AS_IN_SOLVE = "objective", "include_gantt", "include_operations"


def outcomes_of(check, seeds):
    outcomes = Counter()
    for seed in seeds:
        try:
            outcomes[check(seed)] += 1
        except Exception as error:
            error.add_note(f"The seed is {seed}.")
            raise
    return outcomes


@pytest.mark.slow
@batches(100)
def test_no_proof_bound_or_refusal_of_solve_is_false(seeds):
    outcomes = outcomes_of(check_solving, seeds)
    assert outcomes["proven"] > 0.7 * len(seeds)
    assert not any("no_plan_found" in outcome for outcome in outcomes)


@batches(150)
def test_a_plan_is_timed_as_early_as_possible_or_truly_infeasible(seeds):
    outcomes = outcomes_of(check_evaluating, seeds)
    assert outcomes["timed"] > 0.7 * len(seeds)
    assert outcomes["infeasible"] > outcomes["no_plan_found"]


@batches(30, count=2)
def test_advance_and_bottlenecks_take_the_same_mix(seeds):
    """Their plans must pass the last check, which is fatal in the tests."""
    answers = []
    for seed in seeds:
        problem, random = generator.small_problem(seed), Random(seed)
        for call, options in (
            (goulot.advance, generator.advance_options),
            (goulot.bottlenecks, generator.bottlenecks_options),
        ):
            answers.append(answer_or_refusal(call, problem, **options(problem, random)))
    assert sum(answer not in REFUSALS for answer in answers) > 0.7 * len(answers)


@batches(30, count=2)
def test_a_matrix_gives_the_plan_of_the_same_jobs_by_name(seeds):
    for seed in seeds:
        matrix = generator.as_a_matrix(generator.small_problem(seed))
        rows = enumerate(matrix["processing_times"], 1)
        named = {name: value for name, value in matrix.items() if name != "processing_times"}
        named["jobs"] = [{"id": f"J{number}", "processing_times": row} for number, row in rows]
        first, second = (answer_or_refusal(goulot.solve, each) for each in (matrix, named))
        assert getattr(first, "gantt", first) == getattr(second, "gantt", second), seed


def fields_set_in(value):
    """As pairs of a model and a field's name."""
    if isinstance(value, list):
        return set().union(*map(fields_set_in, value))
    if not isinstance(value, BaseModel):
        return set()
    own = {(type(value).__name__, name) for name in value.model_fields_set}
    return own.union(*(fields_set_in(getattr(value, name)) for name in value.model_fields_set))


def fields_of(request):
    schema = request.model_json_schema()
    models = {request.__name__: schema, **schema["$defs"]}
    return {(model, name) for model in models for name in models[model].get("properties", ())}


@pytest.fixture(scope="module")
def problems():
    return [generator.small_problem(seed) for seed in range(600)]


@pytest.fixture(scope="module")
def set_in_replanning():
    """The fields of the requests that its claims send."""
    found, parse_call = set(), library.parse_call

    def noting(*arguments, **options):
        found.update(fields_set_in(request := parse_call(*arguments, **options)))
        return request

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(library, "parse_call", noting)
        for claim, seed in product(replanning.CLAIMS, range(40, 60)):
            replanning.check(claim, seed)
    return found


@pytest.mark.slow
@pytest.mark.parametrize("request_type", [*REQUESTS, *WITH_A_BASELINE], ids=lambda t: t.__name__)
def test_the_generator_sets_every_field(request_type, problems, set_in_replanning):
    """A new field fails here until a generator sets it, and so its checker knows it."""
    found = set_in_replanning | set(product((t.__name__ for t in WITH_A_BASELINE), AS_IN_SOLVE))
    for seed in range(100):
        for problem in (any_shop(Random(seed), others=True), any_sharing_shop(Random(seed))):
            found |= fields_set_in(goulot.Problem.model_validate(problem))
        reworded = in_other_words(any_floor(Random(seed)), Random(seed))
        found |= fields_set_in(goulot.Problem.model_validate(reworded))
    # A plan's own fields are those of an answer, and `tests/routes/claims.py` gives them back.
    found |= {("PlannedOperation", each.name) for each in fields(TimedOperation)}
    found |= {(request_type.__name__, "plan"), *(("Queue", name) for name in BESIDE_JOBS)}
    for seed, problem in enumerate(problems[:200]):
        drawn = request_type if request_type in REQUESTS else requests.SolveRequest
        options = REQUESTS[drawn](problem, Random(seed))
        for each in (problem, generator.as_a_matrix(problem)):
            found |= fields_set_in(drawn.model_validate({"problem": each, **options}))
    assert fields_of(request_type) - found == set()


def test_the_generator_knows_every_kind_of_request():
    planned = set(requests.Request.__subclasses__()) - {requests.ProblemExport}
    assert planned == {*REQUESTS, requests._BaselineRequest}
    assert set(requests._BaselineRequest.__subclasses__()) == set(WITH_A_BASELINE)


def test_any_two_fields_of_a_problem_meet(problems):
    used = [fields_set_in(goulot.Problem.model_validate(problem)) for problem in problems]
    names = sorted(set().union(*used))
    pairs = [(a, b) for a, b in combinations(names, 2) if b[1] != f"{a[1]}_at"]  # Not the twins.
    assert [pair for pair in pairs if not any(each.issuperset(pair) for each in used)] == []
