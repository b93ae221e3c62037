"""Makes requests uniform before they are routed: under the root path, and HEAD as GET."""

from starlette.responses import RedirectResponse
from starlette.types import ASGIApp, Receive, Scope, Send


def own_path(scope: Scope) -> str:
    return str(scope["path"]).removeprefix(scope.get("root_path", ""))


class Uniform:
    """A proxy may pass the root path on or strip it. The server itself drops the body of a HEAD."""

    def __init__(self, app: ASGIApp, root: str) -> None:
        self._app, self._root = app, root

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        app, root = self._app, self._root
        if scope["type"] == "http":
            scope = {**scope, "root_path": root}
            if scope["method"] == "HEAD":
                scope |= {"method": "GET", "is_head": True}
            if scope["path"] == root:  # The page's links are relative.
                app = RedirectResponse(f"{root}/")
            elif not scope["path"].startswith(f"{root}/"):
                scope["path"] = root + scope["path"]
        await app(scope, receive, send)
