"""Every error leaves as RFC 9457 problem details."""

from collections.abc import Mapping

from fastapi import FastAPI, Request, Response
from starlette.exceptions import HTTPException
from starlette.routing import Match

from goulot.errors import GoulotError, failure
from goulot.schemas.reports import ErrorDetails

PROBLEM_JSON = "application/problem+json"

STATUS_OF_CODE = {
    "invalid_json": 400,
    "incomplete_body": 400,
    "unauthorized": 401,
    "not_found": 404,
    "method_not_allowed": 405,
    "body_too_slow": 408,
    "body_too_large": 413,
    "unsupported_media_type": 415,
    "invalid_request": 422,
    "limit_exceeded": 422,
    "infeasible": 422,
    "no_plan_found": 422,
    "method_not_applicable": 422,
    "unreadable_file": 422,
    "ambiguous_file": 422,
    "idempotency_key_reused": 422,
    "internal_error": 500,
    "busy": 503,
    "not_ready": 503,
    "store_unavailable": 503,
}
_TITLES = {
    400: "Bad Request",
    401: "Unauthorized",
    404: "Not Found",
    405: "Method Not Allowed",
    408: "Request Timeout",
    413: "Request Entity Too Large",
    415: "Unsupported Media Type",
    422: "Unprocessable Entity",
    500: "Internal Server Error",
    503: "Service Unavailable",
}
"""They are written out because Python's own phrases change between its versions."""
_HEADERS = {
    401: {"WWW-Authenticate": "Bearer"},
    408: {"Connection": "close"},
    503: {"Retry-After": "1"},
}


def response_to(error: GoulotError) -> Response:
    status = STATUS_OF_CODE[error.code]
    return _respond(status, error, _HEADERS.get(status))


def handle_errors(app: FastAPI) -> None:
    @app.exception_handler(GoulotError)
    async def refused(_: Request, error: GoulotError) -> Response:
        return response_to(error)

    @app.exception_handler(HTTPException)
    async def unrouted(request: Request, error: HTTPException) -> Response:
        status, phrase = error.status_code, _title(error.status_code).lower()
        docs = f"{request.app.state.goulot.settings.root_path}/docs"
        message = f"{request.method} {request.url.path}: {phrase}; see {docs}"
        headers = {"Allow": _allowed(request)} if status == 405 else error.headers
        return _respond(status, failure(phrase.replace(" ", "_"), message), headers)


def _title(status: int) -> str:
    """As in RFC 9110, a status that is not known counts as the first of its class."""
    return _TITLES.get(status) or _TITLES[400 if status < 500 else 500]


def _allowed(request: Request) -> str:
    """The router names only the first route with this path. A static file has no route."""
    methods = [
        method
        for method in ("GET", "POST", "DELETE")
        if any(
            route.matches({**request.scope, "method": method})[0] == Match.FULL
            for route in request.app.routes
        )
    ]
    return ", ".join(methods or ["GET"]).replace("GET", "GET, HEAD")


def _respond(status: int, error: GoulotError, headers: Mapping[str, str] | None = None) -> Response:
    details = ErrorDetails(
        type="about:blank",
        title=_title(status),
        status=status,
        detail=error.errors[0].message,
        code=error.code,
        errors=error.errors,
        doubts=error.doubts or None,
        columns=error.columns or None,
        excerpts=error.excerpts or None,
    )
    return Response(details.to_json(), status, headers, PROBLEM_JSON)
