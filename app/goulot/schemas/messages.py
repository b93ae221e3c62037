"""Turns Pydantic's errors into faults that say what is wrong, where, and what was expected."""

from collections.abc import Iterable, Iterator
from typing import Any, get_args, get_origin

from pydantic import BaseModel
from pydantic_core import ErrorDetails

from goulot.errors import Fault
from goulot.schemas.problem import Problem
from goulot.schemas.wording import nearest, pointer, shown

Location = tuple[int | str, ...]

_EXPECTED = {
    "float_type": "a number",
    "finite_number": "a finite number",
    "int_type": "a whole number",
    "bool_type": "true or false",
    "string_type": "text",
    "list_type": "a list",
    "model_type": "an object",
    "greater_than": "above {gt:g}",
    "greater_than_equal": "at least {ge:g}",
    "less_than_equal": "at most {le:,.16g}",
    "literal_error": "one of {expected}",
    "too_long": "a list of at most {max_length} items",
    "string_too_long": "at most {max_length} characters long",
}


def explain(error: ErrorDetails, model: type[BaseModel], data: Any) -> Fault:
    location, kind = error["loc"], error["type"]
    subject = _subject(location, data)
    if kind == "extra_forbidden":
        name, known = str(location[-1]), list(_model_at(model, location[:-1]).model_fields)
        hint = nearest(name, known) or f"; the fields are {', '.join(known)}"
        message = f"{_subject(location[:-1], data)} has an unknown field {shown(name)}{hint}"
        if len(location) == 1 and name in Problem.model_fields:
            message = f"{name} belongs inside problem"
    elif kind == "model_type" and location[-2:-1] == ("machines",):
        message = (
            f'{subject} must be an object such as {{"id": "saw"}}, not {shown(error["input"])}'
        )
    elif kind == "missing":
        message = f"{subject} is required"
    elif kind in ("too_short", "string_too_short"):
        message = f"{subject} must not be empty"
    elif kind in _EXPECTED:
        expected = _EXPECTED[kind].format_map(error.get("ctx", {}))
        message = f"{subject} must be {expected}, not {shown(error['input'])}"
    else:
        message = f"{subject}: {error['msg'].removeprefix('Value error, ')}"
    return Fault(pointer(*location), message)


def _subject(location: Location, data: Any) -> str:
    """Name a place in the request, by job and machine id where there is one."""

    def named(kind: str, index: int) -> str:
        try:
            return f"{kind} {data['problem'][f'{kind}s'][index]['id']!s:.200}"
        except (LookupError, TypeError):
            return f"{kind} {kind[0].upper()}{index + 1}"

    match location:
        case ("problem", "processing_times", int(job), int(machine)) | (
            "problem", "jobs", int(job), "processing_times", int(machine)
        ):  # fmt: skip
            return f"the time of {named('job', job)} on {named('machine', machine)}"
        case ("problem", "processing_times", int(job)):
            return f"the row of {named('job', job)}"
        case ("problem", "jobs" | "machines" as kind, int(index), *rest) if rest != ["id"]:
            owner = named(str(kind)[:-1], index)
            return f"{_path(rest)} of {owner}" if rest else owner
    return _path(location) or "the request"


def _path(location: Iterable[int | str]) -> str:
    return "".join(f"[{part}]" if isinstance(part, int) else f".{part}" for part in location)[1:]


def _model_at(model: type[BaseModel], location: Location) -> type[BaseModel]:
    parts = (part for part in location if isinstance(part, str))
    for part in parts:
        annotation = model.model_fields[part].annotation
        model = next(_models_in(annotation))
        if any(get_origin(each) is dict for each in (annotation, *get_args(annotation))):
            next(parts, None)  # That is a key, and no field.
    return model


def _models_in(annotation: Any) -> Iterator[type[BaseModel]]:
    if isinstance(annotation, type) and issubclass(annotation, BaseModel):
        yield annotation
    for argument in get_args(annotation):
        yield from _models_in(argument)
