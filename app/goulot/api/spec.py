"""Builds the OpenAPI 3.1 document, in the plain style that client generators handle best."""

import json
from collections.abc import Callable, Mapping
from importlib.resources import files
from typing import Any

from fastapi import FastAPI
from fastapi.openapi.utils import get_openapi
from pydantic import BaseModel
from pydantic.json_schema import models_json_schema

from goulot.api.access import SCHEMES, is_open
from goulot.api.errors import PROBLEM_JSON
from goulot.schemas.reports import ErrorDetails

Json = dict[str, Any]

BINARY = {"type": "string", "format": "binary"}

_REFERENCE = "#/components/schemas/{model}"
_ERRORS = {
    400: "The body is not valid JSON, or is cut short.",
    401: "The service has keys, and the request has no valid one.",
    404: "There is no such run.",
    408: "The body arrives too slowly.",
    413: "The body is too large.",
    415: "The body's media type, charset or encoding is not supported.",
    422: "The request is invalid or over a limit, or there is no plan.",
    503: "The service is busy or not ready, or its store is down. Try again later.",
}
_RETRY_AFTER = {"Retry-After": {"description": "Seconds to wait.", "schema": {"type": "integer"}}}

# Routes parse their own bodies, off the event loop, so FastAPI never sees these models.
_unseen_models: list[type[BaseModel]] = [ErrorDetails]


def takes(
    model: type[BaseModel], examples: Mapping[str, object], query: type[BaseModel] | None = None
) -> Json:
    """The route arguments that document a JSON body and the errors that come with one."""
    _unseen_models.append(model)
    content = {
        "schema": _reference(model),
        "examples": {name: {"value": value} for name, value in examples.items()},
    }
    body = {"required": True, "content": {"application/json": content}}
    extra = {"requestBody": body} | ({"parameters": parameters(query)} if query else {})
    return {"openapi_extra": extra, "responses": errors(400, 408, 413, 415, 422, 503)}


def parameters(model: type[BaseModel]) -> list[Json]:
    """A model's fields as query parameters."""
    schema = model.model_json_schema()

    def parameter(name: str, field: Json) -> Json:
        field = _simplify(field)
        field |= schema.get("$defs", {}).get(field.pop("$ref", "").rpartition("/")[2], {})
        about = {"description": field.pop("description"), "schema": field}
        return {"name": name, "in": "query", "required": name in schema.get("required", ())} | about

    return [parameter(*field) for field in schema["properties"].items()]


def errors(*statuses: int) -> dict[int | str, Json]:
    content = {PROBLEM_JSON: {"schema": _reference(ErrorDetails)}}
    return {
        status: {"description": _ERRORS[status], "content": content}
        | ({"headers": _RETRY_AFTER} if status == 503 else {})
        for status in statuses
    }


def build_spec(app: FastAPI) -> Json:
    spec = get_openapi(
        title=app.title, version=app.version, description=app.description, routes=app.routes
    )
    _, unseen = models_json_schema(
        [(model, "validation") for model in _unseen_models], ref_template=_REFERENCE
    )
    schemas = spec["components"]["schemas"] | unseen["$defs"]
    spec["components"]["schemas"] = dict(sorted(schemas.items()))
    spec["components"]["securitySchemes"] = SCHEMES
    for path, operations in spec["paths"].items():
        for operation in operations.values() if not is_open(path) else ():
            operation["security"] = [*({name: []} for name in SCHEMES), {}]
            responses = operation["responses"] | {"401": errors(401)[401]}
            operation["responses"] = dict(sorted(responses.items()))
    return _with_answers(rewrite_schemas(spec, _simplify))


def _with_answers(spec: Json) -> Json:
    """`answers.json` has what a running service said, by operation or by the status of an error."""
    answers = json.loads(files(__package__).joinpath("answers.json").read_bytes())
    for operation in (
        each for operations in spec["paths"].values() for each in operations.values()
    ):
        for status, response in operation["responses"].items():
            own = answers.get(status) or answers.get(operation["operationId"], {})
            for media_type, content in response.get("content", {}).items():
                content.update({"example": own[media_type]} if media_type in own else {})
    return spec


def rewrite_schemas(spec: Json, rewrite: Callable[[Json], Json]) -> Json:
    """A copy of the document with `rewrite` applied to every schema, outermost first."""

    def in_schema(schema: Json) -> Json:
        schema = rewrite(dict(schema))
        if "items" in schema:
            schema["items"] = in_schema(schema["items"])
        if "properties" in schema:
            schema["properties"] = in_each(schema["properties"])
        return schema

    def in_each(schemas: Json) -> Json:
        return {name: in_schema(schema) for name, schema in schemas.items()}

    def in_document(node: Any) -> Any:
        if isinstance(node, list):
            return [in_document(item) for item in node]
        if not isinstance(node, dict):
            return node
        visitors: dict[str, Callable[[Any], Any]] = {"schema": in_schema, "schemas": in_each}
        return {key: visitors.get(key, in_document)(value) for key, value in node.items()}

    rewritten: Json = in_document(spec)
    return rewritten


def _simplify(schema: Json) -> Json:
    """One type per field. An optional field is merely not required: responses never hold null."""
    if "anyOf" in schema:
        (only,) = (option for option in schema.pop("anyOf") if option != {"type": "null"})
        schema = only | schema
    schema.pop("default", None)  # Some generators make such a field required; its text names it.
    if "const" in schema:
        schema["enum"] = [schema.pop("const")]
    if schema.get("type") == "number":
        schema["format"] = "double"
    if schema.get("type") == "integer" and schema.get("maximum", 0) >= 2**31:
        schema["format"] = "int64"
    schema.pop("title", None)  # Generators would name a class after each field's title.
    return schema


def _reference(model: type[BaseModel]) -> Json:
    return {"$ref": _REFERENCE.format(model=model.__name__)}
