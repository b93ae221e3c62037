"""A typed client for a running service."""

from collections.abc import Mapping, Sequence
from typing import Any, Self, Unpack

import httpx
from pydantic import ValidationError

from goulot.errors import Fault, GoulotError, InvalidInputError, refusal
from goulot.schemas.files import Imported, ImportKeywords, ImportOptions
from goulot.schemas.parse import FileLike, ProblemLike, file_content, parse_call, parse_model
from goulot.schemas.reports import BottleneckReport, ErrorDetails, MethodInfo
from goulot.schemas.requests import (
    BottlenecksOptions,
    BottlenecksRequest,
    EvaluateOptions,
    EvaluateRequest,
    Request,
    SolveOptions,
    SolveRequest,
)
from goulot.schemas.schedule import Schedule

_JSON = {"Content-Type": "application/json"}


class Client:
    """The functions of `goulot`, answered by a server. Every failure is a `GoulotError`."""

    def __init__(
        self,
        base_url: str = "http://127.0.0.1:8000",
        *,
        api_key: str | None = None,
        timeout: float = 120,
        headers: Mapping[str, str] | None = None,
    ) -> None:
        headers = {**(headers or {}), **({"Authorization": f"Bearer {api_key}"} if api_key else {})}
        try:
            self._http = httpx.Client(base_url=base_url, timeout=timeout, headers=headers)
        except httpx.InvalidURL as error:
            raise refusal("", f"{base_url} is not a URL: {error}") from None

    def solve(self, problem: ProblemLike, **options: Unpack[SolveOptions]) -> Schedule:
        request = parse_call(SolveRequest, problem, **options)
        return Schedule.model_validate_json(self._post("/v1/solve", request))

    def evaluate(
        self, problem: ProblemLike, sequence: Sequence[str], **options: Unpack[EvaluateOptions]
    ) -> Schedule:
        request = parse_call(EvaluateRequest, problem, sequence=sequence, **options)
        return Schedule.model_validate_json(self._post("/v1/evaluate", request))

    def bottlenecks(
        self,
        problem: ProblemLike,
        sequence: Sequence[str] | None = None,
        **options: Unpack[BottlenecksOptions],
    ) -> BottleneckReport:
        request = parse_call(BottlenecksRequest, problem, sequence=sequence, **options)
        return BottleneckReport.model_validate_json(self._post("/v1/bottlenecks", request))

    def import_file(self, file: FileLike, **options: Unpack[ImportKeywords]) -> Imported:
        query = parse_model(ImportOptions, options).model_dump(mode="json", exclude_none=True)
        response = self._send("POST", "/v1/import", content=file_content(file), params=query)
        return Imported.model_validate_json(response.content)

    def export(self, schedule: Schedule, format: str) -> bytes:
        body, query = schedule.to_json(), {"format": format}
        return self._send("POST", "/v1/export", content=body, headers=_JSON, params=query).content

    def methods(self) -> list[MethodInfo]:
        return [MethodInfo.model_validate(row) for row in self._send("GET", "/v1/methods").json()]

    def close(self) -> None:
        self._http.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def _post(self, path: str, request: Request) -> bytes:
        body = request.model_dump_json(exclude_unset=True)
        return self._send("POST", path, content=body, headers=_JSON).content

    def _send(self, method: str, path: str, **arguments: Any) -> httpx.Response:
        try:
            response = self._http.request(method, path, **arguments)
        except httpx.HTTPError as error:
            message = f"no answer from {self._http.base_url}: {error}"
            raise GoulotError("no_answer", [Fault("", message)]) from error
        if not response.is_success:
            raise _error_in(response)
        return response


def _error_in(response: httpx.Response) -> GoulotError:
    try:
        details = ErrorDetails.model_validate_json(response.content)
    except ValidationError:  # A proxy's own error page, say.
        message = f"{response.url} answered {response.status_code} {response.reason_phrase}"
        return GoulotError("unexpected_answer", [Fault("", message)])
    kind = InvalidInputError if response.status_code in (400, 413, 422) else GoulotError
    return kind(details.code, details.errors)
