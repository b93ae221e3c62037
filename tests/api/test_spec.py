import json
import sys

import pytest
from openapi_spec_validator import OpenAPIV30SpecValidator, OpenAPIV31SpecValidator

from goulot.api.spec_files import spec_files
from goulot.files.writing.exporter import FORMATS
from tests.api.answers import PATH, answers
from tests.support import ROOT, run

FILES = spec_files()
SPEC = json.loads(FILES["openapi-3.1.json"])
OPERATIONS = {
    (method, path): operation
    for path, item in SPEC["paths"].items()
    for method, operation in item.items()
}


@pytest.mark.parametrize("name", FILES)
def test_the_committed_spec_is_current(name):
    assert (ROOT / "openapi" / name).read_text("utf-8") == FILES[name], "run `make openapi`"


def test_both_specs_are_valid():
    assert list(OpenAPIV31SpecValidator(SPEC).iter_errors()) == []
    assert (
        list(OpenAPIV30SpecValidator(json.loads(FILES["openapi-3.0.3.json"])).iter_errors()) == []
    )


def test_the_server_serves_the_committed_spec(http):
    assert http.get("/openapi.json").json() == SPEC


@pytest.mark.parametrize(
    "construct", ["anyOf", "oneOf", "prefixItems", '"null"', '"additionalProperties": true']
)
def test_the_spec_avoids_what_generators_handle_badly(construct):
    assert construct not in FILES["openapi-3.1.json"]


@pytest.mark.parametrize(("method", "path"), OPERATIONS)
def test_each_operation_is_named_and_its_examples_work(http, method, path):
    operation = OPERATIONS[method, path]
    assert operation["summary"]
    assert operation["operationId"].isalpha()
    if content := operation.get("requestBody", {}).get("content", {}).get("application/json"):
        query = {
            p["name"]: p["schema"]["enum"][0]
            for p in operation.get("parameters", [])
            if p.get("required")
        }
        examples = content["examples"].values()
        answers = [http.post(path, json=each["value"], params=query) for each in examples]
        assert answers
        assert all(answer.is_success for answer in answers)


def test_every_property_has_a_description():
    schemas = SPEC["components"]["schemas"].items()
    properties = {
        (name, key): each
        for name, schema in schemas
        for key, each in schema.get("properties", {}).items()
    }
    assert [place for place, each in properties.items() if not each.get("description")] == []


def test_every_response_but_a_workbook_has_an_example():
    responses = (
        each for operation in OPERATIONS.values() for each in operation["responses"].values()
    )
    lacking = {
        kind
        for each in responses
        for kind, content in each.get("content", {}).items()
        if "example" not in content
    }
    assert lacking == {FORMATS["xlsx"].media_type, "application/octet-stream"}


@pytest.mark.slow
def test_those_examples_are_what_the_service_answers():
    assert answers() == json.loads(PATH.read_text("utf-8")), "run `make openapi`"


@pytest.mark.slow
def test_schemathesis_finds_no_crash_and_no_mismatch(server, tmp_path):
    checks = (
        "not_a_server_error,status_code_conformance,content_type_conformance,"
        "response_headers_conformance,response_schema_conformance"
    )
    output = run(
        *(sys.executable, "-m", "schemathesis.cli", "run", f"{server.url}/openapi.json"),
        *("--checks", checks, "--max-examples", 15, "--seed", 1990),
        cwd=tmp_path,
    )
    assert "passed" in output
