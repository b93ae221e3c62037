"""The commands that run the service."""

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


def worker(
    host: Annotated[str | None, typer.Option(help="Default: GOULOT_HOST, or 127.0.0.1.")] = None,
    port: Annotated[
        int | None,
        typer.Option(
            help="For health checks and metrics. Default: GOULOT_WORKER_PORT, or 8790 if free."
        ),
    ] = None,
) -> None:
    """Work on background runs, beside one or more services."""
    with clear_errors():
        settings = _start(worker=True, host=host, worker_port=port)

        from goulot.api import server

        server.work(settings)


def warmup() -> None:
    """Compile the kernels now, so that later starts are quick."""
    from goulot.compiling.kernel_cache import cache_folder
    from goulot.service.warmup import warm_up

    warm_up()
    typer.echo(f"The kernels are compiled, in {cache_folder()}")


def _start(**flags: Any) -> "Settings":
    from goulot.logs import log_as_json
    from goulot.settings import Settings

    settings = Settings.read(**flags)
    log_as_json(settings.log_level)
    return settings
