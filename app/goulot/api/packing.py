"""Packs answers for the clients that accept it."""

import re

from starlette.datastructures import Headers
from starlette.middleware.gzip import GZipMiddleware
from starlette.types import ASGIApp, Receive, Scope, Send

_REFUSED = re.compile(r"gzip\s*;\s*q=0(\.0*)?\s*(,|$)", re.IGNORECASE)


class Pack(GZipMiddleware):
    """Starlette's own takes any mention of gzip for consent, even `gzip;q=0`."""

    def __init__(self, app: ASGIApp) -> None:
        # The quickest level already takes a schedule to a tenth of its size.
        super().__init__(app, minimum_size=1400, compresslevel=1)

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        accepted = Headers(scope=scope).get("Accept-Encoding", "") if "headers" in scope else ""
        await (self.app if _REFUSED.search(accepted) else super().__call__)(scope, receive, send)
