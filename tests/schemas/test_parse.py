import json

import pytest

from goulot.errors import InvalidInputError
from goulot.schemas.parse import parse_json
from goulot.schemas.requests import EvaluateRequest, SolveRequest
from goulot.settings import Settings
from tests.support import body


def parse(data, model=SolveRequest, **settings):
    return parse_json(model, json.dumps(data).encode(), Settings(**settings))


def refusal(data, model=SolveRequest, **settings):
    with pytest.raises(InvalidInputError) as caught:
        parse(data, model, **settings)
    return caught.value


def named(*rows, machines="ab", **fields):
    jobs = [{"id": f"WO-{i}", "processing_times": row, **fields} for i, row in enumerate(rows)]
    return {"problem": {"jobs": jobs, "machines": [{"id": name} for name in machines]}}


CELL = "/problem/processing_times/0/1"


@pytest.mark.parametrize(
    ("data", "pointer", "message"),
    [
        ([], "", "the request must be an object"),
        ({}, "/problem", "problem is required"),
        ({"problem": {}}, "/problem", "exactly one of processing_times and jobs"),
        (body([]), "/problem/processing_times", "must not be empty"),
        (body([[]]), "/problem/processing_times/0", "the row of job J1 must not be empty"),
        (body([[1, -2]]), CELL, "the time of job J1 on machine M2 must be at least 0, not -2"),
        (body([[1, True]]), CELL, "must be a number, not true"),
        (body([[1, "2"]]), CELL, "must be a number, not '2'"),
        (body([[1, None]]), CELL, "must be a number, not null"),
        (body([[1, float("nan")]]), CELL, "must be a finite number"),
        (body([[1, 10**400]]), CELL, "number"),
        (
            body([[1], [1, 2], [3, 4]]),
            "/problem/processing_times/0",
            "J1 has 1 processing time but",
        ),
        (named([1, 2], [1]), "/problem/jobs/1/processing_times", "the line has 2 machines"),
        (named([1, 2, 3], [4, 5, 6]), "/problem/jobs/0/processing_times", "would fit transposed"),
        (named([1, -1]), "/problem/jobs/0/processing_times/1", "job WO-0 on machine b"),
        (named([1, 2], machines="aa"), "/problem/machines/1/id", "duplicate machine id 'a'"),
        (named([1, 2], [1, 2], id="x"), "/problem/jobs/1/id", "duplicate job id 'x'"),
        (named([1, 2], id=1.5), "/problem/jobs/0/id", "must be text"),
        (named([1, 2], times=1), "/problem/jobs/0/times", "did you mean 'processing_times'?"),
        (body(jobs=[]), "/jobs", "jobs belongs inside problem"),
        ({"problem": {"machines": ["a"]}}, "/problem/machines/0", 'such as {"id": "saw"}'),
        (body(metod="neh"), "/metod", "unknown field 'metod'; did you mean 'method'?"),
        (body(**{"a/~": None}), "/a~1~0", "the fields are problem,"),
        (body(method="NEH"), "/method", "'neh'"),
        (body(portfolio=["best_of"]), "/portfolio/0", "must be one of 'phd'"),
        (body(method="johnson"), "/method", "at most 2 machines but the line has 3; use neh"),
        (body([[1]] * 1001, portfolio=["lfd"]), "/portfolio", "at most 1,000 jobs"),
    ],
)
def test_a_fault_is_named_and_located(data, pointer, message):
    fault = refusal(data).errors[0]
    assert fault.pointer == pointer
    assert message in fault.message


def test_a_sequence_must_be_a_permutation():
    error = refusal(body(sequence=["J1", "J1", "J9", "J2"]), EvaluateRequest)
    assert [fault.pointer for fault in error.errors] == ["/sequence/1", "/sequence/2", "/sequence"]
    assert error.errors[-1].message == "sequence is missing 2 jobs: J3, J4"


def test_only_the_first_twenty_faults_are_reported():
    pointers = [fault.pointer for fault in refusal(body([[-1]] * 5000)).errors]
    assert pointers == [f"/problem/processing_times/{row}/0" for row in range(20)]


@pytest.mark.parametrize("limit", [{"max_jobs": 3}, {"max_machines": 2}, {"max_operations": 11}])
def test_each_size_limit_names_its_setting(limit):
    error = refusal(body(), **limit)
    assert error.code == "limit_exceeded"
    assert f"GOULOT_{next(iter(limit)).upper()}" in str(error)


def test_null_means_absent_and_an_integer_id_is_its_text():
    request = parse(named([1, 2], id=7) | {"method": None, "include_gantt": None})
    assert (request.method, request.include_gantt) == ("best_of", True)
    assert request.problem.jobs[0].id == "7"
