"""The routes for whoever runs the service."""

import math

from fastapi import APIRouter, Request, Response
from fastapi.responses import PlainTextResponse
from prometheus_client import generate_latest

from goulot.api.spec import errors
from goulot.api.state import state_of
from goulot.errors import GoulotError, failure
from goulot.schemas.reports import Health
from goulot.schemas.runs import COMPLETED, FAILED, STOPPED, UNFINISHED

health = APIRouter(tags=["health"])


@health.get("/healthz", operation_id="health", summary="Check that the process is alive")
async def get_health() -> Health:
    return Health(status="ok")


@health.get(
    "/readyz", operation_id="ready", summary="Check that it can solve", responses=errors(503)
)
async def get_ready(request: Request) -> Health:
    """Answers 503 until the kernels are compiled, and while the store takes no writes."""
    state = state_of(request)
    if cause := state.kernels.why_not_ready():
        raise failure("not_ready", cause)
    await state.probe.backlog()
    return Health(status="ready")


@health.get(
    "/metrics",
    operation_id="metrics",
    summary="Read the Prometheus metrics",
    response_class=PlainTextResponse,
)
async def get_metrics(request: Request) -> Response:
    state = state_of(request)
    metrics = state.metrics
    for pool in (state.pool, state.searches):
        metrics.pools.labels(pool.name).set(pool.tasks)
    try:
        backlog = await state.probe.backlog()
    except GoulotError:
        metrics.store_up.set(0)
        metrics.runs.clear()
        for gauge in (metrics.oldest_queued, metrics.callbacks):
            gauge.set(math.nan)
    else:
        metrics.store_up.set(1)
        metrics.oldest_queued.set(backlog.oldest_queued_seconds)
        metrics.callbacks.set(backlog.callbacks)
        for status in (*UNFINISHED, COMPLETED, STOPPED, FAILED):
            metrics.runs.labels(status).set(backlog.runs.get(status, 0))
    return Response(generate_latest(metrics.registry), media_type="text/plain; version=0.0.4")
