"""The routes for whoever runs the service."""

from fastapi import APIRouter, Request, Response
from fastapi.responses import PlainTextResponse
from prometheus_client import generate_latest

from goulot.api.spec import errors
from goulot.api.state import state_of
from goulot.errors import GoulotError, failure
from goulot.schemas.reports import Health
from goulot.schemas.runs import COMPLETED, FAILED, STOPPED, UNFINISHED

health = APIRouter(tags=["health"])

_PROBE_SECONDS = 3


@health.head("/healthz", include_in_schema=False)
@health.get("/healthz", operation_id="health", summary="Check that the process is alive")
async def get_health() -> Health:
    return Health(status="ok")


@health.head("/readyz", include_in_schema=False)
@health.get(
    "/readyz", operation_id="ready", summary="Check that it can solve", responses=errors(503)
)
async def get_ready(request: Request) -> Health:
    """Answers 503 until the kernels are compiled, and while the store cannot be reached."""
    state = state_of(request)
    if not state.ready.is_set():
        raise failure("not_ready", "the kernels are still compiling")
    await state.ask_store(lambda store: store.counts(), _PROBE_SECONDS)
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
        counts = await state.ask_store(lambda store: store.counts(), _PROBE_SECONDS)
    except GoulotError:
        metrics.store_up.set(0)
        metrics.runs.clear()
    else:
        metrics.store_up.set(1)
        for status in (*UNFINISHED, COMPLETED, STOPPED, FAILED):
            metrics.runs.labels(status).set(counts.get(status, 0))
    return Response(generate_latest(metrics.registry), media_type="text/plain; version=0.0.4")
