"""Assembles the ASGI application."""

import functools
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager

from fastapi import FastAPI
from fastapi_offline import FastAPIOffline

import goulot
from goulot.api import routes
from goulot.api.errors import handle_errors
from goulot.api.files import files
from goulot.api.page import page
from goulot.api.spec import build_spec
from goulot.api.state import State
from goulot.settings import Settings

_DESCRIPTION = """\
Sequences jobs on a flow line. Post processing times; get the sequence, the makespan (C_max),
the bottleneck machine and Gantt data.

In a request, `null` means absent, an integer is accepted as an id, and an unknown field is refused.
Responses omit absent values and may gain fields. Times are exact to six decimal places.
Errors are RFC 9457 problem details with a stable `code`.
"""


def create_app(settings: Settings) -> FastAPI:
    state = State(settings)

    @asynccontextmanager
    async def lifespan(_: FastAPI) -> AsyncIterator[None]:
        state.open()
        yield
        state.close()

    app = FastAPIOffline(
        title="Goulot",
        version=goulot.__version__,
        description=_DESCRIPTION,
        lifespan=lifespan,
        redoc_url=None,
        swagger_ui_parameters={"validatorUrl": None},
    )
    app.state.goulot = state
    app.include_router(routes.scheduling)
    app.include_router(files)
    app.include_router(routes.health)
    app.include_router(page)
    handle_errors(app)
    app.openapi = functools.cache(lambda: build_spec(app))  # type: ignore[method-assign]
    return app
