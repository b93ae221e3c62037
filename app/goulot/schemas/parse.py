"""The one door through which a request enters, over HTTP or in process."""

import codecs
from collections.abc import Iterable, Mapping, Sequence
from itertools import islice
from typing import Any, TypeAlias, TypeVar

import jiter
import numpy as np
from pydantic import BaseModel, ValidationError

from goulot.errors import MAX_FAULTS, Fault, InvalidInputError, refusal
from goulot.schemas.base import Tally
from goulot.schemas.checks import inconsistencies, unfit_methods
from goulot.schemas.limits import excesses
from goulot.schemas.messages import explain
from goulot.schemas.problem import Job, Problem
from goulot.schemas.requests import Request, SolveRequest
from goulot.settings import Settings

ProblemLike: TypeAlias = (
    Problem | Mapping[str, Any] | list[Job] | Sequence[Sequence[float]] | np.ndarray
)
"""A problem, its JSON form, or just its jobs or its matrix of processing times."""

R = TypeVar("R", bound=Request)


def parse_json(model: type[R], body: bytes, settings: Settings) -> R:
    """A request from its JSON text, held to the service's limits."""
    try:
        data = jiter.from_json(body.removeprefix(codecs.BOM_UTF8), catch_duplicate_keys=True)
    except ValueError as error:
        raise refusal("", f"the body is not valid JSON: {error!s:.300}", "invalid_json") from None
    _refuse("limit_exceeded", excesses(data, settings))
    return _parse(model, data)


def parse_call(model: type[R], problem: ProblemLike, **fields: Any) -> R:
    """A request from the arguments of a Python call."""
    if not isinstance(problem, Problem | Mapping):
        are_jobs = isinstance(problem, list) and any(isinstance(row, Job) for row in problem)
        problem = {"jobs" if are_jobs else "processing_times": problem}
    return _parse(model, _plain({"problem": problem, **fields}))


def _parse(model: type[R], data: Any) -> R:
    try:
        request = model.model_validate(data, context=Tally())
    except ValidationError as error:
        faults = (explain(detail, model, data) for detail in error.errors(include_url=False))
        raise InvalidInputError("invalid_request", faults) from None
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
