"""The commands that run the service."""

import signal
from threading import Event
from typing import TYPE_CHECKING, Annotated, Any

import typer

from goulot.cli.main import clear_errors

if TYPE_CHECKING:
    from goulot.settings import Settings


def serve(
    host: Annotated[str | None, typer.Option(help="Default: GOULOT_HOST, or 127.0.0.1.")] = None,
    port: Annotated[int | None, typer.Option(help="Default: GOULOT_PORT, or 8000.")] = None,
) -> None:
    """Run the HTTP service and the planner's page."""
    with clear_errors():
        settings = _start(host=host, port=port)

        from goulot.api import server

        server.serve(settings)


def worker() -> None:
    """Work on background runs, beside one or more services."""
    with clear_errors():
        settings = _start(worker=True)

        from goulot.runs.background import Background
        from goulot.service.warmup import warm_up_aside

        background, told_to_stop = Background(settings), Event()
    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, lambda *_: told_to_stop.set())
    warm_up_aside(warm := Event())
    background.open(warm)
    while not told_to_stop.wait(1):
        pass
    background.close()


def warmup() -> None:
    """Compile the kernels now, so that later starts are quick."""
    from goulot.jit import cache_folder
    from goulot.service.warmup import warm_up

    warm_up()
    typer.echo(f"The kernels are compiled, in {cache_folder()}")


def _start(**flags: Any) -> "Settings":
    from goulot.logs import log_as_json
    from goulot.settings import Settings

    settings = Settings.read(**flags)
    log_as_json(settings.log_level)
    return settings
