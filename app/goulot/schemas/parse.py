"""The one door through which a request enters, over HTTP or in process."""

import codecs
import os
from collections.abc import Iterable, Mapping, Sequence
from itertools import islice
from pathlib import Path
from typing import Any, TypeAlias, TypeVar

import jiter
import numpy as np
from pydantic import BaseModel, ValidationError

from goulot.errors import MAX_FAULTS, Fault, InvalidInputError, refusal
from goulot.schemas.base import Tally
from goulot.schemas.checks.request import inconsistencies, unfit_methods
from goulot.schemas.files import MOST_FILES, NamedFile
from goulot.schemas.limits import excesses, too_many_operations
from goulot.schemas.messages import explain
from goulot.schemas.problem import Job, Problem
from goulot.schemas.requests import Request, SolveRequest
from goulot.settings import Settings

ProblemLike: TypeAlias = (
    Problem | Mapping[str, Any] | list[Job] | Sequence[Sequence[float]] | np.ndarray
)
"""A problem, its JSON form, or just its jobs or its matrix of processing times."""

FileLike: TypeAlias = str | os.PathLike[str] | bytes
"""A path, or a file's content."""

M = TypeVar("M", bound=BaseModel)
R = TypeVar("R", bound=Request)


def parse_json(
    model: type[R], body: bytes, settings: Settings, time_setting: str = "max_search_seconds"
) -> R:
    """A request from its JSON text, held to the service's limits."""
    data = load_json(body, settings.max_operations)
    _refuse("limit_exceeded", excesses(data, settings, time_setting))
    return _parse(model, data)


def load_json(body: bytes, max_operations: float) -> Any:
    """Parsed, a value takes up to 30 times its size in text, so values are counted first."""
    most = 4 * max(max_operations, 10**6)
    if len(body) > most and sum(map(body.count, b",[{")) > most:
        raise refusal("", f"the JSON holds over {most:,} values", "limit_exceeded")
    try:
        return jiter.from_json(body.removeprefix(codecs.BOM_UTF8), catch_duplicate_keys=True)
    except ValueError as error:
        raise refusal("", f"the JSON is not valid: {error!s:.300}", "invalid_json") from None


def parse_problem(data: Any, max_operations: float) -> Problem:
    """A problem from a file. It may hold more jobs than the service would solve."""
    return parse_unsolved(Request, {"problem": data}, max_operations).problem


def parse_unsolved(model: type[R], request: Any, max_operations: float) -> R:
    """A request whose problem is only read or written, so that only its operations are limited."""
    _refuse("limit_exceeded", too_many_operations(request, max_operations))
    return _parse(model, request)


def parse_model(model: type[M], data: Any) -> M:
    """Any other input, such as options or a schedule to export."""
    try:
        return model.model_validate(data, context=Tally())
    except ValidationError as error:
        faults = (explain(detail, model, data) for detail in error.errors(include_url=False))
        raise InvalidInputError("invalid_request", faults) from None


def file_content(file: FileLike) -> bytes:
    if isinstance(file, bytes):
        return file
    try:
        return Path(file).read_bytes()
    except (OSError, ValueError, TypeError) as error:
        cause = getattr(error, "strerror", None) or "give a path or bytes"
        raise refusal("", f"cannot read {file!s:.200}: {cause}", "unreadable_file") from None


def named_files(files: FileLike | Sequence[FileLike]) -> list[NamedFile]:
    listed: list[Any] = list(files) if isinstance(files, list | tuple) else [files]
    if not 0 < len(listed) <= MOST_FILES:
        raise refusal("", f"give from 1 to {MOST_FILES} files, not {len(listed)}")
    contents = list(map(file_content, listed))
    names = ("" if isinstance(each, bytes) else Path(each).name for each in listed)
    return list(map(NamedFile, names, contents))


def parse_call(model: type[R], problem: ProblemLike, **fields: Any) -> R:
    """A request from the arguments of a Python call."""
    if not isinstance(problem, Problem | Mapping):
        are_jobs = isinstance(problem, list) and any(isinstance(row, Job) for row in problem)
        problem = {"jobs" if are_jobs else "processing_times": problem}
    return _parse(model, _plain({"problem": problem, **fields}))


def _parse(model: type[R], data: Any) -> R:
    request = parse_model(model, data)
    _refuse("invalid_request", inconsistencies(request))
    if isinstance(request, SolveRequest):
        _refuse("method_not_applicable", unfit_methods(request))
    return request


def _refuse(code: str, faults: Iterable[Fault]) -> None:
    if found := list(islice(faults, MAX_FAULTS)):
        raise InvalidInputError(code, found)


def _plain(value: Any) -> Any:
    """Open up arrays and models. A model is checked again, since it may have been changed."""
    if isinstance(value, np.ndarray):
        return value.tolist()
    if isinstance(value, BaseModel):
        return value.model_dump(exclude_none=True, warnings=False)
    if isinstance(value, Mapping):
        return {key: _plain(item) for key, item in value.items()}
    return value
