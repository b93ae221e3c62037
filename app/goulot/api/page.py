"""Serves the planner's page."""

from pathlib import Path

from fastapi import APIRouter, HTTPException
from fastapi.responses import FileResponse

page = APIRouter(include_in_schema=False)

_WEB = Path(__file__).parents[1] / "web"
# Fixed here, because Python's own table of types depends on the system.
_TYPES = {
    ".html": "text/html",
    ".css": "text/css",
    ".js": "text/javascript",
    ".json": "application/json",
    ".svg": "image/svg+xml",
}
_FILES = {
    file.relative_to(_WEB).as_posix(): file for file in _WEB.rglob("*") if file.suffix in _TYPES
}
_HEADERS = {
    "Content-Security-Policy": "default-src 'self'; base-uri 'none'; form-action 'none'",
    "X-Content-Type-Options": "nosniff",
    "Cache-Control": "no-cache",
}


@page.get("/")
async def get_page() -> FileResponse:
    return await get_file("index.html")


@page.get("/web/{name:path}")
async def get_file(name: str) -> FileResponse:
    if name not in _FILES:
        raise HTTPException(404)
    return FileResponse(_FILES[name], media_type=_TYPES[_FILES[name].suffix], headers=_HEADERS)
