"""The routes that answer with a schedule or its analysis."""

import asyncio
from collections.abc import Callable
from typing import TypeVar

from fastapi import APIRouter, Request, Response

from goulot.api import examples
from goulot.api.body import read_json_body
from goulot.api.spec import takes
from goulot.api.state import state_of
from goulot.schemas import requests
from goulot.schemas.base import Output
from goulot.schemas.parse import parse_json
from goulot.schemas.reports import Advanced, BottleneckReport, MethodInfo
from goulot.schemas.requests import (
    AdvanceRequest,
    BottlenecksRequest,
    EvaluateRequest,
    SolveRequest,
)
from goulot.schemas.schedule import Schedule
from goulot.service.advance import advance
from goulot.service.bottlenecks import bottlenecks
from goulot.service.methods import methods
from goulot.service.optimize import Controls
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
        parsed = parse_json(SolveRequest, body, state.settings)
        return parsed if parsed.method == "optimize" else solve(parsed).to_json()

    answer = await state.pool.run(answer_unless_search)
    if isinstance(answer, SolveRequest):
        answer = await _search(request, answer)
    return Response(answer, media_type="application/json")


@scheduling.post(
    "/evaluate",
    operation_id="evaluate",
    summary="Time your own plan",
    response_model=Schedule,
    **takes(EvaluateRequest, examples.EVALUATE),
)
async def post_evaluate(request: Request) -> Response:
    """Returns the same schedule as `solve`, for the sequence or the queues that you give."""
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
    return await _answer(request, BottlenecksRequest, bottlenecks)


@scheduling.post(
    "/advance",
    operation_id="advance",
    summary="Move a plan on in time",
    response_model=Advanced,
    **takes(AdvanceRequest, examples.ADVANCE),
)
async def post_advance(request: Request) -> Response:
    """Marks what is done or running by then, if all went to plan. Correct that, and solve again."""
    return await _answer(request, AdvanceRequest, advance)


@scheduling.get(
    "/methods", operation_id="methods", summary="List the methods", response_model_exclude_none=True
)
async def get_methods() -> list[MethodInfo]:
    """Each method with its source, its cost and its size limit."""
    return methods()


async def _answer(request: Request, model: type[R], service: Callable[[R], Output]) -> Response:
    """Parsing and encoding also run in the pool: on a large problem they outlast the solving."""
    state = state_of(request)
    body = await read_json_body(request)
    answer = await state.pool.run(
        lambda: service(parse_json(model, body, state.settings)).to_json()
    )
    return Response(answer, media_type="application/json")


async def _search(request: Request, parsed: SolveRequest) -> str:
    """In a pool of its own, so that quick solves never wait for a search to end."""
    state = state_of(request)
    controls = Controls(state.settings, max_seconds=state.settings.max_search_seconds)

    async def stop_when_the_client_leaves() -> None:
        while (await request.receive())["type"] != "http.disconnect":
            pass
        controls.stop.set()

    state.stops.add(controls.stop)
    if state.draining:
        controls.stop.set()
    watcher = asyncio.create_task(stop_when_the_client_leaves())
    try:
        return await state.searches.run(lambda: solve(parsed, controls).to_json())
    finally:
        watcher.cancel()
        state.stops.remove(controls.stop)
        controls.stop.set()
