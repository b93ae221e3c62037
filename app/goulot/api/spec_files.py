"""Writes the specs in `openapi/`: `python -m goulot.api.spec_files openapi`."""

import json
import sys
from pathlib import Path

from goulot.api.app import create_app
from goulot.api.spec import Json, rewrite_schemas
from goulot.api.state import State
from goulot.settings import Settings


def spec_files() -> dict[str, str]:
    spec = create_app(State(Settings())).openapi()
    older = rewrite_schemas(spec, _in_3_0_terms) | {"openapi": "3.0.3"}
    return {
        name: json.dumps(document, indent=2, ensure_ascii=False) + "\n"
        for name, document in (("openapi-3.1.json", spec), ("openapi-3.0.3.json", older))
    }


def _in_3_0_terms(schema: Json) -> Json:
    for exclusive, bound in (("exclusiveMinimum", "minimum"), ("exclusiveMaximum", "maximum")):
        if exclusive in schema:
            schema[bound], schema[exclusive] = schema[exclusive], True
    if schema.get("additionalProperties") is False:  # A request.
        # Without this, a generated Java client sends an empty list for each that is not set.
        schema["properties"] = {
            name: field | {"nullable": True}
            if field.get("type") == "array" and name not in schema.get("required", ())
            else field
            for name, field in schema["properties"].items()
        }
    if "examples" in schema:
        schema["example"] = schema.pop("examples")[0]
    if "$ref" in schema and len(schema) > 1:  # 3.0 ignores whatever stands beside a reference.
        schema["allOf"] = [{"$ref": schema.pop("$ref")}]
    return schema


if __name__ == "__main__":
    for name, text in spec_files().items():
        Path(sys.argv[1], name).write_text(text, encoding="utf-8")
