"""API keys. With any set, every path needs one unless it is listed here as open."""

import hashlib
import hmac

from starlette.datastructures import Headers
from starlette.types import ASGIApp, Receive, Scope, Send

from goulot.api.errors import response_to
from goulot.api.paths import own_path
from goulot.errors import failure

_OPEN_PATHS = {"/", "/healthz", "/readyz", "/docs", "/docs/oauth2-redirect", "/openapi.json"}
_OPEN_FOLDERS = ("/web/", "/static-offline-docs/")

SCHEMES = {
    "bearer": {"type": "http", "scheme": "bearer"},
    "apiKey": {"type": "apiKey", "in": "header", "name": "X-API-Key"},
}


def is_open(path: str) -> bool:
    return path in _OPEN_PATHS or path.startswith(_OPEN_FOLDERS)


class RequireKey:
    """Puts the caller's `owner` in the scope. Without keys, all callers are one."""

    def __init__(self, app: ASGIApp, keys: list[str]) -> None:
        self._app = app
        self._owners = {key.encode(): _owner_of(key) for key in keys}

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        app, scope["owner"] = self._app, ""
        if self._owners and scope["type"] == "http" and not is_open(own_path(scope)):
            scope["owner"] = self._recognise(Headers(scope=scope))
            if not scope["owner"]:
                message = "send a valid key, as Authorization: Bearer KEY or as X-API-Key: KEY"
                app = response_to(failure("unauthorized", message))
        await app(scope, receive, send)

    def _recognise(self, headers: Headers) -> str | None:
        scheme, _, token = headers.get("authorization", "").partition(" ")
        offered = [
            headers.get("x-api-key", ""),
            token.strip() if scheme.lower() == "bearer" else "",
        ]
        owners = [
            owner
            for text in offered
            for key, owner in self._owners.items()
            if hmac.compare_digest(text.encode("latin-1"), key)
        ]
        return owners[0] if owners else None


def _owner_of(key: str) -> str:
    """What the store knows of a key. It is part of the stored format, and slow to guess from."""
    return hashlib.pbkdf2_hmac("sha256", key.encode(), b"goulot run owner", 200_000).hex()
