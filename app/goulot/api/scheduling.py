"""The routes that answer with a schedule or its analysis."""

from collections.abc import Callable
from threading import Event
from typing import TypeVar

from fastapi import APIRouter, Request, Response

from goulot.api import examples
from goulot.api.body import read_json_body
from goulot.api.spec import takes
from goulot.api.state import State, state_of
from goulot.api.working import work_for
from goulot.collecting import collecting_rarely
from goulot.schemas import requests
from goulot.schemas.base import Output
from goulot.schemas.parse import parse_json
from goulot.schemas.reports import Advanced, BottleneckReport, MethodInfo, Promise
from goulot.schemas.requests import (
    AdvanceRequest,
    BottlenecksRequest,
    EvaluateRequest,
    MoveRequest,
    PromiseRequest,
    SolveRequest,
)
from goulot.schemas.schedule import Schedule
from goulot.service.advance import advance
from goulot.service.bottlenecks import bottlenecks
from goulot.service.controls import Controls
from goulot.service.methods import methods
from goulot.service.move import move
from goulot.service.promise import promise
from goulot.service.solve import evaluate, solve

R = TypeVar("R", bound=requests.Request)

scheduling = APIRouter(prefix="/v1", tags=["scheduling"])


@scheduling.post(
    "/solve",
    operation_id="solve",
    summary="Sequence the jobs",
    response_model=Schedule,
    **takes(SolveRequest, examples.SOLVE),
)
async def post_solve(request: Request) -> Response:
    """Returns the sequence, its makespan, the bottleneck machine and Gantt data."""
    state = state_of(request)
    body = await read_json_body(request)

    def answer_unless_search() -> str | SolveRequest:
        with collecting_rarely():
            parsed = parse_json(SolveRequest, body, state.settings)
            if parsed.method == "optimize":
                return parsed
            return solve(parsed, _controls(state, state.out_of_time)).to_json()

    answer = await work_for(request, answer_unless_search, wraps_up=True)
    if isinstance(answer, SolveRequest):
        answer = await _search(request, answer, solve)
    return Response(answer, media_type="application/json")


@scheduling.post(
    "/evaluate",
    operation_id="evaluate",
    summary="Time your own plan",
    response_model=Schedule,
    **takes(EvaluateRequest, examples.EVALUATE),
)
async def post_evaluate(request: Request) -> Response:
    """Returns the same schedule as `solve`, for your own sequence, queues or plan."""
    return await _answer(request, EvaluateRequest, evaluate)


@scheduling.post(
    "/bottlenecks",
    operation_id="bottlenecks",
    summary="Rank the machines by what limits the line",
    response_model=BottleneckReport,
    **takes(BottlenecksRequest, examples.BOTTLENECKS),
)
async def post_bottlenecks(request: Request) -> Response:
    """Speeds up each machine in turn and reports the makespan saved."""
    return await _answer(request, BottlenecksRequest, bottlenecks, wraps_up=True)


@scheduling.post(
    "/advance",
    operation_id="advance",
    summary="Move a plan on in time",
    response_model=Advanced,
    **takes(AdvanceRequest, examples.ADVANCE),
)
async def post_advance(request: Request) -> Response:
    """Marks what is done or running by then, if all went to plan. Correct that, and solve again."""
    return await _answer(request, AdvanceRequest, lambda parsed, _: advance(parsed))


@scheduling.post(
    "/move",
    operation_id="move",
    summary="Drag an operation to another time or unit",
    response_model=Schedule,
    **takes(MoveRequest, examples.MOVE),
)
async def post_move(request: Request) -> Response:
    """Its job comes with it, and other jobs keep their order. Returns the schedule after that."""
    return await _answer(request, MoveRequest, move, wraps_up=True)


@scheduling.post(
    "/promise",
    operation_id="promise",
    summary="Quote a delivery date",
    response_model=Promise,
    **takes(PromiseRequest, examples.PROMISE),
)
async def post_promise(request: Request) -> Response:
    """Returns the earliest end of an enquiry under three policies, each with its whole plan."""
    state, body = state_of(request), await read_json_body(request)
    parsed = await work_for(request, lambda: parse_json(PromiseRequest, body, state.settings))
    return Response(await _search(request, parsed, promise), media_type="application/json")


@scheduling.get(
    "/methods", operation_id="methods", summary="List the methods", response_model_exclude_none=True
)
async def get_methods() -> list[MethodInfo]:
    """Each method with its source, its cost and its size limit."""
    return methods()


async def _answer(
    request: Request,
    model: type[R],
    service: Callable[[R, Controls], Output],
    *,
    wraps_up: bool = False,
) -> Response:
    """Parsing and encoding also run in the pool: on a large problem they outlast the solving."""
    state = state_of(request)
    body, controls = await read_json_body(request), _controls(state, state.out_of_time)

    def answer() -> str:
        with collecting_rarely():
            return service(parse_json(model, body, state.settings), controls).to_json()

    return Response(
        await work_for(request, answer, wraps_up=wraps_up), media_type="application/json"
    )


async def _search(request: Request, parsed: R, service: Callable[[R, Controls], Output]) -> str:
    """In a pool of its own, so that quick solves never wait for a search to end."""
    state = state_of(request)
    controls = _controls(state, state.draining)
    return await work_for(
        request, lambda: service(parsed, controls).to_json(), pool=state.searches, wraps_up=True
    )


def _controls(state: State, stop: Event) -> Controls:
    settings = state.settings
    return Controls(settings, settings.max_search_seconds, settings.max_answer_bytes, stop)
