"""Reads a request's body within the limits of size and time."""

import asyncio
import json
from collections.abc import Collection, Iterable

from fastapi import Request
from starlette.requests import ClientDisconnect
from starlette.types import ASGIApp, Receive, Scope, Send

from goulot.api.charsets import declared_charset, in_utf_8
from goulot.api.state import State, state_of
from goulot.api.unpacking import Unpacker
from goulot.errors import failure
from goulot.schemas.wording import shown

_SLOWEST_BYTES_PER_SECOND = 50_000
_BODIES_AT_ONCE = 8
"""Of the largest size, in memory."""


class ReleaseBody:
    """A body counts against the memory for bodies until its request is answered."""

    def __init__(self, app: ASGIApp, state: State) -> None:
        self._app, self._state = app, state

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        try:
            await self._app(scope, receive, send)
        finally:
            self._state.body_bytes -= scope.get("body_bytes", 0)


async def read_json_body(request: Request, *, takes_query: bool = False) -> bytes:
    if not takes_query and (name := next(iter(request.query_params), None)):
        message = f"unknown query parameter {shown(name)}: this route takes its options in the body"
        raise failure("invalid_request", message)
    # A web page can post forms and plain text to a local port unasked, but not JSON.
    media_type = request.headers.get("content-type", "application/json").split(";")[0]
    if not media_type.strip().lower().endswith(("/json", "+json")):
        message = f"send the header Content-Type: application/json, not {media_type}"
        raise failure("unsupported_media_type", message)
    body = await read_body(request)
    # JSON begins with an ASCII sign, so UTF-16 and UTF-32 show by themselves.
    found = json.detect_encoding(body)
    is_wide = not found.startswith("utf-8")
    charset = found if is_wide else declared_charset(body, request.headers.get("content-type"))
    if not charset:
        return body
    return await state_of(request).pool.run(lambda: in_utf_8(body, charset, "invalid_json"))


async def read_body(request: Request) -> bytes:
    """Count the bytes as they arrive and as they unpack: no declared length tells either."""
    state = state_of(request)
    limit, patience = state.settings.max_body_bytes, state.settings.body_timeout_seconds

    def check(size: int) -> None:
        if size > limit:
            message = f"the body is over the limit of {limit:,} bytes (GOULOT_MAX_BODY_BYTES)"
            raise failure("body_too_large", message)

    check(int(request.headers.get("content-length", 0)))
    body, now = bytearray(), asyncio.get_running_loop().time
    unpacker, received = Unpacker(request.headers.get("content-encoding", "")), 0
    try:
        async with asyncio.timeout(patience) as timeout:
            async for packed in request.stream():
                check(received := received + len(packed))
                chunk = unpacker.unpack(packed, most=limit - len(body) + 1)
                check(len(body) + len(chunk))
                if state.body_bytes + len(chunk) > max(_BODIES_AT_ONCE * limit, 2**24):
                    raise failure("busy", "too many large requests are in hand; try again shortly")
                body += chunk
                state.body_bytes += len(chunk)
                request.scope["body_bytes"] = len(body)
                # Each chunk earns time, but a client cannot save up for a long silence.
                earned = (timeout.when() or 0) + len(packed) / _SLOWEST_BYTES_PER_SECOND
                timeout.reschedule(min(earned, now() + patience))
    except ClientDisconnect:
        raise failure("incomplete_body", "the client left before the end of its body") from None
    except TimeoutError:
        message = "the body arrives too slowly (GOULOT_BODY_TIMEOUT_SECONDS)"
        raise failure("body_too_slow", message) from None
    unpacker.finish()
    return bytes(body)


def fields_of(pairs: Iterable[tuple[str, str]], lists: Collection[str] = ()) -> dict[str, object]:
    """From a query or a form, where an empty value means absent."""
    values: dict[str, list[str]] = {}
    for name, value in pairs:
        if value:
            values.setdefault(name, []).append(value)
    for name in values.keys() - lists:
        if len(values[name]) > 1:
            raise failure("invalid_request", f"the option {shown(name)} is given more than once")
    return {name: given if name in lists else given[0] for name, given in values.items()}
