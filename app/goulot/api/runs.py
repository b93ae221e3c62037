"""The routes of background runs."""

import asyncio
from collections.abc import AsyncIterator
from contextlib import suppress
from typing import Any

from fastapi import APIRouter, Request, Response
from fastapi.responses import StreamingResponse

from goulot.api import examples
from goulot.api.body import fields_of, read_json_body
from goulot.api.spec import errors, parameters, takes
from goulot.api.state import State, state_of
from goulot.errors import GoulotError, InvalidInputError, failure
from goulot.runs.callbacks import check_url
from goulot.runs.idempotency import unquoted
from goulot.runs.tables import PROGRESS
from goulot.schemas.parse import load_json, parse_json, parse_model
from goulot.schemas.runs import UNFINISHED, Run, RunFilter, RunPage, RunRequest
from goulot.schemas.schedule import Progress, values_of
from goulot.service.translate.request import translate

runs = APIRouter(prefix="/v1/runs", tags=["runs"])

_POLL_SECONDS = 0.2
_STOP_POLLS, _KEEP_ALIVE_POLLS = 15, 50
_MOST_STREAMS = 200
_EVENTS, _LAST_EVENT = "text/event-stream", "end"

_ID = {"name": "id", "in": "path", "required": True, "schema": {"type": "string"}}
_ONE_RUN: dict[str, Any] = {"openapi_extra": {"parameters": [_ID]}, "responses": errors(404, 503)}
_KEY = {
    "name": "Idempotency-Key",
    "in": "header",
    "description": "A repeat with the same key and body returns the same run, while that is kept. "
    "The key may be bare or in double quotes.",
    "schema": {"type": "string", "maxLength": 255},
}
_start = takes(RunRequest, examples.RUN)
_start["openapi_extra"]["parameters"] = [_KEY]
_start["responses"][202] = {
    "description": "The run is stored.",
    "headers": {"Location": {"schema": {"type": "string"}}},
}


@runs.post(
    "",
    operation_id="startRun",
    summary="Start a run",
    status_code=202,
    response_model=Run,
    **_start,
)
async def post_run(request: Request) -> Response:
    """Answers once the run is stored. From then on it survives any restart."""
    state, owner = state_of(request), request.scope["owner"]
    key = request.headers.get("idempotency-key") or None
    if key and len(unquoted(key)) > 255:
        raise failure("invalid_request", "Idempotency-Key must be at most 255 characters long")
    body = await read_json_body(request)

    def checked() -> RunRequest:
        parsed = parse_json(RunRequest, body, state.settings, "max_run_seconds")
        if parsed.callback_url is not None:
            check_url(parsed.callback_url, state.settings)
        translate(parsed)  # It refuses some problems, which is better done now than later.
        return parsed

    try:
        parsed = await state.pool.run(checked)
    except InvalidInputError:
        if not key:
            raise
        # A repeat of an accepted run must find it, even if the limits have been lowered since.
        is_repeat: bool = await state.ask_store(lambda store: store.has_key(owner, key or ""))
        if not is_repeat:
            raise
        limit = state.settings.max_operations
        parsed = await state.pool.run(lambda: parse_model(RunRequest, load_json(body, limit)))
    run = await state.ask_store(lambda store: store.submit(owner, parsed, key))
    location = f"{state.settings.root_path}/v1/runs/{run}"
    return await _whole_run(state, owner, run, 202, {"Location": location})


@runs.get(
    "",
    operation_id="listRuns",
    summary="List your runs",
    response_model_exclude_none=True,
    openapi_extra={"parameters": parameters(RunFilter)},
    responses=errors(422, 503),
)
async def get_runs(request: Request) -> RunPage:
    wanted = parse_model(RunFilter, fields_of(request.query_params.multi_items()))
    return await state_of(request).ask_store(
        lambda store: store.page(request.scope["owner"], wanted)
    )


@runs.get(
    "/{id}",
    operation_id="getRun",
    summary="Get a run and its best schedule",
    response_model=Run,
    **_ONE_RUN,
)
async def get_run(request: Request) -> Response:
    return await _whole_run(*_target(request))


@runs.post(
    "/{id}/stop",
    operation_id="stopRun",
    summary="Stop a run and keep its best",
    response_model=Run,
    **_ONE_RUN,
)
async def post_stop(request: Request) -> Response:
    """Waits up to 3 s for the run to end. If it is still `running`, a worker will end it."""
    state, owner, run = _target(request)
    await state.ask_store(lambda store: store.stop(owner, run))
    for _ in range(_STOP_POLLS):
        if (await state.ask_store(lambda store: store.get(owner, run))).status not in UNFINISHED:
            break
        await asyncio.sleep(_POLL_SECONDS)
    return await _whole_run(state, owner, run)


@runs.delete(
    "/{id}",
    operation_id="deleteRun",
    summary="Stop a run and forget it",
    status_code=204,
    **_ONE_RUN,
)
async def delete_run(request: Request) -> None:
    state, owner, run = _target(request)
    await state.ask_store(lambda store: store.delete(owner, run))


@runs.get(
    "/{id}/events",
    operation_id="runEvents",
    summary="Follow a run",
    response_class=Response,
    openapi_extra={"parameters": [_ID]},
    responses={
        200: {"description": "The events.", "content": {_EVENTS: {}}},
        204: {"description": "The caller has had the last event. An EventSource then stops."},
        **errors(404, 503),
    },
)
async def get_events(request: Request) -> Response:
    """Server-sent events: `improvement`, with `{seconds, value, lower_bound, sequence}`, and
    `queues` and `goals` where they apply, for the best so far and each later checkpoint; then
    `status`, with the run as it ended. If the stream ends before that, connect again."""
    state, owner, run = _target(request)
    await state.ask_store(lambda store: store.get(owner, run))
    if request.headers.get("last-event-id") == _LAST_EVENT:
        return Response(status_code=204)
    if state.streams >= _MOST_STREAMS:
        raise failure("busy", "too many runs are being followed; try again shortly")
    headers = {"Cache-Control": "no-cache", "X-Accel-Buffering": "no"}
    events = iter(()) if request.scope.get("is_head") else _events(state, owner, run)
    return StreamingResponse(events, headers=headers, media_type=_EVENTS)


async def _events(state: State, owner: str, run: str) -> AsyncIterator[str]:
    sent, polls = None, 0
    state.streams += 1
    try:
        with suppress(GoulotError):  # The run was deleted, or the store is down.
            while not state.draining.is_set():
                now = await state.ask_store(lambda store: store.get(owner, run))
                if now.objective_value is not None:
                    # The run shows only its first goal, and a later one may have improved.
                    may_be_better = (
                        not sent or now.objective_value < sent.value or (sent.goals or [])[1:]
                    )
                    text = None
                    if may_be_better:
                        text = await state.ask_store(lambda store: store.document(run, PROGRESS))
                    step = Progress.model_validate_json(text) if text else None
                    if step and (not sent or values_of(step) < values_of(sent)):
                        sent = step
                        yield f"event: improvement\ndata: {text}\n\n"
                if now.status not in UNFINISHED:
                    yield f"event: status\nid: {_LAST_EVENT}\ndata: {now.to_json()}\n\n"
                    return
                if (polls := polls + 1) % _KEEP_ALIVE_POLLS == 0:
                    yield ": still here\n\n"
                await asyncio.sleep(_POLL_SECONDS)
    finally:
        state.streams -= 1


def _target(request: Request) -> tuple[State, str, str]:
    return state_of(request), request.scope["owner"], request.path_params["id"]


async def _whole_run(
    state: State, owner: str, run: str, status: int = 200, headers: dict[str, str] | None = None
) -> Response:
    text = await state.ask_store(lambda store: store.get_json(owner, run))
    return Response(text, status, headers, "application/json")
