"""A typed client for a running service."""

import math
import time
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from threading import Event, Thread
from typing import Any, Self, TypeVar, Unpack
from urllib.parse import quote

import httpx
from pydantic import ValidationError

from goulot.errors import GoulotError, InvalidInputError, failure, refusal
from goulot.schemas.files import Imported, ImportKeywords, ImportOptions
from goulot.schemas.parse import FileLike, ProblemLike, named_files, parse_call, parse_model
from goulot.schemas.problem import Job
from goulot.schemas.reports import Advanced, BottleneckReport, ErrorDetails, MethodInfo, Promise
from goulot.schemas.requests import (
    AdvanceOptions,
    AdvanceRequest,
    BottlenecksOptions,
    BottlenecksRequest,
    EvaluateOptions,
    EvaluateRequest,
    MoveOptions,
    MoveRequest,
    PlanLike,
    ProblemExport,
    ProblemExportOptions,
    PromiseOptions,
    PromiseRequest,
    Request,
    SolveOptions,
    SolveRequest,
)
from goulot.schemas.runs import FAILED, Run, RunPage, RunRequest
from goulot.schemas.schedule import Progress, Schedule, values_of

T = TypeVar("T")

_JSON = {"Content-Type": "application/json"}
_LONGEST_CALL_SECONDS = 10
_PASSING = ("no_answer", "unexpected_answer", "store_unavailable", "busy")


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
        if api_key and not (api_key.isascii() and api_key.isprintable() and " " not in api_key):
            raise refusal("", "the API key has a space, or a character that no key can hold")
        headers = {**(headers or {}), **({"Authorization": f"Bearer {api_key}"} if api_key else {})}
        self._patience = timeout
        try:
            self._http = httpx.Client(base_url=base_url, timeout=timeout, headers=headers)
        except httpx.InvalidURL as error:
            raise refusal("", f"{base_url} is not a URL: {error}") from None
        if self._http.base_url.host in ("127.0.0.1", "::1", "localhost"):
            self._http.headers["Accept-Encoding"] = "identity"  # Compressing would only cost time.

    def solve(
        self,
        problem: ProblemLike,
        *,
        on_improvement: Callable[[Progress], object] | None = None,
        stop: Event | None = None,
        **options: Unpack[SolveOptions],
    ) -> Schedule:
        """A search of over 10 s, or one that is watched or may be stopped, becomes a run."""
        request = parse_call(SolveRequest, problem, **options)
        is_long = (request.time_limit_seconds or 0) > _LONGEST_CALL_SECONDS
        if request.method != "optimize" or not (is_long or on_improvement or stop):
            return Schedule.model_validate_json(self._post("/v1/solve", request))

        started = self.start_run(problem, **options)
        with self._stopping(started.id, stop or Event()):
            run = self.wait_for_run(started.id, on_improvement=on_improvement)
        if run.status == FAILED or not run.schedule:
            code, cause = (
                (run.error.code, run.error.message)
                if run.error
                else ("stopped", "it had not begun")
            )
            raise failure(code, f"run {run.id} {run.status}: {cause}")
        return run.schedule

    def evaluate(
        self,
        problem: ProblemLike,
        sequence: Sequence[str] | None = None,
        **options: Unpack[EvaluateOptions],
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

    def advance(
        self,
        problem: ProblemLike,
        sequence: Sequence[str] | None = None,
        **options: Unpack[AdvanceOptions],
    ) -> Advanced:
        request = parse_call(AdvanceRequest, problem, sequence=sequence, **options)
        return Advanced.model_validate_json(self._post("/v1/advance", request))

    def move(
        self, problem: ProblemLike, baseline: PlanLike, job: str, **options: Unpack[MoveOptions]
    ) -> Schedule:
        request = parse_call(MoveRequest, problem, baseline=baseline, job=job, **options)
        return Schedule.model_validate_json(self._post("/v1/move", request))

    def promise(
        self,
        problem: ProblemLike,
        baseline: PlanLike,
        jobs: Sequence[Job | Mapping[str, Any]],
        **options: Unpack[PromiseOptions],
    ) -> Promise:
        request = parse_call(PromiseRequest, problem, baseline=baseline, jobs=jobs, **options)
        return Promise.model_validate_json(self._post("/v1/promise", request))

    def import_file(
        self, file: FileLike | Sequence[FileLike], **options: Unpack[ImportKeywords]
    ) -> Imported:
        query = parse_model(ImportOptions, options).model_dump(mode="json", exclude_none=True)
        first, *more = named_files(file)
        parts = [
            ("file", (each.name or f"file {n}", each.content))
            for n, each in enumerate((first, *more), 1)
        ]
        body: dict[str, Any] = {"files": parts} if more else {"content": first.content}
        if mapping := query.pop("mapping", None):  # It may be too long for a URL.
            body = {"files": parts, "data": {"mapping": mapping}}
        return Imported.model_validate_json(
            self._send("POST", "/v1/import", params=query, **body).content
        )

    def export_problem(
        self, problem: ProblemLike, **options: Unpack[ProblemExportOptions]
    ) -> bytes:
        return self._post("/v1/export/problem", parse_call(ProblemExport, problem, **options))

    def export(self, schedule: Schedule, format: str, *, include_attributes: bool = True) -> bytes:
        # The default is not sent, since an older service would refuse the option.
        query = {"format": format} | ({} if include_attributes else {"include_attributes": "false"})
        body = schedule.to_json()
        return self._send("POST", "/v1/export", content=body, headers=_JSON, params=query).content

    def methods(self) -> list[MethodInfo]:
        return [MethodInfo.model_validate(row) for row in self._send("GET", "/v1/methods").json()]

    def start_run(
        self,
        problem: ProblemLike,
        *,
        idempotency_key: str | None = None,
        callback_url: str | None = None,
        include_schedule_in_callback: bool | None = None,
        **options: Unpack[SolveOptions],
    ) -> Run:
        request = parse_call(
            RunRequest,
            problem,
            callback_url=callback_url,
            include_schedule_in_callback=include_schedule_in_callback,
            **options,
        )
        headers = {"Idempotency-Key": idempotency_key.encode()} if idempotency_key else {}
        return Run.model_validate_json(self._post("/v1/runs", request, headers))

    def get_run(self, run_id: str) -> Run:
        return Run.model_validate_json(self._send("GET", _path(run_id)).content)

    def list_runs(
        self, *, status: str | None = None, limit: int | None = None, cursor: str | None = None
    ) -> RunPage:
        query = {"status": status, "limit": limit, "cursor": cursor}
        return RunPage.model_validate_json(self._send("GET", "/v1/runs", params=query).content)

    def wait_for_run(
        self, run_id: str, *, on_improvement: Callable[[Progress], object] | None = None
    ) -> Run:
        """Return the run once it has ended. The service may be away for `timeout` at a time."""
        least = [math.inf]
        while not (run := self._patiently(lambda: self.get_run(run_id))).finished_at:
            for step in self._improvements(run_id):
                if on_improvement and values_of(step) < least:
                    on_improvement(step)
                least = min(least, values_of(step))
        return run

    def stop_run(self, run_id: str) -> Run:
        return Run.model_validate_json(self._send("POST", f"{_path(run_id)}/stop").content)

    def delete_run(self, run_id: str) -> None:
        self._send("DELETE", _path(run_id))

    def close(self) -> None:
        self._http.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    @contextmanager
    def _stopping(self, run_id: str, stop: Event) -> Iterator[None]:
        """Stop the run when `stop` is set, or when nobody waits for it any more."""
        done = Event()

        def watch() -> None:
            while not done.wait(0.1):
                with suppress(GoulotError):
                    if stop.is_set() and self.stop_run(run_id):
                        return

        watcher = Thread(target=watch, daemon=True)
        watcher.start()
        try:
            yield
        except BaseException:
            with suppress(GoulotError):
                self.stop_run(run_id)
            raise
        finally:
            done.set()
            watcher.join()

    def _improvements(self, run_id: str) -> Iterator[Progress]:
        """Until the run ends or the stream breaks."""
        event = ""
        with (
            suppress(httpx.HTTPError),
            self._http.stream("GET", f"{_path(run_id)}/events") as stream,
        ):
            # Not `iter_lines`, which would also split at the Unicode line breaks in an id.
            for line in _lines(stream.iter_bytes()):
                field, _, value = line.partition(": ")
                event = value if field == "event" else event
                if (field, event) == ("data", "improvement"):
                    yield Progress.model_validate_json(value)
        if event != "status":
            time.sleep(1)

    def _patiently(self, call: Callable[[], T]) -> T:
        deadline = time.monotonic() + self._patience
        while True:
            try:
                return call()
            except GoulotError as error:
                if error.code not in _PASSING or time.monotonic() > deadline:
                    raise
            time.sleep(1)

    def _post(self, path: str, request: Request, headers: Mapping[str, bytes] = {}) -> bytes:
        body = request.model_dump_json(exclude_unset=True)
        return self._send("POST", path, content=body, headers={**_JSON, **headers}).content

    def _send(self, method: str, path: str, **arguments: Any) -> httpx.Response:
        try:
            response = self._http.request(method, path, **arguments)
        except httpx.HTTPError as error:
            message = f"no answer from {self._http.base_url}: {error}"
            raise failure("no_answer", message) from error
        if not response.is_success:
            raise _error_in(response)
        return response


def _path(run_id: str) -> str:
    return f"/v1/runs/{quote(run_id, safe='')}"


def _lines(chunks: Iterator[bytes]) -> Iterator[str]:
    pending = b""
    for chunk in chunks:
        *lines, pending = (pending + chunk).split(b"\n")
        yield from (line.decode() for line in lines)


def _error_in(response: httpx.Response) -> GoulotError:
    try:
        details = ErrorDetails.model_validate_json(response.content)
    except ValidationError:  # A proxy's own error page, say.
        message = f"{response.url} answered {response.status_code} {response.reason_phrase}"
        return failure("unexpected_answer", message)
    kind = InvalidInputError if response.status_code in (400, 413, 422) else GoulotError
    error = kind(details.code, details.errors)
    error.doubts, error.columns = details.doubts or [], details.columns or []
    error.excerpts = details.excerpts or []
    return error
