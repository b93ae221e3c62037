"""Reads a request body within the size limit."""

from fastapi import Request
from starlette.requests import ClientDisconnect

from goulot.api.errors import failure


async def read_json_body(request: Request, limit: int) -> bytes:
    if name := next(iter(request.query_params), None):
        message = f"unknown query parameter {name!r}: this route takes its options in the body"
        raise failure("invalid_request", message)
    # A web page can post forms and plain text to a local port unasked, but not JSON.
    media_type = request.headers.get("content-type", "application/json").split(";")[0]
    if not media_type.strip().lower().endswith(("/json", "+json")):
        message = f"send the header Content-Type: application/json, not {media_type}"
        raise failure("unsupported_media_type", message)
    return await read_body(request, limit)


async def read_body(request: Request, limit: int) -> bytes:
    """Count the bytes as they arrive, since a chunked body declares no length."""

    def check(size: int) -> None:
        if size > limit:
            message = f"the body is over the limit of {limit:,} bytes (GOULOT_MAX_BODY_BYTES)"
            raise failure("body_too_large", message)

    check(int(request.headers.get("content-length", 0)))
    body = bytearray()
    try:
        async for chunk in request.stream():
            check(len(body) + len(chunk))
            body += chunk
    except ClientDisconnect:
        raise failure("incomplete_body", "the client left before the end of its body") from None
    return bytes(body)
