"""Gives each request an id, a line in the log and a place in the metrics."""

import logging
import re
import secrets
import time
from collections.abc import Iterator

from prometheus_client import CollectorRegistry, Counter, Gauge, Histogram, ProcessCollector
from prometheus_client.core import CounterMetricFamily, Metric
from prometheus_client.registry import Collector
from starlette.datastructures import Headers, MutableHeaders
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from goulot.api.errors import response_to
from goulot.errors import failure
from goulot.logs import request_id
from goulot.service.write_up.checked import Failures

_log = logging.getLogger("goulot.access")

_METHODS = {"GET", "HEAD", "POST", "DELETE", "OPTIONS"}
_POLLED = {"/healthz", "/readyz", "/metrics"}
_SECONDS = (0.005, 0.025, 0.1, 0.5, 1, 2.5, 10, 60)


class Metrics:
    def __init__(self) -> None:
        self.registry = registry = CollectorRegistry()
        ProcessCollector(registry=registry)
        by_route = ["method", "route"]
        self.requests = Counter(
            "goulot_requests", "Answered requests.", [*by_route, "status"], registry=registry
        )
        self.seconds = Histogram(
            "goulot_request_seconds",
            "Time to answer.",
            by_route,
            buckets=_SECONDS,
            registry=registry,
        )
        self.pools = Gauge(
            "goulot_pool_tasks", "Work that is running or waiting.", ["pool"], registry=registry
        )
        self.runs = Gauge("goulot_runs", "Runs in the store.", ["status"], registry=registry)
        self.oldest_queued = Gauge(
            "goulot_oldest_queued_run_seconds",
            "The age of the oldest queued run.",
            registry=registry,
        )
        self.callbacks = Gauge(
            "goulot_pending_callbacks", "Ended runs whose callback is unsent.", registry=registry
        )
        self.store_up = Gauge("goulot_store_up", "Whether the store answers.", registry=registry)
        registry.register(_FailedChecks())


class _FailedChecks(Collector):
    def collect(self) -> Iterator[Metric]:
        about = "Plans that failed the last check. Each is a fault in Goulot."
        yield CounterMetricFamily("goulot_failed_checks", about, value=Failures.count)


class Observe:
    def __init__(self, app: ASGIApp, metrics: Metrics) -> None:
        self._app, self._metrics = app, metrics

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http":
            return await self._app(scope, receive, send)
        given = Headers(scope=scope).get("x-request-id", "")
        name = given if re.fullmatch(r"[\w.:-]{1,100}", given, re.ASCII) else secrets.token_hex(8)
        request_id.set(name)
        began, status = time.perf_counter(), 0

        async def send_with_id(message: Message) -> None:
            nonlocal status
            if message["type"] == "http.response.start":
                status = message["status"]
                MutableHeaders(scope=message).append("X-Request-ID", name)
            await send(message)

        try:
            await self._app(scope, receive, send_with_id)
        except Exception:
            _log.exception("The request failed")
            if not status:
                error = failure("internal_error", f"the service failed; its log has request {name}")
                await response_to(error)(scope, receive, send_with_id)
        finally:
            self._record(scope, status, time.perf_counter() - began)

    def _record(self, scope: Scope, status: int, seconds: float) -> None:
        """By route, never by path or query: callers choose those, and might put a key in them."""
        method = "HEAD" if scope.get("is_head") else scope["method"]
        method = method if method in _METHODS else "other"
        route = getattr(scope.get("route"), "path", "other")
        self._metrics.requests.labels(method, route, status).inc()
        self._metrics.seconds.labels(method, route).observe(seconds)
        about = {"method": method, "route": route, "status": status, "seconds": round(seconds, 4)}
        _log.log(logging.DEBUG if route in _POLLED else logging.INFO, "Request", extra=about)
